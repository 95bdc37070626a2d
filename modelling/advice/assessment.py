"""One whole assessment: fit the model, project the candidates, and advise."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from modelling.advice.cross_check import CrossCheck, GrowthAim, cross_checks
from modelling.advice.doubtful_counts import CountInDoubt, safest_decision
from modelling.advice.grades import Grades, grade_advice
from modelling.advice.learning import Learning, compare_rivals
from modelling.advice.options import Option
from modelling.advice.recommendation import Recommendation, RuleCalculation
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
    """A series of data that the fit used."""

    kind: str
    """"count", "age_ratio", "harvest", "rate" or "covariate"."""
    subject: str
    """The slug of its survey, hunt or covariate, or its rate's quantity."""
    seasons: list[int]
    number: int
    """How many values it has."""


@dataclass(frozen=True)
class FitSummary:
    """How well the search and the sampling went."""

    log_posterior: float
    """The log posterior at the mode, up to a constant."""
    distance_left: float
    """The estimated distance left to the mode, in posterior standard deviations."""
    effective_sets: float
    """The effective sample size of the parameter sets, by their importance weights."""


@dataclass(frozen=True)
class Advice:
    """The result of an assessment: the state of a population, and how to hunt it in one season.

    Harvests and quotas are birds retrieved. Counts are in the units of the objective's survey.
    Shares, rates and probabilities are fractions.

    Source: the manual's explanations of the model and of the decision rule.
    """

    season: int
    """The season advised on, by the year in which it opens."""
    provisional: bool
    """Whether data that should precede this decision are still awaited, or doubtful."""
    in_force: str
    """The slug of last season's regulation."""
    hunts: tuple[Hunt, ...]
    """The inputs' hunts, and any that had to be supplied."""
    history: list[SeasonEstimate]
    """The estimates for each season, from the first count to `season`."""
    options: list[Option]
    """The harvest and the next count under each candidate regulation."""
    recommendation: Recommendation
    """The recommended regulation, the quota and its split among the hunts."""
    sliding_scale: SlidingScale
    """The autumn and spring harvests that have the same long-term effect as the quota."""
    aim_as_growth: GrowthAim
    """The aim as a rate of growth, which is how the published methods take it."""
    cross_checks: list[CrossCheck]
    """The harvest that meets the aim by each published method that applies."""
    learning: Learning
    """The weights of the rival models, and what each alone would advise."""
    demography: dict[str, Interval]
    """The rates of an ordinary year under the regulation in force, by name, such as "growth" and
    "adult_survival". "flight" and "usual_harvest" are this season's, in birds."""
    parameters: list[ParameterEstimate]
    """Each parameter's prior and posterior."""
    series: list[SeriesUsed]
    """The series of data that the fit used."""
    fit: FitSummary
    """How well the search and the sampling went."""
    notices: list[Notice]
    """The warnings."""
    doubts: list[CountInDoubt] = field(default_factory=list)
    """Latest counts that are implausible, with the advice both with and without them."""
    grades: Grades | None = None
    """How far each figure is measured or assumed. None in an assessment of format 1."""
    rule_curve: list[RulePoint] = field(default_factory=list)
    """The allowable harvest against the count. Empty in an assessment of format 1."""

    @property
    def recommended(self) -> Option:
        """The option for the recommended regulation."""
        return next(o for o in self.options if o.regulation == self.recommendation.regulation)

    @property
    def autumn_and_spring(self) -> tuple[float, float]:
        """The quota's birds in autumn and winter, and in spring: its point on the sliding scale."""
        birds = self.recommendation.quota_by_hunt
        spring = sum(birds[hunt.slug] for hunt in self.hunts if hunt.timing == "spring")
        return sum(birds[hunt.slug] for hunt in self.hunts if hunt.timing != "spring"), spring


def assess(
    inputs: Inputs,
    season: int | None = None,
    settings: Settings | None = None,
    progress: Callable[[str], None] = lambda stage: None,
) -> Advice:
    """Fit the model to what was known before a season's hunts, and advise on that season.

    Source: the model generalises Gauthier & Lebreton 2004, and the sliding scale follows Francis
    2000. See the manual's explanations of the model and of the decision rule.

    Args:
        inputs: The population's set-up and data. Data from that season's hunts on are not used.
        season: The season to advise on, by the year in which it opens. By default it is the first
            whose hunts follow the latest count.
        settings: The seed and the numbers of draws. By default, `Settings()`.
        progress: Called with "fitting" and then "projecting", as each stage begins.

    Returns:
        The regulation and the quota in birds retrieved, with the estimates behind them.

    Raises:
        NoAdvice: The counts are too few or too old, the data are impossible, or the fit failed.
        ValueError: The inputs contradict themselves.
    """
    return assess_with_draws(inputs, season, settings, progress)[0]


def assess_with_draws(
    inputs: Inputs,
    season: int | None = None,
    settings: Settings | None = None,
    progress: Callable[[str], None] = lambda stage: None,
) -> tuple[Advice, Draws]:
    """Assess as `assess` does, and also return the draws, for projecting other plans."""
    inputs, notices = prepare_inputs(inputs)
    if not inputs.counts:
        raise NoAdvice(
            "too_few_counts", survey=inputs.objective.survey, number=0, needed=MIN_COUNTS
        )
    if season is None:
        season = calendar.default_season(inputs)
    known = calendar.known_at_decision(inputs, season)
    model = Model(known, season)
    progress("fitting")
    fit, decision, doubts = safest_decision(model, settings or Settings())
    progress("projecting")
    estimates = season_estimates(fit, model.inputs)
    projector, recommendation = decision.projector, decision.recommend()
    draws, aim = demographic_rates(projector), _aim(decision, recommendation)
    grades = grade_advice(decision, count_in_doubt=bool(doubts))

    notices += [
        *fit.model.data.notices,
        *warnings.missing_data_warnings(fit.model),
        *warnings.fit_warnings(fit),
    ]
    notices = [n for n in notices if not any(doubt.covers(n) for doubt in doubts)]
    if later := _count_data(inputs) - _count_data(known):
        notices.append(notice("later_data_unused", number=later, season=season))
    advice = Advice(
        season=season,
        provisional=bool(doubts) or any(n.code in warnings.PROVISIONAL_CODES for n in notices),
        in_force=decision.in_force,
        hunts=inputs.hunts,
        history=estimates,
        options=decision.options,
        recommendation=recommendation,
        sliding_scale=fitted_scale(projector, recommendation.quota_by_hunt),
        aim_as_growth=aim,
        cross_checks=cross_checks(known, estimates, draws, aim),
        learning=compare_rivals(fit, decision, recommendation),
        demography={name: Interval.of(values) for name, values in draws.items()},
        parameters=parameter_estimates(fit),
        series=_series_used(fit.model),
        fit=FitSummary(fit.mode.log_posterior, fit.mode.distance_left, fit.sample.effective_sets),
        notices=[
            *(doubt.notice for doubt in doubts),
            *recommendation_warnings(decision, recommendation),
            *_assumption_warnings(grades, recommendation),
            *notices,
        ],
        doubts=doubts,
        grades=grades,
        rule_curve=rule_curve(decision),
    )
    return advice, projector.draws


def _aim(decision: RuleCalculation, advised: Recommendation) -> GrowthAim:
    growth, objective = decision.growth_to(advised.aim, decision.next_count), decision.objective
    if objective.by_season is None or advised.aim_kind in ("no-change", "middle"):
        return GrowthAim(growth, 1, growth)
    years = objective.by_season - decision.projector.season
    edge = float(np.clip(advised.aim, *middle_third(objective)))
    return GrowthAim(growth, years, decision.growth_to(edge, objective.by_season) ** years)


def _count_data(inputs: Inputs) -> int:
    tables = (inputs.counts, inputs.age_ratios, inputs.harvests, inputs.rates)
    parts = [*(b.recovered for b in inputs.bandings), *(c.rates for c in inputs.correlated_rates)]
    covariates = sum(len(covariate.values) for covariate in inputs.covariates)
    return covariates + sum(map(len, tables)) + sum(map(len, parts))


def _series_used(model: Model) -> list[SeriesUsed]:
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


def _assumption_warnings(grades: Grades, advised: Recommendation) -> Iterator[Notice]:
    if grades.quota == "assumed":
        yield notice("quota_assumed")
        return
    for slug, birds in advised.quota_by_hunt.items():
        if birds and grades.hunts[slug] == "assumed":
            yield notice("share_assumed", hunt=slug, share=birds / advised.quota)
