"""An assessment as the JSON of `assess --json` and the API. Keys may be added, never removed.

The models here both build that JSON and describe it in the API's schema.
"""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.advice import describe_advice
from goosemgmt.assessments.text.changes import describe_change
from goosemgmt.assessments.text.grades import describe_most_useful_datum
from goosemgmt.assessments.text.notices import describe_warnings
from modelling import Interval
from modelling.advice.grades import Grade

Birds = Annotated[int, BeforeValidator(round)]
"""A number of birds, rounded to a whole one."""


class Schema(BaseModel):
    """Part of a JSON answer. It can be read from any object that has its fields as attributes."""

    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True, defer_build=True)


class BirdsInterval(Schema):
    """A median and its 95% limits, in whole birds."""

    median: Birds
    low: Birds
    high: Birds


class YearAbundance(Schema):
    """All birds on 1 May: the median and its 95% limits."""

    year: int
    median: Birds
    low: Birds
    high: Birds


class RegulationOption(Schema):
    """What a candidate regulation is expected to lead to."""

    regulation: str
    harvest: BirdsInterval
    next_count: BirdsInterval
    p_below: float
    """The chance of a next count below the objective."""
    p_within: float
    p_above: float
    p_under_floor: float | None
    """Null if the objective has no floor."""


class QuotaRecommendation(Schema):
    """The recommended regulation, and the quota in birds retrieved."""

    regulation: str
    quota: Birds
    """The sum of `quota_by_hunt`."""
    allowable_harvest: Birds
    """The same as the quota, unless the regulation closes every hunt."""
    quota_by_hunt: dict[str, Birds]
    reachable: bool
    """False if hunters cannot deliver the quota, or if even closure misses the aim."""
    shortfall: Birds
    """How far the heaviest candidate falls short of a quota that hunters cannot deliver."""
    aim: Birds
    """The next count that the quota is set to reach."""
    harvest_needed: BirdsInterval
    """The harvest that meets the aim, over all that is not known of the population."""
    next_count: BirdsInterval
    """The next count if exactly the quota is taken."""


class AimCorridor(Schema):
    """The counts from which the aim is worked out, in the units of the objective's survey."""

    present: Birds
    unchanged: Birds
    """The next count if the regulation in force stays."""
    years: int
    low: Birds
    high: Birds
    least: Birds
    """The lowest next count that the limit on decline allows."""
    aim: Birds
    """The aim before any limit on change or on risk."""
    unhunted: Birds
    """The next count with no hunting."""


class RuleCurvePoint(Schema):
    """The harvest that the rule would allow at another estimate of the count."""

    count: Birds
    allowable_harvest: Birds


class DoubtfulCountAdvice(Schema):
    """The advice under one reading of a doubtful count."""

    present: Birds
    regulation: str
    allowable_harvest: Birds
    quota: Birds


class DoubtfulCount(Schema):
    """A latest count that is far from what the other data predict."""

    survey: str
    season: int
    year: int
    count: float
    expected: Birds
    used: bool
    """Whether the advice takes the count to be true."""
    if_true: DoubtfulCountAdvice | None
    """Null if there could be no advice with the count."""
    without: DoubtfulCountAdvice | None
    """Null if there could be no advice without it."""


class AdviceGrades(Schema):
    """How far each figure rests on the population's own data."""

    count: Grade
    abundance: Grade
    young: Grade
    survival: Grade
    hunts: dict[str, Grade]
    regulation: Grade
    quota: Grade


class UsefulDatum(Schema):
    """The new datum that would do most for the advice."""

    kind: str
    """`count`, `precise_count`, `age_ratio`, `harvest` or `rate`."""
    subject: str
    text: str


class SlidingScalePoint(Schema):
    """An autumn and winter harvest, and the spring harvest that it leaves, with 95% limits."""

    autumn: Birds
    spring: Birds
    spring_low: Birds
    spring_high: Birds


class AdviceSlidingScale(Schema):
    """Pairs of autumn and spring harvests that have the same effect as the quota."""

    spring_impact: Interval
    """The autumn birds that have the effect of one spring bird."""
    points: list[SlidingScalePoint]


class PublishedMethodHarvest(Schema):
    """The harvest that a published method gives for the same aim."""

    method: str
    harvest: BirdsInterval


class SeasonWeight(Schema):
    """A model's weight after a season's data."""

    season: int
    weight: float


class RivalModelAdvice(Schema):
    """One of the models that the advice averages over, and what it would advise alone."""

    compensatory: bool
    swamped: bool
    density_dependent: bool
    weight: float
    weights: list[SeasonWeight]
    regulation: str
    quota: Birds
    next_count: BirdsInterval
    """Its forecast if the advised quota is taken."""


class AssessmentSchema(Schema):
    """An assessment and its advice. Regulations, hunts and surveys are named by their slugs."""

    id: int
    population: str
    season: int
    """The year in which the season opens."""
    advice: str
    """The advice in a sentence."""
    provisional: bool
    """Whether data are still awaited, not yet final, or in doubt."""
    abundance: list[YearAbundance]
    next_count_year: int
    options: list[RegulationOption]
    recommendation: QuotaRecommendation
    corridor: AimCorridor | None
    """Null for an assessment stored in format 1, as are `grades` and `most_useful_datum`."""
    rule_curve: list[RuleCurvePoint]
    doubtful_counts: list[DoubtfulCount]
    grades: AdviceGrades | None
    most_useful_datum: UsefulDatum | None
    sliding_scale: AdviceSlidingScale
    cross_checks: list[PublishedMethodHarvest]
    models: list[RivalModelAdvice]
    warnings: list[str]
    changes: list[str]
    """How its inputs differ from those of the previous assessment."""
    created_at: str = Field(json_schema_extra={"format": "date-time"})
    inputs_hash: str
    last_change: int | None
    """The last change in the population's history that the assessment saw."""
    seed: int
    code_version: str


def assessment_json(record: Record) -> dict[str, Any]:
    """Return the JSON that `AssessmentSchema` describes, with sentences in the active language."""
    row, advice, labels = record.row, record.advice, record.labels
    advised, scale, grades = advice.recommendation, advice.sliding_scale, advice.grades
    by_hunt = {slug: round(birds) for slug, birds in record.quota_by_hunt.items()}
    quota = sum(by_hunt.values())
    rounded = {
        "quota": quota,
        "quota_by_hunt": by_hunt,
        "allowable_harvest": quota or advised.allowable_harvest or 0,
    }
    fields = {
        "id": row.pk,
        "population": labels.slug,
        "season": advice.season,
        "advice": describe_advice(record),
        "provisional": record.provisional,
        "abundance": [{"year": e.season, **vars(e.abundance)} for e in advice.history],
        "next_count_year": labels.year(record.inputs.objective.survey, advice.season + 1),
        "options": advice.options,
        "recommendation": vars(advised) | rounded,
        "corridor": advised.corridor,
        "rule_curve": advice.rule_curve,
        "doubtful_counts": [
            vars(doubt) | {"year": labels.year(doubt.survey, doubt.season)}
            for doubt in advice.doubts
        ],
        "grades": grades and vars(grades) | {"hunts": {s: grades.hunts[s] for s in by_hunt}},
        "most_useful_datum": grades
        and vars(grades.wanted) | {"text": describe_most_useful_datum(record)},
        "sliding_scale": {
            "spring_impact": scale.spring_impact,
            "points": [
                {
                    "autumn": point.autumn,
                    "spring": point.spring.median,
                    "spring_low": point.spring.low,
                    "spring_high": point.spring.high,
                }
                for point in scale.points
            ],
        },
        "cross_checks": advice.cross_checks,
        "models": [
            vars(rival)
            | {
                "compensatory": "additivity" in rival.has,
                "swamped": "satiation" in rival.has,
                "density_dependent": "density_dependence" in rival.has,
                "weight": rival.weights[-1],
                "weights": [
                    {"season": season, "weight": weight}
                    for season, weight in zip(advice.learning.seasons, rival.weights, strict=True)
                ],
            }
            for rival in advice.learning.rivals
        ],
        "warnings": describe_warnings(record),
        "changes": [describe_change(change, labels) for change in record.changes],
        "created_at": row.created_at.isoformat(),
        "inputs_hash": row.inputs_hash,
        "last_change": labels.last_change,
        "seed": record.settings.seed,
        "code_version": row.code_version,
    }
    return AssessmentSchema.model_validate(fields).model_dump()
