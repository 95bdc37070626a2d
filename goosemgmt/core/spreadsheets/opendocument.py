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
    superscript_styles: set[str] = field(default_factory=set)
    hiding_styles: set[tuple[str, str]] = field(default_factory=set)
    """The family, such as table-row, and the name of each style that hides what has it."""

    def add_style(self, style: Element) -> None:
        attrs = attributes(style)
        name = attrs.get("name", "")
        for properties in map(attributes, style):
            if re.match("super|[1-9]", properties.get("text-position", "")):
                self.superscript_styles.add(name)
            size = properties.get("column-width", properties.get("row-height", ""))
            thin = _is_thin(size) and properties.get("use-optimal-row-height") != "true"
            if thin or properties.get("display") == "false":
                self.hiding_styles.add((attrs.get("family", ""), name))

    def hides(self, element: Element) -> bool:
        """Whether a table, a row or a column is hidden, by its own attributes or its style."""
        attrs = attributes(element)
        style = (element.tag, attrs.get("style-name"))
        return attrs.get("visibility", "visible") != "visible" or style in self.hiding_styles


def _is_thin(length: str) -> bool:
    match = _LENGTH.fullmatch(length)
    return match is not None and float(match[1]) * _POINTS[match[2]] < MIN_VISIBLE_POINTS


def read_ods(archive: ZipFile, first_rows: int | None = None) -> list[Sheet]:
    """Return every sheet, in the workbook's order. Raises `UnreadableFile` past a size limit."""
    document, budget = _Document(_was_calculated(archive)), SizeBudget()
    builders: list[SheetBuilder] = []
    row, column = 1, 0
    collapsed_at = None  # the depth of the outermost collapsed group that is still open
    for ancestors, element in elements(archive, "content.xml", {"style", "table-row", "shapes"}):
        attrs = attributes(element)
        if collapsed_at is not None and len(ancestors) <= collapsed_at:
            collapsed_at = None
        hidden = collapsed_at is not None or document.hides(element)
        if element.tag == "style":
            document.add_style(element)
        elif element.tag == "table":
            builders.append(SheetBuilder(attrs.get("name", ""), budget, hidden=hidden))
            row, column = 1, 0
        elif element.tag in ("table-row-group", "table-column-group"):
            if collapsed_at is None and attrs.get("display") == "false":
                collapsed_at = len(ancestors)
        elif element.tag == "table-column":
            first, column = column, column + _count(attrs, "number-columns-repeated")
            builders[-1].set_column_layout(first, column - 1, hidden=hidden)
        elif element.tag == "table-row" and not builders[-1].has_at_least(first_rows):
            rows = range(row, row := row + _count(attrs, "number-rows-repeated"))
            _read_rows(element, rows, document, builders[-1], hidden=hidden)
    return [builder.build() for builder in builders]


def _was_calculated(archive: ZipFile) -> bool:
    """Whether a spreadsheet program saved it. Script libraries sign with their own names."""
    return "meta.xml" in archive.namelist() and any(
        element.tag == "generator" and _SPREADSHEET_PROGRAM.search(element.text or "")
        for _ancestors, element in elements(archive, "meta.xml", {"generator"})
    )


def _count(attrs: dict[str, str], name: str) -> int:
    if (count := int(attrs.get(name, 1))) < 0:
        raise ValueError(f"{name} is {count}")
    return max(count, 1)


def _read_rows(
    row: Element, rows: range, document: _Document, builder: SheetBuilder, *, hidden: bool
) -> None:
    """Put one row's cells in each of `rows`. A sheet may end with a million empty ones."""
    index = 0
    for cell in row:
        attrs = attributes(cell)
        columns = range(index, index := index + _count(attrs, "number-columns-repeated"))
        text = _text(cell, attrs, document).strip()
        if "formula" in attrs and _is_uncalculated(cell, attrs, text, document):
            text = UNCALCULATED
            builder.mark_uncalculated(_spanned_range(attrs, "number-matrix", rows[0], columns[0]))
        if text:
            _put(builder, rows, columns, text, placeholder=_is_placeholder(attrs, text))
        if "number-rows-spanned" in attrs or "number-columns-spanned" in attrs:
            for top in rows if text else rows[-1:]:
                builder.merge(_spanned_range(attrs, "number", top, columns[0]))
    for number in takewhile(builder.has_row, rows):
        builder.set_row_layout(number, hidden=hidden)


def _put(
    builder: SheetBuilder, rows: range, columns: range, text: str, *, placeholder: bool
) -> None:
    if rows.stop - rows.start > MAX_ROWS:
        raise too_many_rows()
    for row in rows:
        for column in columns:
            marked = placeholder and builder.get(row, column) == UNCALCULATED
            builder.put(row, column, UNCALCULATED if marked else text)


def _spanned_range(attrs: dict[str, str], prefix: str, row: int, index: int) -> CellRange:
    height, width = (_count(attrs, f"{prefix}-{way}-spanned") for way in ("rows", "columns"))
    return CellRange(row, index, row + height - 1, index + width - 1)


def _is_uncalculated(cell: Element, attrs: dict[str, str], text: str, document: _Document) -> bool:
    if not document.calculated:
        return _is_placeholder(attrs, text)
    return not text and cell.find("p") is None and attrs.get("value-type") != "string"


def _is_placeholder(attrs: dict[str, str], text: str) -> bool:
    """Whether a cell holds 0, FALSE or nothing, as libraries write where they have no result."""
    return text in ("", "0", "0%") or attrs.get("boolean-value") == "false"


def _text(cell: Element, attrs: dict[str, str], document: _Document) -> str:
    paragraphs = (child for child in cell if child.tag in ("p", "h"))  # a comment's lie deeper
    displayed = "\n".join("".join(_text_pieces(paragraph, document)) for paragraph in paragraphs)
    # LibreOffice marks an error in a second attribute of the same name, with its own prefix.
    if any(value == "error" and name.endswith(":value-type") for name, value in cell.items()):
        return displayed or "#VALUE!"
    kind = attrs.get("value-type")
    if kind in _NUMERIC and attrs.get("value"):
        number = float(attrs["value"])
        if number >= 1000 and kind == "float" and _is_scaled(number, displayed):
            return SCALED
        return workbook_number_text(number, percent=kind == "percentage")
    if kind == "date" and attrs.get("date-value"):
        return attrs["date-value"].removesuffix("T00:00:00")
    stored = attrs.get("string-value") or attrs.get("time-value") or attrs.get("value")
    return displayed or stored or attrs.get("boolean-value", "").upper()


def _is_scaled(number: float, displayed: str) -> bool:
    digits = sum(map(str.isdecimal, displayed))
    return 0 < digits < len(str(int(number))) and "E" not in displayed.upper()


def _text_pieces(element: Element, document: _Document) -> Iterator[str]:
    attrs = attributes(element)
    if element.tag in ("s", "tab", "line-break"):
        yield " " * min(int(attrs.get("c", 1)), _MAX_SPACES)
    superscript = element.tag == "span" and attrs.get("style-name") in document.superscript_styles
    yield with_footnotes([(element.text or "", superscript)])
    for child in element:
        yield from _text_pieces(child, document)
        yield child.tail or ""
