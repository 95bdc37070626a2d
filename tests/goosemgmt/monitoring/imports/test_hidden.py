"""What a workbook hides is never imported unasked. Every value is made up."""

import io

import pytest
import xlsxwriter

from tests.helpers.service import refusal, stored
from tests.helpers.uploads import FILES, HUNT, upload


def case(name):
    return (FILES / name).read_bytes()


def by_year(found):
    return {season: figures for (_series, season), figures in found.items()}


def workbook(rows, hidden_rows=(), hidden_columns=(), hidden=False):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet("Cover").write(0, 0, "A report")
        page = book.add_worksheet("Data")
        for number, row in enumerate(rows):
            page.write_row(number, 0, row)
        for number in hidden_rows:
            page.set_row(number - 1, options={"hidden": True})
        for letter in hidden_columns:
            page.set_column(f"{letter}:{letter}", options={"hidden": True})
        if hidden:
            page.hide()
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "place", "answer", "expected"),
    [
        ("hidden-row.xlsx", "row 3", "skip", {2021: (14300, None), 2023: (15100, None)}),
        (
            "hidden-row.xlsx",
            "row 3",
            "read",
            {2021: (14300, None), 2022: (41900, None), 2023: (15100, None)},
        ),
        ("hidden-column.xlsx", "column C", "skip", {2021: (14300, None), 2022: (14900, None)}),
        ("hidden-column.xlsx", "column C", "read", {2021: (14300, 7000), 2022: (14900, 7100)}),
    ],
)
def test_it_is_named_and_asked_about_and_the_answer_followed(read, name, place, answer, expected):
    assert f"hidden in the workbook: {place}" in refusal(read, case(name), *HUNT)
    assert by_year(read(case(name), *HUNT, "--hidden", answer)) == expected
    assert place in read.printed
    assert "Say whether" in refusal(read, case(name), *HUNT)  # the answer is not remembered


def test_what_would_not_be_read_anyway_is_not_asked_about(read):
    rows = [["Zone", "Year", "Harvest", "Clerk"], ["A", 2021, 5, "x"], ["B", 2021, 6, "y"]]
    found = read(workbook(rows, [3], "D"), *HUNT, "--where", "Zone=A")
    assert by_year(found) == {2021: (5, None)}


def test_a_skipped_column_is_no_rival_and_a_skipped_row_still_labels_those_below(read):
    rows = [["Hunt", "Year", "Harvest", "Harvest"], ["canada", 2001, 1, 10], ["", 2002, 2, 20]]
    rows += [["usa", 2003, 3, 30], ["", 2004, 4, 40]]
    content = workbook(rows, [4], "C")
    assert "column C (Harvest)" in refusal(read, content, "--table", "harvest")
    assert read(content, "--table", "harvest", "--hidden", "skip") == {
        ("canada all", 2001): (10, None),
        ("canada all", 2002): (20, None),
        ("usa all", 2004): (40, None),
    }


def test_a_skipped_column_still_tells_the_species_apart(read):
    rows = [["Species", "Year", "Harvest"], ["Mallard", 2001, 4], ["Greater Snow Goose", 2001, 5]]
    found = read(workbook(rows, hidden_columns="A"), *HUNT, "--sum", "--hidden", "skip")
    assert by_year(found) == {2001: (5, None)}


def test_hidden_years_of_a_wide_table_are_skipped(read):
    content = workbook([["Hunt", 2001, 2002, 2003], ["canada", 1, 2, 3]], hidden_columns="C")
    found = read(content, "--table", "harvest", "--hidden", "skip")
    assert by_year(found) == {2001: (1, None), 2003: (3, None)}


def test_a_hidden_sheet_is_asked_about(read):
    content = workbook([["Year", "Harvest"], [2021, 5]], hidden=True)
    assert "the sheet “Data”" in refusal(read, content, *HUNT)
    assert "hidden sheet" in refusal(read, content, *HUNT, "--hidden", "skip")
    assert by_year(read(content, *HUNT, "--hidden", "read")) == {2021: (5, None)}


def test_a_value_under_a_merged_cell_is_not_read_and_that_is_said(read):
    assert 41900 not in [
        value for value, _se in read(case("value-under-merged-cell.ods"), *HUNT).values()
    ]
    assert "column Harvest: a merged cell covers a value" in read.printed


def test_the_preview_asks(signed_in, population):
    page = upload(signed_in, case("hidden-row.xlsx"), "canada harvest.xlsx")
    assert "Hidden in the workbook: row 3" in page.text
    page.submit({"^Hidden rows": "skip"}).submit(confirm="", note="Checked")
    assert stored(population, "harvest", "canada").keys() & {2021, 2022, 2023} == {2021, 2023}
