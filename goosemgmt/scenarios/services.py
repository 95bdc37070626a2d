"""Answering a question and saving it as a scenario, for both the pages and the API."""

from contextlib import suppress
from functools import cache
from math import isclose
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.core import stored_json
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.errors import InputError, InputMessage
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Role
from goosemgmt.scenarios.definitions import Answer, Input, Preset, Question, Values, plain_value
from goosemgmt.scenarios.forms import QuestionForm
from goosemgmt.scenarios.models import Scenario
from goosemgmt.scenarios.text import describe_refusal
from modelling import Interval
from modelling.published import NoAnswer
from modelling.published.reproduction import reproduce

ASSESSMENT_PRESET = "assessment"

reproduced_figures = cache(reproduce)


def available_presets(question: Question, record: Record | None) -> dict[str, Preset]:
    """Return the presets by name. The assessment's is first, if it has the figures needed."""
    from_assessment = {}
    with suppress(NoAnswer):
        from_assessment = {ASSESSMENT_PRESET: question.assessment_preset(record)} if record else {}
    return from_assessment | dict(question.paper_presets)


def preset_values(question: Question, preset: Preset) -> Values:
    """Return a preset's values, or their medians, rounded as the page shows them."""

    def rounded(value: Any, spec: Input) -> Any:
        if spec.columns:
            return [
                [rounded(n, column) for n, column in zip(row, spec.columns, strict=True)]
                for row in value
            ]
        if value is None or spec.unit.is_integer:
            return value
        number = value.median if isinstance(value, Interval) else float(value)
        return float(round(number) if number >= 1000 else f"{number:.{4 + (number >= 1)}g}")

    return {spec.name: rounded(preset.values[spec.name], spec) for spec in question.inputs}


def answer_question(question: Question, form: QuestionForm) -> Answer:
    """Validate the form and answer the question.

    Raises InputError if an input is invalid, with its name as the column, or if there is no answer.
    """
    if not form.is_valid():
        raise InputError(
            *(InputMessage(capfirst(str(e[0])), column=name) for name, e in form.errors.items())
        )
    try:
        return question.answer(form.cleaned_data)
    except NoAnswer as refusal:
        raise InputError(InputMessage(describe_refusal(refusal.notice))) from refusal


def answer_scenario(question: Question, scenario: Scenario) -> Answer:
    return answer_question(question, QuestionForm(question, scenario.inputs, {}, as_stored=True))


def results_by_key(answer: Answer) -> dict[str, Any]:
    """Return the results by key, with any limits under `<key>_low` and `<key>_high`."""
    results = {}
    for result in answer.results:
        results[result.key] = plain_value(result.value)
        if result.low is not None:
            results |= {
                f"{result.key}_low": plain_value(result.low),
                f"{result.key}_high": plain_value(result.high),
            }
    return results


def results_have_changed(scenario: Scenario, answer: Answer) -> bool:
    """Return whether this release gives other results than those that were saved."""
    now = results_by_key(answer)
    pairs = ((then, now.get(key)) for key, then in scenario.results.items())
    return any(
        a != b and (None in (a, b) or not isclose(a, b or 0, rel_tol=1e-4)) for a, b in pairs
    )


def save_scenario(
    access: Access, question: Question, form: QuestionForm, name: str, record: Record | None
) -> Scenario:
    """Answer the question and store it. Raises InputError for bad inputs, or a bad or used name."""
    access.require(Role.ANALYST)
    answer, scenarios = answer_question(question, form), access.population.scenarios
    if not 0 < len(name := tidy(name)) <= 200:
        raise InputError(InputMessage(_("Give it a name, of up to 200 characters."), column="name"))
    if scenarios.filter(question=question.slug, name__iexact=name).exists():
        raise InputError(
            InputMessage(_("This question has a scenario of that name already."), column="name")
        )
    return scenarios.create(
        name=name,
        question=question.slug,
        inputs=form.cleaned_data,
        results=results_by_key(answer),
        assessment=record.row if record else None,
        code_version=stored_json.code_version(),
        user=access.user,
    )
