"""OpenDocument spreadsheets as sheets.

The libraries for this format either read an error cell as empty or hold the whole document in
memory, so its few elements are streamed here.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from goosemgmt.sheets.numbers import stored_number
from goosemgmt.sheets.sheet import (
    MOST_COLUMNS,
    MOST_ROWS,
    SCALED,
    UNCALCULATED,
    Allowance,
    Line,
    Sheet,
    too_many_columns,
    too_many_rows,
)
from goosemgmt.sheets.text import with_footnotes

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def read_ods(archive: ZipFile) -> list[Sheet]:
    sheets, allowance, number = [], Allowance(), 1
    lines: list[Line] = []
    raised: set[str] = set()  # the names of superscript styles
    with archive.open("content.xml") as content:
        for _event, element in iterparse(content):
            if element.tag == f"{_STYLE}style":
                positions = (child.get(f"{_STYLE}text-position", "") for child in element)
                if any(re.match("super|[1-9]", position) for position in positions):
                    raised.add(element.get(f"{_STYLE}name", ""))
            elif element.tag == f"{_TABLE}table-row":
                for span in element.iter(f"{_TEXT}span") if raised else ():
                    span.text = with_footnotes(
                        [(span.text or "", span.get(f"{_TEXT}style-name") in raised)]
                    )
                times = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                if cells := _cells(element):
                    if times > MOST_ROWS:
                        raise too_many_rows()
                    lines += allowance.lines((number + n, cells.copy()) for n in range(times))
                number += times
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheets.append(Sheet(element.get(f"{_TABLE}name", ""), lines))
                lines, number = [], 1
                element.clear()
    return sheets


def _cells(row: Element) -> list[str]:
    cells: list[str] = []
    empty = 0  # a row ends with thousands of empty cells, written as one
    for cell in row:
        times = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if not (text := _text(cell)):
            empty += times
            continue
        if len(cells) + empty + times > MOST_COLUMNS:
            raise too_many_columns()
        cells += [""] * empty + [text] * times
        empty = 0
    return cells


def _text(cell: Element) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    if cell.get(_CALC_TYPE) != "error":
        if kind in ("float", "currency", "percentage"):
            number = float(cell.attrib[f"{_OFFICE}value"])
            if (
                number >= 1000
                and kind == "float"
                and _is_scaled(number, cell.findtext(f"{_TEXT}p", ""))
            ):
                return SCALED
            return stored_number(number, percent=kind == "percentage")
        if kind == "date":
            return cell.attrib[f"{_OFFICE}date-value"].removesuffix("T00:00:00")
    paragraphs = cell.findall(f"{_TEXT}p")  # a comment's paragraphs lie deeper
    if not (paragraphs or kind) and cell.get(f"{_TABLE}formula"):
        return UNCALCULATED
    shown = "\n".join("".join(_pieces(paragraph)) for paragraph in paragraphs)
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _is_scaled(number: float, shown: str) -> bool:
    digits = sum(map(str.isdecimal, shown))
    return 0 < digits < len(str(int(number))) and "E" not in shown.upper()


def _pieces(element: Element) -> Iterator[str]:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        yield " " * min(int(element.get(f"{_TEXT}c", 1)), 100)
    yield element.text or ""
    for child in element:
        yield from _pieces(child)
        yield child.tail or ""
