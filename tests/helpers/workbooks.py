"""Rows as each kind of workbook, written by libraries that the product does not read them with."""

import io
from datetime import datetime
from typing import NamedTuple

import xlsxwriter
import xlwt
from odf import opendocument, table, text

from tests.helpers.damage import unzipped, zipped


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


def xlsx_of(rows, after=""):
    """An xlsx file of one sheet, from the XML of its rows and of what follows them."""
    return replaced(xlsx({"Data": []}), "<sheetData/>", f"<sheetData>{rows}</sheetData>{after}")


def ods_row(*cells, given=""):
    """A row as XML, with the attributes `given`. A cell is a number, a text, or its own XML."""

    def written(cell):
        if not isinstance(cell, str):
            return f'<table:table-cell office:value-type="float" office:value="{cell}"/>'
        text = f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p>'
        return cell if cell.startswith("<table:") else f"{text}</table:table-cell>"

    return f"<table:table-row {given}>{''.join(map(written, cells))}</table:table-row>"


def ods_of(rows, styles="", generator="ODFPY/1.4.1"):
    """An ods file of one sheet, from the XML of its columns and rows."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "meta", "style", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>{styles}"
        "</office:automatic-styles><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    meta = (
        f"<office:document-meta {spaces}><office:meta><meta:generator>{generator}</meta:generator>"
        "</office:meta></office:document-meta>"
    )
    return zipped(unzipped(ods({})) | {"content.xml": content, "meta.xml": meta})


def replaced(book, old, new):
    """A zipped workbook with a text replaced throughout its XML, where it must occur."""
    members = unzipped(book)
    assert any(old.encode() in xml for xml in members.values())
    return zipped({name: xml.replace(old.encode(), new.encode()) for name, xml in members.items()})
