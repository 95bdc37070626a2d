import io
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from goosemgmt.sheets.opening import open_sheets, read_bytes
from goosemgmt.sheets.sheet import LARGEST_FILE, LARGEST_UNPACKED, MOST_ROWS, Unreadable
from tests import workbooks

ROWS = {"Data": [["year", "count"], [2001, 5]]}


def repacked(book, member, alter):
    file = io.BytesIO()
    with ZipFile(io.BytesIO(book)) as old, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            new.writestr(name, alter(old.read(name)) if name == member else old.read(name))
    return file.getvalue()


def test_a_file_over_the_limit_is_refused():
    assert len(read_bytes(io.BytesIO(bytes(LARGEST_FILE)))) == LARGEST_FILE
    with pytest.raises(Unreadable, match="over 50 MB"):
        read_bytes(io.BytesIO(bytes(LARGEST_FILE + 1)))


def test_too_many_rows_or_columns_are_refused():
    assert len(open_sheets(b"2001,5\n" * MOST_ROWS)[0].lines) == MOST_ROWS
    with pytest.raises(Unreadable, match="more than 250,000 rows"):
        open_sheets(b"2001,5\n" * (MOST_ROWS + 1))
    with pytest.raises(Unreadable, match="more than 500 columns"):
        open_sheets(b"2001," * 501)


def test_a_small_workbook_that_unpacks_to_too_much_is_refused():
    book = repacked(
        workbooks.xlsx(ROWS), "xl/styles.xml", lambda xml: xml + bytes(LARGEST_UNPACKED)
    )
    assert len(book) < 2_000_000
    with pytest.raises(Unreadable, match="unpacked, it is over 200 MB"):
        open_sheets(book)


def test_a_row_that_repeats_itself_a_billion_times_is_refused():
    repeated = b'<table:table-row table:number-rows-repeated="1000000000">'
    book = repacked(
        workbooks.ods(ROWS), "content.xml", lambda xml: xml.replace(b"<table:table-row>", repeated)
    )
    with pytest.raises(Unreadable, match="more than 250,000 rows"):
        open_sheets(book)


@pytest.mark.parametrize("write", [workbooks.xlsx, workbooks.xls, workbooks.ods])
def test_a_workbook_cut_short_is_called_damaged(write):
    with pytest.raises(Unreadable, match="damaged"):
        open_sheets(write(ROWS)[:900])


def test_a_formula_that_was_never_calculated_is_not_read_as_empty():
    book = repacked(
        workbooks.xlsx(ROWS),
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"<v>5</v>", b"<f>2+3</f>"),
    )
    assert open_sheets(book)[0].lines[1].cells == ["2001", "#UNCALCULATED!"]
