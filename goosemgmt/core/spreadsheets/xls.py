"""Excel's older, binary workbooks as sheets."""

import io
import struct
from collections.abc import Iterator
from itertools import compress, count, pairwise
from typing import Any

from goosemgmt.core.spreadsheets.builder import MIN_VISIBLE_POINTS, CellRange, SheetBuilder
from goosemgmt.core.spreadsheets.calculation import Calculation
from goosemgmt.core.spreadsheets.number_formats import (
    POINTS_PER_CHARACTER,
    NumberFormat,
    number_format,
)
from goosemgmt.core.spreadsheets.sheet import MAX_COLUMNS, UNCALCULATED, Sheet, SizeBudget
from goosemgmt.core.spreadsheets.strings import with_footnotes

# Record types, as [MS-XLS] names them. xlrd passes over these, or gives only a formula's result.
_BOF, _EOF, _FORMULA, _RECALC_ID, _UNCALCED = 0x0809, 0x000A, 0x0006, 0x01C1, 0x005E
_HEADER = struct.Struct("<HH")
_MIN_HEIGHT = 20 * MIN_VISIBLE_POINTS  # in twips
_MIN_WIDTH = 256 * MIN_VISIBLE_POINTS / POINTS_PER_CHARACTER  # in 256ths of a character


def read_xls(data: bytes) -> list[Sheet]:
    """Return every sheet, in the workbook's order. Raises `UnreadableFile` past a size limit."""
    import xlrd  # here, so that commands start without it

    from goosemgmt.core.spreadsheets.compound import workbook_stream

    with xlrd.open_workbook(
        file_contents=workbook_stream(data),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        logfile=io.StringIO(),
    ) as book:
        stream, starts = memoryview(book.mem), book._sh_abs_posn
        ends = dict(pairwise([*sorted(starts), len(stream)]))
        if len(ends) < len(starts):
            raise ValueError("two sheets in one place")
        calculation = _calculation(stream)
        texts, budget, sheets = _CellTexts(book), SizeBudget(), []
        for index, start in enumerate(starts):
            formulas = _formulas(stream[start : ends[start]], calculation)
            worksheet = book.sheet_by_index(index)
            builder = SheetBuilder(worksheet.name, budget, hidden=bool(worksheet.visibility))
            sheets.append(_read_sheet(worksheet, texts, formulas, builder))
            book.unload_sheet(index)
        return sheets


def _records(stream: memoryview) -> Iterator[tuple[int, memoryview]]:
    """The type and body of each record, from a beginning-of-file record to its end."""
    position = depth = 0
    while True:
        kind, size = _HEADER.unpack_from(stream, position)
        position += _HEADER.size + size
        yield kind, stream[position - size : position]
        depth += (kind == _BOF) - (kind == _EOF)  # a chart lies within its sheet
        if kind == _EOF and depth <= 0:
            return


def _calculation(stream: memoryview) -> Calculation:
    """Judge whether the formulas were calculated, by the version recorded as having done so.

    A script omits that record, or sets it to 0.
    """
    for kind, body in _records(stream):
        if kind == _RECALC_ID:
            return Calculation.DONE if any(body[4:]) else Calculation.OUTDATED
    return Calculation.NEVER


def _formulas(stream: memoryview, calculation: Calculation) -> dict[tuple[int, int], Calculation]:
    """Return the formulas whose results may be stale or missing, by row and column from 0."""
    formulas: dict[tuple[int, int], Calculation] = {}
    for kind, body in _records(stream):
        if kind == _UNCALCED:
            calculation = Calculation.OUTDATED
        elif kind == _FORMULA and calculation is not Calculation.DONE:
            formulas[struct.unpack_from("<HH", body)] = calculation
    return formulas


class _CellTexts:
    """Turns one workbook's cells into text."""

    def __init__(self, book: Any) -> None:
        import xlrd

        self._xlrd, self._book = xlrd, book
        self._formats = [
            number_format(known.format_str or "")._replace(date=known.type == xlrd.formatting.FDT)
            for known in (book.format_map[style.format_key] for style in book.xf_list)
        ]
        # Any number of cells can share a text in several fonts. Keeping its runs keeps their id.
        self._rich: dict[int, tuple[object, str]] = {}

    def cell_text(self, worksheet: Any, row: int, column: int) -> str:
        cell, xlrd = worksheet.cell(row, column), self._xlrd
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            style: NumberFormat = self._formats[cell.xf_index]
            return style.text(cell.value, from_1904=self._book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value)).upper()
        if not (runs := worksheet.rich_text_runlist_map.get((row, column))):
            return str(cell.value)
        if id(runs) not in self._rich:
            self._rich[id(runs)] = runs, self._joined(cell.value, sorted(runs))
        return self._rich[id(runs)][1]

    def _joined(self, text: str, runs: list[tuple[int, int]]) -> str:
        starts = [0, *(start for start, _font in runs), len(text)]
        superscript = [
            False,
            *(self._book.font_list[font].escapement == 1 for _start, font in runs),
        ]
        pieces = (text[start:end] for start, end in pairwise(starts))
        return with_footnotes(zip(pieces, superscript, strict=True))


def _read_sheet(
    worksheet: Any,
    texts: _CellTexts,
    formulas: dict[tuple[int, int], Calculation],
    builder: SheetBuilder,
) -> Sheet:
    for row in filter(worksheet.row_len, range(worksheet.nrows)):
        values = worksheet.row_values(row)
        for column in compress(count(), worksheet.row_types(row)):
            formula = formulas.get((row, column))
            if formula and formula.distrusts(placeholder=not values[column]):
                builder.put(row + 1, column, UNCALCULATED)
            elif values[column] != "":
                builder.put(row + 1, column, texts.cell_text(worksheet, row, column))
        info = worksheet.rowinfo_map.get(row)
        hidden = info and (
            info.hidden or (info.height < _MIN_HEIGHT and not info.has_default_height)
        )
        builder.set_row_layout(row + 1, hidden=bool(hidden), width=len(values))
    if 0 in (worksheet.defcolwidth, worksheet.standardwidth):
        builder.set_column_layout(0, MAX_COLUMNS, hidden=True)
    for column, info in worksheet.colinfo_map.items():
        builder.set_column_layout(
            column, column, hidden=bool(info.hidden or info.width < _MIN_WIDTH)
        )
    for top, below, left, beyond in worksheet.merged_cells:
        builder.merge(CellRange(top + 1, left, below, beyond - 1))
    return builder.build()
