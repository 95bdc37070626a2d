import re
from xml.etree import ElementTree

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from goosemgmt.accounts.models import Agency
from goosemgmt.assessments import services
from goosemgmt.assessments.schemas import assessment_json
from goosemgmt.jobs import services as jobs
from goosemgmt.jobs.models import Job
from goosemgmt.populations.models import Hunt, Objective, Population, Regulation, Survey
from tests.helpers.service import API, PAGE, send


def test_the_advice_page_rounds_every_estimate(signed_in, record, population):
    page = signed_in.get(PAGE).text
    assert assessment_json(record)["advice"] in page
    assert "Historical data" in page
    assert "Illustrative objective" in page
    counted = {f"{count.value:,.0f}" for count in population.data.filter(table="counts")}
    estimates = set(re.findall(r"\d{1,3}(?:,\d{3})+", page)) - counted
    assert len(estimates) > 5
    for figure in estimates:
        assert len(figure.replace(",", "").rstrip("0")) <= 2, figure


def test_stored_advice_keeps_the_tags_it_was_made_with(signed_in, record):
    Population.objects.update(historical=False)
    Objective.objects.update(illustrative=False)
    for path in ("/", PAGE):
        page = signed_in.get(path).text
        assert "Historical data" in page
        assert "Illustrative objective" in page


def test_reading_advice_takes_no_lock_so_a_load_cannot_hold_it_up(signed_in, record):
    with CaptureQueriesContext(connection) as queries:
        assert 'id="sentence"' in signed_in.get(PAGE).text
    assert {query["sql"].split()[0] for query in queries} - {"DECLARE"} == {"SELECT"}
    assert not any("FOR UPDATE" in query["sql"] for query in queries)


def test_users_text_stays_text(signed_in, population, quick):
    markup = "<script>alert('%(x)s')</script>"
    Population.objects.update(name=markup, description=markup)
    Regulation.objects.update(name=markup, description=markup)
    for model in (Survey, Hunt):
        model.objects.update(name=markup)
    Agency.objects.filter(name="CWS").update(name=markup)
    services.assess(population)
    for path in ("/", PAGE):
        page = signed_in.get(path).text
        assert "&lt;script&gt;" in page
        assert "<script>" not in page


@pytest.mark.parametrize("name", ["population-wide", "population-narrow", "scale-wide"])
def test_a_chart_is_an_svg_with_a_titled_axis(signed_in, record, name):
    image = ElementTree.fromstring(
        signed_in.get(f"/assessments/{record.row.pk}/{name}.svg").content
    )
    assert "(thousands)" in "".join(image.itertext())


def test_assess_now_queues_a_job_and_the_page_follows_it(signed_in, population, quick):
    assert "no advice yet" in signed_in.get(PAGE).text
    assert "Waiting to start" in signed_in.post(PAGE + "assess/", follow=True).text
    job = Job.objects.get(status="queued", requested_by__username="manager")
    assert "<progress" in signed_in.get(f"/jobs/{job.pk}/progress/").text
    jobs.run(job.pk)
    assert signed_in.get(f"/jobs/{job.pk}/progress/").headers["HX-Refresh"] == "true"
    assert 'id="sentence"' in signed_in.get(PAGE).text


def test_a_failed_job_and_changed_data_are_shown_above_the_old_advice(
    signed_in, record, population
):
    rows = [{"survey": "spring-photo", "year": year, "remove": True} for year in range(1969, 1983)]
    assert (
        send(signed_in, API + "counts/", {"rows": rows, "reason": "Lost"}).json()["removed"] == 14
    )
    jobs.run(jobs.enqueue(population, "assessment").pk)
    page = signed_in.get(PAGE).text
    assert "At least 3 whole counts" in page
    assert "have changed since this advice" in page


def test_an_earlier_assessment_says_so_and_a_zero_quota_has_no_scale_to_draw(
    signed_in, record, population
):
    Objective.objects.update(low=9e5, high=1e6, floor=1e5)
    services.assess(population)
    assert "an earlier assessment" in signed_in.get(f"/assessments/{record.row.pk}/").text
    page = signed_in.get(PAGE).text
    assert "with a quota of zero" in page
    assert "under the floor of 100,000" in page
    assert "scale-wide" not in page


@pytest.mark.parametrize(
    "path",
    ["/populations/swan/", "/assessments/99999999999999999999/", "/assessments/1/pie-wide.svg"],
)
def test_what_does_not_exist_is_not_found(signed_in, path):
    assert signed_in.get(path).status_code == 404
