"""Queuing the calendar runs that are due. Any number of schedulers may tick at once.

A tick first looks, with no lock, for the populations that may have something to do. It then decides
again under each one's lock, and moves the date on in the transaction that queues its job.
"""

import logging
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery

from goosemgmt.assessments import services as assessments
from goosemgmt.decisions.calendars import emails
from goosemgmt.decisions.calendars.handlers import HANDLERS
from goosemgmt.decisions.calendars.models import Run
from goosemgmt.jobs.models import ACTIVE, Job
from goosemgmt.jobs.services import ProgressCallback, enqueue
from goosemgmt.monitoring.models import Edit
from goosemgmt.populations.days import last_before, next_after, start_of
from goosemgmt.populations.models import Occasion, Population, YearlyDate
from goosemgmt.populations.services import locked

logger = logging.getLogger(__name__)

JOB_KIND = "calendar"
QUIET_PERIOD = timedelta(minutes=15)
"""A burst of edits is over when none has been made for this long."""
GRACE_PERIOD = timedelta(hours=6)
"""How long a date may wait to run, as behind other populations' dates, before it is overdue."""


def tick(now: datetime) -> None:
    """Report failed runs, and queue the next run of each population that is due one."""
    populations = Population.objects.all()
    failed = _unreported_failures().values_list("population", flat=True)
    due = [row.population_id for row in _due_dates(populations, now)]
    changed = _with_new_data(populations, now).values_list("pk", flat=True)
    for population in populations.filter(pk__in={*failed, *due, *changed}):
        try:
            with locked(population):
                _report_failures(population)
                _start_next(population, now)
        except Exception:
            logger.exception("The calendar of %s could not be served", population.slug)


def overdue_populations(now: datetime) -> list[str]:
    """Return the slugs of the populations with a date that is well past and has not run.

    A run that failed is not overdue: people were told, and it is theirs to mend.
    """
    late = {row.population.slug for row in _due_dates(Population.objects.all(), now - GRACE_PERIOD)}
    stuck = Job.objects.filter(kind=JOB_KIND, status__in=ACTIVE, updated_at__lt=now - GRACE_PERIOD)
    return sorted(late.union(stuck.values_list("population__slug", flat=True)))


def run_job(job: Job, report: ProgressCallback) -> None:
    run = job.population.runs.get(job=job)
    if not run.outcome:
        HANDLERS[run.occasion](run, report)


def _due_dates(populations: QuerySet[Population], now: datetime) -> list[YearlyDate]:
    near = YearlyDate.objects.filter(
        population__in=populations, next_on__lte=now.date() + timedelta(days=1)
    )
    return [
        row
        for row in near.select_related("population")
        if start_of(row.next_on, row.population.time_zone) <= now
    ]


def _waiting_runs(now: datetime) -> QuerySet[Run]:
    return Run.objects.filter(waits_until__gte=now.date())


def _with_new_data(populations: QuerySet[Population], now: datetime) -> QuerySet[Population]:
    """Return the populations whose last burst of edits is over, and still calls for a run."""
    last = Edit.objects.filter(population=OuterRef("pk")).order_by("-pk")[:1]
    same_population = Q(population=OuterRef("pk"))
    awaited = _waiting_runs(now).filter(same_population, last_change__lt=OuterRef("change"))
    seen = Run.objects.filter(
        same_population, occasion=Occasion.NEW_DATA, last_change=OuterRef("change")
    )
    return (
        populations.filter(
            Q(assess_on_new_data=True) | Exists(_waiting_runs(now).filter(same_population))
        )
        .alias(change=Subquery(last.values("pk")), changed_at=Subquery(last.values("created_at")))
        .filter(changed_at__lte=now - QUIET_PERIOD)
        .filter(Exists(awaited) | (Q(assess_on_new_data=True) & ~Exists(seen)))
    )


def _start_next(population: Population, now: datetime) -> None:
    """Queue one run at most, so that each finds the advice of the last and does not repeat it."""
    if population.jobs.filter(
        kind__in=[JOB_KIND, assessments.JOB_KIND], status__in=ACTIVE
    ).exists():
        return
    this_population = Population.objects.filter(pk=population.pk)
    change = population.edits.values_list("pk", flat=True).first() or 0
    if due := _due_dates(this_population, now):
        occasion, day = _claim_earliest(due, population.time_zone, now)
        if not population.runs.filter(occasion=occasion, due_on=day).exists():
            _queue_run(population, occasion, day, change)
    elif _with_new_data(this_population, now).exists():
        if run := _waiting_runs(now).filter(population=population, last_change__lt=change).first():
            _queue_run(population, run.occasion, run.due_on, change)
        else:
            today = now.astimezone(ZoneInfo(population.time_zone)).date()
            _queue_run(population, Occasion.NEW_DATA, today, change)


def _claim_earliest(due: list[YearlyDate], zone: str, now: datetime) -> tuple[str, date]:
    """Return the earliest due occasion and its date, and move that occasion's dates on.

    An occasion runs once, however many of its dates were missed.
    """
    missed = sorted((last_before(row.day, zone, now), row.pk, row.occasion) for row in due)
    latest = {occasion: day for day, _pk, occasion in missed}
    occasion = min(latest, key=latest.__getitem__)
    for row in due:
        if row.occasion == occasion:
            row.next_on = next_after(row.day, zone, now)
            row.save(update_fields=["next_on"])
    return occasion, latest[occasion]


def _queue_run(population: Population, occasion: str, day: date, change: int) -> None:
    population.runs.filter(occasion=occasion, waits_until__isnull=False).update(waits_until=None)
    run = population.runs.create(occasion=occasion, due_on=day, last_change=change)
    run.job = enqueue(population, JOB_KIND, subject=str(run.pk))
    run.save(update_fields=["job"])


def _unreported_failures() -> QuerySet[Run]:
    return Run.objects.filter(outcome="", failure_told=False, job__status=Job.Status.FAILED)


def _report_failures(population: Population) -> None:
    """Email the analysts about failed runs, since a job cannot report its own crash."""
    for run in _unreported_failures().filter(population=population).select_related("job"):
        population.runs.filter(pk=run.pk).update(failure_told=True)
        before = population.runs.filter(pk__lt=run.pk).exclude(occasion=Occasion.REMINDER).last()
        failed_before = before and before.failure_told and not before.outcome
        # A repeated failure after new data is not sent again, or every edit would cause an email.
        if not (run.occasion == Occasion.NEW_DATA and failed_before):
            emails.notify_analysts(run)
