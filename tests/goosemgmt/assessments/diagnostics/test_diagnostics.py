import copy
from html import escape

import pytest
from django.utils import translation

from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.diagnostics import services
from goosemgmt.assessments.diagnostics.results import check_results
from goosemgmt.jobs import services as jobs
from goosemgmt.jobs.models import Job
from goosemgmt.site.reports.sections import checks
from modelling import NoAdvice
from modelling.checks.diagnostics import CHECKS, PARTS
from tests.helpers.api_schema import conforming_json
from tests.helpers.diagnostics import MADE_UP
from tests.helpers.pages import Parsed
from tests.helpers.service import PAGE, adopted, edit

pytestmark = pytest.mark.sqlite_only


def page_of(record):
    return f"/assessments/{record.row.pk}/diagnostics/"


def run_checks():
    for job in Job.objects.filter(kind="diagnostics", status="queued"):
        jobs.run(job.pk)


def queued(row):
    return services.latest_jobs(row).filter(status="queued").count()


def again(row, **changes):
    """Another assessment, at the cost of no fit."""
    later = copy.copy(row)
    vars(later).update(id=None, **changes)
    later._state.adding = True
    later.save()
    services.queue_after_assessment(later)
    return later


@pytest.fixture
def made_up(monkeypatch):
    """The checks give made-up results. This lists those that were run."""
    ran = []
    for name, result in MADE_UP.items():

        def check(case, progress, name=name, result=result):
            progress(0.5)
            ran.append(name)
            return result

        monkeypatch.setitem(CHECKS, name, check)
    return ran


def test_checks_follow_an_assessment_and_failures_reach_its_advice(
    settings, signed_in, population, quick, made_up
):
    settings.FOLLOW_UPS = True
    record = assessments.assess(population)
    assert "have not all been made" in signed_in.get(PAGE).text
    waiting = signed_in.get(page_of(record)).text
    assert "0 of 7" in waiting
    assert 'id="progress"' in waiting
    assert "Run the checks" not in waiting
    assert signed_in.get("/api/v1" + page_of(record)).json()["missing"] == list(CHECKS)

    run_checks()
    answer = conforming_json(signed_in.get("/api/v1" + page_of(record)))
    sentences = {check["name"]: check["sentence"] for check in answer["checks"]}
    assert (answer["missing"], answer["checks"][3]["result"]["rho"]) == ([], -0.25)
    assert "has run above" in sentences["residuals"]
    assert "the trend of the last 10 years, missed by 5.1%" in sentences["hindcast"]
    assert "A simple rule wins clearly" in sentences["hindcast"]
    assert "25% below" in sentences["retrospective"]
    assert "may be too low" in sentences["retrospective"]
    assert "100,000 runs from 40,000 to 100,000" in sentences["sources"]
    assert "gave no advice: “Band recoveries”" in sentences["sources"]
    assert "not hold under “Reported harvests are 150% of" in sentences["assumptions"]
    for name in ("sources", "assumptions"):
        assert "a next count of 150,000, not 200,000" in sentences[name]
    assert "Among them: “Share of the kill that is counted" in sentences["priors"]
    for path in (PAGE, page_of(record)):
        text = signed_in.get(path).text
        assert all(escape(sentence) in text for sentence in sentences.values())
    assert [check.result for check in check_results(record)] == list(MADE_UP.values())
    (table,) = checks.diagnostics_section(record).parts
    assert [row[1:] for row in table.rows] == [
        [sentence, "Failed"] for sentence in sentences.values()
    ]
    with translation.override("fr"):
        assert check_results(record)[0].verdict_name == "Échec"

    for path in (
        "nothing-wide.svg",
        "sources-huge.svg",
        "sources/0-wide.svg",
        "residuals/1-wide.svg",
    ):
        assert signed_in.get(page_of(record) + path).status_code == 404
    signed_in.post(page_of(record))
    assert queued(record.row) == 0


def test_a_sensitivity_check_stored_with_no_forecast_opens_and_keeps_its_words(signed_in, record):
    services.store(record.row, "assumptions", MADE_UP["assumptions"])
    assert ("150,000", "−25%") in check_results(record)[0].table.rows[1]

    stored = record.row.diagnoses.get().result
    for part in (stored, *stored["trials"]):
        del part["next_count"]
    for answer in (stored["advised"], stored["trials"][0]["answer"]):
        del answer["quota_by_hunt"]
    record.row.diagnoses.update(result=stored)
    text = signed_in.get(page_of(record)).text
    assert "does not allow for “Reported harvests are 150% of" in text
    assert "if the advised quota is taken" not in text
    [check] = conforming_json(signed_in.get("/api/v1" + page_of(record)))["checks"]
    assert check["result"] == stored


def test_a_failed_job_says_why_and_the_button_makes_only_what_is_missing(
    signed_in, record, made_up, monkeypatch
):
    def refuse(case, progress):
        raise NoAdvice("fit_failed")

    assert queued(record.row) == 0
    assert "Run the checks" in signed_in.get(page_of(record)).text
    with monkeypatch.context() as patch:
        patch.setitem(CHECKS, "retrospective", refuse)
        signed_in.post(page_of(record))
        signed_in.post(page_of(record))
        assert queued(record.row) == len(PARTS)
        run_checks()
    text = signed_in.get(page_of(record)).text
    assert "could not be made" in text
    assert escape(services.latest_jobs(record.row).get(status="failed").error) in text
    assert "Run the checks" in text

    monkeypatch.setattr("goosemgmt.core.stored_json.code_version", lambda: "later")
    signed_in.post(page_of(record))
    run_checks()
    assert sorted(made_up) == sorted(CHECKS)
    text = signed_in.get(page_of(record)).text
    assert "could not be made" not in text
    assert "a later version of the software" in text


def test_superseded_work_is_dropped_unless_it_is_still_wanted(settings, signed_in, record, made_up):
    first = record.row
    adopted(record)
    settings.FOLLOW_UPS = True
    services.queue_after_assessment(first)
    other_season, dropped, asked = again(first, season=1983), again(first), again(first)
    last = again(first)
    signed_in.post(f"/assessments/{asked.pk}/diagnostics/")
    again(first)
    rows = (first, other_season, dropped, asked, last)
    assert [queued(row) // len(PARTS) for row in rows] == [1, 1, 0, 1, 0]


def test_a_cancelled_job_stops_before_its_next_check(record, made_up, monkeypatch):
    def cancelled(case, progress):
        jobs.cancel(Job.objects.all())
        return MADE_UP["residuals"]

    monkeypatch.setitem(CHECKS, "residuals", cancelled)
    services.queue_checks(record.row)
    run_checks()
    assert ([check.name for check in check_results(record)], made_up) == (["residuals"], [])


@pytest.fixture
def marked_up(folder):
    edit(folder / "population.toml", 'slug = "canada"\nname = "', 'slug = "canada"\nname = "<b>&')


@pytest.mark.slow
@pytest.mark.parametrize("season", [1972, 1979])
def test_the_real_checks_run_on_the_frozen_inputs_and_every_chart_is_drawn(
    marked_up, signed_in, population, quick, season
):
    record = assessments.assess(population, season)
    population.data.all().delete()
    signed_in.post(page_of(record))
    run_checks()
    found = {check.name: check for check in check_results(record)}
    assert found["sources"].result.advised.quota == record.advice.recommendation.quota
    untested = [name for name, check in found.items() if check.verdict == "untested"]
    assert untested == (list(CHECKS)[:4] if season == 1972 else [])
    assert all(check.sentence for check in found.values())

    text = signed_in.get(page_of(record)).text
    charts = [signed_in.get(src) for src in Parsed(text).images if src.endswith("narrow.svg")]
    assert {chart["Content-Type"] for chart in charts} == {"image/svg+xml"}
    for shown in (text, charts[0].text):
        assert "&lt;b&gt;&amp;" in shown
        assert "<b>" not in shown
