"""Queueing and running jobs. Celery and the embedded runner both call `run` and `tick`."""

import logging
from calendar import monthrange
from datetime import date, timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from goosemgmt.accounts.models import User
from goosemgmt.jobs.models import ACTIVE, Job
from goosemgmt.populations.models import Population
from goosemgmt.populations.services import steady

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 3
SILENCE = timedelta(minutes=3)
"""A running job that reports nothing for this long is taken to have lost its process."""


class JobFailed(Exception):
    """An expected failure, whose message is fit to show to a user."""


def enqueue(
    population: Population, kind: str, *, user: User | None = None, occasion: str = ""
) -> Job:
    """Queue a job, unless one of its kind is under way or this occasion has had one."""
    with steady(population):
        jobs = population.jobs.filter(kind=kind)
        served = jobs.filter(occasion=occasion).first() if occasion else None
        if existing := served or jobs.filter(status__in=ACTIVE).first():
            return existing
        job = population.jobs.create(kind=kind, requested_by=user, occasion=occasion)
        transaction.on_commit(partial(_dispatch, job.pk))
        return job


def enqueue_more(population: Population, kind: str) -> None:
    """For a job that works through waiting rows. One that is running may have looked already."""
    with steady(population):
        if not population.jobs.filter(kind=kind, status=Job.Status.RUNNING).update(again=True):
            enqueue(population, kind)


def _dispatch(job_id: int) -> None:
    if not settings.CELERY_BROKER_URL:
        return
    from kombu.exceptions import OperationalError  # here, so that commands start without Celery

    from goosemgmt.config.celery import app

    try:
        app.send_task("goosemgmt.run_job", [job_id], retry=False)
    except OperationalError as error:
        logger.warning("Job %s stays queued until the broker answers: %s", job_id, error)


def _update(jobs: QuerySet[Job], **fields: Any) -> int:
    return jobs.update(updated_at=timezone.now(), **fields)


def run(job_id: int) -> None:
    """Claim the job and run it. Of two that try, one finds it claimed and does nothing."""
    queued = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED)
    if not _update(queued, status=Job.Status.RUNNING, attempts=F("attempts") + 1):
        return
    job = Job.objects.get(pk=job_id)
    ours = Job.objects.filter(pk=job_id, status=Job.Status.RUNNING, attempts=job.attempts)

    def report(stage: str, progress: int) -> None:
        _update(ours, stage=stage, progress=progress)

    try:
        import_string(settings.JOB_HANDLERS[job.kind])(job, report)
    except JobFailed as failure:
        _update(ours, status=Job.Status.FAILED, error=str(failure))
    except Exception:
        logger.exception("Job %s crashed", job_id)
        error = _("Something went wrong. The server's log has the details, under job %(id)s.")
        _update(ours, status=Job.Status.FAILED, error=error % {"id": job_id})
    else:
        _update(ours, status=Job.Status.DONE, stage="", progress=100)
    if Job.objects.filter(pk=job_id, again=True).exists():
        enqueue(job.population, job.kind)


def tick() -> None:
    """Revive lost jobs, and queue each population's yearly one when its date has come."""
    now = timezone.now()
    lost = Job.objects.filter(status=Job.Status.RUNNING, updated_at__lt=now - SILENCE)
    _update(
        lost.filter(attempts__gte=MOST_ATTEMPTS),
        status=Job.Status.FAILED,
        error=_("It was interrupted each time that it ran."),
    )
    _update(lost, status=Job.Status.QUEUED, stage="", progress=0)
    for job_id in waiting():
        _dispatch(job_id)
    for population in Population.objects.all():
        due = _latest_date(population, now.date())
        if due > population.created_at.date():
            enqueue(population, settings.YEARLY_JOB, occasion=f"yearly {due.year}")


def waiting() -> list[int]:
    return list(Job.objects.filter(status=Job.Status.QUEUED).values_list("pk", flat=True))


def _latest_date(population: Population, today: date) -> date:
    month = population.assess_month
    dates = [
        date(year, month, min(population.assess_day, monthrange(year, month)[1]))
        for year in (today.year, today.year - 1)
    ]
    return next(day for day in dates if day <= today)
