"""Evaluations as jobs, on the page and in the API. They are a few replicates, in blocks of two."""

import copy

import pytest

from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.models import StoredDraws
from goosemgmt.assessments.strategies import charts, services, tables, text
from goosemgmt.assessments.strategies.models import Evaluation, Part
from goosemgmt.core.figures import rough_percent
from goosemgmt.jobs import services as jobs
from goosemgmt.jobs.models import ACTIVE, Job
from goosemgmt.populations.access import Access
from modelling.checks.strategy import evaluation, policy, rules
from modelling.checks.strategy.measures import Average
from tests.helpers.api_schema import conforming_json
from tests.helpers.service import person, send

OURS = Job.objects.filter(kind=services.JOB_KIND)


@pytest.fixture(autouse=True)
def small(monkeypatch):
    truths = {name: evaluation.OPERATING_MODELS[name] for name in ("assessed", "swamped")}
    monkeypatch.setattr(evaluation, "OPERATING_MODELS", truths)
    monkeypatch.setattr(text, "SCENARIOS", {name: text.SCENARIOS[name] for name in truths})
    monkeypatch.setattr(tables, "SCENARIOS", text.SCENARIOS)
    monkeypatch.setattr(evaluation, "BLOCK_SIZE", 2)
    monkeypatch.setattr(policy, "_DRAWS", 30)
    monkeypatch.setattr(rules, "_TRIED", rules._TRIED[::6])


def page_of(row):
    return f"/assessments/{row.pk}/strategies/"


def waiting():
    return list(OURS.filter(status="queued").values_list("pk", flat=True))


def planned(row, replicates=4):
    """An evaluation whose pieces are queued."""
    started = services.start(Access(row.population), row, replicates, 2)
    jobs.run(*waiting())
    return started


def again(row, **changes):
    later = copy.copy(row)
    later.pk, later._state.adding = None, True
    vars(later).update(changes)
    later.save()
    StoredDraws.objects.create(assessment=later, format_version=1, content=row.draws.content)
    services.queue_after_assessment(later)
    return later


def test_the_answer_is_the_same_in_any_order_and_after_a_piece_runs_twice(signed_in, record):
    row, api = record.row, "/api/v1" + page_of(record.row)
    first = planned(row)
    *most, last = waiting()
    for job in most:
        jobs.run(job)
    assert signed_in.get(api).json() == {
        "latest": {"id": first.pk, "replicates": 4, "years": 2}
        | {"status": "running", "progress": 87, "error": ""},
        "result": None,
    }
    assert 'value="87"' in signed_in.get(page_of(row) + "progress/").text
    jobs.run(last)
    assert signed_in.get(page_of(row) + "progress/")["HX-Refresh"] == "true"

    second = planned(row)
    assert signed_in.get(api).json()["result"]["id"] == first.pk  # shown until the next is in
    order = waiting()[::-1]
    services.run_job(Job.objects.get(pk=order[0]), lambda *_: None)  # and was killed, unmarked
    for job in order:
        jobs.run(job)
    first.refresh_from_db()
    second.refresh_from_db()
    assert (second.plan, second.result) == (first.plan, first.result)
    assert not Part.objects.exists()

    result, page = conforming_json(signed_in.get(api))["result"], signed_in.get(page_of(row)).text
    assert result["truths"]["assessed"].keys() == text.STRATEGIES.keys()
    assert result["monitoring"].keys() == {"alternate-counts", "halved-error"}
    table = result["policy"]
    assert (table["regulations"][0][0], table["regulations"][-1][0][:7]) == ("closed", "liberal")
    assert len(table["regulations"][0]) == len(table["percent_young"])
    within = result["truths"]["assessed"]["advised"]["measures"]["within"]["value"]
    assert f"within the objective in {rough_percent(within)} of years" in page
    assert "No survival or harvest rates have come in lately" in page
    fan = charts.fan("no-change", record, services.read(second))[0]["data"]["values"]
    assert [point["year"] for point in fan] == [1984, 1985, 1986]
    assert fan[-1]["median"] == result["fans"]["no-change"]["median"][-1]
    assert "<svg" in signed_in.get(f"{page_of(row)}{second.pk}/table-small.svg").text
    assert signed_in.get(f"{page_of(row)}{second.pk}/other-small.svg").status_code == 404


def test_many_assessments_leave_one_unasked_evaluation_queued(settings, population, quick):
    settings.FOLLOW_UPS = True
    first = assessments.assess(population).row
    assert (first.evaluations.get().replicates, len(waiting())) == (services.DEFAULT_REPLICATES, 1)
    asked = again(first)
    manager = person("analyst", "CWS", population, "analyst")
    services.start(Access(population, manager), asked, 300, 30)
    *_, newest = [again(first) for _ in range(3)]
    past_season = again(first, season=1983)
    running = [
        e for e in Evaluation.objects.all() if services.evaluation_status(e).status == "running"
    ]
    assert [(e.assessment, e.replicates) for e in running] == [(newest, 100), (asked, 300)]
    assert (len(waiting()), past_season.evaluations.count()) == (2, 0)


def test_cancelling_stops_a_piece_in_mid_run_and_a_retry_takes_it_up(
    signed_in, record, monkeypatch
):
    row, ticks = record.row, []
    started = planned(row, replicates=2)
    done, stopped, *_ = waiting()
    jobs.run(done)

    def cancelled_meanwhile(stock, plan, case, block, tick):
        signed_in.post(page_of(row) + "cancel/")
        return evaluation.run_piece(stock, plan, case, block, lambda: (ticks.append(1), tick()))

    with monkeypatch.context() as patch:
        patch.setattr(services, "_REPORT_SECONDS", 0)
        patch.setattr(services, "run_piece", cancelled_meanwhile)
        jobs.run(stopped)
    assert (len(ticks), Part.objects.count(), OURS.filter(status__in=ACTIVE).count()) == (1, 1, 0)
    assert "stopped before its end" in signed_in.get(page_of(row)).text

    signed_in.post(f"/jobs/{stopped}/retry/")
    assert len(waiting()) == 3
    for job in waiting():
        jobs.run(job)
    assert services.evaluation_status(started).status == "done"


def test_sizes_are_checked_and_pieces_of_two_versions_are_never_mixed(
    signed_in, record, monkeypatch
):
    page, api = page_of(record.row), "/api/v1" + page_of(record.row)
    assert "Nothing has been simulated" in signed_in.get(page).text
    for name, wrong in (("replicates", 10**6), ("replicates", "many"), ("years", 0)):
        refused = send(signed_in, api, {name: wrong})
        assert (refused.status_code, name in refused.text) == (400, True)
    assert "valid choice" in signed_in.post(page, {"replicates": 7, "years": 30}).text
    assert not Evaluation.objects.exists()

    signed_in.post(page, {"replicates": 300, "years": 10})
    same = send(signed_in, api, {"replicates": 300, "years": 10})
    assert (same.status_code, Evaluation.objects.count()) == (202, 1)
    assert conforming_json(send(signed_in, api, method="delete"))["latest"]["status"] == "cancelled"

    planned(record.row, replicates=2)
    monkeypatch.setattr("goosemgmt.core.stored_json.code_version", lambda: "later")
    for job in waiting():
        jobs.run(job)
    assert signed_in.get(api).json()["latest"]["status"] == "failed"
    assert "was upgraded while this ran" in signed_in.get(page).text


@pytest.mark.parametrize(
    ("risk", "replicates", "shown"),
    [(0, 100, "<3%"), (0, 1000, "<1%"), (1, 100, ">97%"), (0.12, 100, "12%")],
)
def test_a_risk_that_was_never_seen_is_not_called_zero(risk, replicates, shown):
    plan = evaluation.EvaluationPlan(replicates, 30, 1, None, 0, 0, None, [])
    assert (
        text.format_risk(Average(risk, 0), services.FinishedEvaluation(None, plan, None)) == shown
    )


def test_only_clear_effects_of_monitoring_are_described():
    unclear = dict.fromkeys(("within", "below", "risk", "quota", "quota_swing"), Average(0.01, 0.1))
    clear = unclear | {"within": Average(-0.024, 0.008), "quota": Average(4300, 900)}
    changes = {
        "alternate-counts": evaluation.Performance({}, clear),
        "halved-error": evaluation.Performance({}, unclear),
    }
    found = services.FinishedEvaluation(None, None, evaluation.EvaluationResult(0, {}, changes, {}))
    assert [effects for _name, effects in text.describe_monitoring(found)][:2] == [
        "Years within the objective fall by 2.4 in 100. The yearly quota rises by about 4,300"
        " geese.",
        "No effect is large enough to show in this many futures.",
    ]
