"""The jobs pages, their API, and the health routes."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from goosemgmt.decisions.calendars import services as calendars
from goosemgmt.jobs import services
from goosemgmt.jobs.models import Heartbeat, Job
from tests.helpers.service import PAGE, client_of, person, send

pytestmark = pytest.mark.lower_bounds

JOBS = PAGE + "jobs/"


@pytest.fixture
def admin(db):
    return client_of(person("admin", is_superuser=True))


def parts(population, whole, *statuses):
    return Job.objects.bulk_create(
        Job(
            population=population,
            kind="strategies",
            subject=f"{whole}:{number}",
            status=status,
            progress=100 * (status == "done"),
            error="Part <b>lost</b>" * (status == "failed"),
        )
        for number, status in enumerate(statuses)
    )


def listed(client, path=JOBS):
    return [(g.status, g.parts, g.progress) for g in client.get(path).context["groups"]]


def test_the_jobs_of_a_group_are_one_row_and_are_cancelled_and_retried_together(
    signed_in, population
):
    first = parts(population, 1, "done", "failed", "running", "queued")[0]
    parts(population, 11, "queued", "queued")
    assert listed(signed_in) == [("queued", 2, 0), ("running", 4, 25)]
    assert "Part &lt;b&gt;lost" in signed_in.get(JOBS).text
    signed_in.post(f"/jobs/{first.pk}/cancel/")
    assert listed(signed_in, JOBS + "?show=failed") == [("failed", 4, 25)]
    assert listed(signed_in, JOBS + "?show=active") == [("queued", 2, 0)]
    signed_in.post(f"/jobs/{first.pk}/retry/")
    assert [(j.status, j.error) for j in Job.objects.all()] == [("done", "")] + [("queued", "")] * 5


def test_a_job_is_not_retried_once_another_has_replaced_it(signed_in, population):
    old = population.jobs.create(kind="assessment", status="failed", error="Too few counts")
    assert f"/jobs/{old.pk}/retry/" in signed_in.get(JOBS).text
    services.enqueue(population, "assessment")
    assert f"/jobs/{old.pk}/retry/" not in signed_in.get(JOBS).text
    answer = signed_in.post(f"/jobs/{old.pk}/retry/", {"next": "//example.org/"}, follow=True)
    assert answer.redirect_chain == [(JOBS, 302)]
    assert "until another replaces it" in answer.text
    assert listed(signed_in) == [("queued", 1, 0), ("failed", 1, 0)]


def test_a_viewer_is_offered_no_buttons_and_is_told_when_no_worker_is_there(population):
    services.enqueue(population, "assessment")
    viewer = client_of(person("viewer", "CWS", population, "viewer"))
    page = viewer.get(JOBS).text
    assert "/cancel/" not in page
    assert "No worker has been seen" in page
    Heartbeat.objects.create(name="worker", seen_at=timezone.now())
    assert "No worker has been seen" not in viewer.get(JOBS).text


def test_the_lists_are_paged_and_their_queries_do_not_grow(admin, population):
    def queries():
        with CaptureQueriesContext(connection) as made:
            for path in (JOBS, "/jobs/", "/api/v1/jobs/"):
                assert admin.get(path).status_code == 200
        return sum("jobs_job" in query["sql"] or "FROM" in query["sql"] for query in made)

    parts(population, 0, "failed")
    queries()
    few = queries()
    for whole in range(1, 30):
        parts(population, whole, "done", "failed")
    assert queries() == few
    assert [len(listed(admin, f"/jobs/?page={page}")) for page in (1, 2)] == [25, 5]


def test_a_script_lists_cancels_and_retries(signed_in, population, quick):
    job = services.enqueue(population, "assessment")
    mail, route = services.enqueue(population, "mail"), f"/api/v1/jobs/{job.pk}/"
    assert send(signed_in, route + "retry/").status_code == 400
    assert send(signed_in, route + "cancel/").json()["status"] == "cancelled"
    assert "already ended" in send(signed_in, route + "cancel/").json()["detail"]
    assert send(signed_in, f"/api/v1/jobs/{mail.pk}/cancel/").status_code == 400
    assert send(signed_in, route + "retry/").json()["status"] == "queued"
    services.run(job.pk)
    [found] = signed_in.get("/api/v1/jobs/?status=done").json()["results"]
    assert (found["id"], found["assessment"]) == (job.pk, population.assessments.get().pk)
    assert signed_in.get("/api/v1/jobs/?status=lost").status_code == 400
    assert client_of(person("outsider")).get("/api/v1/jobs/").json()["count"] == 0


def test_health_tells_a_visitor_one_word_and_an_administrator_why(admin, monkeypatch):
    def told(name=""):
        answer = Client().get(f"/health/{name}/".replace("//", "/"))
        return answer.status_code, answer.text

    ok, failing = (200, "ok\n"), (503, "failing\n")
    assert (told(), told("database"), told("worker")) == (failing, ok, failing)
    Heartbeat.objects.bulk_create(
        Heartbeat(name, timezone.now()) for name in ("worker", "scheduler")
    )
    assert told() == ok
    Heartbeat.objects.filter(name="scheduler").update(seen_at=timezone.now() - timedelta(minutes=4))
    monkeypatch.setattr(calendars, "overdue_populations", lambda now: ["secret-flock"])
    assert (told("worker"), told("scheduler"), told("calendars")) == (ok, failing, failing)
    faults = {c["name"]: c["fault"] for c in admin.get("/api/v1/health/").json() if not c["ok"]}
    assert faults.keys() == {"scheduler", "calendars"}
    assert "secret-flock" in faults["calendars"]
    assert faults["calendars"] in admin.get("/jobs/").text
