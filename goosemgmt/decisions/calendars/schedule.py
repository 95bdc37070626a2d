"""A calendar's upcoming dates and recent runs, for its page and the API."""

from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Max

from goosemgmt.decisions.calendars.facts import SpringQuota, read_facts
from goosemgmt.decisions.calendars.text import describe_run, run_link, run_state
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.populations.days import start_of
from goosemgmt.populations.models import Occasion, Population

_MAX_DATES = 30


@dataclass(frozen=True)
class UpcomingDate:
    occasion: Occasion
    at: datetime
    """When it starts, in the population's time zone."""
    late: bool


@dataclass(frozen=True)
class RunSummary:
    occasion: Occasion
    due_on: date
    started_at: datetime
    state: str
    waits: bool
    sentences: list[str]
    link: str
    assessment: int | None
    job: int | None
    spring: SpringQuota | None


def upcoming_dates(population: Population, now: datetime) -> list[UpcomingDate]:
    starts = ((row, start_of(row.next_on, population.time_zone)) for row in population.dates.all())
    return [UpcomingDate(Occasion(row.occasion), at, at <= now) for row, at in starts]


def recent_runs(population: Population) -> list[RunSummary]:
    """Return the last run of each recent date, and the last run on new data, latest first."""
    runs, catalogue = population.runs.order_by("-pk"), catalogue_of(population)
    dated = runs.exclude(occasion=Occasion.NEW_DATA).values("occasion", "due_on")
    run_ids = [
        *dated.annotate(last=Max("pk"))
        .order_by("-last")
        .values_list("last", flat=True)[:_MAX_DATES],
        *runs.filter(occasion=Occasion.NEW_DATA).values_list("pk", flat=True)[:1],
    ]
    large_fields = (f"assessment__{name}" for name in ("inputs", "labels", "advice", "changes"))
    return [
        RunSummary(
            Occasion(run.occasion),
            run.due_on,
            run.created_at,
            run_state(run),
            run.waits,
            describe_run(run, catalogue),
            run_link(run),
            run.assessment_id,
            run.job_id,
            read_facts(run).spring,
        )
        for run in runs.filter(pk__in=run_ids)
        .select_related("job", "assessment")
        .defer(*large_fields)
    ]
