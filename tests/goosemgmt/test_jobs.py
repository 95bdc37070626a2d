from datetime import timedelta

import pytest
from django.db import IntegrityError
from django.utils import timezone

from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.models import Assessment
from goosemgmt.decisions import mail
from goosemgmt.jobs import services
from goosemgmt.jobs.models import Job

pytestmark = pytest.mark.usefixtures("quick")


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
    monkeypatch.setattr(mail, "run_job", lambda *_: services.enqueue_more(population, "mail"))
    ran(job)
    assert list(population.jobs.values_list("status", flat=True)) == ["done", "queued"]
