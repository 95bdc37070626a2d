"""A harvest of 0 is queried unless something explains it. The values are made up."""

import pytest

from goosemgmt.site.folders.loading import load_folder
from tests.helpers.data_entry import HARVEST, grid, record
from tests.helpers.forms import Form
from tests.helpers.service import API, PAGE, append, send, stored

CLOSED, NO_AGE = "Was it closed, or is the figure missing?", "Was none taken"


def queried(client, harvests, hunt="canada", first=1984, question=CLOSED, **fields):
    """The years of a run of harvests that the API queries."""
    rows = [
        {"hunt": hunt, "year": year, "harvest": harvest, **fields}
        for year, harvest in enumerate(harvests, first)
    ]
    answer = send(client, API + "harvest/", {"rows": rows, "dry_run": True, "reason": "A test"})
    errors = answer.json().get("errors", [])
    assert all("keep: true" in error["message"] for error in errors), errors
    return [first + error["row"] - 1 for error in errors if question in error["message"]]


@pytest.mark.parametrize(
    ("harvests", "first", "expected"),
    [
        ([0], 1984, [1984]),
        ([0], 1995, [1995]),
        ([0], 1978, [1978]),
        ([0, 0, 0], 1984, [1984, 1985, 1986]),
        ([41000, 0, 39000, 44000], 1984, [1985]),
        ([0, 0, 12], 1984, [1984, 1985, 1986]),
        ([0] * 8, 1984, [1984, 1985, 1986, 1987, 1988]),
        ([9000], 1984, []),
        ([0, 0], 1967, []),
    ],
)
def test_a_harvest_that_would_leave_the_hunt_idle_is_queried(signed_in, harvests, first, expected):
    assert queried(signed_in, harvests, first=first) == expected


def test_a_hunt_that_has_not_begun_or_takes_few_birds_is_not_queried(signed_in):
    assert queried(signed_in, [0, 0], "usa", 1973) == []
    assert queried(signed_in, [0, 0, 5000, 6000], "spring") == []
    assert queried(signed_in, [30, 0, 150, 12, 0], "spring") == []
    assert queried(signed_in, [5000, 0], "spring") == [1985]


def test_a_first_season_that_the_set_up_declares_is_set_against_the_next(signed_in, population):
    population.data.filter(source="usa", season=1975).delete()
    assert queried(signed_in, [0], "usa", 1975) == [1975]


def test_only_a_closure_of_that_hunt_in_that_season_explains_a_zero(signed_in, population):
    exception = {"hunt": population.hunts.get(slug="usa"), "effort": 0}
    population.regulations.get(slug="restrictive").efforts.create(**exception)
    record(signed_in, "regulations", {"year": 1984, "regulation": "restrictive"})
    closed = ({"year": year, "regulation": "closed"} for year in range(1985, 1992))
    record(signed_in, "regulations", *closed)
    assert queried(signed_in, [0] * 9) == [1984, 1992]
    assert queried(signed_in, [25], "usa", question="") == []


def test_a_zero_for_one_age_asks_about_that_age(signed_in):
    row = {"hunt": "canada", "year": 1984, "age": "adult", "harvest": 20000}
    record(signed_in, "harvest", row, row | {"year": 1985, "harvest": 0})
    assert queried(signed_in, [0], age="young", question=NO_AGE) == [1984]
    assert queried(signed_in, [0], first=1985, age="young") == [1985]
    assert queried(signed_in, [0], first=1986, age="young", question=NO_AGE) == [1986]
    assert queried(signed_in, [0], first=1986) == [1986]


def test_the_season_page_keeps_a_zero_with_a_note_or_with_its_closure(signed_in, population):
    page = grid(signed_in).submit({HARVEST: "0"})
    assert CLOSED in page.text
    assert 1985 not in stored(population, "harvest", "canada")
    assert "2 added" in page.submit({"^Regulation in force$": "closed"}).text
    page = grid(signed_in, 1986).submit({HARVEST: "0"})
    assert "1 added" in page.submit({"^Harvest: Canada, autumn: note": "Avian flu"}).text


def test_a_series_page_queries_a_zero(signed_in):
    page = Form(signed_in, f"{PAGE}data/series/?table=harvest&source=canada", 'id="grid"')
    assert "where about 41,000 is usual" in page.submit({"^1984: birds": "0"}).text


def test_a_file_warns_of_the_zero_among_its_new_rows(read):
    read("hunt,year,harvest\ncanada,2001,9000\ncanada,2002,0\ncanada,2003,8000\n", name="a.csv")
    [warning] = [line for line in read.printed.splitlines() if CLOSED in line]
    assert "row 3" in warning


def test_a_folder_warns_of_a_zero_unless_it_records_the_closure(db, folder):
    append(folder / "harvest.csv", "canada,1984,0\ncanada,1985,0\n")
    (folder / "regulations.csv").write_text("year,regulation\n1985,closed\n")
    [warning] = load_folder(folder).warnings
    assert "harvest.csv, row 26" in warning
    assert CLOSED in warning
