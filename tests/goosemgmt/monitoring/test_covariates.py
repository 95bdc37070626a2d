"""Declaring covariates and supplying their values. All the values are made up."""

import pytest

from goosemgmt.assessments.changes import Change, changes_between
from goosemgmt.assessments.inputs import build_inputs
from goosemgmt.assessments.labels import build_labels
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.monitoring.charts import series_chart
from goosemgmt.monitoring.errors import InputError
from goosemgmt.monitoring.values import Entry, Series
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from modelling import Covariate
from tests.helpers.data_entry import grid, setup_form
from tests.helpers.folders import add_covariates
from tests.helpers.forms import Form
from tests.helpers.service import API, PAGE, edit, refusal, send, stored

pytestmark = pytest.mark.sqlite_only

WARMTH = "^Covariate: Summer temperature: °C"


@pytest.fixture
def folder(folder):
    return add_covariates(folder)


def test_a_folders_covariates_reach_the_model_and_one_hunts_has_its_years(population):
    assert build_inputs(population).covariates == (
        Covariate("warmth", "productivity", {1980: -1.5, 1981: 0}),
        Covariate("licences", "kill", {1980: 1200}, "spring"),
    )
    labels = build_labels(population)
    assert (labels.source("warmth"), labels.sources["warmth"].unit) == ("Summer temperature", "°C")
    assert labels.when("licences", 1980) == "1981"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('hunt = "spring"', 'hunt = "sprig"', r"number 2, hunt: .*sprig"),
        ('drives = "kill"', 'drives = "productivity"', "only a covariate that drives the kill"),
        ('drives = "kill"', 'drives = "survival"', "number 2, drives"),
        ('slug = "licences"', 'slug = "usa"', "'usa' is used twice"),
    ],
)
def test_a_faulty_declaration_is_named(db, folder, old, new, cause):
    edit(folder / "population.toml", old, new)
    with pytest.raises(InputError, match=cause):
        load_folder(folder)
    assert not Population.objects.exists()


def test_one_is_added_in_the_browser_and_its_agency_then_owes_it(signed_in, population):
    page = setup_form(signed_in, "covariates").submit(
        name="Snow melt", unit="day of the year", agency="CWS", drives="productivity"
    )
    assert "day of the year" in page.text
    assert build_inputs(population).covariates[-1] == Covariate("snow-melt", "productivity")
    rows = signed_in.get(API + "seasons/1984/").json()
    owed = [(r["title"], r["agency"]) for r in rows if r["table"] == "covariates"]
    # The spring hunt is only proposed, so no licences are expected for it.
    assert owed == [("Covariate: Summer temperature", "CWS"), ("Covariate: Snow melt", "CWS")]
    assert "snow-melt,1984" in signed_in.get(API + "templates/covariates.csv").text


@pytest.mark.parametrize(
    ("path", "typed", "cause"),
    [
        ("covariates/warmth", {"remove": "1"}, "remove those data first"),
        ("covariates/licences", {"hunt": "usa"}, "changes which season each year"),
        ("hunts/spring", {"timing": "autumn"}, "each year of “Licences sold”"),
        ("hunts/spring", {"remove": "1"}, "drives this hunt"),
    ],
)
def test_the_set_up_cannot_strand_or_move_its_values(signed_in, population, path, typed, cause):
    before = build_inputs(population)
    assert cause in setup_form(signed_in, path).submit(reason="A trial", **typed).text
    assert build_inputs(population) == before


@pytest.mark.parametrize(
    ("typed", "value"),
    [("-2,5", -2.5), ("−3", -3), ("0", 0), ("1.234", 1.234), ("1,234", 1234), ("45%", 45)],
)
def test_a_value_is_taken_as_people_type_it(contributor, population, typed, value):
    grid(contributor).submit({WARMTH: typed})
    assert stored(population, "covariates", "warmth")[1985].value == value


def test_a_revision_shows_as_changed_data_and_can_be_undone(contributor, population):
    before = build_inputs(population)
    body = {"rows": [{"covariate": "warmth", "year": 1980, "value": -7.125}], "reason": "Revised"}
    change = send(contributor, API + "covariates/", body).json()["change"]
    assert changes_between(before, build_inputs(population)) == [
        Change("covariate", "warmth", 1980, "", -1.5, -7.125)
    ]
    assert "Covariate: Summer temperature, 1980" in contributor.get(f"{PAGE}history/{change}/").text
    send(contributor, f"{API}changes/{change}/undo/")
    assert build_inputs(population) == before
    population.covariates.filter(slug="warmth").update(drives="kill")
    assert changes_between(before, build_inputs(population)) == [Change("set_up", "covariates")]


def test_only_its_own_agency_supplies_it(contributor):
    body = {"rows": [{"covariate": "licences", "year": 1984, "value": 5}]}
    assert "contributor of USFWS" in send(contributor, API + "covariates/", body).text


def test_the_series_page_gives_the_unit_and_charts_values_below_zero(contributor, population):
    page = Form(contributor, f"{PAGE}data/series/?table=covariates&source=warmth", 'id="grid"')
    assert "<small>°C</small>" in page.text
    entries = {1980: Entry(-4), 1981: Entry(-2), 1982: Entry(-999, left_out="A code")}
    layers = series_chart(Series("covariates", "warmth"), entries, catalogue_of(population))
    assert [(p["value"], p["low"]) for p in layers[0]["data"]["values"]] == [(-4, -4), (-2, -2)]
    assert layers[-1]["data"]["values"][0]["value"] == -6


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "Covariable;Année;Valeur\nSummer temperature;1980;-1,25\nwarmth;1981;0\n"),
        ("a.csv", "Year,Summer temperature (°C)\n1980,-1.25\n1981,0\n"),
        ("a.csv", "covariate,1980,1981\nwarmth,-1.250,0\n"),
        ("summer temperature.csv", "year,value\n1980,−1.25\n1981,0\n"),
    ],
)
def test_a_file_is_read_in_any_shape(read, name, text):
    assert read(text, name=name) == {("warmth", 1980): (-1.25, None), ("warmth", 1981): (0, None)}


def test_a_file_can_have_a_column_for_each(read):
    found = read('year,warmth,Licences sold\n1981,2,"12,500"\n', name="a.csv")
    assert found == {("warmth", 1981): (2, None), ("licences", 1980): (12500, None)}


@pytest.mark.parametrize(
    "heading", ["Summer temperature (°F)", "Winter temperature", "Licences sold (thousands)"]
)
def test_another_unit_or_another_figure_is_not_taken_for_it(read, heading):
    text = f"year,{heading}\n1980,41\n1981,38\n"
    assert "no column was recognised" in refusal(read, text, "--table", "covariates", name="a.csv")


def test_a_code_for_a_missing_value_is_queried(read):
    values = [3.1, -0.4, 2.2, 5, 1.8, -99, 4.4]
    read("year,warmth\n" + "".join(f"{1975 + n},{v}\n" for n, v in enumerate(values)), name="a.csv")
    assert read.printed.count("is far from the usual") == 1
    assert "-99 is far from the usual 2.2" in read.printed
