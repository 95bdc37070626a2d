import re
from base64 import b64encode
from xml.etree import ElementTree

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver

from goosemgmt.assessments import services
from goosemgmt.assessments.public import as_json
from goosemgmt.folders.loading import load_folder
from goosemgmt.jobs import services as jobs
from goosemgmt.jobs.models import Job
from goosemgmt.monitoring.models import Count
from goosemgmt.populations.models import Hunt, Objective, Population, Regulation, Survey
from tests.goosemgmt.conftest import EXAMPLES

PAGE = "/populations/greater-snow-goose/"
ROUTES = {
    "home": "/",
    "population": PAGE,
    "assess-now": PAGE + "assess/",
    "job-progress": "/jobs/1/progress/",
    "assessment": "/assessments/{pk}/",
    "chart": "/assessments/{pk}/scale-wide.svg",
    "sign-out": "/sign-out/",
    "api-root": "/api/v1/",
    "population-list": "/api/v1/populations/",
    "population-detail": "/api/v1/populations/greater-snow-goose/",
    "assessment-list": "/api/v1/assessments/",
    "assessment-detail": "/api/v1/assessments/{pk}/",
    "assessment-inputs": "/api/v1/assessments/{pk}/inputs/",
}


def route_names(resolver):
    for pattern in resolver.url_patterns:
        yield from route_names(pattern) if isinstance(pattern, URLResolver) else [pattern.name]


def test_every_route_but_signing_in_turns_a_visitor_away(client, record):
    assert set(route_names(get_resolver())) == {*ROUTES, "sign-in"}
    for path in ROUTES.values():
        for request in (client.get, client.post):
            response = request(path.format(pk=record.row.pk))
            if path.startswith("/api/"):
                assert response.status_code == 401
            else:
                assert response.url.startswith("/sign-in/")
    assert not Job.objects.exists()


def test_the_advice_page_rounds_every_estimate(signed_in, record):
    page = signed_in.get(PAGE).text
    assert as_json(record)["advice"] in page
    assert "Historical data" in page
    assert "Illustrative objective" in page
    counted = {f"{count.count:,.0f}" for count in Count.objects.all()}
    for figure in set(re.findall(r"\d{1,3}(?:,\d{3})+", page)) - counted:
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
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}
    assert not any("FOR UPDATE" in query["sql"] for query in queries)


def test_users_text_stays_text(signed_in, population, quick):
    markup = "<script>alert('%(x)s')</script>"
    Population.objects.update(name=markup, description=markup)
    Regulation.objects.update(name=markup, description=markup)
    for model in (Survey, Hunt):
        model.objects.update(name=markup, agency=markup)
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
    Count.objects.filter(season__lt=1983).delete()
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


def test_the_api_gives_populations_and_assessments_and_is_read_only(signed_in, record):
    load_folder(EXAMPLES / "mid-continent")
    assert signed_in.get("/api/v1/populations/").json()["count"] == 2
    assert (
        signed_in.get("/api/v1/populations/mid-continent/").json()["objective"]["by_season"] == 2005
    )
    assert signed_in.get("/api/v1/assessments/?population=greater-snow-goose&season=1984").json()[
        "results"
    ] == [as_json(record)]
    assert signed_in.get("/api/v1/assessments/?population=mid-continent").json()["results"] == []
    assert signed_in.get("/api/v1/assessments/?season=soon").status_code == 400
    detail = f"/api/v1/assessments/{record.row.pk}/"
    assert len(signed_in.get(detail + "inputs/").json()["inputs"]["counts"]) == 16
    for path in (detail, "/api/v1/populations/", "/api/v1/populations/mid-continent/"):
        assert {
            signed_in.generic(verb, path).status_code for verb in ("POST", "PUT", "DELETE")
        } == {405}


@pytest.mark.parametrize(("password", "status"), [("secret", 200), ("wrong", 401)])
def test_a_script_signs_in_to_the_api_with_its_password(signed_in, password, status):
    signed_in.logout()
    credentials = b64encode(f"manager:{password}".encode()).decode()
    assert (
        signed_in.get(
            "/api/v1/populations/", headers={"Authorization": f"Basic {credentials}"}
        ).status_code
        == status
    )
