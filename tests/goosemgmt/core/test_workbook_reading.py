"""What a workbook hides, covers or never calculated. Every file here is made up."""

import io
import re
import struct
from datetime import date

import openpyxl
import pytest
import xlsxwriter
import xlwt

from goosemgmt.core.spreadsheets.reading import open_sheets
from goosemgmt.core.spreadsheets.sheet import UNCALCULATED, UnreadableFile
from tests.helpers import workbooks
from tests.helpers.damage import unzipped, zipped
from tests.helpers.needs import ROOT
from tests.helpers.service import refusal
from tests.helpers.workbooks import ods_of, ods_row, replaced

pytestmark = [pytest.mark.sqlite_only, pytest.mark.lower_bounds]

CASES = ROOT / "tests/cases" / "files"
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
    return replaced(workbooks.xlsx({"Data": ROWS}), old, new)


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
    ods=replaced(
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
    book = replaced(book, 'name="Old"', 'name="Old" state="hidden"')
    assert [(s.name, s.hidden) for s in open_sheets(book)] == [("New", False), ("Old", True)]


SPANNING = 'office:value="14300" table:number-rows-spanned="2" table:number-columns-spanned="2"'


@cases(
    xlsx=xlsx(lambda page: page.merge_range("B2:C3", "")),
    xls=xls(lambda page: page.merge(1, 2, 1, 2)),
    ods=replaced(ods(), 'office:value="14300"', SPANNING),
)
def test_values_under_a_merged_cell_are_left_out_and_named(book):
    assert cells(book) == [TEXT[0], ["2021", "14300"], ["2022"], TEXT[3]]
    assert open_sheets(book)[0].covered == ((2, 2), (3, 1), (3, 2))


def test_a_workbook_whose_values_are_all_covered_is_not_called_empty():
    merged = '</sheetData><mergeCells><mergeCell ref="A1:B1"/></mergeCells>'
    book = replaced(workbooks.xlsx({"Data": [["", 5]]}), "</sheetData>", merged)
    with pytest.raises(UnreadableFile, match="all its values lie under merged cells"):
        open_sheets(book)


# Formulas

EXCEL, LIBREOFFICE = "Microsoft Excel", "LibreOffice/7.4.7.2$Linux_X86_64"
ASKS, SETTLED = '<calcPr calcId="124519" fullCalcOnLoad="1"/>', '<calcPr calcId="191029"/>'
RESULTS = (  # 0, "", FALSE and 7; then a shared formula's second cell
    '<c><f>1-1</f><v>0</v></c><c t="str"><f>""</f><v></v></c><c t="b"><f>1=2</f><v>0</v></c>'
    '<c><f t="shared" ref="D1:E1" si="0">3+4</f><v>7</v></c><c><f t="shared" si="0"/><v>0.0</v></c>'
)
BELIEVED = ["0", "", "FALSE", "7", "0"]
NEVER = [UNCALCULATED, UNCALCULATED, UNCALCULATED, "7", UNCALCULATED]


def saved(rows, settings=ASKS, application=EXCEL, *, chain=False):
    """An xlsx file with the traces that one program or another leaves."""
    book = workbooks.xlsx_of(rows)
    book = replaced(replaced(book, ASKS, settings), EXCEL, application)
    return zipped(unzipped(book) | {"xl/calcChain.xml": "<calcChain/>"}) if chain else book


def prefixed(book):
    """As the Open XML SDK writes it."""
    members = unzipped(book)
    for name in ("xl/workbook.xml", "xl/styles.xml", "xl/worksheets/sheet1.xml"):
        xml = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", members[name])
        members[name] = xml.replace(b"xmlns=", b"xmlns:x=")
    return zipped(members)


@pytest.mark.parametrize("spell", [bytes, prefixed])
@pytest.mark.parametrize(
    ("settings", "application", "chain", "expected"),
    [
        pytest.param(SETTLED, EXCEL, True, BELIEVED, id="Excel"),
        pytest.param('<calcPr refMode="A1"/>', LIBREOFFICE, False, BELIEVED, id="LibreOffice"),
        pytest.param("<calcPr/>", "", False, BELIEVED, id="an unsigned program"),
        pytest.param(ASKS, EXCEL, False, NEVER, id="XlsxWriter"),
        pytest.param('<calcPr fullCalcOnLoad="true"/>', "", False, NEVER, id="an unsigned script"),
        pytest.param("", "Apache POI", False, NEVER, id="POI"),
        pytest.param(SETTLED, EXCEL, False, NEVER, id="a script that signs as Excel"),
        pytest.param(ASKS, EXCEL, True, [UNCALCULATED] * 5, id="Excel, then a script"),
    ],
)
def test_an_xlsx_result_is_read_only_if_calculated(spell, settings, application, chain, expected):
    book = saved(f"<row>{RESULTS}</row>", settings, application, chain=chain)
    assert cells(spell(book)) == [expected]


def test_a_formula_with_no_result_at_all_is_uncalculated_whoever_saved_it():
    row = '<row><c><f>1</f></c><c><f>1</f><v/></c><c t="str"><f>1</f></c><c><v>0</v></c></row>'
    assert cells(saved(row, SETTLED, chain=True)) == [[UNCALCULATED] * 3 + ["0"]]


def array_by_xlsxwriter():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        page = book.add_worksheet()
        page.write_array_formula("A1:A2", "{={5;6}}")
        page.write_column("B1", [0, 0])
    return file.getvalue()


def array_by_openpyxl():
    book = openpyxl.Workbook()
    book.active["A1"] = openpyxl.worksheet.formula.ArrayFormula("A1:A2", "={5;6}")
    book.active["B1"] = book.active["B2"] = 0
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods_formula(given="", shown=""):
    return f'<table:table-cell table:formula="of:=1" {given}>{shown}</table:table-cell>'


ZERO = 'office:value-type="float" office:value="0"'
TWICE = f'<table:table-cell {ZERO} table:number-columns-repeated="2"/>'
MATRIX = 'table:number-matrix-rows-spanned="2" table:number-matrix-columns-spanned="1"'


@cases(
    xlsxwriter=array_by_xlsxwriter(),
    openpyxl=array_by_openpyxl(),
    ods=ods_of(ods_row(ods_formula(f"{ZERO} {MATRIX}"), 0) + ods_row(TWICE)),
)
def test_every_cell_of_an_uncalculated_array_formula_is_marked(book):
    assert cells(book) == [[UNCALCULATED, "0"]] * 2


@pytest.mark.parametrize(
    ("generator", "expected"),
    [(LIBREOFFICE, ["0", "", "7", UNCALCULATED]), ("ODFPY/1.4.1", NEVER[1:])],
)
def test_an_ods_result_is_read_only_if_calculated(generator, expected):
    formulas = [(ZERO, ""), ("", "<text:p/>"), (ZERO.replace("0", "7"), ""), ("", "")]
    row = ods_row(*(ods_formula(*formula) for formula in formulas))
    assert cells(ods_of(row, generator=generator)) == [expected]


def xls_formulas(engine):
    """Results of "", 0 and 7. `engine` is the version that calculated them, if one is recorded."""
    book = xlwt.Workbook()
    page = book.add_sheet("Data")
    for index in range(3):
        page.write(0, index, xlwt.Formula("1"))
    stream, empty = book.get_biff_data(), b"\x03\0\0\0\0\0\xff\xff"
    first, second, third, rest = stream.split(empty)
    stream = first + empty + second + struct.pack("<d", 0) + third + struct.pack("<d", 7) + rest
    if engine is not None:  # in place of two records of its size that nothing reads
        unread = struct.pack("<6H", 0x0019, 2, 0, 0x0012, 2, 0)
        at = stream.index(unread[:6])
        stream = stream[:at] + struct.pack("<4HI", 0x01C1, 8, 0x01C1, 0, engine) + stream[at + 12 :]
    xlwt.CompoundDoc.XlsDoc().save(file := io.BytesIO(), stream)
    return file.getvalue()


@pytest.mark.parametrize(
    ("engine", "expected"), [(191029, ["", "0", "7"]), (None, NEVER[1:4]), (0, [UNCALCULATED] * 3)]
)
def test_an_xls_result_is_read_only_if_calculated(engine, expected):
    assert cells(xls_formulas(engine)) == [expected]


@pytest.mark.parametrize("name", ["formulas-saved-as-zero", "formulas-saved-as-empty-text"])
def test_placeholders_are_faults_and_nothing_is_stored(read, population, name):
    content = (CASES / f"{name}.xlsx").read_bytes()
    message = refusal(read, content, "--table", "harvest", "--source", "canada", name="a.xlsx")
    assert "row 2, column Harvest: its formula has no saved result; open the workbook" in message
    assert "row 3" in message
    assert "Ctrl+Shift+F9" in message
    assert not population.data.exists()


@pytest.mark.parametrize("formulas", [[1], [2], [3], [1, 2, 3]], ids=str)
def test_an_uncalculated_year_value_or_error_is_a_fault(read, formulas):
    last = ["=1" if n in formulas else cell for n, cell in enumerate(["spring-photo", 2002, 9, 1])]
    rows = [["Survey", "Year", "Count", "SE"], ["spring-photo", 2001, 68800, 1200], last]
    assert re.search("row 3.*no saved result", refusal(read, workbooks.xlsx({"Data": rows})))


@pytest.mark.parametrize(
    "rows",
    [
        [["Survey", "Year", "Count"], ["spring-photo", 2001, 68800], ["=1", 2002, 89600]],
        [["Year", "Count"], [2001, 68800], ["=1", "=1"]],
        [["Year", "Count"], ["=1", "=1"], ["=1", "=1"]],
        [["Year", "Count", "SE"], ["", "=1", "=1"], [2002, 89600, 1]],
        [["Year", "Central Flyway", "Mississippi Flyway"], [2001, 1500, "=1"]],
        [["Survey", 2001, 2002, "=1"], ["spring-photo", 68800, 70000, 71000]],
    ],
)
def test_uncalculated_cells_are_never_taken_for_a_note_a_heading_or_text(read, rows):
    assert "no saved result" in refusal(read, workbooks.xlsx({"Data": rows}))


# Ways to write an xlsx file


def test_a_strict_workbook_is_read(read):
    content = (CASES / "strict-open-xml.xlsx").read_bytes()
    found = read(content, "--table", "harvest", "--source", "canada", name="a.xlsx")
    assert found == {("canada all", 2021): (14300, None), ("canada all", 2022): (14900, None)}


def test_dates_read_alike_as_iso_text_and_in_either_date_system():
    iso = ("2001-02-01", "2001-02-01T00:00:00.000Z", "2001-02-01T06:30:00", "06:30:00")
    row = "".join(f'<c t="d"><v>{moment}</v></c>' for moment in iso)
    assert cells(workbooks.xlsx_of(f"<row>{row}</row>")) == [
        ["2001-02-01", "2001-02-01", "2001-02-01 06:30:00", "06:30:00"]
    ]
    for from_1904 in (False, True):
        with xlsxwriter.Workbook(file := io.BytesIO(), {"date_1904": from_1904}) as book:
            form = book.add_format({"num_format": 14})
            book.add_worksheet().write(0, 0, date(2001, 2, 1), form)
        assert cells(file.getvalue()) == [["2001-02-01"]]


def renamed(book, old, new):
    return zipped({name.replace(old, new): xml for name, xml in unzipped(book).items()})


PLAIN = workbooks.xlsx({"Data": ROWS})


@cases(
    another_name=renamed(replaced(PLAIN, "workbook.xml", "b.xml"), "workbook.xml", "b.xml"),
    another_case=renamed(PLAIN, "sheet1.xml", "Sheet1.XML"),
    backslashes=renamed(PLAIN, "/", "\\"),
    absolute=replaced(PLAIN, 'Target="worksheets', 'Target="/xl/worksheets'),
    understated=replaced(PLAIN, 'ref="A1:C4"', 'ref="A1"'),
    unnumbered=zipped({n: re.sub(rb' r="\w+"', b"", xml) for n, xml in unzipped(PLAIN).items()}),
    rows_out_of_order=zipped(
        {
            name: re.sub(rb'(<row r="1".*)(<row r="4".*</row>)', rb"\2\1", xml)
            for name, xml in unzipped(PLAIN).items()
        }
    ),
)
def test_every_cell_is_found_however_the_file_is_arranged(book):
    assert cells(book) == TEXT


def test_a_workbook_that_lost_a_sheet_is_called_damaged_and_not_empty():
    with pytest.raises(UnreadableFile, match="damaged"):
        open_sheets(renamed(PLAIN, "sheet1.xml", "lost.xml"))


def test_text_keeps_its_escapes_and_footnotes_but_not_its_phonetic_guide():
    texts = (
        "<t>a_x000D_b_x005F_x0041_</t><rPh><t>guide</t></rPh>",
        '<r><t>123</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r>',
    )
    row = "".join(f'<c t="inlineStr"><is>{text}</is></c>' for text in texts)
    assert cells(workbooks.xlsx_of(f"<row>{row}</row>")) == [["a\rb_x0041_", "123*"]]
