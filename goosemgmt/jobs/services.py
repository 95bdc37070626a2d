"""Queueing, running and recovering jobs, alike under Celery and the embedded runner."""

import logging
import os
import socket
from collections.abc import Callable
from contextlib import AbstractContextManager
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import Case, Exists, F, OuterRef, QuerySet, When
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from goosemgmt.accounts.models import User
from goosemgmt.core import logs
from goosemgmt.core.signals import load_receivers
from goosemgmt.jobs import broker, health, signals
from goosemgmt.jobs.models import ACTIVE, STOPPED, Job
from goosemgmt.populations.models import Population
from goosemgmt.populations.services import locked

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3

_LATER = Job.objects.filter(
    population=OuterRef("population"),
    kind=OuterRef("kind"),
    subject=OuterRef("subject"),
    pk__gt=OuterRef("pk"),
)
REPLACED = Exists(_LATER)
"""Whether the same work has been asked for again since."""

_REQUEUED = {"status": Job.Status.QUEUED, "stage": "", "progress": 0}

ProgressCallback = Callable[[str, int], None]
"""Takes the stage of a job's work, and the percentage that is done."""

Handler = Callable[[Job, ProgressCallback], None]

HANDLERS: dict[str, Handler] = {}


class JobFailed(Exception):
    """An expected failure, with a message for the user. Pass a lazy string, so it is translated."""


class JobStopped(Exception):
    """Raised by `report` in a job that was cancelled, or was given to another process."""


def register_handler(kind: str, handler: Handler) -> None:
    """Name the function that does the jobs of this kind. Call it in the app's `receivers.py`."""
    HANDLERS[kind] = handler


def enqueue(
    population: Population, kind: str, *, subject: str = "", user: User | None = None
) -> Job:
    """Queue a job and return it, or return the one of its kind and subject that is under way."""
    with locked(population):
        jobs = population.jobs.filter(kind=kind, subject=subject)
        if existing := jobs.filter(status__in=ACTIVE).first():
            return existing
        transaction.on_commit(broker.wake)
        return population.jobs.create(kind=kind, subject=subject, requested_by=user)


def enqueue_or_repeat(population: Population, kind: str) -> None:
    """Queue a job that works through waiting rows, or have the running one followed by another.

    A job that is running may have looked at the rows already.
    """
    with locked(population):
        # Marking a queued one locks it, so that it cannot start until the new rows can be seen.
        if not population.jobs.filter(kind=kind, status__in=ACTIVE).update(again=True):
            enqueue(population, kind)


def cancel(jobs: QuerySet[Job]) -> int:
    """Cancel the active jobs among these, and return how many.

    One that is running stops when it next reports its progress, or else its process is ended.
    """
    return update(jobs.filter(status__in=ACTIVE), status=Job.Status.CANCELLED)


def retry(population: Population, jobs: QuerySet[Job]) -> int:
    """Queue again the failed or cancelled jobs that no later one has replaced; return how many."""
    with locked(population):
        stopped = jobs.filter(~REPLACED, population=population, status__in=STOPPED)
        if number := update(stopped, **_REQUEUED, attempts=0, error="", error_by_language={}):
            transaction.on_commit(lambda: broker.wake(number))
        return number


def update(jobs: QuerySet[Job], **fields: Any) -> int:
    """Set the jobs' fields and their `updated_at`, and return how many rows matched."""
    return jobs.update(updated_at=timezone.now(), **fields)


def fail(jobs: QuerySet[Job], describe: Callable[[], str]) -> None:
    """Mark the jobs as failed. `describe` is called in each language for the error's text."""
    errors = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            errors[language] = describe()
    error = errors.pop(settings.LANGUAGE_CODE)
    if update(jobs, status=Job.Status.FAILED, error=error, error_by_language=errors):
        logger.error("The job failed: %s", error)


def queued_ids() -> list[int]:
    return list(queue().values_list("pk", flat=True))


def queue(lanes: list[list[str]] | None = None) -> QuerySet[Job]:
    """Return the queued jobs of these lanes, or of all, in the order in which they should start."""
    kinds = [kind for lane in settings.JOB_LANES for kind in lane]
    jobs = Job.objects.filter(status=Job.Status.QUEUED)
    if lanes:
        # Excluding lets a kind that is in no lane be taken by any, and not wait for ever.
        jobs = jobs.exclude(kind__in=set(kinds).difference(*lanes))
    rank = Case(*(When(kind=kind, then=at) for at, kind in enumerate(kinds)), default=len(kinds))
    return jobs.order_by(rank, "pk")


def worker_name(pid: int | None) -> str:
    return f"{socket.gethostname()}:{pid}"


def claim(job_id: int) -> Job | None:
    """Mark a queued job as running in this process. Return None if another process was first."""
    attempt = {"started_at": timezone.now(), "worker": worker_name(os.getpid())}
    queued = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED)
    if update(
        queued, status=Job.Status.RUNNING, attempts=F("attempts") + 1, again=False, **attempt
    ):
        return Job.objects.select_related("population").filter(pk=job_id, **attempt).first()
    return None


def current_attempt(job: Job) -> QuerySet[Job]:
    """Return a queryset of the job's row, which is empty once this attempt has lost the job."""
    return Job.objects.filter(
        pk=job.pk, status=Job.Status.RUNNING, started_at=job.started_at, worker=job.worker
    )


def log_context(job: Job) -> AbstractContextManager[None]:
    """Name the job and its population in every line that is logged within the block."""
    return logs.context(job=job.pk, kind=job.kind, population=job.population.slug)


def run(job_id: int) -> None:
    """Claim a job and run it in this process, with no watchdog."""
    if job := claim(job_id):
        perform(job)


def perform(job: Job) -> None:
    """Call a claimed job's handler, and record how it ended."""

    def report(stage: str, progress: int) -> None:
        if not update(current_attempt(job), stage=stage, progress=progress):
            raise JobStopped

    with log_context(job):
        logger.info("The job started, on attempt %s", job.attempts)
        try:
            load_receivers()
            HANDLERS[job.kind](job, report)
        except JobStopped:
            logger.info("The job stopped: it was cancelled, or given to another process")
        except (OperationalError, InterfaceError):
            logger.exception("The job lost the database")
            connection.close()
            requeue_lost(current_attempt(job))
        except JobFailed as failure:
            _end(job, failure.__str__)
        except Exception:
            logger.exception("The job crashed")
            error = _("Something went wrong. The server's log has the details, under job %(id)s.")
            _end(job, lambda: error % {"id": job.pk})
        else:
            _end(job, None)


def _end(job: Job, failure: Callable[[], str] | None) -> None:
    """Record the outcome and queue any repeat in one transaction, so the repeat cannot be lost."""
    with locked(job.population):
        again = current_attempt(job).filter(again=True).exists()
        if failure:
            fail(current_attempt(job), failure)
        elif update(current_attempt(job), status=Job.Status.DONE, stage="", progress=100):
            logger.info("The job is done")
        if again:
            enqueue(job.population, job.kind, subject=job.subject)


def requeue_lost(jobs: QuerySet[Job]) -> None:
    """Queue again the running jobs among these, whose processes are gone; up to `MAX_ATTEMPTS`."""
    lost = jobs.filter(status=Job.Status.RUNNING)
    for job in lost.select_related("population"):
        with log_context(job):
            if job.attempts >= MAX_ATTEMPTS:
                fail(
                    lost & current_attempt(job),
                    lambda: str(_("It was interrupted each time that it ran.")),
                )
            elif update(lost & current_attempt(job), **_REQUEUED):
                logger.warning("The job was interrupted on %s, and is queued again", job.worker)


def tick() -> None:
    """Requeue lost jobs, queue what is due, and wake the workers. Any number may run at once."""
    now = timezone.now()
    requeue_lost(
        Job.objects.filter(updated_at__lt=now - timedelta(seconds=settings.SILENCE_SECONDS))
    )
    signals.ticked.notify_robust(now=now)
    health.record_heartbeat("scheduler")
    broker.wake(max(1, queue().count()))  # with nothing to do, an answer still shows a live worker
