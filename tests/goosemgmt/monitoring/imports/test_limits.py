import io
import struct
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from goosemgmt.core.spreadsheets.numbers import NumberCell, split_number_cell
from goosemgmt.core.spreadsheets.reading import open_sheets, read_bytes
from goosemgmt.core.spreadsheets.sheet import (
    MAX_FILE_BYTES,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    UnreadableFile,
)
from goosemgmt.core.spreadsheets.strings import decode, fold_name, tidy
from tests.helpers import workbooks
from tests.helpers.damage import zipped
from tests.helpers.workbooks import ods_of, ods_row, replaced, xlsx_of

pytestmark = pytest.mark.sqlite_only

ROWS = {"Data": [["year", "count"], [2001, 5]]}


def repacked(book, member, alter):
    file = io.BytesIO()
    with ZipFile(io.BytesIO(book)) as old, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            new.writestr(name, alter(old.read(name)) if name == member else old.read(name))
    return file.getvalue()


def test_a_file_over_the_limit_is_refused():
    assert len(read_bytes(io.BytesIO(bytes(MAX_FILE_BYTES)))) == MAX_FILE_BYTES
    with pytest.raises(UnreadableFile, match="over 50 MB"):
        read_bytes(io.BytesIO(bytes(MAX_FILE_BYTES + 1)))


def test_too_many_rows_or_columns_are_refused():
    assert len(open_sheets(b"2001,5\n" * MAX_ROWS)[0].lines) == MAX_ROWS
    with pytest.raises(UnreadableFile, match="more than 250,000 rows"):
        open_sheets(b"2001,5\n" * (MAX_ROWS + 1))
    with pytest.raises(UnreadableFile, match="more than 500 columns"):
        open_sheets(b"2001," * 501)


def test_a_small_workbook_that_unpacks_to_too_much_is_refused():
    book = repacked(
        workbooks.xlsx(ROWS), "xl/styles.xml", lambda xml: xml + bytes(MAX_UNPACKED_BYTES)
    )
    assert len(book) < 2_000_000
    with pytest.raises(UnreadableFile, match="unpacked, it is over 200 MB"):
        open_sheets(book)


def test_a_row_that_repeats_itself_a_billion_times_is_refused():
    repeated = b'<table:table-row table:number-rows-repeated="1000000000">'
    book = repacked(
        workbooks.ods(ROWS), "content.xml", lambda xml: xml.replace(b"<table:table-row>", repeated)
    )
    with pytest.raises(UnreadableFile, match="more than 250,000 rows"):
        open_sheets(book)


@pytest.mark.parametrize("write", [workbooks.xlsx, workbooks.xls, workbooks.ods])
def test_a_workbook_cut_short_is_called_damaged(write):
    with pytest.raises(UnreadableFile, match="damaged"):
        open_sheets(write(ROWS)[:900])


def test_a_formula_that_was_never_calculated_is_not_read_as_empty():
    book = repacked(
        workbooks.xlsx(ROWS),
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"<v>5</v>", b"<f>2+3</f>"),
    )
    assert open_sheets(book)[0].lines[1].cells == ["2001", "#UNCALCULATED!"]


def one_cell(reference, formula=""):
    return f'<row><c r="{reference}">{formula}<v>0</v></c></row>'


def repeated(cell, times):
    return cell.replace(
        "<table:table-cell", f'<table:table-cell table:number-columns-repeated="{times}"'
    )


def merged(*ranges):
    return "<mergeCells>" + "".join(f'<mergeCell ref="{ref}"/>' for ref in ranges) + "</mergeCells>"


BILLION = 10**9
LONGEST = "a" * 32_767
FIVE = '<table:table-cell office:value-type="float" office:value="5"/>'
LONG = f"<table:table-cell><text:p>{LONGEST}</text:p></table:table-cell>"
WIDE_ROWS = "".join(one_cell(f"SF{row}") for row in range(1, 101))
SHEETS = {f"S{number}": [] for number in range(251)}
FAR_ROW = "row 1,000,000,000; the last row that can be read is 1,048,576"
PAST_A_LIMIT = {
    "xlsx, far row": (lambda: xlsx_of(one_cell(f"A{BILLION}")), FAR_ROW),
    "ods, far row": (
        lambda: ods_of(ods_row(given=f'table:number-rows-repeated="{BILLION - 1}"') + ods_row(5)),
        FAR_ROW,
    ),
    "xlsx, far column": (lambda: xlsx_of(one_cell("ZZZZZZ7")), "500 columns, in row 7"),
    "ods, repeated cell": (lambda: ods_of(ods_row(repeated(FIVE, 10**30))), "500 columns"),
    "xlsx, vast array formula": (
        lambda: xlsx_of(one_cell("A1", '<f t="array" ref="A1:XFD1048576">1</f>')),
        "500 columns",
    ),
    "xlsx, overlapping merges": (
        lambda: xlsx_of(WIDE_ROWS, merged(*["A1:XFD1048576"] * 101)),
        "more than 5,000,000 cells",
    ),
    "ods, repeated long text": (
        lambda: ods_of(ods_row(repeated(LONG, 500), given='table:number-rows-repeated="9999"')),
        "more than 100,000,000 characters",
    ),
    "csv, long cell": (lambda: f"a,b\n1,a{LONGEST}".encode(), "B2 has more than 32,767 characters"),
    "ods, long cell": (lambda: ods_of(ods_row(1, f"a{LONGEST}")), "B1 has more than 32,767"),
    "xlsx, long row": (lambda: xlsx_of(f"<row>{' ' * 5_000_000}</row>"), "more than 4 MB"),
    "xlsx, long tag": (lambda: xlsx_of("", f'<a b="{" " * 5_000_000}"/>'), "more than 4 MB"),
    "xlsx, deep": (lambda: xlsx_of("", "<a>" * 100 + "</a>" * 100), "nested more than 100 deep"),
    "ods, deep": (
        lambda: ods_of(ods_row("<text:span>" * 9999 + "</text:span>" * 9999)),
        "nested more than 100 deep",
    ),
    "xlsx, sheets": (lambda: workbooks.xlsx(SHEETS), "more than 250 sheets"),
    "xls, sheets": (lambda: workbooks.xls(SHEETS), "more than 250 sheets"),
    "ods, sheets": (lambda: workbooks.ods(SHEETS), "more than 250 sheets"),
    "zip, members": (lambda: zipped(dict.fromkeys(map(str, range(10_001)), "")), "10,000 files"),
}


@pytest.mark.parametrize(("make", "cause"), PAST_A_LIMIT.values(), ids=PAST_A_LIMIT)
def test_a_small_file_that_stands_for_a_vast_one_is_refused_with_the_limit(make, cause):
    with pytest.raises(UnreadableFile, match=cause):
        open_sheets(make())


def test_what_is_at_a_limit_is_read():
    assert open_sheets(xlsx_of(one_cell("SF1048576")))[0].lines[0][:2] == (
        1048576,
        [""] * 499 + ["0"],
    )
    assert open_sheets(ods_of(ods_row(LONG)))[0].lines[0].cells == [LONGEST]


def test_vast_ranges_that_hold_nothing_cost_nothing():
    rows = one_cell("A1") + one_cell("B9") + f'<row hidden="1"><c r="XFD{BILLION}" s="0"/></row>'
    [sheet] = open_sheets(xlsx_of(rows, merged(f"A1:ZZZZZZ{BILLION}")))
    assert (len(sheet.lines), sheet.covered, sheet.hidden_rows) == (1, ((9, 1),), set())
    blank = repeated(f'<table:table-cell table:number-rows-spanned="{BILLION}"/>', BILLION)
    hidden = f'table:number-rows-repeated="{BILLION}" table:visibility="collapse"'
    [sheet] = open_sheets(ods_of(ods_row(5) + ods_row(blank, given=hidden)))
    assert (len(sheet.lines), sheet.hidden_rows) == (1, set())


def test_xml_that_defines_entities_is_refused():
    book = replaced(workbooks.xlsx(ROWS), "<sst ", '<!DOCTYPE sst [<!ENTITY a "year">]><sst ')
    with pytest.raises(UnreadableFile, match="damaged"):
        open_sheets(book)


def compound(directory, short_sectors):
    """An xls file's container: a sector each of the table, directory, short table and data."""
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x9i", 0x3E, 3, 0xFFFE, 12, 6, 1, 1, 0, 4096, 2, 1, -2, 0, 0
    )
    entries = b"".join(
        struct.pack("<64sHBx3i36x2i4x", name.encode("utf-16-le"), 2 * len(name) + 2, *rest)
        for name, *rest in directory
    )
    sectors = (struct.pack("<4i", -3, -2, -2, -2), entries, struct.pack("<i", short_sectors), b"")
    free = (b"\xff", b"\0", b"\xff", b"\0")
    body = b"".join(sector.ljust(4096, fill) for sector, fill in zip(sectors, free, strict=True))
    return header.ljust(512, b"\xff") + body


ROOT = ("Root Entry", 5, -1, -1, 1, 3, 4096)


@pytest.mark.parametrize(
    ("directory", "short_sectors", "cause"),
    [
        ([ROOT, ("Workbook", 2, -1, -1, -1, 0, 64)], 0, "a loop of sectors"),
        (
            [ROOT, *(("a", 2, n, n, -1, 0, 0) for n in [*range(2, 32), -1])],
            -2,
            "a directory that is not a tree",
        ),
    ],
)
def test_an_xls_file_whose_links_never_end_is_called_damaged(directory, short_sectors, cause):
    with pytest.raises(UnreadableFile, match="damaged") as refusal:
        open_sheets(compound(directory, short_sectors))
    assert str(refusal.value.__cause__) == cause


def test_long_runs_of_one_character_are_read_as_short_ones_are():
    many = 300_000
    assert decode(b"a" + b"\r" * many + b"b\r\r\nc") == "a" + "\n" * many + "b\nc"
    assert split_number_cell("1" + " " * many + "2") == NumberCell("1" + " " * many + "2")
    assert split_number_cell("1" + "*" * many + "2 *") == NumberCell(
        "1" + "*" * many + "2", footnote=True
    )
    assert fold_name("E" + "\u0301\u0316" * many) == "e"
    assert tidy("e\u0301" * 999) == "é" * 999


@pytest.mark.parametrize("write", [workbooks.xlsx, workbooks.ods])
def test_a_glance_reads_the_first_rows_of_every_sheet(write):
    book = write({name: [[name, n] for n in range(9)] for name in "AB"})
    assert [[line.cells for line in sheet.lines] for sheet in open_sheets(book, 2)] == [
        [[name, "0"], [name, "1"]] for name in "AB"
    ]
