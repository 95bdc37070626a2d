"""Excel's xlsx workbooks, Transitional or Strict, as sheets.

openpyxl's streaming reader tells nothing of hidden or merged cells, gives a formula or its result
but not both, and finds no sheet in a Strict workbook. So the few elements are streamed here.
"""

import posixpath
import re
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from goosemgmt.core.spreadsheets.builder import MIN_VISIBLE_POINTS, CellRange, SheetBuilder
from goosemgmt.core.spreadsheets.calculation import Calculation
from goosemgmt.core.spreadsheets.number_formats import (
    POINTS_PER_CHARACTER,
    NumberFormat,
    date_text,
    number_format,
)
from goosemgmt.core.spreadsheets.sheet import MAX_COLUMNS, UNCALCULATED, Sheet, SizeBudget
from goosemgmt.core.spreadsheets.strings import with_footnotes
from goosemgmt.core.spreadsheets.xml_stream import attributes, elements

_TRUE = ("1", "true")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,9})\$?([0-9]{1,18})")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_ZERO = re.compile(r"(?:0(?:\.0*)?)?")


class _Relationship(NamedTuple):
    kind: str
    part: str


class _Package:
    """The parts of an Open XML file, whose names are alike in any letter case."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._names = {_normalize_name(name): name for name in archive.namelist()}

    def find(self, name: str) -> str | None:
        return self._names.get(_normalize_name(name))

    def relationships(self, source: str) -> dict[str, _Relationship]:
        """The parts that `source` refers to and that exist, by their ids. "" is the package."""
        folder, name = posixpath.split(_normalize_name(source))
        listing = self.find(f"{folder}/_rels/{name}.rels")
        return {
            element.get("Id", ""): _Relationship(element.get("Type", "").rpartition("/")[2], part)
            for _ancestors, element in (elements(self.archive, listing) if listing else ())
            if (
                part := self.find(
                    posixpath.join(folder, element.get("Target", "").replace("\\", "/"))
                )
            )
        }

    def part(self, links: dict[str, _Relationship], kind: str, usual: str) -> str | None:
        """The part of one kind among `links`, or else the one with its usual name."""
        return next((link.part for link in links.values() if link.kind == kind), self.find(usual))


def _normalize_name(name: str) -> str:
    return posixpath.normpath("/" + unquote(name).replace("\\", "/").lstrip("/")).lower()


def workbook_part(archive: ZipFile) -> str | None:
    """The name of the member that lists the sheets; None if the archive is not an xlsx file."""
    package = _Package(archive)
    if usual := package.find("xl/workbook.xml"):
        return usual
    part = package.part(package.relationships(""), "officeDocument", "")
    if not (part and part.lower().endswith(".xml")):
        return None
    _ancestors, root = next(elements(archive, part))
    return part if root.tag == "workbook" else None


@dataclass(frozen=True)
class _Workbook:
    strings: list[str]
    formats: list[NumberFormat]
    """The number format of each cell style, by the style's index."""
    from_1904: bool
    calculation: Calculation


def read_xlsx(archive: ZipFile, first_rows: int | None = None) -> list[Sheet]:
    """Return every sheet, in the workbook's order. Raises `UnreadableFile` past a size limit."""
    package, budget, main = _Package(archive), SizeBudget(), workbook_part(archive) or ""
    links = package.relationships(main)
    builders: dict[str, SheetBuilder] = {}
    settings, from_1904 = None, False
    for ancestors, element in elements(archive, main):
        attrs = attributes(element)
        if element.tag == "sheet" and ancestors[-1] == "sheets" and attrs.get("id"):
            if (part := links[attrs["id"]].part) in builders:
                raise ValueError(f"two sheets in {part}")
            hidden = attrs.get("state", "visible") != "visible"
            builders[part] = SheetBuilder(_unescape(attrs["name"]), budget, hidden=hidden)
        elif element.tag == "workbookPr" and len(ancestors) == 1:
            from_1904 = attrs.get("date1904") in _TRUE
        elif element.tag == "calcPr":
            settings = attrs
    if not builders:
        raise ValueError("no sheets")
    book = _Workbook(
        _shared_strings(archive, package.part(links, "sharedStrings", "xl/sharedStrings.xml")),
        _formats(archive, package.part(links, "styles", "xl/styles.xml")),
        from_1904,
        _calculation(package, links, settings),
    )
    return [
        _read_sheet(archive, part, book, builder, first_rows) for part, builder in builders.items()
    ]


def _calculation(
    package: _Package, links: dict[str, _Relationship], settings: dict[str, str] | None
) -> Calculation:
    """Judge whether the formulas were calculated, by the traces that a calculation leaves.

    Script libraries either ask for a calculation on loading or give no calculation settings. Some
    sign as Excel, which itself always saves the chain of cells that it calculated.
    """
    recalculates = settings is not None and settings.get("fullCalcOnLoad") in _TRUE
    if package.part(links, "calcChain", "xl/calcChain.xml"):
        return Calculation.OUTDATED if recalculates else Calculation.DONE
    if recalculates or settings is None or _application(package).startswith("Microsoft"):
        return Calculation.NEVER
    return Calculation.DONE


def _application(package: _Package) -> str:
    part = package.find("docProps/app.xml")
    stream = elements(package.archive, part, {"Application"}) if part else ()
    return next(
        (element.text or "" for _ancestors, element in stream if element.tag == "Application"), ""
    )


def _shared_strings(archive: ZipFile, part: str | None) -> list[str]:
    stream = elements(archive, part, {"si"}) if part else ()
    return [_string(element) for _ancestors, element in stream if element.tag == "si"]


def _string(item: Element) -> str:
    """Return a string item's text, plain or in several fonts, without its phonetic guide."""
    runs = (
        (run.findtext("t", ""), any(v.get("val") == "superscript" for v in run.iter("vertAlign")))
        for run in item.findall("r")
    )
    return _unescape(item.findtext("t", "") + with_footnotes(runs))


def _unescape(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _formats(archive: ZipFile, part: str | None) -> list[NumberFormat]:
    from openpyxl.styles.numbers import BUILTIN_FORMATS  # here, so that commands start without it

    codes, used = dict(BUILTIN_FORMATS), []
    for ancestors, element in elements(archive, part) if part else ():
        if element.tag == "numFmt" and ancestors[-1] == "numFmts":
            codes[int(element.attrib["numFmtId"])] = element.get("formatCode", "")
        elif element.tag == "xf" and ancestors[-1] == "cellXfs":
            used.append(int(element.get("numFmtId", 0)))
    return [number_format(codes.get(key, "")) for key in used] or [NumberFormat()]


def _read_sheet(
    archive: ZipFile, part: str, book: _Workbook, builder: SheetBuilder, first_rows: int | None
) -> Sheet:
    number = 0
    for ancestors, element in elements(archive, part, {"row"}):
        if element.tag == "row" and ancestors[-1] == "sheetData":
            number = _read_row(element, int(float(element.get("r", number + 1))), book, builder)
            if builder.has_at_least(first_rows):
                break
        elif element.tag == "sheetFormatPr" and _is_narrow(element.get("defaultColWidth")):
            builder.set_column_layout(0, MAX_COLUMNS, hidden=True)
        elif element.tag == "col" and ancestors[-1] == "cols":
            first, last = (int(element.attrib[end]) - 1 for end in ("min", "max"))
            hidden = element.get("hidden") in _TRUE or _is_narrow(element.get("width"))
            builder.set_column_layout(first, last, hidden=hidden)
        elif element.tag == "mergeCell":
            builder.merge(_range(element.attrib["ref"]))
    return builder.build()


def _is_narrow(width: str | None) -> bool:
    return float(width or "inf") * POINTS_PER_CHARACTER < MIN_VISIBLE_POINTS


def _read_row(row: Element, number: int, book: _Workbook, builder: SheetBuilder) -> int:
    """Put a row's cells, and return its number, which its cells' references overrule."""
    index = -1
    for cell in row.findall("c"):
        reference = cell.get("r")
        number, index = _position(reference) if reference else (number, index + 1)
        formula = cell.find("f")
        if formula is not None and not (book.calculation is Calculation.DONE and _has_result(cell)):
            builder.mark_uncalculated(_filled_by(formula, number, index))
        marked = builder.get(number, index) == UNCALCULATED
        if not (marked and book.calculation.distrusts(placeholder=_is_placeholder(cell))):
            builder.put(number, index, _text(cell, book))
    low = float(row.get("ht") or "inf") < MIN_VISIBLE_POINTS
    builder.set_row_layout(number, hidden=low or row.get("hidden") in _TRUE, width=index + 1)
    return number


def _has_result(cell: Element) -> bool:
    """Return whether a formula's cell has a saved result. Only a text result can be empty."""
    saved = cell.findtext("v", cell.findtext("is"))
    return bool(saved) or (saved == "" and cell.get("t") in ("str", "inlineStr"))


def _filled_by(formula: Element, row: int, index: int) -> CellRange:
    """Return the cells that a formula fills. An array formula is written in the first alone."""
    if formula.get("t") in ("array", "dataTable") and "ref" in formula.attrib:
        return _range(formula.attrib["ref"])
    return CellRange(row, index, row, index)


def _is_placeholder(cell: Element) -> bool:
    """Whether a cell holds 0, FALSE or nothing, as libraries write where they have no result."""
    if (inline := cell.find("is")) is not None:
        return not _string(inline).strip()
    return cell.get("t") != "s" and bool(_ZERO.fullmatch(cell.findtext("v", "").strip()))


def _text(cell: Element, book: _Workbook) -> str:
    kind, value = cell.get("t", "n"), cell.findtext("v", "").strip()
    if not value:
        inline = cell.find("is")
        return "" if inline is None else _string(inline)
    if kind == "n":
        style = book.formats[_index(cell.get("s") or "0")]
        return style.text(float(value), from_1904=book.from_1904)
    if kind == "s":
        return book.strings[_index(value)]
    if kind == "b":
        return "TRUE" if value in _TRUE else "FALSE"
    if kind == "d":
        from openpyxl.utils.datetime import from_ISO8601

        return date_text(from_ISO8601(value))
    return _unescape(value)


def _index(text: str) -> int:
    if (index := int(text)) < 0:
        raise IndexError(index)
    return index


def _position(reference: str) -> tuple[int, int]:
    """The row number and column index of a reference such as B7."""
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError(reference)
    column = 0
    for letter in match[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]), column - 1


def _range(reference: str) -> CellRange:
    first, _colon, last = reference.partition(":")
    rows, columns = zip(_position(first), _position(last or first), strict=True)
    return CellRange(min(rows), min(columns), max(rows), max(columns))
