import io
import json
import re
from dataclasses import astuple, replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

import modelling
from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.services import assess
from goosemgmt.assessments.text.cross_checks import cross_check_summary
from goosemgmt.monitoring.errors import InputError
from goosemgmt.populations.models import Objective, Population
from goosemgmt.scenarios import presentation, services
from goosemgmt.scenarios.api import QuestionAnswer
from goosemgmt.scenarios.forms import QuestionForm
from goosemgmt.scenarios.models import Scenario
from goosemgmt.scenarios.questions import QUESTIONS
from goosemgmt.scenarios.text import REASONS
from goosemgmt.site.folders.loading import load_folder
from modelling.advice.cross_check import cross_checks
from tests.helpers.band_files import imported
from tests.helpers.service import API, EXAMPLES, PAGE, client_of, output, person, send

pytestmark = [pytest.mark.sqlite_only, pytest.mark.lower_bounds]

TARGET = PAGE + "questions/target/"


def ask(client, question, start="paper", **inputs):
    return send(client, f"{API}questions/{question}/", {"start": start, "inputs": inputs}).json()


@pytest.mark.parametrize("example", ["greater-snow-goose", "mid-continent"])
def test_every_question_is_answered_from_the_assessment_with_its_charts(db, quick, example):
    population = Population.objects.get(slug=load_folder(EXAMPLES / example).slug)
    assessments.assess(population)
    viewer = client_of(person("viewer", None, population, "viewer"))
    for slug in QUESTIONS.keys() - {"bands"}:
        page = viewer.get(f"/populations/{example}/questions/{slug}/")
        assert (page.context["chosen"], page.context.get("errors")) == ("assessment", None), slug
        assert page.context["tables"]
        addresses = re.findall(r'<img class="chart" src="([^"]+)"', page.text)
        assert addresses, slug
        for address in addresses:
            assert b"<path" in viewer.get(address.replace("&amp;", "&")).content


@pytest.mark.parametrize(
    ("question", "key", "expected"),
    [
        ("target", "harvest", 1.414e6),
        ("change", "harvest", 305_000 * 3.1),
        ("growth", "growth", 1.0516),
        ("required-harvest", "most_harvest", 7.27 * 480_000),
        ("kill-rate", "kill_from_bands", 0.0362),
        ("bands", "z", 0.1043),
        ("trend", "growth", 1.0323),
        ("spring", "impact", 1.329),
        ("balance", "survival", 0.908),
        ("futures", "mean_growth", 1.055),
        ("harvest-multiple", "both", 1.727),
        ("kinds-of-year", "growth", 1.098),
    ],
)
def test_from_the_papers_values_it_gives_the_papers_answer(signed_in, question, key, expected):
    assert ask(signed_in, question)["results"][key] == pytest.approx(expected, rel=0.002)


def test_the_page_takes_percentages_and_the_api_fractions(signed_in):
    page = signed_in.get(TARGET + "?start=paper&retrieval=70&target=4,000,000")
    assert (
        page.context["answer"].sentence
        == ask(signed_in, "target", retrieval=0.7, target=4e6)["answer"]
    )
    assert ask(signed_in, "target", retrieval=70)["errors"][0]["field"] == "retrieval"


@pytest.mark.parametrize(
    ("question", "inputs", "cause"),
    [
        (
            "target",
            {"target": 9e7},
            "with no hunting at all, the flight would reach only 23 million",
        ),
        ("target", {"years": 2.5}, "whole number"),
        ("target", {"yeers": 2}, "'yeers' is not one of"),
        ("target", {"years": "soon"}, "give a number"),
        ("change", {"wanted_growth": 1.2}, "nothing needs to be cut"),
        ("change", {"adult_kill_rate": 0.3}, "more birds than die in all"),
        ("harvest-multiple", {"wanted_growth": 0.5}, "more than every bird"),
        ("futures", {"first_sd": 0.4}, "cannot vary so widely"),
        (
            "balance",
            {"years": [[2001 + n, 1, 0.3, 0, 1e9] for n in range(4)]},
            "nearly every bird in 2001",
        ),
        ("trend", {"years": [[2001, 5], [2001, 6]]}, "Line 2: Give each year once"),
        ("trend", {"years": [[2001, 5], [2002, None]]}, "at least 3 years"),
        ("kalman", {"years": [[2001 + n, 5, None] for n in range(6)]}, "2001 has none"),
    ],
)
def test_the_impossible_gets_a_plain_explanation(signed_in, question, inputs, cause):
    assert cause in ask(signed_in, question, **inputs)["detail"]


def test_an_explosion_is_told_in_words(signed_in):
    assert "has over a trillion geese" in ask(signed_in, "futures", young_multiple=3)["answer"]


def test_every_reason_for_no_answer_has_its_words():
    folders = (Path(modelling.__file__).parent / "published", Path(services.__file__).parent)
    source = "".join(file.read_text("utf-8") for folder in folders for file in folder.rglob("*.py"))
    assert set(re.findall(r'NoAnswer\(\s*"(\w+)"', source)) == REASONS.keys()


def allowed(spec):
    if spec.columns:
        _year, *cells = spec.columns
        rows = st.tuples(*(allowed(cell) | allowed(cell) | st.none() for cell in cells))
        return st.lists(rows, max_size=8).map(
            lambda found: [[1990 + n, *row] for n, row in enumerate(found)]
        )
    if spec.unit.is_integer:
        return st.integers(int(spec.minimum), min(int(spec.maximum), 2000))
    return st.sampled_from([spec.minimum, spec.maximum]) | st.floats(
        spec.minimum, spec.maximum
    ).map(lambda n: round(n, 4))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("slug", QUESTIONS)
@settings(derandomize=True, max_examples=25, database=None, deadline=None)
@given(st.data())
def test_whatever_the_form_allows_is_answered_or_explained(slug, data):
    question = QUESTIONS[slug]
    values = services.preset_values(
        question, data.draw(st.sampled_from(list(question.paper_presets.values())))
    )
    values |= data.draw(
        st.fixed_dictionaries({}, optional={spec.name: allowed(spec) for spec in question.inputs})
    )
    form = QuestionForm(question, values, {})
    try:
        answer = services.answer_question(question, form)
    except InputError as error:
        text = str(error)
    else:
        charts = [chart.layers() for chart in answer.charts]
        body = QuestionAnswer.of(question, form.cleaned_data, answer).model_dump()
        json.dumps([body, charts], allow_nan=False)
        text = f"{answer.sentence} {presentation.answer_context(answer)['results']}"
    assert not re.search(r"%\(|\bnan\b|\binf\b|e,?[+-]\d", text)


def test_scenarios_are_saved_compared_and_exported(signed_in, record):
    name = "=<b>Sooner</b>"
    saved = signed_in.post(TARGET + "?years=3", {"name": name}, follow=True)
    assert "&lt;b&gt;Sooner" in saved.text
    assert "that name already" in signed_in.post(TARGET + "?years=4", {"name": name}).text
    body = {"name": "Later", "question": "target", "inputs": {"years": 9}}
    later = send(signed_in, API + "scenarios/", body).json()
    sooner = Scenario.objects.get(name=name)
    assert later["assessment"] == sooner.assessment_id == record.row.pk
    assert sooner.results["harvest"] > later["results"]["harvest"]
    both = signed_in.get(f"{PAGE}scenarios/compare/?scenario={sooner.pk}&scenario={later['id']}")
    assert [texts for _label, texts, differs in both.context["inputs"] if differs] == [["3", "9"]]
    content = signed_in.get(f"{API}scenarios/{sooner.pk}/export.xlsx").content
    cells = [cell for row in load_workbook(io.BytesIO(content)).active for cell in row]
    assert (cells[0].value, cells[0].data_type) == (name, "s")
    assert pytest.approx(sooner.results["harvest"]) in [cell.value for cell in cells]


def test_a_saved_scenario_keeps_its_inputs_and_says_if_its_results_have_moved(
    signed_in, record, population
):
    link = signed_in.post(TARGET, {"name": "Now"}).url
    sentence = signed_in.get(link).context["answer"].sentence
    population.data.filter(table="counts", season=1984).update(value=300_000)
    assessments.assess(population)
    assert signed_in.get(TARGET).context["answer"].sentence != sentence
    for address in (link, f"{TARGET}?from={record.row.pk}"):
        assert signed_in.get(address).context["answer"].sentence == sentence
    assert "results differ" not in signed_in.get(link).text
    Scenario.objects.update(results={"harvest": 1})
    assert "results differ" in signed_in.get(link).text


def test_with_no_bandings_the_comparison_starts_from_the_paper_and_says_so(signed_in, record):
    page = signed_in.get(PAGE + "questions/bands/")
    assert (page.context["chosen"], page.context.get("errors")) == ("paper", None)
    assert "no assessment with the figures" in page.text


def test_an_objective_out_of_reach_is_explained_and_no_method_hunts(signed_in, population, quick):
    Objective.objects.filter(population=population).update(low=900_000, high=1_000_000)
    assessments.assess(population)
    assert "the published methods also give 0." in signed_in.get(PAGE).text
    change = PAGE + "questions/change/"
    assert "own value is outside" in signed_in.get(change).text
    assert "own value is outside" not in signed_in.get(change + "?wanted_growth=9").text


def test_a_recovery_rate_implied_by_the_fit_agrees_with_its_harvest(signed_in, record):
    results = ask(signed_in, "kill-rate", "assessment")["results"]
    assert results["kill_from_bands"] == pytest.approx(results["kill_from_harvest"], rel=0.002)


def test_the_counts_can_disagree_with_banding(signed_in):
    assert ask(signed_in, "kalman")["answer"].startswith("Yes")
    assert ask(signed_in, "kalman", a=0.8, b_se=0.1)["answer"].startswith("No")


def test_the_advice_sets_each_method_beside_the_quota(signed_in, record):
    page = signed_in.get(PAGE)
    assert len(page.context["cross_checks"]) == 5
    assert all(check["question"] in QUESTIONS for check in page.context["cross_checks"])
    assert "the published methods give" in page.text
    assert "agrees with the" in page.context["cross_check_summary"]
    assert not page.context["cross_checks_disagree"]


@pytest.mark.parametrize("factor", [0.5, 2])
def test_the_advice_says_when_the_methods_do_not_agree(
    signed_in, population, quick, monkeypatch, factor
):
    def planted(*arguments):
        return [
            replace(
                check, harvest=modelling.Interval(*(factor * n for n in astuple(check.harvest)))
            )
            for check in cross_checks(*arguments)
        ]

    monkeypatch.setattr("modelling.advice.assessment.cross_checks", planted)
    assessments.assess(population)
    assert re.search(
        r'class="callout">For the same aim[^<]*does not agree', signed_in.get(PAGE).text
    )


@pytest.mark.parametrize("factor", [0.5, 2])
def test_a_wrong_quota_disagrees_with_the_methods_unless_a_limit_set_it(record, factor):
    def summary(limit):
        advised = record.advice.recommendation
        wrong = replace(advised, quota=factor * advised.quota, quota_limit=limit)
        advice = replace(record.advice, recommendation=wrong)
        return cross_check_summary(replace(record, advice=advice))

    assert "does not agree" in summary("none")
    assert "agrees with" in summary("change")
    assert "held to the limits" in summary("change")


def test_reproduce_prints_the_json_of_the_contract_and_the_page_agrees(signed_in):
    figures = json.loads(output("reproduce", "--json"))
    assert list(figures[0]) == [
        "source",
        "quantity",
        "published",
        "computed",
        "tolerance",
        "agrees",
        "note",
    ]
    tally = f"{sum(figure['agrees'] for figure in figures)} of {len(figures)}"
    assert tally in output("reproduce")
    assert tally in signed_in.get("/validation/").text


def test_two_banding_sites_are_compared_from_the_assessment(signed_in, population, quick):
    for site, found in (("Bylot", "60 45; 66"), ("Cape", "30 20; 35")):
        matrix = f"recovery matrix group=1; {found}; 2000 2000;"
        imported(population, matrix, f"{site}.inp", first_year=1980, ages=["adult"])
    assess(population)
    rows = [[1980, 2000, 60, 2000, 30], [1981, 2000, 66, 2000, 35]]
    assert ask(signed_in, "bands", start="assessment")["inputs"]["years"] == rows
