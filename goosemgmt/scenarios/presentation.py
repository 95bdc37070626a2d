"""An answer as template context, and as a spreadsheet."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _

from goosemgmt.core.figures import exact
from goosemgmt.core.spreadsheets.writing import as_csv, as_xlsx
from goosemgmt.core.tables import DisplayTable
from goosemgmt.monitoring.downloads import attachment
from goosemgmt.scenarios.definitions import (
    Answer,
    AnswerTable,
    Input,
    Question,
    Result,
    Values,
    plain_value,
)
from goosemgmt.scenarios.forms import label_with_unit
from goosemgmt.scenarios.units import Unit


def format_value(value: Any, unit: Unit) -> str:
    plain = plain_value(value)
    return "–" if plain is None else plain if isinstance(plain, str) else unit.format(plain)


def format_range(low: float | None, high: float | None, unit: Unit) -> str:
    ends = {"low": format_value(low, unit), "high": format_value(high, unit)}
    return "" if low is None else _("%(low)s to %(high)s") % ends


def _result_context(result: Result) -> dict[str, Any]:
    known = plain_value(result.value) is not None
    return {
        "label": result.label,
        "text": format_value(result.value, result.unit) if known else _("no answer"),
        "limits": format_range(result.low, result.high, result.unit),
    }


def _display_table(table: AnswerTable) -> DisplayTable:
    _keys, headings, units = zip(*table.columns, strict=True)
    rows = ([format_value(n, u) for n, u in zip(row, units, strict=True)] for row in table.rows)
    return DisplayTable(list(map(str, headings)), rows)


def answer_context(answer: Answer) -> dict[str, Any]:
    return {
        "answer": answer,
        "results": list(map(_result_context, answer.results)),
        "has_ranges": any(result.low is not None for result in answer.results),
        "tables": [(table.title, _display_table(table)) for table in answer.tables if table.rows],
    }


def comparison_context(
    question: Question, scenarios: Sequence[tuple[Values, Answer]]
) -> dict[str, Any]:
    """Return the inputs and results of several scenarios, as rows with a cell for each."""

    def format_input(spec: Input, value: Any) -> str:
        if spec.columns:
            return _("%(first)s to %(last)s") % {"first": value[0][0], "last": value[-1][0]}
        return exact(value * spec.unit.scale)

    inputs = [
        (
            label_with_unit(spec),
            [format_input(spec, v[spec.name]) for v, _answer in scenarios],
            any(v[spec.name] != scenarios[0][0][spec.name] for v, _answer in scenarios),
        )
        for spec in question.inputs
    ]
    results = zip(
        *(map(_result_context, answer.results) for _values, answer in scenarios), strict=True
    )
    return {"inputs": inputs, "results": list(results)}


def _spreadsheet_rows(
    question: Question, title: str, values: Values, answer: Answer
) -> Iterator[list[Any]]:
    """Yield the answer's rows, unrounded, in the units that the page uses."""

    def cell(value: Any, unit: Unit) -> Any:
        plain = plain_value(value)
        return float(f"{plain * unit.scale:.10g}") if isinstance(plain, float) else plain

    def heading_for(label: Any, unit: Unit) -> str:
        return label_with_unit(Input("", label, unit)) if unit.scale != 1 else str(label)

    for line in (title, question.title, question.source, answer.sentence, *answer.cautions):
        yield [str(line)]
    yield from ([], [_("Result"), _("Value"), _("95% from"), _("to")])
    for r in answer.results:
        yield [heading_for(r.label, r.unit), *(cell(n, r.unit) for n in (r.value, r.low, r.high))]
    yield from ([], [_("Input"), _("Value")])
    for spec in question.inputs:
        if spec.columns:
            yield list(map(label_with_unit, spec.columns))
            yield from (
                [cell(n, c.unit) for n, c in zip(row, spec.columns, strict=True)]
                for row in values[spec.name]
            )
        else:
            yield [label_with_unit(spec), cell(values[spec.name], spec.unit)]
    for table in answer.tables:
        yield from (
            [],
            [str(table.title)],
            [heading_for(label, unit) for _key, label, unit in table.columns],
        )
        yield from (
            [cell(n, c[2]) for n, c in zip(row, table.columns, strict=True)] for row in table.rows
        )


def as_download(
    question: Question, title: str, values: Values, answer: Answer, kind: str
) -> HttpResponse:
    """Return the answer as a "csv" or "xlsx" attachment. Raises Http404 for another kind."""
    if kind not in ("csv", "xlsx"):
        raise Http404
    rows = _spreadsheet_rows(question, title, values, answer)
    content = as_csv(rows) if kind == "csv" else as_xlsx({question.slug: rows})
    return attachment(content, f"{question.slug}.{kind}", kind)
