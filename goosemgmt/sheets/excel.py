"""Excel workbooks, old and new, as sheets."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import date, datetime, time
from functools import lru_cache
from itertools import pairwise
from typing import Any
from zipfile import ZipFile

from goosemgmt.sheets.numbers import stored_number
from goosemgmt.sheets.sheet import (
    MOST_ROWS,
    SCALED,
    UNCALCULATED,
    Allowance,
    Sheet,
    too_many_rows,
)
from goosemgmt.sheets.text import with_footnotes

_NO_RESULT = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>)?\s*</c>")


def read_xlsx(data: bytes, archive: ZipFile) -> list[Sheet]:
    from openpyxl import load_workbook  # here, so that commands start without it

    uncalculated, raised = _look_over(archive)
    allowance = Allowance()
    with warnings.catch_warnings(action="ignore"):  # about styles and features that it drops
        book = load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False, rich_text=raised
        )
        formulas = load_workbook(io.BytesIO(data), read_only=True) if uncalculated else None
        return [
            Sheet(page.title, allowance.lines(_xlsx_rows(page, formulas and formulas[page.title])))
            for page in sorted(book.worksheets, key=lambda page: page.sheet_state != "visible")
        ]


def _look_over(archive: ZipFile) -> tuple[bool, bool]:
    """Refuse too many rows before the slow parse.

    Say whether a formula may lack its result, and whether any text is raised.
    """
    rows, uncalculated, raised = 0, False, False
    for name in archive.namelist():
        if name == "xl/sharedStrings.xml":
            raised = b"superscript" in archive.read(name)
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            xml = archive.read(name)
            rows += xml.count(b"</v></c></row>") + xml.count(b"</is></c></row>")
            uncalculated = uncalculated or bool(_NO_RESULT.search(xml))
    if rows > MOST_ROWS:
        raise too_many_rows()
    return uncalculated, raised


def _rows_of(page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # some programs declare too few rows
    yield from page.iter_rows()


def _xlsx_rows(page: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    beside = _rows_of(formulas) if formulas else None
    for number, row in enumerate(_rows_of(page), 1):
        cells = [_xlsx_text(cell) for cell in row]
        for index, source in enumerate(next(beside) if beside else ()):
            if source.data_type == "f" and row[index].value is None and row[index].data_type == "n":
                cells[index] = UNCALCULATED
        yield number, cells


def _xlsx_text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if type(value) in (int, float):
        return _formatted(value, cell.number_format)
    if isinstance(value, list):  # text in several fonts
        fonts = (getattr(run, "font", None) for run in value)
        raised = (font and font.vertAlign == "superscript" for font in fonts)
        return with_footnotes(zip(map(str, value), raised, strict=True))
    return _date_text(value) if isinstance(value, date) else str(value).upper()


@lru_cache(maxsize=1000)
def _scaling(number_format: str) -> tuple[bool, bool]:
    """Whether it is a percentage, and whether it shows thousands. Quoted signs are only shown."""
    bare = re.sub(r'"[^"]*"|\\.', "", number_format)
    return "%" in bare, bool(re.search(r"[0#],+(?![,0#?])", bare))


def _formatted(number: float, number_format: str) -> str:
    percent, scaled = _scaling(number_format)
    return SCALED if scaled else stored_number(number, percent=percent)


def _date_text(value: date) -> str:
    return str(value.date() if isinstance(value, datetime) and value.time() == time() else value)


def read_xls(data: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def text(page: Any, row: int, column: int) -> str:
        cell = page.cell(row, column)
        if runs := page.rich_text_runlist_map.get((row, column)):
            starts = [0, *(start for start, _font in runs), None]
            raised = [False, *(book.font_list[font].escapement == 1 for _start, font in runs)]
            pieces = (cell.value[start:end] for start, end in pairwise(starts))
            return with_footnotes(zip(pieces, raised, strict=True))
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            form = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            return _formatted(cell.value, form or "")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _date_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        return str(bool(cell.value)).upper() if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    allowance = Allowance()
    return [
        Sheet(
            page.name,
            allowance.lines(
                (n + 1, [text(page, n, c) for c in range(page.row_len(n))])
                for n in range(page.nrows)
            ),
        )
        for page in sorted(book.sheets(), key=lambda page: page.visibility)
    ]
