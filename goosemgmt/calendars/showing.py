"""A calendar as its page and the API give it."""

from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Max

from goosemgmt.calendars.facts import SpringQuota, facts_of
from goosemgmt.calendars.wording import link_of, state_of, told
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.populations.days import start_of
from goosemgmt.populations.models import Occasion, Population

_DATES_SHOWN = 30


@dataclass(frozen=True)
class Coming:
    occasion: Occasion
    at: datetime
    """In the population's time zone."""
    late: bool


@dataclass(frozen=True)
class Done:
    occasion: Occasion
    due_on: date
    started_at: datetime
    state: str
    waits: bool
    told: list[str]
    link: str
    assessment: int | None
    job: int | None
    spring: SpringQuota | None


def coming(population: Population, now: datetime) -> list[Coming]:
    starts = ((row, start_of(row.next_on, population.time_zone)) for row in population.dates.all())
    return [Coming(Occasion(row.occasion), at, at <= now) for row, at in starts]


def done(population: Population) -> list[Done]:
    """The last run of each recent date, and the last after new data. The latest is first."""
    runs, catalogue = population.runs.order_by("-pk"), catalogue_of(population)
    dated = runs.exclude(occasion=Occasion.NEW_DATA).values("occasion", "due_on")
    shown = [
        *dated.annotate(last=Max("pk"))
        .order_by("-last")
        .values_list("last", flat=True)[:_DATES_SHOWN],
        *runs.filter(occasion=Occasion.NEW_DATA).values_list("pk", flat=True)[:1],
    ]
    unread = (f"assessment__{name}" for name in ("inputs", "labels", "advice", "changes"))
    return [
        Done(
            Occasion(run.occasion),
            run.due_on,
            run.created_at,
            state_of(run),
            run.waits,
            told(run, catalogue),
            link_of(run),
            run.assessment_id,
            run.job_id,
            facts_of(run).spring,
        )
        for run in runs.filter(pk__in=shown).select_related("job", "assessment").defer(*unread)
    ]
