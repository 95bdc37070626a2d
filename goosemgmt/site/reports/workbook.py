"""The report as a workbook: a sheet for each table, unrounded, with no text read as a formula."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.advice import describe_advice
from goosemgmt.assessments.text.rule import describe_aim
from goosemgmt.site.reports import heading
from goosemgmt.site.reports.parts import BulletList, Column, Table, Value
from goosemgmt.site.reports.sections import decision, first_page, parts_of_type, report_sections
from modelling import Interval

Cell = str | float | None

_MAX_SHEET_NAME = 31  # Excel's limit for a sheet
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "text_wrap": True, "valign": "bottom", "bottom": 1},
    "text": {"text_wrap": True, "valign": "top"},
    "link": {"font_color": "#005a8e", "underline": 1, "valign": "top"},
    "number": {"valign": "top"},
    "geese": {"num_format": "#,##0", "valign": "top"},
}


def build_workbook(record: Record) -> bytes:
    from xlsxwriter import Workbook  # here, so that commands start without it

    sections = report_sections(record)
    tables = [first_page.figures_table(record), *parts_of_type(Table, sections)]
    first, *names = _sheet_names([_("Advice"), *(table.title for table in tables)])
    listed = {table.title for table in tables}
    points = [
        BulletList(_("Bear in mind"), first_page.warnings(record)),
        *parts_of_type(BulletList, sections),
    ]
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": heading.subject(record)})
        styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        sheet = book.add_worksheet(first)
        row = _write_advice_sheet(
            sheet, styles, record, [p for p in points if p.title not in listed]
        )
        _write(sheet, row, 0, _("Tables"), styles["heading"])
        for number, (name, table) in enumerate(zip(names, tables, strict=True), row + 1):
            sheet.write_url(number, 0, f"internal:'{name}'!A1", styles["link"], table.title)
            _write(sheet, number, 1, table.note, styles["text"])
            _write_table_sheet(book.add_worksheet(name), styles, table)
    return file.getvalue()


def _write_advice_sheet(
    sheet: Any, styles: dict[str, Any], record: Record, points: list[BulletList]
) -> int:
    """Write the advice, the decision and the warnings, and return the first free row."""
    sheet.set_column(0, 0, 40)
    sheet.set_column(1, 1, 110)
    _write(sheet, 0, 0, record.labels.name, styles["title"])
    decided = decision.reported_decision(record)
    groups = [
        BulletList(heading.subject(record), [describe_advice(record), describe_aim(record)]),
        decision.summary(decided)
        if decided
        else BulletList(_("Decision"), [decision.describe_undecided(record)]),
        BulletList(_("Status"), [tag.text for tag in heading.status_tags(record)]),
        *points,
        BulletList(_("Source"), [heading.citation(record), heading.describe_ranges()]),
    ]
    row = 2
    for group in (group for group in groups if group.lines):
        _write(sheet, row, 0, group.title, styles["text"])
        for line in group.lines:
            _write(sheet, row, 1, line, styles["text"])
            row += 1
        row += 1
    return row


def _write_table_sheet(sheet: Any, styles: dict[str, Any], table: Table) -> None:
    sheet.freeze_panes(1, 0)
    for index, (title, column, cells) in enumerate(_columns(table)):
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        sheet.set_column(index, index, min(max(longest + 2, 18), 70))
        _write(sheet, 0, index, title, styles["heading"])
        numbers = styles["geese" if column.unit == _("geese") else "number"]
        for row, cell in enumerate(cells, 1):
            _write(sheet, row, index, cell, styles["text"] if isinstance(cell, str) else numbers)


def _columns(table: Table) -> Iterator[tuple[str, Column, list[Cell]]]:
    """Yield each column's title and cells. Estimates become three: the median and each limit."""
    ends = {"low": _("lower 95%% limit") % (), "high": _("upper 95%% limit") % ()}
    for index, column in enumerate(table.columns):
        values = [row[index] for row in table.rows]
        yield _with_unit(column.heading, column.unit), column, _cells(values, "median")
        if any(isinstance(value, Interval) for value in values):
            for end, name in ends.items():
                title = _with_unit(f"{column.heading}, {name}", column.unit)
                yield title, column, _cells(values, end)


def _cells(values: Sequence[Value], end: str) -> list[Cell]:
    return [
        getattr(value, end) if isinstance(value, Interval) else value if end == "median" else None
        for value in values
    ]


def _with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def _write(sheet: Any, row: int, column: int, cell: Cell, style: Any) -> None:
    if cell is None or cell == "":
        return
    if not isinstance(cell, str):
        sheet.write_number(row, column, cell, style)
    else:
        sheet.write_string(row, column, cell, style)


def _sheet_names(titles: list[str]) -> list[str]:
    """Return the titles as unique sheet names that Excel accepts."""
    names: list[str] = []
    for number, title in enumerate(titles):
        name = re.sub(r"[\[\]:*?/\\]", " ", title).replace("'", "’")
        if len(name) > _MAX_SHEET_NAME:
            name = name[: _MAX_SHEET_NAME - 1].rstrip() + "…"
        if name.casefold() in map(str.casefold, names):
            name = f"{name[: _MAX_SHEET_NAME - 4]} {number}"
        names.append(name)
    return names
