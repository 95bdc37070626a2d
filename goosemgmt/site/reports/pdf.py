"""The status report as a PDF. Text reaches Typst as JSON, so none is ever read as markup."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.utils.translation import get_language, pgettext
from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.advice import describe_advice
from goosemgmt.assessments.text.rule import describe_aim
from goosemgmt.core.figures import limits
from goosemgmt.decisions.models import Decision
from goosemgmt.site.reports import heading, images
from goosemgmt.site.reports.parts import BulletList, Chart, Column, ReportPart, Table, Value
from goosemgmt.site.reports.sections import decision, first_page, report_sections
from modelling import Interval

_TEMPLATE = Path(__file__).with_name("report.typ")
_EMPTY_CELL = "–"


def build_pdf(record: Record, *, published: Decision | None = None) -> bytes:
    """Return the report in the active language. With `published`, it has no names or comments."""
    import typst  # here, so that commands start without it

    data = json.dumps(_printable(_document(record, published)))

    def compile_pdf(*, strict: bool) -> bytes:
        fonts = typst.Fonts(not strict, not strict, [images.FONT_FOLDER])
        return typst.compile(
            _TEMPLATE,
            font_paths=fonts,
            sys_inputs={"report": data},
            pdf_standards=["ua-1"] if strict else [],
        )

    try:
        return compile_pdf(strict=True)
    except typst.TypstError:
        # PDF/UA refuses a character that the font lacks, such as syllabics in a place's name. The
        # machine's own fonts may have it; if not, a box in its place is better than no report.
        return compile_pdf(strict=False)


def _document(record: Record, published: Decision | None) -> dict[str, Any]:
    """Return the data that report.typ lays out."""
    decided, public = decision.reported_decision(record, published), published is not None
    return {
        "language": get_language().partition("-")[0],
        "font": images.FONT,
        "kind": _("Status report"),
        "name": record.labels.name,
        "subject": heading.subject(record),
        "citation": heading.citation(record),
        "tags": [asdict(tag) for tag in heading.status_tags(record)],
        "advice": {
            "title": _("Advice"),
            "sentence": describe_advice(record),
            "figures": [asdict(figure) for figure in first_page.headline_figures(record)],
            "note": f"{describe_aim(record)} {heading.describe_ranges()}",
        },
        "decision": asdict(decision.summary(decided, public=public)) if decided else None,
        "undecided": "" if decided else decision.describe_undecided(record),
        "warnings": {
            "title": _("Bear in mind") if decided else _("Before you decide"),
            "lines": first_page.warnings(record, public=public),
        },
        "words": {
            "figure": pgettext("caption of a chart", "Figure"),
            "table": _("Table"),
            "contents": _("Contents"),
        },
        "sections": [
            {"title": section.title, "parts": list(filter(None, map(_part, section.parts)))}
            for section in report_sections(record, published)
        ],
    }


def _part(part: ReportPart) -> dict[str, Any] | None:
    match part:
        case BulletList():
            return {"kind": "points", **asdict(part)}
        case Table():
            return _table(part) if part.in_pdf else None
        case Chart():
            return {
                "kind": "chart",
                "title": part.title,
                "alt": f"{part.title}. {part.description}",
                "image": images.plot(part, "medium"),
                "legend": [{"image": images.swatch(k), "label": k.label} for k in part.legend],
            }
    return {"kind": "text", "text": part}


def _table(table: Table) -> dict[str, Any]:
    return {
        "kind": "table",
        "title": table.title,
        "note": table.note,
        "highlighted": table.highlighted,
        "dense": table.dense,
        "columns": [
            {"heading": column.heading, "numeric": bool(column.format)}
            for column in table.columns
            if column.place == "own"
        ],
        "rows": [_cells(table.columns, row) for row in table.rows],
    }


def _cells(columns: Sequence[Column], row: Sequence[Value]) -> list[dict[str, Any]]:
    cells: list[dict[str, Any]] = []
    for column, value in zip(columns, row, strict=True):
        if column.place == "own":
            cells.append(_cell(value, column.format or str) | {"notes": []})
        elif column.place == "under" and value not in ("", None):
            cells[-1]["notes"].append(_cell(value, column.format or str)["text"])
    return cells


def _cell(value: Value, format_number: Callable[[float], str]) -> dict[str, str]:
    if isinstance(value, Interval):
        spread = (
            limits(value, format_number)
            if format_number(value.low) != format_number(value.high)
            else ""
        )
        return {"text": format_number(value.median), "range": spread}
    text = (
        _EMPTY_CELL if value is None else value if isinstance(value, str) else format_number(value)
    )
    return {"text": text, "range": ""}


def _printable(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _printable(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_printable(value) for value in data]
    return images.printable(data) if isinstance(data, str) else data
