"""The corridor rule, for one population or for many replicates at once.

The next count must lie in a corridor that leads to the objective, and nothing changes while it
would do so anyway. Counts are in the units of the objective's survey, and candidates lie along the
first axis.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from modelling.arrays import Array, Numbers
from modelling.inputs import Objective

DEFAULT_YEARS = 2
"""The years in which the corridor reaches the objective, where no date is set or it has passed."""

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


class HarvestResponse(Protocol):
    """How the count responds to a total harvest that is split in one way and taken every season."""

    def next_count(self, birds: Numbers) -> Numbers:
        """Return the median next count after this harvest."""

    def reaching(self, count: Numbers, count_season: int) -> Numbers:
        """Return the harvest that puts the median count of `count_season` nearest to `count`."""

    def within_risk(self, birds: Numbers) -> Numbers:
        """Return `birds`, or as many as keep to the accepted risk."""


class Forecasts(Protocol):
    """Forecasts of the next count under each candidate regulation."""

    medians: Array
    risks: Array
    """Each candidate's probability of a count under the floor."""
    closed: Flags
    """Whether a candidate closes every hunt."""
    unchanged: Numbers
    """The median if the regulation in force stays."""

    def harvests(self, blend: Array) -> HarvestResponse:
        """Return the response to harvests split as the candidates' are, with these weights."""


@dataclass(frozen=True)
class RuleState:
    """Where a population stands when its season is decided."""

    present: Numbers
    """The estimate at the last count before the hunts."""
    last_count: int
    """The season of that count."""
    next_count: int
    """The season of the first count after all of this season's hunts."""
    in_force: Indices
    """The index of last season's regulation among the candidates, or -1 if it is not one."""
    was_closed: Flags
    previous_quota: Numbers
    """The quota of the last open season; 0 sets no limit."""
    peak: Numbers
    """The highest of the earlier counts, each less `max_decline` for every year since."""


@dataclass(frozen=True)
class RuleResult:
    """What the rule decided, with the figure from each step."""

    low: Array
    high: Array
    """With `low`, the edges of the corridor."""
    least: Array
    """The lowest next count that `max_decline` allows."""
    aim_before_limits: Array
    """The aim before the limits."""
    unlimited: Array
    """The harvest that meets `aim_before_limits`."""
    change_limited: Array
    """The harvest after the limit on change."""
    allowable: Array
    """The harvest after the limits on change and on risk."""
    aim: Array
    """The median next count after the allowable harvest."""
    safe: Flags
    """Whether each candidate keeps to the accepted risk."""
    choice: Indices
    """The index of the chosen candidate."""
    quota: Array
    blend: Array
    """The weights of the candidates' splits, with which the harvests were worked out."""


def decide(objective: Objective, position: RuleState, forecasts: Forecasts) -> RuleResult:
    """Find the allowable harvest, limit it, choose the regulation, set the quota."""
    least = _min_next_count(objective, position)

    def aim_between(low: Array, high: Array) -> Array:
        return np.asarray(np.maximum(np.clip(forecasts.unchanged, low, high), least))

    low, high = (_by_fixed_rate(objective, position, edge) for edge in middle_third(objective))
    blend = _blend(forecasts, aim_between(low, high))
    harvests = forecasts.harvests(blend)
    if objective.path == "fixed-number" and has_deadline(objective, position):
        low, high = _by_fixed_number(objective, position, harvests, low)
    aim_before_limits = aim_between(low, high)

    unlimited = np.asarray(harvests.reaching(aim_before_limits, position.next_count))
    change_limited = _limit_change(objective, position, harvests, unlimited, least)
    allowable = (
        np.asarray(harvests.within_risk(change_limited)) if objective.floor else change_limited
    )
    limited = allowable != unlimited
    aim = (
        np.where(limited, harvests.next_count(allowable), aim_before_limits)
        if limited.any()
        else aim_before_limits
    )

    safe = forecasts.risks <= objective.risk
    places = np.arange(len(safe)).reshape(-1, *[1] * aim.ndim)
    distances = np.abs(np.log(forecasts.medians / aim)) - 1e-9 * (places == position.in_force)
    least_risky = np.lexsort((distances, -forecasts.medians, forecasts.risks), axis=0)[0]
    choice = np.where(safe.any(axis=0), np.where(safe, distances, np.inf).argmin(0), least_risky)
    quota = np.where(forecasts.closed[choice], 0.0, allowable)
    return RuleResult(
        low,
        high,
        least,
        aim_before_limits,
        unlimited,
        change_limited,
        allowable,
        aim,
        safe,
        choice,
        quota,
        blend,
    )


def middle_third(objective: Objective) -> tuple[float, float]:
    """Return the ends of the objective's middle third.

    Aiming at the very middle would make the quota chase every good and bad year.
    """
    third = (objective.high - objective.low) / 3
    return objective.low + third, objective.high - third


def has_deadline(objective: Objective, position: RuleState) -> bool:
    return (objective.by_season or 0) >= position.next_count


def years_left(objective: Objective, position: RuleState) -> int:
    """Return the years from the last count in which to reach the objective."""
    if objective.by_season and has_deadline(objective, position):
        return objective.by_season - position.last_count
    return DEFAULT_YEARS


def _min_next_count(objective: Objective, position: RuleState) -> Array:
    """Return the lowest next count that `max_decline` allows.

    The fall is reckoned from the present and, short of the objective, from every earlier count. So
    a far date is no licence to hunt after a die-off.
    """
    left = (1 - objective.max_decline) ** (position.next_count - position.last_count)
    regained = np.minimum(left * position.peak, middle_third(objective)[0])
    return np.asarray(np.maximum(left * position.present, regained))


def _by_fixed_rate(objective: Objective, position: RuleState, edge: float) -> Array:
    share = (position.next_count - position.last_count) / years_left(objective, position)
    return np.asarray(position.present * (edge / position.present) ** share)


def _by_fixed_number(
    objective: Objective, position: RuleState, harvests: HarvestResponse, low_by_rate: Array
) -> tuple[Array, Array]:
    """Return the next counts under the constant harvests that reach each edge on time.

    Where even no harvest does, the corridor is left above the next count, so that the miss is seen.
    """
    deadline = position.last_count + years_left(objective, position)
    most, least = (harvests.reaching(edge, deadline) for edge in middle_third(objective))
    low, high = np.asarray(harvests.next_count(most)), np.asarray(harvests.next_count(least))
    low = np.where(np.asarray(most) > 0, low, np.maximum(low, low_by_rate))
    return low, np.maximum(low, high)


def _blend(forecasts: Forecasts, aim: Array) -> Array:
    """Return weights on the open candidates either side of the aim, with more on the nearer.

    A spring bird costs more than an autumn one. With the split of the chosen candidate alone, the
    allowable harvest would jump wherever the choice did.
    """
    closed = forecasts.closed.reshape(-1, *[1] * aim.ndim)
    gaps = np.where(closed & ~closed.all(), np.nan, np.log(forecasts.medians / aim))
    weights = np.zeros_like(gaps)
    for side in (np.where(gaps >= 0, gaps, np.inf), np.where(gaps < 0, -gaps, np.inf)):
        nearest = side == side.min(axis=0)
        weights += nearest / nearest.sum(axis=0) / np.maximum(side, 1e-12)
    return np.asarray(weights / weights.sum(axis=0))


def _limit_change(
    objective: Objective, position: RuleState, harvests: HarvestResponse, birds: Array, least: Array
) -> Array:
    """Keep `birds` within the limit on change from the previous quota.

    The limit holds a quota up only while that is harmless: not after a closure, not so far that the
    next count is under `least`, and not while a sudden fall that left the population short of the
    objective is still to be made good.
    """
    previous = np.asarray(position.previous_quota)
    if objective.max_quota_change is None or not previous.any():
        return birds
    room = objective.max_quota_change * previous
    held_up = np.where(position.was_closed, 0.0, previous - room)
    if (held_up > birds).any():
        lowest = np.maximum(least, np.minimum(position.peak, objective.low))
        held_up = np.minimum(held_up, harvests.reaching(lowest, position.next_count))
    return np.where(previous > 0, np.clip(birds, held_up, previous + room), birds)
