"""The grid. Values after 1984 are made up."""

import pytest

from goosemgmt.assessments import services
from goosemgmt.assessments.schemas import assessment_json
from goosemgmt.monitoring.values import Entry
from tests.helpers.data_entry import COUNT, FINAL, HARVEST, NOTE, SE, YOUNG, grid
from tests.helpers.forms import Form
from tests.helpers.service import API, PAGE, send, stored


def test_a_season_lists_each_datum_with_who_owes_it_and_its_state(contributor):
    grid(contributor, 1984).submit({HARVEST: "40000"})
    rows = contributor.get(API + "seasons/1984/").json()
    assert [(r["table"], r["agency"], r["state"], r["may_change"]) for r in rows] == [
        ("counts", "CWS", "final", True),
        ("age_ratios", "CWS", "final", True),
        ("harvest", "CWS", "provisional", True),
        ("harvest", "USFWS", "missing", False),
        ("regulations", None, "missing", False),
    ]


def test_a_hunt_that_the_seasons_regulation_closes_owes_nothing(signed_in):
    grid(signed_in).submit({"^Regulation in force$": "closed"})
    assert "harvest" not in {row["table"] for row in signed_in.get(API + "seasons/1985/").json()}


@pytest.mark.parametrize("typed", ["260000", "260,000", "260 000", "260\u202f000", "2.6e5"])
def test_a_number_is_taken_as_people_type_it(contributor, population, typed):
    grid(contributor).submit({COUNT: typed, SE: "1,500.5", YOUNG: "12,5", FINAL: "on"})
    assert stored(population, "counts")[1985] == Entry(260000, 1500.5)
    assert stored(population, "age_ratios")[1985] == Entry(12.5, status="provisional")


@pytest.mark.parametrize(
    ("cell", "typed", "cause"),
    [
        (COUNT, "-5", "'-5' is negative"),
        (COUNT, "260.000", "could be 260000 or a little over 260"),
        (YOUNG, "130", "over 100 percent"),
        (SE, "100", "give the value that the rest belongs to"),
    ],
)
def test_the_impossible_is_refused_and_nothing_typed_is_lost(
    contributor, population, cell, typed, cause
):
    page = grid(contributor).submit({cell: typed, HARVEST: "41,234"})
    assert cause in page.text
    assert population.edits.count() == 1
    assert "1 added" in page.submit({cell: ""}).text
    assert stored(population, "harvest", "canada")[1985].value == 41234


def test_a_count_with_a_zero_too_many_is_queried_and_kept_only_with_a_note(
    contributor, record, population
):
    page = grid(contributor).submit({COUNT: "2254000", NOTE: "Typed before the query"})
    assert "10 times the count of 1984 (225,400), and far outside the forecast" in page.text
    assert "Nothing was saved" in (page := page.submit({NOTE: ""})).text
    assert "1 added" in page.submit({NOTE: "Checked twice"}).text
    assert stored(population, "counts")[1985].note == "Checked twice"


def test_saving_an_untouched_page_changes_nothing_however_it_rounds(signed_in, population):
    population.data.filter(table="counts", season=1984).update(value=225400.12345, se=0.123456789)
    assert "Nothing was changed" in grid(signed_in, 1984).submit().text
    grid(signed_in, 1984).submit({NOTE: "Good weather"})
    assert stored(population, "counts")[1984] == Entry(
        225400.12345, 0.123456789, note="Good weather"
    )


@pytest.mark.parametrize(("typed", "left"), [("230000", 16), ("", 15)])
def test_revising_or_removing_a_final_value_needs_a_reason(contributor, population, typed, left):
    page = grid(contributor, 1984).submit({COUNT: typed})
    assert "Say why" in page.text
    page.submit(reason="Photos recounted")
    edit = population.edits.first()
    assert (edit.author, edit.reason) == ("contributor (CWS)", "Photos recounted")
    assert edit.data.get().before == Entry(225400)
    assert len(stored(population, "counts")) == left


def test_of_two_people_the_second_is_told_and_neither_edit_is_lost(
    contributor, signed_in, population
):
    first, second = grid(signed_in), grid(contributor)
    first.submit({COUNT: "261000", YOUNG: "20"})
    page = second.submit({COUNT: "262000"})
    assert "While you were typing, manager (CWS) changed this" in page.text
    assert stored(population, "counts")[1985].value == 261000
    page.submit()
    versions = population.data.filter(season=1985).order_by("pk")
    assert [(v.value, v.current) for v in versions] == [(261000, False), (20, True), (262000, True)]


def test_a_datum_left_out_is_not_fitted_and_the_advice_shows_why(signed_in, record, population):
    value = f"{PAGE}data/value/?table=counts&source=spring-photo&year=1977"
    Form(signed_in, value, "Leave it out of the fit").submit(left_out="<i>Fog</i>")
    assert "1977: 160,000 is no longer used" in signed_in.get(PAGE).text
    assert signed_in.get(f"/api/v1/assessments/{record.row.pk}/").json()["outdated"]
    later = services.assess(population)
    assert 1977 not in [count.season for count in later.inputs.counts]
    assert assessment_json(later)["warnings"][-1].endswith("1977 (160,000). Reason: <i>Fog</i>")
    page = signed_in.get(PAGE).text
    assert "Reason: &lt;i&gt;Fog" in page
    assert "have changed since" not in page
    Form(signed_in, value, "It is left out of the fit").submit()
    assert services.current_inputs(population.pk)[0] == record.inputs


def test_advice_on_provisional_data_says_so_until_they_are_final(contributor, population, quick):
    grid(contributor, 1984).submit({FINAL: None})
    advice = assessment_json(record := services.assess(population))
    assert advice["provisional"]
    assert advice["warnings"][-1].startswith("These data are provisional: Count")
    grid(contributor, 1984).submit({FINAL: "on"})
    assert services.is_outdated(record)
    assert "Data have changed since" in contributor.get("/").text


def test_every_series_has_a_page_and_a_chart(signed_in):
    rows = {
        "rates": {"quantity": "adult_survival", "year": 1980, "last_year": 1983, "estimate": 0.8},
        "bandings": {"site": "A&B", "year": 1980, "age": "young", "banded": 100},
        "recoveries": {
            "site": "A&B",
            "banded_year": 1980,
            "age": "young",
            "year": 1981,
            "recovered": 5,
        },
    }
    for table, row in rows.items():
        assert send(signed_in, f"{API}{table}/", {"rows": [row]}).json()["added"] == 1
    listed = signed_in.get(PAGE + "data/").context["rows"]
    assert len(listed) == 8
    for row in listed:
        assert "Nothing was changed" in Form(signed_in, row["link"], 'id="grid"').submit().text
        chart = signed_in.get(row["link"].replace("/?", "/narrow.svg?"))
        assert chart.content.startswith(b"<svg") == bool(row["number"])


def test_users_text_stays_text_on_every_page(signed_in, population):
    markup = '"><script>alert(1)</script>'
    grid(signed_in).submit({COUNT: "260000", NOTE: markup}, reason=markup)
    series = "?table=counts&source=spring-photo"
    change = f"history/{population.edits.first().pk}/"
    for path in (
        "seasons/1985/",
        f"data/series/{series}",
        f"data/value/{series}&year=1985",
        "history/",
        change,
    ):
        page = signed_in.get(PAGE + path).text
        assert "&lt;script&gt;alert" in page
        assert "<script>alert" not in page


def test_a_season_with_more_rows_than_a_form_can_send_is_paged(signed_in, population):
    population.surveys.filter(slug="autumn-flocks").update(regions=[f"P{n}" for n in range(3500)])
    page = Form(signed_in, f"{PAGE}seasons/1985/?page=4", 'id="grid"')
    assert "0 provisional, 5 missing" in page.text
    assert "3001 to 3" in page.text
    page = page.submit({"P3499: birds": "12"})
    assert "1 added" in page.text
    assert page.response.redirect_chain[0][0].endswith("?page=4")
    assert "P0, P1, P2, P3, P4, and 3494 more did not report" in page.text
