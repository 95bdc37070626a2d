"""The preview, what it remembers, and undoing. Values after 1984 are made up."""

import pytest

from goosemgmt.monitoring.imports.models import Upload
from goosemgmt.monitoring.services import known_entries
from goosemgmt.monitoring.setups.document import document_of
from tests.helpers import workbooks
from tests.helpers.service import API, PAGE, send, stored
from tests.helpers.uploads import COUNTS, tabs, upload


def test_nothing_is_written_before_confirmation_and_then_all_is(contributor, population):
    page = upload(contributor, COUNTS)
    assert tabs(page) == {"added": 1, "changed": 1, "unchanged": 1}
    assert population.edits.count() == 1
    assert "1 added, 1 changed" in page.submit(confirm="", reason="Recount").text
    assert "imported already" in page.submit(confirm="", reason="Twice").text
    assert population.edits.count() == 2
    assert (
        contributor.get(f"{API}imports/{Upload.objects.get().pk}/file/").content == COUNTS.encode()
    )


def test_one_faulty_row_stops_all(contributor, population):
    page = upload(contributor, COUNTS + "spring-photo,1986,-1\n")
    assert tabs(page)["faulty"] == 1
    assert "Row 5, column count: '-1' is negative" in page.submit(confirm="", reason="x").text
    assert population.edits.count() == 1


def test_a_correction_sent_with_the_confirmation_is_previewed_first(contributor, population):
    page = upload(contributor, COUNTS).submit(
        {"^Its values": "provisional"}, confirm="", reason="Recount"
    )
    assert "Nothing was imported yet" in page.text
    assert population.edits.count() == 1
    page.submit(confirm="")
    assert stored(population, "counts")[1985].status == "provisional"


def test_a_change_by_another_since_the_preview_is_shown_and_not_overwritten(
    contributor, signed_in, population
):
    page = upload(contributor, COUNTS)
    send(
        signed_in,
        API + "counts/",
        {"rows": [{"survey": "spring-photo", "year": 1985, "count": 255000}]},
    )
    page = page.submit(confirm="", reason="Recount")
    assert "changed since the preview" in page.text
    assert tabs(page)["changed"] == 2
    assert stored(population, "counts")[1985].value == 255000


def test_a_queried_value_is_imported_only_with_a_note(contributor, population):
    page = upload(contributor, "survey,year,count\nspring-photo,1985,2600000\n").submit(confirm="")
    assert "Say why the improbable values are right" in page.text
    assert '<small class="query">' in page.response.text
    page.submit(confirm="", note="Checked")
    assert stored(population, "counts")[1985].note == "Checked"


def test_the_sheet_and_the_header_can_be_chosen(contributor, population):
    rows = [["Year", "Old count"], ["Year", "Count"], [1985, 260000]]
    page = upload(
        contributor, workbooks.xlsx({"A": [["Year", "Count"], [1985, 1]], "Spring": rows})
    )
    assert "choose one of: A, Spring" in page.text
    page = page.submit({"^Sheet": "Spring"}).submit({"^Row at which": "x"})
    assert "should be a whole number, not 'x'" in page.text
    page.submit({"^Row at which": "2", "^Rows of": "1"}).submit(confirm="")
    assert stored(population, "counts")[1985].value == 260000


def test_next_years_file_is_read_as_this_years_was(contributor, population):
    content = "Bird;Year;Bag\nBrant;{0};9\nSnow;{0};{1}\n".format
    page = upload(contributor, "Bags in 1984\n" + content(1984, "40,5"), "bag 1984.csv").submit(
        {"^It holds": "harvest"}
    )
    page = page.submit({"“Bag”": "value", "^Rows to read: Bird": "Snow"})
    page.submit({"^Hunt": "canada", "^Unit": "thousands"}).submit(confirm="")
    page = upload(contributor, "Bags in 1985\n\n" + content(1985, "30,25"), "bag 1985.csv")
    assert "It is read as “bag 1984.csv” was" in page.text
    page.submit(confirm="")
    harvest = stored(population, "harvest", "canada")
    assert (harvest[1984].value, harvest[1985].value) == (40500, 30250)


@pytest.mark.parametrize("table", ["counts", "age_ratios", "harvest"])
def test_a_template_imports_once_its_values_are_filled_in(signed_in, table):
    header, *rows = signed_in.get(f"{API}templates/{table}.csv").text.splitlines()
    filled = [row.replace(",1984,", ",1985,30", 1) for row in rows]
    assert tabs(upload(signed_in, "\n".join([header, *filled])))["added"] == len(rows) > 0


def test_an_import_is_undone_whole_with_its_regions_and_the_undoing_too(signed_in, population):
    def everything():
        return known_entries(population), document_of(population)

    before = everything()
    content = "survey,year,count,region\nspring-photo,1984,230000,\nspring-photo,1985,260000,East\n"
    upload(signed_in, content).submit(confirm="", reason="Recount")
    after = everything()
    assert after[1]["surveys"][0]["regions"] == ["East"]
    for expected in (before, after):
        signed_in.post(f"{PAGE}history/{population.edits.first().pk}/")
        assert everything() == expected


def test_undoing_keeps_what_was_changed_since_and_says_so(contributor, population):
    upload(contributor, COUNTS).submit(confirm="", reason="Recount")
    undo = f"{API}changes/{population.edits.first().pk}/undo/"
    later = {"survey": "spring-photo", "year": 1985, "count": 255000}
    send(contributor, API + "counts/", {"rows": [later], "reason": "Typing slip"})
    assert send(contributor, undo).json()["kept"] == [
        "Count: St. Lawrence spring photo count, 1985"
    ]
    assert [stored(population, "counts")[year].value for year in (1984, 1985)] == [225400, 255000]
    assert send(contributor, undo).status_code == 409


def test_a_name_that_the_set_up_lacks_is_matched_once_and_remembered(contributor, population):
    page = upload(contributor, "hunt,year,harvest\nQC,1984,40000\n")
    page.submit({"^“QC” means": "canada"}).submit(confirm="")
    upload(contributor, "hunt,year,harvest\nQC,1985,41000\n").submit(confirm="")
    assert {1984, 1985} <= stored(population, "harvest", "canada").keys()


def test_a_column_once_passed_over_cannot_hide_another_series(signed_in):
    page = upload(signed_in, "hunt,year,harvest\nQC,1984,40000\n").submit({"“hunt” is": "ignore"})
    page.submit({"^Hunt": "canada"}).submit(confirm="")
    page = upload(signed_in, "hunt,year,harvest\nusa,1985,41000\n")
    assert "it says 'usa', but the row would go to “Harvest: Canada" in page.text
