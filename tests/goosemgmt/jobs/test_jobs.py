import json
import logging
import runpy
from datetime import timedelta

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import IntegrityError
from django.utils import timezone

from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.models import Assessment
from goosemgmt.config import environment, jobs_and_logging
from goosemgmt.core import logs
from goosemgmt.decisions.calendars import services as calendars
from goosemgmt.jobs import mail, services, text
from goosemgmt.jobs.models import Job

pytestmark = [pytest.mark.usefixtures("quick"), pytest.mark.lower_bounds]


def ran(job):
    services.run(job.pk)
    job.refresh_from_db()
    return job


def test_a_job_stores_one_assessment_however_often_it_is_delivered(population):
    job = ran(ran(services.enqueue(population, "assessment")))
    assert (job.status, job.progress, job.attempts) == ("done", 100, 1)
    assert Assessment.objects.get().job == job


def test_progress_is_written_to_the_row_as_the_work_goes(population, monkeypatch):
    seen, assess = [], assessments.assess_with_draws

    def watched(inputs, season, settings, progress):
        def note(stage):
            progress(stage)
            seen.append(Job.objects.values_list("status", "stage", "progress").get())

        return assess(inputs, season, settings, note)

    monkeypatch.setattr(assessments, "assess_with_draws", watched)
    ran(services.enqueue(population, "assessment"))
    assert seen == [("running", "fitting", 20), ("running", "projecting", 70)]


def test_asking_twice_queues_once(population):
    assert services.enqueue(population, "assessment") == services.enqueue(population, "assessment")
    with pytest.raises(IntegrityError):
        population.jobs.create(kind="assessment")


def test_a_refusal_fails_the_job_with_its_reason(population):
    population.data.filter(table="counts", season__lt=1983).delete()
    job = ran(services.enqueue(population, "assessment"))
    assert job.status == "failed"
    assert "At least 3 whole counts" in job.error


def test_a_crash_fails_the_job_and_keeps_its_details_for_the_log(population, monkeypatch, caplog):
    monkeypatch.setattr(assessments, "assess_with_draws", lambda *arguments: 1 / 0)
    job = ran(services.enqueue(population, "assessment"))
    assert job.status == "failed"
    assert "ZeroDivisionError" in caplog.text
    assert "Zero" not in job.error


@pytest.mark.parametrize(
    ("silent", "attempts", "status"), [(1, 1, "running"), (4, 1, "queued"), (4, 3, "failed")]
)
def test_a_job_whose_process_died_is_tried_again_but_not_for_ever(
    population, silent, attempts, status
):
    services.enqueue(population, "assessment")
    Job.objects.update(
        status="running", attempts=attempts, updated_at=timezone.now() - timedelta(minutes=silent)
    )
    services.tick()
    assert Job.objects.get().status == status


def test_a_job_interrupted_after_storing_does_not_store_again(population):
    job = ran(services.enqueue(population, "assessment"))
    Job.objects.update(status="queued")
    assert (ran(job).status, Assessment.objects.count()) == ("done", 1)


def test_work_that_comes_while_its_job_runs_gets_another(population, monkeypatch):
    job = services.enqueue(population, "mail")
    monkeypatch.setitem(
        services.HANDLERS, "mail", lambda *_: services.enqueue_or_repeat(population, "mail")
    )
    ran(job)
    assert list(population.jobs.values_list("status", flat=True)) == ["done", "queued"]


def test_every_kind_has_a_lane_and_a_name(settings):
    in_lanes = sorted(kind for lane in settings.JOB_LANES for kind in lane)
    assert in_lanes == sorted(services.HANDLERS) == sorted(text.KINDS)


def test_the_most_urgent_starts_first_and_then_the_oldest(population, settings):
    asked = [("strategies", "1:0"), ("strategies", "1:1"), ("mail", ""), ("assessment", "")]
    first, second, letters, advice = (
        services.enqueue(population, kind, subject=subject) for kind, subject in asked
    )
    assert list(services.queue()) == [advice, letters, first, second]
    assert list(services.queue(settings.JOB_LANES[1:])) == [first, second]


def test_an_attempt_that_was_cancelled_cannot_end_its_retry(population, monkeypatch):
    job = services.enqueue(population, "mail")
    old = services.claim(job.pk)
    services.cancel(Job.objects.all())
    services.retry(population, Job.objects.all())
    assert services.claim(job.pk).attempts == old.attempts
    monkeypatch.setitem(services.HANDLERS, "mail", lambda *_: None)
    services.perform(old)
    assert Job.objects.get().status == "running"


def test_one_part_of_a_tick_that_fails_stops_no_other(population, monkeypatch, caplog):
    seen = []
    monkeypatch.setattr(mail, "tick", lambda now: 1 / 0)
    monkeypatch.setattr(calendars, "tick", seen.append)
    services.tick()
    assert len(seen) == 1
    assert "Error calling retry_waiting_mail" in caplog.text


def test_a_crash_is_logged_as_one_line_that_names_its_job(population, monkeypatch, caplog):
    caplog.handler.setFormatter(logs.JsonFormatter())
    monkeypatch.setitem(services.HANDLERS, "mail", lambda *_: 1 / 0)
    job = ran(services.enqueue(population, "mail"))
    logging.getLogger("goosemgmt").warning("Afterwards")
    *lines, after = map(json.loads, caplog.text.splitlines())
    assert {(line["job"], line["population"]) for line in lines} == {(job.pk, population.slug)}
    assert "ZeroDivisionError" in lines[1]["traceback"]
    assert "job" not in after


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("CELERY_BROKER_URL", "amqp://user:secret@host"),
        ("CELERY_BROKER_URL", "redis://:sec/ret@host:6379/0"),
        ("CELERY_BROKER_URL", "redis://host/first"),
        ("DATABASE_URL", "mysql://user:secret@host/name"),
        ("DATABASE_URL", "postgresql://user:secret@host:port/name"),
        ("DATABASE_URL", "postgresql://user:secret@host"),
        ("DATABASE_URL", "sqlite://"),
        ("GOOSEMGMT_LOG_FORMAT", "xml"),
        ("GOOSEMGMT_LOG_LEVEL", "loud"),
        ("GOOSEMGMT_JOB_SECONDS", "1h"),
        ("GOOSEMGMT_SILENCE_SECONDS", "0"),
    ],
)
def test_a_bad_setting_is_named_with_a_hint_and_no_password(name, value, monkeypatch, tmp_path):
    def read():
        runpy.run_path(jobs_and_logging.__file__)
        environment.database(tmp_path)

    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=f"{name} must") as refusal:
        read()
    assert "sec" not in str(refusal.value)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("EMAIL_ULR", "GOOSEMGMT_EMAIL_URL"), ("ALLOWED_HOST", "GOOSEMGMT_ALLOWED_HOSTS")],
)
def test_a_mistyped_name_is_refused_but_those_of_scripts_are_not(typed, meant, monkeypatch):
    for name in ("URL", "TOKEN", "SERVICE_HOST", "SERVICE_PORT", "PORT_8000_TCP"):
        monkeypatch.setenv(f"GOOSEMGMT_{name}", "a")
    runpy.run_path(jobs_and_logging.__file__)
    monkeypatch.setenv(f"GOOSEMGMT_{typed}", "a")
    with pytest.raises(ImproperlyConfigured, match=f"{typed} is not a setting.*mean {meant}"):
        runpy.run_path(jobs_and_logging.__file__)
