"""One whole assessment: fit the model, project the candidates, and advise."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from modelling.arrays import Interval
from modelling.assessment import calendar, checks
from modelling.assessment.demography import demography
from modelling.assessment.fit import Settings, fit_model
from modelling.assessment.futures import Draws, Futures
from modelling.assessment.history import (
    ParameterEstimate,
    SeasonEstimate,
    history,
    parameter_estimates,
    present_count,
)
from modelling.assessment.model import LEAST_COUNTS, Model
from modelling.assessment.preparation import prepared
from modelling.assessment.schedule import effect_key
from modelling.cross_check import Aim, CrossCheck, cross_checks
from modelling.decision.options import Option
from modelling.decision.recommendation import Decision, Recommendation
from modelling.decision.sliding_scale import SlidingScale, fitted_scale
from modelling.inputs import Hunt, Inputs
from modelling.learning import Learning, learning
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
    """Whether data that should precede this decision are still awaited."""
    in_force: str
    """Last season's regulation."""
    hunts: tuple[Hunt, ...]
    """The inputs' hunts, and any that had to be supplied."""
    history: list[SeasonEstimate]
    options: list[Option]
    recommendation: Recommendation
    sliding_scale: SlidingScale
    aim_as_growth: Aim
    cross_checks: list[CrossCheck]
    learning: Learning
    demography: dict[str, Interval]
    """An ordinary year under the regulation in force: see `assessment.demography`."""
    parameters: list[ParameterEstimate]
    series: list[SeriesUsed]
    fit: FitSummary
    notices: list[Notice]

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
    inputs, notices = prepared(inputs)
    if not inputs.counts:
        raise NoAdvice(
            "too_few_counts", survey=inputs.objective.survey, number=0, needed=LEAST_COUNTS
        )
    if season is None:
        season = calendar.default_season(inputs)
    known = calendar.known_before(inputs, calendar.decision_time(season))
    model = Model(known, season)
    progress("fitting")
    fit = fit_model(model, settings or Settings())
    progress("projecting")
    estimates = history(fit)
    futures = Futures.of(fit)
    decision = Decision(futures, present_count(estimates))
    recommendation = decision.recommend()
    draws, aim = demography(futures), _aim(decision, recommendation)

    notices += [*model.data.notices, *checks.missing_data(model), *checks.doubts(fit)]
    if later := _size(inputs) - _size(known):
        notices.append(notice("later_data_unused", number=later, season=season))
    advice = Advice(
        season=season,
        provisional=any(n.code in checks.AWAITED for n in notices),
        in_force=decision.in_force,
        hunts=inputs.hunts,
        history=estimates,
        options=decision.options,
        recommendation=recommendation,
        sliding_scale=fitted_scale(futures, recommendation.quota_by_hunt),
        aim_as_growth=aim,
        cross_checks=cross_checks(known, estimates, draws, aim),
        learning=learning(fit, decision, recommendation),
        demography={name: Interval.of(values) for name, values in draws.items()},
        parameters=parameter_estimates(fit),
        series=_series(model),
        fit=FitSummary(fit.mode.log_posterior, fit.mode.distance_left, fit.sample.effective_sets),
        notices=[*_cautions(model, decision, recommendation), *notices],
    )
    return advice, futures.draws


def _aim(decision: Decision, advised: Recommendation) -> Aim:
    growth, objective = decision.growth_to(advised.aim, decision.next_count), decision.objective
    if objective.by_season is None or advised.aim_kind in ("no-change", "hold", "middle"):
        return Aim(growth, 1, growth)
    years = objective.by_season - decision.futures.season
    middle = (objective.low + objective.high) / 2
    return Aim(growth, years, decision.growth_to(middle, objective.by_season) ** years)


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


def _cautions(model: Model, decision: Decision, advised: Recommendation) -> Iterator[Notice]:
    objective = model.inputs.objective
    if advised.shortfall:
        yield notice("shortfall", birds=advised.shortfall, most=advised.quota - advised.shortfall)
    if advised.quota_limit != "none":
        yield notice(f"quota_limit_{advised.quota_limit}")
    for slug in advised.tied_with:
        yield notice("close_call", regulation=slug)
    if not advised.within_risk:
        yield notice("no_safe_candidate")
    deadline = objective.by_season
    if not decision.inside and deadline is not None and deadline < decision.next_count:
        yield notice("deadline_passed", survey=objective.survey, season=deadline)
    if objective.max_quota_change is not None and not model.inputs.previous_quota:
        yield notice("no_previous_quota")
    regulation = next(r for r in model.inputs.regulations if r.slug == advised.regulation)
    keys = [effect_key(regulation, hunt) for hunt in model.inputs.hunts]
    if any(key in model.priors and key not in model.fitted for key in keys):
        yield notice("regulation_untried", regulation=regulation.slug)
