import pytest

from goosemgmt.assessments.inputs import build_inputs
from goosemgmt.monitoring.services import known_entries
from goosemgmt.monitoring.setups.document import document_of
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from modelling import Effort, Prior, Survey
from tests.helpers.data_entry import setup_form
from tests.helpers.forms import Form
from tests.helpers.service import API, PAGE, client_of, edit, person, send

pytestmark = pytest.mark.sqlite_only


def inputs(population):
    return build_inputs(Population.objects.get(pk=population.pk))


def test_what_is_typed_in_plain_units_reaches_the_model(signed_in, population):
    survey = {"name": "January index", "agency": "usfws", "timing": "winter", "coverage": "index"}
    setup_form(signed_in, "surveys").submit(
        **survey, closing_year="on", regions="East\r\nWest", method_changes="1980, 1982-83"
    )
    setup_form(signed_in, "regulations").submit(
        name="Long season", autumn_effort="180", uncertainty="30", **{"effort-usa": "0"}
    )
    setup_form(signed_in, "objective").submit(
        floor="150,000", risk="5", by_year="1990", reason="New plan"
    )
    setup_form(signed_in, "priors/retrieval").submit(
        low="75", high="85,5", source="A study", reason="New"
    )
    setup_form(signed_in, "shares").submit(
        **{"share-canada": "60", "share-usa": "40"}, reason="Agreed"
    )
    found = inputs(population)
    assert found.surveys[-1] == Survey(
        "january-index", "winter", "index", "all", (1979, 1982), ("East", "West")
    )
    assert population.surveys.last().agency.name == "USFWS"
    assert (found.regulations[-1].autumn, found.regulations[-1].by_hunt) == (
        Effort(1.8, 0.3),
        {"usa": Effort(0)},
    )
    assert (found.objective.floor, found.objective.risk, found.objective.by_season) == (
        150000,
        0.05,
        1990,
    )
    assert found.priors == {"retrieval": Prior(0.75, 0.855, "A study")}
    assert [hunt.share for hunt in found.hunts] == [0.6, 0.4, None]
    assert "150,000" in signed_in.get(PAGE + "setup/").text


def test_every_form_saved_untouched_leaves_the_model_as_it_was(signed_in, population):
    before, document = inputs(population), document_of(population)
    parts = [
        f"{name}/{p['slug']}"
        for name in ("surveys", "hunts", "regulations")
        for p in document[name]
    ]
    for path in ["population", "objective", "shares", *parts]:
        assert "was saved" in setup_form(signed_in, path).submit(reason="None").text
    assert inputs(population) == before


def test_every_prior_has_a_source_and_can_be_set_to_what_is_shown(signed_in):
    shown = signed_in.get(API + "priors/").json()
    assert len(shown) > 25
    for prior in shown:
        assert prior["source"]
        key = ":".join(filter(None, [prior["parameter"], prior["subject"]]))
        assert (
            "was saved"
            in setup_form(signed_in, f"priors/{key}").submit(source="x", reason="y").text
        )
    assert signed_in.get(API + "priors/").json() == [
        p | {"source": "x", "own": True} for p in shown
    ]


@pytest.mark.parametrize(
    ("path", "typed", "cause"),
    [
        ("objective", {"low": "300000"}, "above the objective's high end"),
        ("shares", {"share-canada": "60"}, "add up to 60%"),
        ("hunts/usa", {"timing": "spring"}, "changes which season each year"),
        ("hunts/usa", {"remove": ""}, "remove those data first"),
        ("surveys/spring-photo", {"remove": ""}, "objective is in this survey's units"),
        ("priors/retrieval", {"low": "90", "high": "80", "source": "x"}, "ow limit"),
        ("hunts/usa", {"name": "US", "reason": ""}, "required"),
    ],
)
def test_a_change_that_would_do_harm_is_refused(signed_in, population, path, typed, cause):
    before = document_of(population)
    assert cause in setup_form(signed_in, path).submit(**{"reason": "Why not"} | typed).text
    assert document_of(population) == before


def test_of_two_analysts_the_second_is_told(signed_in, population):
    first, second = setup_form(signed_in, "objective"), setup_form(signed_in, "objective")
    first.submit(high="250000", reason="Mine")
    page = second.submit(high="260000", reason="Mine too")
    assert "While you were typing" in page.text
    assert inputs(population).objective.high == 250000
    page.submit()
    assert inputs(population).objective.high == 260000


def test_a_change_to_the_set_up_shows_before_and_after_and_can_be_undone(signed_in, population):
    before = inputs(population)
    setup_form(signed_in, "regulations/liberal").submit(autumn_effort="175", reason="Longer season")
    change = f"{PAGE}history/{population.edits.first().pk}/"
    [(title, _was, _now, rows)] = signed_in.get(change).context["pieces"]
    assert (title, [row[1:] for row in rows]) == ("Regulation: Liberal", [("150", "175")])
    signed_in.post(change)
    assert inputs(population) == before


def test_a_replacing_load_can_be_undone_but_not_the_first(signed_in, population, folder):
    before = known_entries(population), inputs(population)
    (folder / "age_ratios.csv").unlink()
    edit(folder / "population.toml", 'slug = "autumn-flocks"', 'slug = "other"')
    edit(folder / "population.toml", 'timing = "winter"', 'timing = "spring"')
    load_folder(folder, replace=True)
    last, first = population.edits.all()
    for change in (last, first):
        assert signed_in.get(f"{PAGE}history/{change.pk}/").status_code == 200
    assert send(signed_in, f"{API}changes/{last.pk}/undo/").status_code == 200
    assert (known_entries(population), inputs(population)) == before
    assert "cannot be undone" in send(signed_in, f"{API}changes/{first.pk}/undo/").text


def test_a_script_copies_a_set_up_and_revises_it(signed_in):
    analyst, document = (
        client_of(person("analyst", creates_populations=True)),
        signed_in.get(API).json(),
    )
    assert "already" in send(analyst, "/api/v1/populations/", document).text
    copy = send(analyst, "/api/v1/populations/", document | {"slug": "copy"}).json()
    route, change = "/api/v1/populations/copy/", {"version": copy["version"], "name": "Copy"}
    faulty = send(
        analyst, route, {"hunts": [{"slug": "a", "agency": "CWS", "timing": "fall"}]}, "patch"
    )
    assert faulty.json()["errors"][0]["field"] == "hunts.1.timing"
    assert send(analyst, route, {"regulations": []}, "patch").status_code == 400
    assert send(analyst, route, change, "patch").json()["hunts"] == document["hunts"]
    assert send(analyst, route, change, "patch").status_code == 409


def test_data_cannot_come_back_under_another_year_after_a_change_of_timing(signed_in, population):
    stale = Form(signed_in, PAGE + "seasons/1984/", 'id="grid"')
    rows = [{"hunt": "spring", "year": 1984, "harvest": 500}]
    added = send(signed_in, API + "harvest/", {"rows": rows}).json()["change"]
    removed = send(signed_in, f"{API}changes/{added}/undo/").json()["change"]
    assert (
        "was saved"
        in setup_form(signed_in, "hunts/spring").submit(timing="autumn", reason="x").text
    )
    version = population.data.get(edit=added).pk
    for route in (f"changes/{removed}/undo/", f"versions/{version}/restore/"):
        assert "1984 would come back as 1983" in send(signed_in, API + route).json()["detail"]
    assert signed_in.get(f"{PAGE}history/{added}/").context["steps"][0]["name"].endswith("1984")
    assert "1985, with 777" in stale.submit({"^Harvest: Proposed spring hunt: birds": "777"}).text
    assert not known_entries(population, source="spring")


def test_a_form_sent_twice_adds_nothing_twice(signed_in, population):
    hunt = setup_form(signed_in, "hunts")
    new = Form(signed_in, "/new/", 'class="narrow"')
    for page, typed in (
        (hunt, {"agency": "CWS"}),
        (new, {"survey_name": "A", "low": "1", "high": "2"}),
    ):
        page.submit(name="Mexico", **typed)
        assert "name already" in page.submit(name="Mexico", **typed).text
    assert (population.hunts.count(), Population.objects.count()) == (4, 2)
