"""Every question, in the order in which they are listed.

To add one, define a `Question` in a module here and list it below. Its form, page, export and API
route follow from that.
"""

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
        matrix.VITAL_RATE_CUT,
        kill.REQUIRED_HARVEST,
        generations.HARVEST_MULTIPLE,
        control.CONTROL,
        spring.SPRING,
        balance.FUTURES,
        generations.KINDS_OF_YEAR,
        matrix.GROWTH_DRIVERS,
        counts.TREND,
        balance.BALANCE,
        counts.KALMAN,
        kill.KILL_RATES,
        kill.BAND_COMPARISON,
    )
}
