"""Asking for, making and reading the bridge between two assessments."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import Q, QuerySet

from goosemgmt.assessments import records
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews.models import Bridge
from goosemgmt.core import stored_json
from goosemgmt.jobs.models import Job
from goosemgmt.jobs.services import enqueue_or_repeat
from goosemgmt.monitoring.signals import season_decision
from goosemgmt.populations.models import Population
from modelling import Interval
from modelling.advice.review.bridge import BridgeEnd, BridgeStep, explain_change

JOB_KIND = "bridges"


@dataclass(frozen=True)
class ForecastCheck:
    """An earlier forecast, beside what was then counted."""

    season: int
    regulation: str
    """That which was in force, if it was recorded and a candidate; or else that advised."""
    regulation_name: str
    forecast: Interval
    count: float | None


@dataclass(frozen=True)
class Comparison:
    earlier: Record
    later: Record
    steps: list[BridgeStep] | None
    """None until they have been worked out."""
    asked: bool

    @property
    def check(self) -> ForecastCheck | None:
        """A winter count comes in only after the next advice, so its forecast is a season older."""
        if (
            check := self._check_of(self.earlier)
        ) or self.earlier.row.season == self.later.row.season:
            return check
        row = final_assessment(self.earlier.row.population, self.earlier.row.season - 1)
        return self._check_of(records.read(row)) if row else None

    def _check_of(self, record: Record) -> ForecastCheck | None:
        advice = record.advice
        count = next(
            (e.count for e in self.later.advice.history if e.season == advice.season + 1), None
        )
        if count is None or record.inputs.objective.survey != self.later.inputs.objective.survey:
            return None
        option = record.option_for(self.later.inputs.past_regulations.get(advice.season))
        name = record.labels.regulation_names[option.regulation]
        return ForecastCheck(advice.season + 1, option.regulation, name, option.next_count, count)


def earlier_than(row: Assessment) -> QuerySet[Assessment]:
    """The nearest first."""
    before = Q(season__lt=row.season) | Q(season=row.season, pk__lt=row.pk)
    return row.population.assessments.filter(before)


def final_assessment(population: Population, season: int) -> Assessment | None:
    """The assessment that the season's decision rests on; or else its last."""
    decision = season_decision.ask(population=population, season=season)
    rows = population.assessments.filter(season=season)
    return (rows.filter(pk=decision.assessment_id) if decision else rows).first()


def default_earlier(row: Assessment) -> Assessment | None:
    """The last word on the season before; or else the assessment before this one."""
    earlier = earlier_than(row).filter(pk__lt=row.pk)
    if before := earlier.filter(season__lt=row.season).first():
        return final_assessment(row.population, before.season)
    return earlier.first() or earlier_than(row).first()


def queue_bridge(earlier: Assessment, later: Assessment) -> None:
    if Bridge.objects.get_or_create(earlier=earlier, later=later)[0].steps is None:
        enqueue_or_repeat(later.population, JOB_KIND)


def queue_default_bridge(row: Assessment) -> None:
    if earlier := default_earlier(row):
        queue_bridge(earlier, row)


def compare(later: Record, earlier: Assessment | None = None) -> Comparison | None:
    """None for a population's first assessment."""
    if not (earlier := earlier or default_earlier(later.row)):
        return None
    row = later.row.bridges.filter(earlier=earlier).first()
    stored = row.steps if row else None
    steps = None if stored is None else [stored_json.from_json(BridgeStep, step) for step in stored]
    return Comparison(records.read(earlier), later, steps, row is not None)


def _end(row: Assessment) -> BridgeEnd:
    record = records.read(row)
    return BridgeEnd(
        record.inputs,
        record.settings,
        record.advice,
        row.code_version == stored_json.code_version(),
    )


def run_job(job: Job, report: Callable[[str, int], None]) -> None:
    """The newest first, so that one which always fails holds up no other."""
    waiting = Bridge.objects.filter(later__population=job.population, steps__isnull=True)
    for row in waiting.reverse():
        ends = _end(row.earlier), _end(row.later)
        steps = explain_change(*ends, lambda share: report("bridging", round(100 * share)))
        waiting.filter(pk=row.pk).update(steps=list(map(stored_json.to_json, steps)))
