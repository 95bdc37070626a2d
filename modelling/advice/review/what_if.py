"""Other plans, other years and other aims, on the draws of a finished assessment."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from modelling.arrays import Array, Interval
from modelling.fit.projection import Draws, HarvestPlan, ProjectedCount, Projector
from modelling.inputs import Inputs, Objective
from modelling.model import calendar
from modelling.model.population import Model
from modelling.model.preparation import prepare_inputs

OUTLOOK_YEARS = 10
_RARE = 0.05  # a failed or a good year is one in twenty
_NEAR_CEILING = 0.999

TableCase = Literal["low", "middle", "high", "failed", "good"]


@dataclass(frozen=True)
class CountOutlook:
    """A count to come, and its chances against the objective."""

    count: Interval
    p_below: float
    p_within: float
    p_above: float

    @classmethod
    def of(cls, outcome: ProjectedCount, objective: Objective) -> "CountOutlook":
        below, not_above = outcome.chance_below(objective.low), outcome.chance_below(objective.high)
        return cls(outcome.count, below, not_above - below, 1 - not_above)


@dataclass(frozen=True)
class WhatIf:
    """What follows from one plan."""

    harvest: Interval
    """This season's harvest. It falls short of a plan that asks for more birds than there are."""
    share_young: Interval
    outlook: dict[int, CountOutlook]
    """Each later count by its season, with the plan repeated every year."""


@dataclass(frozen=True)
class DecisionTable:
    """The next count under each candidate, in each of five states of the population."""

    cases: dict[TableCase, float]
    """Birds on 1 May in a low, middle and high population; the share of young in the others."""
    rows: dict[str, dict[TableCase, CountOutlook]]
    """The next count, by candidate and case."""


def restore_projector(
    inputs: Inputs, season: int, draws: Draws, objective: Objective | None = None
) -> Projector:
    """Rebuild an assessment's projector from its stored draws, with no refit.

    Rates and bands are left out, since the draws already reflect them.
    """
    known = calendar.known_at_decision(prepare_inputs(inputs)[0], season)
    known = replace(known, rates=(), correlated_rates=(), bandings=())
    return Projector(Model(replace(known, objective=objective or known.objective), season), draws)


def _odds_of_young(projector: Projector, state: Array) -> Array:
    model, values = projector.model, projector.values
    flight = model.regulated_year(values, state, projector.season).flight
    return np.asarray(flight.young / flight.adults)


def _odds_at_ceiling(projector: Projector) -> Array:
    state = projector.state.copy()
    state[projector.model.productivity + 1] = 50
    return _odds_of_young(projector, state)


def max_share_young(projector: Projector) -> float:
    """Return the share of the autumn flight that would be young if every egg fledged."""
    odds = float(np.median(_odds_at_ceiling(projector)))
    return odds / (1 + odds)


def with_young(projector: Projector, share: float) -> Projector:
    """Return a projector in which this autumn's flight has this share of young."""
    state, model = projector.state.copy(), projector.model
    success = np.clip(share / (1 - share) / _odds_at_ceiling(projector), 1e-9, _NEAR_CEILING)
    level = model.breeding_level(projector.values, state)
    state[model.productivity + 1] = np.log(success / (1 - success)) - level
    return Projector(model, replace(projector.draws, state=state))


def project_plan(projector: Projector, plan: HarvestPlan) -> WhatIf:
    """Project a plan that is repeated for `OUTLOOK_YEARS`."""
    outcomes = projector.outlook(plan, projector.season + OUTLOOK_YEARS)
    year, objective = outcomes[projector.season + 1].first_year, projector.model.inputs.objective
    return WhatIf(
        Interval.of(year.total_harvest.total),
        Interval.of(year.flight.share_young),
        {season: CountOutlook.of(outcome, objective) for season, outcome in outcomes.items()},
    )


def decision_table(projector: Projector) -> DecisionTable:
    """Project each candidate for a low, middle and high population, and a failed and a good year.

    Low, middle and high are the lowest quarter, middle half and highest quarter of the draws. They
    are ranked in the survey's units, in which the objective is stated.
    """
    model, season = projector.model, projector.season
    size = np.exp(projector.state[0]) * model.coverage(projector.values, model.survey, season)
    if model.survey.timing == "spring":
        size = projector.outcome(None, season).expected
    low, high = np.quantile(size, [0.25, 0.75])
    parts: dict[TableCase, NDArray[np.bool_]] = {
        "low": size <= low,
        "middle": (size >= low) & (size <= high),
        "high": size >= high,
    }
    cases = {
        case: float(np.exp(np.median(projector.state[0, part]))) for case, part in parts.items()
    }

    any_year = projector.state.copy()
    spread = model.noise(projector.values, season + OUTLOOK_YEARS)[model.productivity + 1]
    deviations = np.random.default_rng([projector.draws.seed, 4]).standard_normal(len(size))
    any_year[model.productivity + 1] = spread * deviations
    odds = np.quantile(_odds_of_young(projector, any_year), [_RARE, 1 - _RARE])
    shares: dict[TableCase, float] = {
        "failed": odds[0] / (1 + odds[0]),
        "good": odds[1] / (1 + odds[1]),
    }
    years = {case: with_young(projector, share) for case, share in shares.items()}

    rows = {}
    for regulation in (r for r in model.inputs.regulations if r.candidate):
        whole = projector.outcome(regulation, season + 1)
        outcomes = {
            case: replace(whole, expected=whole.expected[part], error=whole.error[part])
            for case, part in parts.items()
        } | {case: year.outcome(regulation, season + 1) for case, year in years.items()}
        rows[regulation.slug] = {
            case: CountOutlook.of(outcome, model.inputs.objective)
            for case, outcome in outcomes.items()
        }
    return DecisionTable(cases | {case: float(share) for case, share in shares.items()}, rows)
