"""What a workbook hides, covers or never calculated. Every file here is made up."""

import io

import pytest
import xlsxwriter
import xlwt

from goosemgmt.sheets.opening import open_sheets
from goosemgmt.sheets.sheet import Unreadable
from tests import workbooks
from tests.workbooks import ods_of, ods_row

ROWS = [["Year", "Harvest", "SE"], [2021, 14300, 500], [2022, 41900, 600], [2023, 15100, 700]]


def xlsx(alter):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        alter(page := book.add_worksheet("Data"))
        for number, row in enumerate(ROWS):
            page.write_row(number, 0, row)
    return file.getvalue()


def xls(alter):
    book = xlwt.Workbook()
    alter(page := book.add_sheet("Data", cell_overwrite_ok=True))
    for number, row in enumerate(ROWS):
        for index, cell in enumerate(row):
            page.write(number, index, cell)
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(columns="", third="", around="{}", styles=""):
    rows = [ods_row(*row, given=third if row[0] == 2022 else "") for row in ROWS]
    rows[2] = around.format(rows[2])
    return ods_of(columns + "".join(rows), styles)


def style(family, properties):
    return (
        f'<style:style style:name="s1" style:family="{family}">'
        f"<style:{family}-properties {properties}/></style:style>"
    )


def edited(old, new):
    return workbooks.replaced(workbooks.xlsx({"Data": ROWS}), old, new)


def cells(book):
    [sheet] = open_sheets(book)
    return [line.cells for line in sheet.lines]


def cases(**books):
    return pytest.mark.parametrize("book", books.values(), ids=books)


TEXT = [list(map(str, row)) for row in ROWS]
COLUMN = "<table:table-column/>"


@cases(
    xlsx_hidden=xlsx(lambda page: [page.set_row(n, None, None, {"hidden": 1}) for n in (2, 9)]),
    xlsx_true=edited('<row r="3"', '<row r="3" hidden="true"'),
    xlsx_flat=edited('<row r="3"', '<row r="3" ht="0.75" customHeight="1"'),
    xls_hidden=xls(lambda page: setattr(page.row(2), "hidden", True)),
    xls_flat=xls(lambda page: setattr(page.row(2), "height", 0)),
    ods_hidden=ods(third='table:visibility="collapse"'),
    ods_filtered=ods(third='table:visibility="filter"'),
    ods_group=ods(around='<table:table-row-group table:display="false">{}</table:table-row-group>'),
    ods_flat=ods(
        third='table:style-name="s1"', styles=style("table-row", 'style:row-height="0cm"')
    ),
)
def test_a_hidden_row_is_read_and_named(book):
    [sheet] = open_sheets(book)
    assert (sheet.hidden_rows, sheet.hidden_columns, sheet.hidden) == ({3}, set(), False)
    assert cells(book) == TEXT


@cases(
    xlsx_hidden=xlsx(lambda page: page.set_column(2, 16383, None, None, {"hidden": 1})),
    xlsx_thin=xlsx(lambda page: page.set_column(2, 2, 0.1)),
    xlsx_by_default=edited(
        'defaultRowHeight="15"/>',
        'defaultColWidth="0"/><cols><col min="1" max="2" width="9"/></cols>',
    ),
    xls_hidden=xls(lambda page: [setattr(page.col(n), "hidden", True) for n in (2, 9)]),
    xls_thin=xls(lambda page: setattr(page.col(2), "width", 0)),
    ods_hidden=ods(
        '<table:table-column table:number-columns-repeated="2"/><table:table-column'
        ' table:visibility="collapse" table:number-columns-repeated="1000000000000"/>'
    ),
    ods_group=ods(
        f'{COLUMN * 2}<table:table-column-group table:display="false">{COLUMN}'
        "</table:table-column-group>"
    ),
    ods_thin=ods(
        f'{COLUMN * 2}<table:table-column table:style-name="s1"/>',
        styles=style("table-column", 'style:column-width="0.01in"'),
    ),
)
def test_a_hidden_column_is_read_and_named(book):
    [sheet] = open_sheets(book)
    assert (sheet.hidden_rows, sheet.hidden_columns, sheet.hidden) == (set(), {2}, False)
    assert cells(book) == TEXT


@cases(
    xlsx=edited('name="Data"', 'name="Data" state="hidden"'),
    xlsx_very=edited('name="Data"', 'name="Data" state="veryHidden"'),
    xls=xls(lambda page: setattr(page, "visibility", 1)),
    ods=workbooks.replaced(
        ods(styles=style("table", 'table:display="false"')),
        'table:name="Data"',
        'table:name="Data" table:style-name="s1"',
    ),
)
def test_a_hidden_sheet_is_read_and_named(book):
    [sheet] = open_sheets(book)
    assert (sheet.hidden, sheet.hidden_rows) == (True, set())
    assert cells(book) == TEXT


def test_hidden_sheets_come_last():
    book = workbooks.xlsx({"Old": ROWS, "New": ROWS})
    book = workbooks.replaced(book, 'name="Old"', 'name="Old" state="hidden"')
    assert [(s.name, s.hidden) for s in open_sheets(book)] == [("New", False), ("Old", True)]


SPANNING = 'office:value="14300" table:number-rows-spanned="2" table:number-columns-spanned="2"'


@cases(
    xlsx=xlsx(lambda page: page.merge_range("B2:C3", "")),
    xls=xls(lambda page: page.merge(1, 2, 1, 2)),
    ods=workbooks.replaced(ods(), 'office:value="14300"', SPANNING),
)
def test_values_under_a_merged_cell_are_left_out_and_named(book):
    assert cells(book) == [TEXT[0], ["2021", "14300"], ["2022"], TEXT[3]]
    assert open_sheets(book)[0].covered == ((2, 2), (3, 1), (3, 2))


def test_a_workbook_whose_values_are_all_covered_is_not_called_empty():
    merged = '</sheetData><mergeCells><mergeCell ref="A1:B1"/></mergeCells>'
    book = workbooks.replaced(workbooks.xlsx({"Data": [["", 5]]}), "</sheetData>", merged)
    with pytest.raises(Unreadable, match="all its values lie under merged cells"):
        open_sheets(book)
