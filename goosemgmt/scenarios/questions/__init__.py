"""Every question, in the order in which they are listed."""

from goosemgmt.scenarios.questions import (
    balance,
    control,
    counts,
    generations,
    kill,
    matrix,
    spring,
    target,
)

QUESTIONS = {
    question.slug: question
    for question in (
        target.TARGET,
        matrix.CHANGE,
        kill.REQUIRED,
        generations.MULTIPLE,
        control.CONTROL,
        spring.SPRING,
        balance.FUTURES,
        generations.YEARS_OF_EACH_KIND,
        matrix.DRIVERS,
        counts.TREND,
        balance.BALANCE,
        counts.KALMAN,
        kill.RATES,
        kill.BANDS,
    )
}
