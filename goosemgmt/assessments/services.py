"""Running assessments. Pages, the API, commands and jobs all come through here."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.utils.functional import lazy

import modelling
from goosemgmt.assessments import draws, records
from goosemgmt.assessments.changes import Change, changes_between
from goosemgmt.assessments.inputs import build_inputs
from goosemgmt.assessments.labels import Labels, build_labels
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.signals import assessment_stored
from goosemgmt.assessments.text.notices import describe_notice
from goosemgmt.core import stored_json
from goosemgmt.jobs.models import Job
from goosemgmt.jobs.services import JobFailed, ProgressCallback
from goosemgmt.monitoring.signals import season_decision
from goosemgmt.monitoring.tables import COUNTS
from goosemgmt.monitoring.values import Key, Series
from goosemgmt.populations.models import Population
from goosemgmt.populations.services import locked
from modelling.advice.assessment import assess_with_draws
from modelling.model.calendar import default_season

InputsAndLabels = tuple[modelling.Inputs, Labels]

JOB_KIND = "assessment"
_PROGRESS = {"reading": 5, "fitting": 20, "projecting": 70, "storing": 95}


class AssessmentRefused(JobFailed):
    """The data cannot support an assessment. The message says what more is needed."""


@contextmanager
def explaining_refusal(labels: Labels) -> Iterator[None]:
    """Turn the model's `NoAdvice` into `AssessmentRefused`, with its notice as a sentence."""
    try:
        yield
    except modelling.NoAdvice as refusal:
        raise AssessmentRefused(lazy(describe_notice, str)(refusal.notice, labels)) from refusal


def _locked_inputs(population: Population) -> InputsAndLabels:
    with locked(population):
        return build_inputs(population), build_labels(population)


def assess(
    population: Population,
    season: int | None = None,
    *,
    job: Job | None = None,
    report: ProgressCallback = lambda stage, percent: None,
) -> Record:
    """Run and store an assessment, and return it. Raises `AssessmentRefused`.

    `season` is the year in which it opens: by default, the first whose hunts follow the latest
    count. `report` is called with each stage's name and the percent done.
    """

    def progress(stage: str) -> None:
        report(stage, _PROGRESS[stage])

    progress("reading")
    inputs, labels = _locked_inputs(population)
    if inputs.objective.max_quota_change is not None and inputs.counts:
        advised_for = default_season(inputs) if season is None else season
        inputs = replace(inputs, previous_quota=last_open_quota(population, advised_for))
    settings = modelling.Settings()
    with explaining_refusal(labels):
        advice, drawn = assess_with_draws(inputs, season, settings, progress)

    progress("storing")
    # An assessment of an earlier season may be newer, and must not hide a revision from this one.
    previous = population.assessments.filter(season__lte=advice.season).first()
    changes = changes_between(records.read(previous).inputs, inputs) if previous else []
    row = Assessment(
        population=population,
        job=job,
        season=advice.season,
        format_version=records.FORMAT_VERSION,
        code_version=stored_json.code_version(),
        inputs_hash=stored_json.inputs_hash(inputs),
        inputs=stored_json.to_json(inputs),
        settings=stored_json.to_json(settings),
        labels=stored_json.to_json(labels),
        advice=stored_json.to_json(advice),
        changes=[stored_json.to_json(change) for change in changes],
    )
    with transaction.atomic():
        row.save()
        draws.store(row, drawn)
        assessment_stored.notify(assessment=row)
    return Record(row, inputs, settings, labels, advice, changes)


def last_open_quota(population: Population, season: int) -> float | None:
    """Return the quota of the last open season before `season`: the limit on change starts there.

    It is None if last season has no stored quota, and 0 if the closed seasons reach back to one
    that has none. Less than half a bird is shown as zero, and counts as closed.
    """
    earlier = season - 1
    while (quota := _season_quota(population, earlier)) is not None:
        if quota >= 0.5:
            return quota
        earlier -= 1
    return None if earlier == season - 1 else 0.0


def _season_quota(population: Population, season: int) -> float | None:
    """Return the season's adopted quota; or else the last one advised, if there is any."""
    if decision := season_decision.ask(population=population, season=season):
        return float(decision.quota)
    row = population.assessments.filter(season=season).first()
    return records.read(row).advice.recommendation.quota if row else None


def run_job(job: Job, report: ProgressCallback) -> None:
    """Run a queued assessment."""
    if not Assessment.objects.filter(job=job).exists():  # an interrupted attempt may have stored it
        assess(job.population, job=job, report=report)


def latest(population: Population) -> Record | None:
    """Return the newest assessment of the latest season, if there is any."""
    row = population.assessments.first()
    return records.read(row) if row else None


def current_inputs(population_id: int) -> InputsAndLabels:
    """Return the inputs and labels that an assessment made now would have.

    It takes no lock, so a page never waits for a load. If a load lands between two tables, this one
    answer rests on some of each version.
    """
    population = Population.objects.get(pk=population_id)
    return build_inputs(population), build_labels(population)


def current_inputs_for(record: Record) -> InputsAndLabels:
    """Return `current_inputs`, reusing the record's own if no edit or upgrade has come since."""
    population = record.row.population
    last_change = population.edits.values_list("pk", flat=True).first()
    if (last_change, stored_json.code_version()) == (
        record.labels.last_change,
        record.row.code_version,
    ):
        return record.inputs, record.labels
    return current_inputs(population.pk)


def is_superseded(row: Assessment) -> bool:
    """Return whether another assessment is the population's latest."""
    return row.population.assessments.values_list("pk", flat=True).first() != row.pk


def is_outdated(record: Record, now: InputsAndLabels | None = None) -> bool:
    """Return whether the population's data or set-up have changed since the assessment.

    Pass `now` if the caller already has `current_inputs_for(record)`.
    """
    inputs, labels = now or current_inputs_for(record)
    return bool(changes_since(record, inputs)) or labels.remarks != record.labels.remarks


def changes_since(record: Record, inputs: modelling.Inputs) -> list[Change]:
    """Return how `inputs` differ from the assessment's own.

    The regulation of its own season is ignored: that follows from the advice, and is not a change
    in its data.
    """

    def without_own_regulation(given: modelling.Inputs) -> modelling.Inputs:
        rules = {s: slug for s, slug in given.past_regulations.items() if s != record.advice.season}
        return replace(given, past_regulations=rules)

    changes = changes_between(without_own_regulation(record.inputs), without_own_regulation(inputs))
    if record.inputs.objective.max_quota_change is not None:
        population, season = record.row.population, record.advice.season
        start = (
            _season_quota(population, season - 1)
            if record.is_format_1
            else last_open_quota(population, season)
        )
        if start != record.inputs.previous_quota:
            changes.append(Change("set_up", "previous_quota"))
    return changes


def next_count_forecasts(population: Population) -> dict[Key, modelling.Interval]:
    """Return the latest advice's next count, with limits wide enough for any of its regulations."""
    if not (record := latest(population)):
        return {}
    advice = record.advice
    counts = [option.next_count for option in advice.options]
    key = Key(Series(COUNTS.name, record.inputs.objective.survey), advice.season + 1)
    low, high = min(count.low for count in counts), max(count.high for count in counts)
    return {key: modelling.Interval(advice.recommended.next_count.median, low, high)}


def rerun(record: Record) -> modelling.Advice:
    """Compute the advice again from the stored inputs and settings. Nothing is stored."""
    return modelling.assess(record.inputs, record.advice.season, record.settings)


def hindcast(
    population: Population, first_year: int | None, *, decision_time: bool
) -> dict[str, Any]:
    """Forecast each past count from earlier data, and return the JSON of `hindcast --json`.

    Years are those of the objective's survey. Raises `AssessmentRefused`.
    """
    inputs, labels = _locked_inputs(population)
    survey = inputs.objective.survey
    first = None if first_year is None else first_year - labels.sources[survey].year_offset
    with explaining_refusal(labels):
        result = modelling.hindcast(inputs, first=first, decision_time=decision_time)
    return {
        "population": labels.slug,
        "survey": survey,
        "decision_time": decision_time,
        "n": len(result.forecasts),
        "mase": result.mase,
        "bias": result.bias,
        "coverage80": result.coverage80,
        "coverage95": result.coverage95,
        "forecasts": [
            {"year": labels.year(survey, f.season), "observed": f.observed}
            | {name: round(getattr(f, name)) for name in ("median", "low", "high")}
            for f in result.forecasts
        ],
        "skipped": [
            {"year": labels.year(survey, season), "reason": describe_notice(reason, labels)}
            for season, reason in result.skipped.items()
        ],
    }
