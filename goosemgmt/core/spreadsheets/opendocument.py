"""OpenDocument spreadsheets as sheets.

The libraries for this format either read an error cell as empty or hold the whole document in
memory, so its few elements are streamed here.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from goosemgmt.core.spreadsheets.builder import MIN_VISIBLE_POINTS, CellRange, SheetBuilder
from goosemgmt.core.spreadsheets.numbers import workbook_number_text
from goosemgmt.core.spreadsheets.sheet import (
    MAX_ROWS,
    SCALED,
    UNCALCULATED,
    Sheet,
    SizeBudget,
    too_many_rows,
)
from goosemgmt.core.spreadsheets.strings import with_footnotes
from goosemgmt.core.spreadsheets.xml_stream import attributes, elements

_SPREADSHEET_PROGRAM = re.compile(r"office|calligra|gnumeric", re.IGNORECASE)
_LENGTH = re.compile(r"(\d+(?:\.\d*)?|\.\d+)(cm|mm|in|pt|pc|px)")
_POINTS = {"cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72, "pt": 1, "pc": 12, "px": 0.75}
_NUMERIC = ("float", "currency", "percentage")
_MAX_SPACES = 100  # that one element stands for


@dataclass
class _Document:
    calculated: bool
    """Whether a formula's saved result of 0 or "" can be believed."""
    raised_styles: set[str] = field(default_factory=set)
    hiding_styles: set[tuple[str, str]] = field(default_factory=set)
    """The family, such as table-row, and the name of each."""

    def add_style(self, style: Element) -> None:
        given = attributes(style)
        name = given.get("name", "")
        for properties in map(attributes, style):
            if re.match("super|[1-9]", properties.get("text-position", "")):
                self.raised_styles.add(name)
            size = properties.get("column-width", properties.get("row-height", ""))
            thin = _is_thin(size) and properties.get("use-optimal-row-height") != "true"
            if thin or properties.get("display") == "false":
                self.hiding_styles.add((given.get("family", ""), name))

    def hides(self, element: Element) -> bool:
        """Whether a table, a row or a column is hidden, by its own attributes or its style."""
        given = attributes(element)
        style = (element.tag, given.get("style-name"))
        return given.get("visibility", "visible") != "visible" or style in self.hiding_styles


def _is_thin(length: str) -> bool:
    match = _LENGTH.fullmatch(length)
    return match is not None and float(match[1]) * _POINTS[match[2]] < MIN_VISIBLE_POINTS


def read_ods(archive: ZipFile, first_rows: int | None = None) -> list[Sheet]:
    """Every sheet, in the workbook's order. Raises Unreadable past a limit."""
    document, budget = _Document(_was_calculated(archive)), SizeBudget()
    builders: list[SheetBuilder] = []
    row, column = 1, 0
    collapsed_at = None  # the depth of the outermost collapsed group that is still open
    for ancestors, element in elements(archive, "content.xml", {"style", "table-row", "shapes"}):
        given = attributes(element)
        if collapsed_at is not None and len(ancestors) <= collapsed_at:
            collapsed_at = None
        hidden = collapsed_at is not None or document.hides(element)
        if element.tag == "style":
            document.add_style(element)
        elif element.tag == "table":
            builders.append(SheetBuilder(given.get("name", ""), budget, hidden=hidden))
            row, column = 1, 0
        elif element.tag in ("table-row-group", "table-column-group"):
            if collapsed_at is None and given.get("display") == "false":
                collapsed_at = len(ancestors)
        elif element.tag == "table-column":
            first, column = column, column + _count(given, "number-columns-repeated")
            builders[-1].describe_columns(first, column - 1, hidden=hidden)
        elif element.tag == "table-row" and not builders[-1].has_at_least(first_rows):
            rows = range(row, row := row + _count(given, "number-rows-repeated"))
            _read_rows(element, rows, document, builders[-1], hidden=hidden)
    return [builder.build() for builder in builders]


def _was_calculated(archive: ZipFile) -> bool:
    """Whether a spreadsheet program saved it. Script libraries sign with their own names."""
    return "meta.xml" in archive.namelist() and any(
        element.tag == "generator" and _SPREADSHEET_PROGRAM.search(element.text or "")
        for _ancestors, element in elements(archive, "meta.xml", {"generator"})
    )


def _count(given: dict[str, str], name: str) -> int:
    if (count := int(given.get(name, 1))) < 0:
        raise ValueError(f"{name} is {count}")
    return max(count, 1)


def _read_rows(
    row: Element, rows: range, document: _Document, builder: SheetBuilder, *, hidden: bool
) -> None:
    """Put one row's cells in each of `rows`. A sheet may end with a million empty ones."""
    index = 0
    for cell in row:
        given = attributes(cell)
        columns = range(index, index := index + _count(given, "number-columns-repeated"))
        text = _text(cell, given, document).strip()
        if "formula" in given and _is_uncalculated(cell, given, text, document):
            text = UNCALCULATED
            builder.mark_uncalculated(_spanned(given, "number-matrix", rows[0], columns[0]))
        if text:
            _put(builder, rows, columns, text, placeholder=_is_placeholder(given, text))
        if "number-rows-spanned" in given or "number-columns-spanned" in given:
            for top in rows if text else rows[-1:]:
                builder.merge(_spanned(given, "number", top, columns[0]))
    for number in takewhile(builder.has_row, rows):
        builder.describe_row(number, hidden=hidden)


def _put(
    builder: SheetBuilder, rows: range, columns: range, text: str, *, placeholder: bool
) -> None:
    if rows.stop - rows.start > MAX_ROWS:
        raise too_many_rows()
    for row in rows:
        for column in columns:
            marked = placeholder and builder.get(row, column) == UNCALCULATED
            builder.put(row, column, UNCALCULATED if marked else text)


def _spanned(given: dict[str, str], prefix: str, row: int, index: int) -> CellRange:
    height, width = (_count(given, f"{prefix}-{way}-spanned") for way in ("rows", "columns"))
    return CellRange(row, index, row + height - 1, index + width - 1)


def _is_uncalculated(cell: Element, given: dict[str, str], text: str, document: _Document) -> bool:
    if not document.calculated:
        return _is_placeholder(given, text)
    return not text and cell.find("p") is None and given.get("value-type") != "string"


def _is_placeholder(given: dict[str, str], text: str) -> bool:
    """Whether a cell holds 0, FALSE or nothing, as libraries write where they have no result."""
    return text in ("", "0", "0%") or given.get("boolean-value") == "false"


def _text(cell: Element, given: dict[str, str], document: _Document) -> str:
    paragraphs = (child for child in cell if child.tag in ("p", "h"))  # a comment's lie deeper
    shown = "\n".join("".join(_pieces(paragraph, document)) for paragraph in paragraphs)
    # LibreOffice marks an error in a second attribute of the same name, with its own prefix.
    if any(value == "error" and name.endswith(":value-type") for name, value in cell.items()):
        return shown or "#VALUE!"
    kind = given.get("value-type")
    if kind in _NUMERIC and given.get("value"):
        number = float(given["value"])
        if number >= 1000 and kind == "float" and _is_scaled(number, shown):
            return SCALED
        return workbook_number_text(number, percent=kind == "percentage")
    if kind == "date" and given.get("date-value"):
        return given["date-value"].removesuffix("T00:00:00")
    stored = given.get("string-value") or given.get("time-value") or given.get("value")
    return shown or stored or given.get("boolean-value", "").upper()


def _is_scaled(number: float, shown: str) -> bool:
    digits = sum(map(str.isdecimal, shown))
    return 0 < digits < len(str(int(number))) and "E" not in shown.upper()


def _pieces(element: Element, document: _Document) -> Iterator[str]:
    given = attributes(element)
    if element.tag in ("s", "tab", "line-break"):
        yield " " * min(int(given.get("c", 1)), _MAX_SPACES)
    raised = element.tag == "span" and given.get("style-name") in document.raised_styles
    yield with_footnotes([(element.text or "", raised)])
    for child in element:
        yield from _pieces(child, document)
        yield child.tail or ""
