"""Queueing and running jobs. Celery and the embedded runner both call `run` and `tick`."""

import logging
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone, translation
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _

from goosemgmt.accounts.models import User
from goosemgmt.jobs.models import ACTIVE, Job
from goosemgmt.populations.models import Population
from goosemgmt.populations.services import steady

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 3
SILENCE = timedelta(minutes=3)
"""A running job that reports nothing for this long is taken to have lost its process."""


class JobFailed(Exception):
    """An expected failure, whose message is fit to show to a user. Give it a lazy one."""


class Stopped(Exception):
    """Raised by `report` in a job that was cancelled, or was given to another process."""


def enqueue(
    population: Population,
    kind: str,
    *,
    subject: str = "",
    user: User | None = None,
    occasion: str = "",
) -> Job:
    """Queue a job, unless one of its kind and subject is under way or the occasion has had one."""
    with steady(population):
        jobs = population.jobs.filter(kind=kind, subject=subject)
        served = jobs.filter(occasion=occasion).first() if occasion else None
        if existing := served or jobs.filter(status__in=ACTIVE).first():
            return existing
        job = population.jobs.create(
            kind=kind, subject=subject, requested_by=user, occasion=occasion
        )
        transaction.on_commit(partial(_dispatch, job.pk))
        return job


def enqueue_more(population: Population, kind: str) -> None:
    """For a job that works through waiting rows. One that is running may have looked already."""
    with steady(population):
        if not population.jobs.filter(kind=kind, status=Job.Status.RUNNING).update(again=True):
            enqueue(population, kind)


def cancel(jobs: QuerySet[Job]) -> int:
    """One that is running stops when it next reports its progress."""
    return _update(jobs.filter(status__in=ACTIVE), status=Job.Status.CANCELLED)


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


def _fail(jobs: QuerySet[Job], word: Callable[[], str]) -> None:
    told = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            told[language] = word()
    error = told.pop(settings.LANGUAGE_CODE)
    _update(jobs, status=Job.Status.FAILED, error=error, error_by_language=told)


def run(job_id: int) -> None:
    """Claim the job and run it. Of two that try, one finds it claimed and does nothing."""
    queued = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED)
    if not _update(queued, status=Job.Status.RUNNING, attempts=F("attempts") + 1):
        return
    job = Job.objects.get(pk=job_id)
    ours = Job.objects.filter(pk=job_id, status=Job.Status.RUNNING, attempts=job.attempts)

    def report(stage: str, progress: int) -> None:
        if not _update(ours, stage=stage, progress=progress):
            raise Stopped

    try:
        import_string(settings.JOB_HANDLERS[job.kind])(job, report)
    except Stopped:
        return
    except JobFailed as failure:
        _fail(ours, failure.__str__)
    except Exception:
        logger.exception("Job %s crashed", job_id)
        error = _("Something went wrong. The server's log has the details, under job %(id)s.")
        _fail(ours, lambda: error % {"id": job_id})
    else:
        _update(ours, status=Job.Status.DONE, stage="", progress=100)
    if Job.objects.filter(pk=job_id, again=True).exists():
        enqueue(job.population, job.kind, subject=job.subject)


def tick() -> None:
    """Revive lost jobs, and queue each population's yearly one when its date has come."""
    now = timezone.now()
    lost = Job.objects.filter(status=Job.Status.RUNNING, updated_at__lt=now - SILENCE)
    spent = lost.filter(attempts__gte=MOST_ATTEMPTS)
    _fail(spent, lambda: str(_("It was interrupted each time that it ran.")))
    _update(lost, status=Job.Status.QUEUED, stage="", progress=0)
    for job_id in waiting():
        _dispatch(job_id)
    for path in settings.ON_TICK:
        import_string(path)(now)


def waiting() -> list[int]:
    return list(Job.objects.filter(status=Job.Status.QUEUED).values_list("pk", flat=True))
