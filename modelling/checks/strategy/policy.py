"""The policy table: the best regulation for each count and percent young, looking far ahead."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from modelling.arrays import Array
from modelling.checks.strategy.dynamic_programming import best_policy, grid_probabilities
from modelling.checks.strategy.stock import Choice, Stock
from modelling.inputs import Objective
from modelling.model.cycle import run_year

DISCOUNT = 0.95
_DRAWS = 300
_COUNTS = 81
_BEYOND = 2.5  # the grid passes the objective and the present count by this factor
_SETTLING = 8  # ordinary years, in which today's ages give way to the usual ones


@dataclass(frozen=True)
class Policy:
    """The best regulation for each count and share of young."""

    counts: list[float]
    """The table's rows: the estimate of the last count before the hunts."""
    young: list[float]
    """The table's columns: the share of young in the autumn flight."""
    usual_young: float
    regulations: list[str]
    """The candidates' slugs, from the lightest harvest to the heaviest."""
    best: list[list[int]]
    """An index into `regulations`, for each count and then each share of young."""

    def choice(self, count: Array, young: Array) -> Choice:
        """Return the regulation in the nearest cell."""
        row = np.abs(np.log(count)[..., None] - np.log(self.counts)).argmin(axis=-1)
        column = np.abs(young[..., None] - self.young).argmin(axis=-1)
        return np.asarray(np.array(self.best)[row, column])


def yearly_cost(objective: Objective, count: Array) -> Array:
    """Return a count's cost: 1 outside the objective, plus its log distance from the middle."""
    outside = (count < objective.low) | (count > objective.high)
    return np.asarray(outside + np.abs(np.log(count / objective.middle)))


def policy_table(stock: Stock, present: float, count_error: float) -> Policy:
    """Find the policy with the least discounted cost, by stochastic dynamic programming."""
    objective = stock.objective
    ends = (objective.low or objective.high / 4, objective.high, present)
    counts = np.geomspace(min(ends) / _BEYOND, max(ends) * _BEYOND, _COUNTS)
    year = _AnyYear(stock)
    drawn_young = year.young(counts)
    usual = year.young(np.array([objective.middle]))
    young = _round_shares(*np.quantile(usual, [0.025, 0.975]))

    ahead = np.stack([year.next_counts(count, young) for count in counts], axis=1)
    costs = yearly_cost(objective, ahead).mean(axis=-1)
    if objective.floor:
        risks = ndtr(np.log(objective.floor / ahead) / count_error).mean(axis=-1)
        costs[risks > np.maximum(objective.risk, risks.min(axis=0))] = np.inf
    # (candidates, counts, young) to (next count, next young), each pair then taken as one state
    chances = grid_probabilities(np.log(ahead), np.log(counts))[..., None] * grid_probabilities(
        drawn_young, young
    )
    states = len(counts) * len(young)
    best, _ = best_policy(chances.reshape(-1, states, states), costs.reshape(-1, states), DISCOUNT)
    return Policy(
        counts.tolist(),
        young.tolist(),
        float(np.median(usual)),
        [regulation.slug for regulation in stock.candidates],
        best.reshape(len(counts), len(young)).tolist(),
    )


def _round_shares(low: float, high: float) -> Array:
    step = next(step for step in (0.02, 0.05, 0.1) if high - low <= 8 * step or step == 0.1)
    first = np.floor(low / step)
    return np.asarray(np.round(step * np.arange(first, max(first + 1, round(high / step)) + 1), 2))


class _AnyYear:
    """Draws of a year to come, with the usual ages, which can be given any size and any young.

    The draws keep their spread about the count, so the table allows for not knowing it exactly.
    """

    def __init__(self, stock: Stock) -> None:
        self.stock, model = stock, stock.model
        self.season = stock.season + 1
        values, drawn = stock.some_draws(_DRAWS, 3)
        self.values = values
        state = model.ordinary(drawn)
        for _ in range(_SETTLING):
            state = model.next_state(state, stock.year(values, state, self.season, stock.in_force))
            state[0] = drawn[0]
        ordinary = stock.year(values, state, self.season, stock.in_force)
        on_1_may = ordinary.end if stock.counted_in_winter else ordinary.start
        self.counted = stock.count(values, ordinary, self.season) / on_1_may.numbers.sum(axis=0)
        """The last count before a season's hunts, per bird alive on its 1 May."""
        normals = stock.rng(4).standard_normal(state.shape)
        self.state = state + stock.noise(values, self.season, normals)
        self.state[0] -= np.log(np.median(np.exp(drawn[0]) * self.counted))

    def _sized(self, counts: Array) -> Array:
        state = np.repeat(self.state[:, None, :], len(counts), axis=1)
        state[0] += np.log(counts)[:, None]
        return state

    def young(self, counts: Array) -> Array:
        """Return the share of young at each size: (counts, draws)."""
        stock = self.stock
        year = stock.year(self.values, self._sized(counts), self.season, stock.in_force)
        return year.flight.share_young

    def next_counts(self, count: float, young: Array) -> Array:
        """Return the next count: (candidates, shares of young, draws)."""
        stock, values, state = self.stock, self.values, self._sized(np.full(len(young), count))
        drawn = stock.year(values, state, self.season, stock.in_force)
        boost = (young / (1 - young))[:, None] * drawn.flight.adults / drawn.flight.young
        conditions = replace(drawn.conditions, productivity=drawn.conditions.productivity * boost)
        ends = [
            run_year(
                drawn.start, conditions, stock.model.hazards(values, state, self.season, r)
            ).end
            for r in stock.candidates
        ]
        return np.array([end.numbers.sum(axis=0) * self.counted for end in ends])
