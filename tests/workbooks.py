"""Rows as each kind of workbook, written by libraries that the product does not read them with."""

import io
from datetime import datetime
from typing import NamedTuple

import xlsxwriter
import xlwt
from odf import opendocument, table, text


class Percent(NamedTuple):
    fraction: float


DIVISION_BY_ZERO = object()


def xlsx(sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "mmm-yy"}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same bytes every time
        percent = book.add_format({"num_format": "0.0%"})
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if cell is DIVISION_BY_ZERO:
                        page.write_formula(r, c, "=1/0", None, "#DIV/0!")
                    elif isinstance(cell, Percent):
                        page.write(r, c, cell.fraction, percent)
                    else:
                        page.write(r, c, cell)
    return file.getvalue()


def xls(sheets):
    book, file = xlwt.Workbook(), io.BytesIO()
    percent, month = (xlwt.easyxf(num_format_str=form) for form in ("0.0%", "mmm-yy"))
    for name, rows in sheets.items():
        page = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell is DIVISION_BY_ZERO:
                    page.row(r).set_cell_error(c, "#DIV/0!")
                elif isinstance(cell, Percent):
                    page.write(r, c, cell.fraction, percent)
                else:
                    page.write(r, c, cell, *([month] if hasattr(cell, "month") else []))
    book.save(file)
    return file.getvalue()


def _ods_cell(cell):
    if isinstance(cell, Percent):
        return table.TableCell(valuetype="percentage", value=cell.fraction)
    if isinstance(cell, int | float):
        return table.TableCell(valuetype="float", value=cell)
    if hasattr(cell, "month"):
        return table.TableCell(valuetype="date", datevalue=cell.isoformat())
    made = table.TableCell(valuetype="string")
    made.addElement(text.P(text="#DIV/0!" if cell is DIVISION_BY_ZERO else cell))
    return made


def ods(sheets):
    book, file = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(page := table.Table(name=name))
        for row in rows:
            page.addElement(line := table.TableRow())
            for cell in row:
                line.addElement(_ods_cell(cell))
    book.write(file)
    return file.getvalue()
