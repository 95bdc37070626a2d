"""One whole assessment: fit the model, project the candidates, and advise."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from modelling.advice.cross_check import CrossCheck, GrowthAim, cross_checks
from modelling.advice.doubtful_counts import CountInDoubt, safest_decision
from modelling.advice.grades import Grades, grade_advice
from modelling.advice.learning import Learning, compare_rivals
from modelling.advice.options import Option
from modelling.advice.recommendation import Decision, Recommendation
from modelling.advice.rule import middle_third
from modelling.advice.rule_curve import RulePoint, rule_curve
from modelling.advice.sliding_scale import SlidingScale, fitted_scale
from modelling.advice.warnings import recommendation_warnings
from modelling.arrays import Interval
from modelling.fit import warnings
from modelling.fit.demography import demographic_rates
from modelling.fit.estimates import (
    ParameterEstimate,
    SeasonEstimate,
    parameter_estimates,
    season_estimates,
)
from modelling.fit.posterior import Settings
from modelling.fit.projection import Draws
from modelling.inputs import Hunt, Inputs
from modelling.model import calendar
from modelling.model.population import MIN_COUNTS, Model
from modelling.model.preparation import prepare_inputs
from modelling.notices import NoAdvice, Notice, notice


@dataclass(frozen=True)
class SeriesUsed:
    kind: str
    subject: str
    seasons: list[int]
    number: int


@dataclass(frozen=True)
class FitSummary:
    log_posterior: float
    distance_left: float
    effective_sets: float


@dataclass(frozen=True)
class Advice:
    season: int
    provisional: bool
    """Whether data that should precede this decision are still awaited, or in doubt."""
    in_force: str
    """Last season's regulation."""
    hunts: tuple[Hunt, ...]
    """The inputs' hunts, and any that had to be supplied."""
    history: list[SeasonEstimate]
    options: list[Option]
    recommendation: Recommendation
    sliding_scale: SlidingScale
    aim_as_growth: GrowthAim
    cross_checks: list[CrossCheck]
    learning: Learning
    demography: dict[str, Interval]
    """An ordinary year under the regulation in force: see `assessment.demography`."""
    parameters: list[ParameterEstimate]
    series: list[SeriesUsed]
    fit: FitSummary
    notices: list[Notice]
    doubts: list[CountInDoubt] = field(default_factory=list)
    """Latest counts that are too far off to believe, with the answer either way."""
    grades: Grades | None = None
    rule_curve: list[RulePoint] = field(default_factory=list)
    """An assessment of format 1 has none of these three."""

    @property
    def recommended(self) -> Option:
        return next(o for o in self.options if o.regulation == self.recommendation.regulation)

    @property
    def autumn_and_spring(self) -> tuple[float, float]:
        """The quota as a point on the sliding scale."""
        birds = self.recommendation.quota_by_hunt
        spring = sum(birds[hunt.slug] for hunt in self.hunts if hunt.timing == "spring")
        return sum(birds[hunt.slug] for hunt in self.hunts if hunt.timing != "spring"), spring


def assess(
    inputs: Inputs,
    season: int | None = None,
    settings: Settings | None = None,
    progress: Callable[[str], None] = lambda stage: None,
) -> Advice:
    """Advise on `season` from what was known before its hunts, or raise NoAdvice.

    By default it is the first season whose hunts follow the latest count. `progress` is told when
    "fitting" and "projecting" begin.
    """
    return assess_with_draws(inputs, season, settings, progress)[0]


def assess_with_draws(
    inputs: Inputs,
    season: int | None = None,
    settings: Settings | None = None,
    progress: Callable[[str], None] = lambda stage: None,
) -> tuple[Advice, Draws]:
    inputs, notices = prepare_inputs(inputs)
    if not inputs.counts:
        raise NoAdvice(
            "too_few_counts", survey=inputs.objective.survey, number=0, needed=MIN_COUNTS
        )
    if season is None:
        season = calendar.default_season(inputs)
    known = calendar.known_before(inputs, calendar.decision_time(season))
    model = Model(known, season)
    progress("fitting")
    fit, decision, doubts = safest_decision(model, settings or Settings())
    progress("projecting")
    estimates = season_estimates(fit, model.inputs)
    futures, recommendation = decision.futures, decision.recommend()
    draws, aim = demographic_rates(futures), _aim(decision, recommendation)
    grades = grade_advice(decision, count_in_doubt=bool(doubts))

    notices += [
        *fit.model.data.notices,
        *warnings.missing_data_warnings(fit.model),
        *warnings.fit_warnings(fit),
    ]
    notices = [n for n in notices if not any(doubt.covers(n) for doubt in doubts)]
    if later := _size(inputs) - _size(known):
        notices.append(notice("later_data_unused", number=later, season=season))
    advice = Advice(
        season=season,
        provisional=bool(doubts) or any(n.code in warnings.PROVISIONAL_CODES for n in notices),
        in_force=decision.in_force,
        hunts=inputs.hunts,
        history=estimates,
        options=decision.options,
        recommendation=recommendation,
        sliding_scale=fitted_scale(futures, recommendation.quota_by_hunt),
        aim_as_growth=aim,
        cross_checks=cross_checks(known, estimates, draws, aim),
        learning=compare_rivals(fit, decision, recommendation),
        demography={name: Interval.of(values) for name, values in draws.items()},
        parameters=parameter_estimates(fit),
        series=_series(fit.model),
        fit=FitSummary(fit.mode.log_posterior, fit.mode.distance_left, fit.sample.effective_sets),
        notices=[
            *(doubt.notice for doubt in doubts),
            *recommendation_warnings(decision, recommendation),
            *_guesses(grades, recommendation),
            *notices,
        ],
        doubts=doubts,
        grades=grades,
        rule_curve=rule_curve(decision),
    )
    return advice, futures.draws


def _aim(decision: Decision, advised: Recommendation) -> GrowthAim:
    growth, objective = decision.growth_to(advised.aim, decision.next_count), decision.objective
    if objective.by_season is None or advised.aim_kind in ("no-change", "middle"):
        return GrowthAim(growth, 1, growth)
    years = objective.by_season - decision.futures.season
    edge = float(np.clip(advised.aim, *middle_third(objective)))
    return GrowthAim(growth, years, decision.growth_to(edge, objective.by_season) ** years)


def _size(inputs: Inputs) -> int:
    tables = (inputs.counts, inputs.age_ratios, inputs.harvests, inputs.rates)
    parts = [*(b.recovered for b in inputs.bandings), *(c.rates for c in inputs.correlated_rates)]
    covariates = sum(len(covariate.values) for covariate in inputs.covariates)
    return covariates + sum(map(len, tables)) + sum(map(len, parts))


def _series(model: Model) -> list[SeriesUsed]:
    series = []
    for kind in ("count", "age_ratio", "harvest", "rate"):
        for subject in sorted({o.subject for o in model.data.of(kind)}):
            data = model.data.of(kind, subject)
            seasons = {season for o in data for season in range(o.first_season, o.season + 1)}
            series.append(SeriesUsed(kind, subject, sorted(seasons), len(data)))
    series += [
        SeriesUsed("covariate", driver.covariate.slug, list(driver.scores), len(driver.scores))
        for driver in model.drivers
        if driver.usable
    ]
    return series


def _guesses(grades: Grades, advised: Recommendation) -> Iterator[Notice]:
    if grades.quota == "assumed":
        yield notice("quota_assumed")
        return
    for slug, birds in advised.quota_by_hunt.items():
        if birds and grades.hunts[slug] == "assumed":
            yield notice("share_assumed", hunt=slug, share=birds / advised.quota)
