"""The status report. All text reaches the template as JSON, so none is ever read as markup."""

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
from goosemgmt.site.reports.parts import BulletList, Chart, Column, Part, Table, Value
from goosemgmt.site.reports.sections import decision, first_page, report_sections
from modelling import Interval

_TEMPLATE = Path(__file__).with_name("report.typ")
_NOTHING = "–"


def build_pdf(record: Record, *, published: Decision | None = None) -> bytes:
    """In the active language. That of a `published` decision has no person's name or comment."""
    import typst  # here, so that commands start without it

    data = json.dumps(_printable(_document(record, published)))

    def compiled(*, strict: bool) -> bytes:
        fonts = typst.Fonts(not strict, not strict, [images.FONT_FOLDER])
        return typst.compile(
            _TEMPLATE,
            font_paths=fonts,
            sys_inputs={"report": data},
            pdf_standards=["ua-1"] if strict else [],
        )

    try:
        return compiled(strict=True)
    except typst.TypstError:
        # PDF/UA refuses a character that the font lacks, such as syllabics in a place's name. The
        # machine's own fonts may have it; if not, a box in its place is better than no report.
        return compiled(strict=False)


def _document(record: Record, published: Decision | None) -> dict[str, Any]:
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


def _part(part: Part) -> dict[str, Any] | None:
    match part:
        case BulletList():
            return {"kind": "points", **asdict(part)}
        case Table():
            return _table(part) if part.printed else None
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
        "marked": table.marked,
        "dense": table.dense,
        "columns": [
            {"heading": column.heading, "numeric": bool(column.form)}
            for column in table.columns
            if column.place == "own"
        ],
        "rows": [_cells(table.columns, row) for row in table.rows],
    }


def _cells(columns: Sequence[Column], row: Sequence[Value]) -> list[dict[str, Any]]:
    cells: list[dict[str, Any]] = []
    for column, value in zip(columns, row, strict=True):
        if column.place == "own":
            cells.append(_cell(value, column.form or str) | {"notes": []})
        elif column.place == "under" and value not in ("", None):
            cells[-1]["notes"].append(_cell(value, column.form or str)["text"])
    return cells


def _cell(value: Value, form: Callable[[float], str]) -> dict[str, str]:
    if isinstance(value, Interval):
        spread = limits(value, form) if form(value.low) != form(value.high) else ""
        return {"text": form(value.median), "range": spread}
    text = _NOTHING if value is None else value if isinstance(value, str) else form(value)
    return {"text": text, "range": ""}


def _printable(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _printable(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_printable(value) for value in data]
    return images.printable(data) if isinstance(data, str) else data
