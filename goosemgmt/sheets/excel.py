"""Excel workbooks, old and new, as sheets."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import date, datetime, time
from functools import lru_cache
from typing import Any
from zipfile import ZipFile

from goosemgmt.sheets.numbers import stored_number
from goosemgmt.sheets.sheet import (
    MOST_ROWS,
    UNCALCULATED,
    Allowance,
    Sheet,
    too_many_rows,
)

_NO_RESULT = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>)?\s*</c>")


def read_xlsx(data: bytes, archive: ZipFile) -> list[Sheet]:
    from openpyxl import load_workbook  # here, so that commands start without it

    uncalculated = _look_over(archive)
    allowance = Allowance()
    with warnings.catch_warnings(action="ignore"):  # about styles and features that it drops
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        formulas = load_workbook(io.BytesIO(data), read_only=True) if uncalculated else None
        return [
            Sheet(page.title, allowance.lines(_xlsx_rows(page, formulas and formulas[page.title])))
            for page in sorted(book.worksheets, key=lambda page: page.sheet_state != "visible")
        ]


def _look_over(archive: ZipFile) -> bool:
    """Refuse too many rows before the slow parse, and say whether a formula may lack its result."""
    rows, uncalculated = 0, False
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            xml = archive.read(name)
            rows += xml.count(b"</v></c></row>") + xml.count(b"</is></c></row>")
            uncalculated = uncalculated or bool(_NO_RESULT.search(xml))
    if rows > MOST_ROWS:
        raise too_many_rows()
    return uncalculated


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
        return stored_number(value, percent=_is_percent(cell.number_format))
    return _date_text(value) if isinstance(value, date) else str(value).upper()


@lru_cache(maxsize=1000)
def _is_percent(number_format: str) -> bool:
    """A % in quotes or after a backslash is only shown; a bare one also scales the number."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def _date_text(value: date) -> str:
    return str(value.date() if isinstance(value, datetime) and value.time() == time() else value)


def read_xls(data: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            form = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            return stored_number(cell.value, percent=_is_percent(form or ""))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _date_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        return str(bool(cell.value)).upper() if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    allowance = Allowance()
    return [
        Sheet(
            page.name,
            allowance.lines((n + 1, list(map(text, page.row(n)))) for n in range(page.nrows)),
        )
        for page in sorted(book.sheets(), key=lambda page: page.visibility)
    ]
