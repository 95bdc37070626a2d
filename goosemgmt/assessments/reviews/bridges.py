"""Queueing, computing and reading bridges.

A bridge explains why the advice changed: it splits the change from one assessment to another into a
step for each cause.
"""

from dataclasses import dataclass

from django.db.models import Q, QuerySet

from goosemgmt.assessments import records
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews.models import Bridge
from goosemgmt.core import stored_json
from goosemgmt.jobs.models import Job
from goosemgmt.jobs.services import ProgressCallback, enqueue_or_repeat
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
    """The regulation in force, if it was recorded and a candidate; or else the one advised."""
    regulation_name: str
    forecast: Interval
    count: float | None


@dataclass(frozen=True)
class AssessmentComparison:
    """Two assessments, and the steps of the bridge between them."""

    earlier: Record
    later: Record
    steps: list[BridgeStep] | None
    """None until the job has computed them."""
    queued: bool

    @property
    def check(self) -> ForecastCheck | None:
        """The earlier assessment's forecast beside the count, once that has come in.

        A winter count comes in only after the next advice, so its forecast is a season older.
        """
        check = self._check_forecast(self.earlier)
        if check or self.earlier.row.season == self.later.row.season:
            return check
        row = final_assessment(self.earlier.row.population, self.earlier.row.season - 1)
        return self._check_forecast(records.read(row)) if row else None

    def _check_forecast(self, record: Record) -> ForecastCheck | None:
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
    """Return the population's assessments before this one, the nearest first."""
    before = Q(season__lt=row.season) | Q(season=row.season, pk__lt=row.pk)
    return row.population.assessments.filter(before)


def final_assessment(population: Population, season: int) -> Assessment | None:
    """Return the assessment that the season's decision rests on; or else the season's last."""
    decision = season_decision.ask(population=population, season=season)
    rows = population.assessments.filter(season=season)
    return (rows.filter(pk=decision.assessment_id) if decision else rows).first()


def default_earlier(row: Assessment) -> Assessment | None:
    """Return the final assessment of the season before; or else the one before this one."""
    earlier = earlier_than(row).filter(pk__lt=row.pk)
    if before := earlier.filter(season__lt=row.season).first():
        return final_assessment(row.population, before.season)
    return earlier.first() or earlier_than(row).first()


def queue_bridge(earlier: Assessment, later: Assessment) -> None:
    """Queue the job that computes the steps between two assessments, unless they are stored."""
    if Bridge.objects.get_or_create(earlier=earlier, later=later)[0].steps is None:
        enqueue_or_repeat(later.population, JOB_KIND)


def queue_default_bridge(row: Assessment) -> None:
    if earlier := default_earlier(row):
        queue_bridge(earlier, row)


def compare(later: Record, earlier: Assessment | None = None) -> AssessmentComparison | None:
    """Compare an assessment with `earlier`, or with `default_earlier`; None if there is neither."""
    if not (earlier := earlier or default_earlier(later.row)):
        return None
    row = later.row.bridges.filter(earlier=earlier).first()
    stored = row.steps if row else None
    steps = None if stored is None else [stored_json.from_json(BridgeStep, step) for step in stored]
    return AssessmentComparison(records.read(earlier), later, steps, row is not None)


def _bridge_end(row: Assessment) -> BridgeEnd:
    record = records.read(row)
    return BridgeEnd(
        record.inputs,
        record.settings,
        record.advice,
        row.code_version == stored_json.code_version(),
    )


def run_job(job: Job, report: ProgressCallback) -> None:
    """Compute the population's waiting bridges.

    The newest goes first, so that one which always fails holds up no other.
    """
    waiting = Bridge.objects.filter(later__population=job.population, steps__isnull=True)
    for row in waiting.reverse():
        ends = _bridge_end(row.earlier), _bridge_end(row.later)
        steps = explain_change(*ends, lambda share: report("bridging", round(100 * share)))
        waiting.filter(pk=row.pk).update(steps=list(map(stored_json.to_json, steps)))
