"""The steps of the decision rule, for one population or for many replicates at once.

The advice and the closed loop both call these. Candidates lie along the first axis.
"""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from modelling.arrays import Array, Numbers
from modelling.inputs import Objective

LASTING = 3
"""A regulation is left unchanged only if this many seasons of it keep the median in the band.
Judged on one season, a closure is kept until the population has overshot, and the reverse."""

Places = NDArray[np.intp]
Flags = NDArray[np.bool_]


class Forecasts(Protocol):
    """Of the next count, under each candidate."""

    @property
    def medians(self) -> Array: ...

    def chance_below(self, count: float) -> Array: ...

    def distance_from(self, count: Numbers) -> Array: ...


def middle_of(objective: Objective) -> float:
    return (objective.low + objective.high) / 2


def nearest_in_middle(objective: Objective, count: Numbers) -> Array:
    """The point of the band's middle third that is nearest to `count`.

    Aiming at the very middle makes the quota chase every good and bad year.
    """
    third = (objective.high - objective.low) / 3
    return np.asarray(np.clip(count, objective.low + third, objective.high - third))


def holding(objective: Objective, present: Numbers, count: Numbers) -> Array:
    """The point nearest to `count` that is in the middle third, or between there and `present`."""
    near = nearest_in_middle(objective, count)
    return np.asarray(np.clip(count, np.minimum(near, present), np.maximum(near, present)))


def inside(objective: Objective, count: Numbers) -> Flags:
    return np.asarray((objective.low <= count) & (count <= objective.high))


def on_a_path(objective: Objective, present: Numbers, next_count: int) -> Flags:
    """Whether there is a later year by which to reach the objective, and a way to go."""
    return np.asarray(~inside(objective, present) & ((objective.by_season or 0) > next_count))


def fixed_rate_aim(
    objective: Objective, present: Numbers, last_count: int, next_count: int
) -> Array:
    """The next point of a constant yearly change, from the last count to the middle on time."""
    share = (next_count - last_count) / ((objective.by_season or next_count) - last_count)
    return np.asarray(present * (middle_of(objective) / present) ** share)


def change_limited(objective: Objective, birds: Numbers, previous: Numbers, most: Numbers) -> Array:
    """`previous` is last season's quota; one that is zero or NaN sets no limit."""
    if objective.max_quota_change is None:
        return np.asarray(birds)
    room = objective.max_quota_change * previous
    allowed = np.minimum(np.clip(birds, previous - room, previous + room), most)
    return np.where(previous > 0, allowed, birds)


class Candidates:
    """`in_force` is the place of last season's regulation, or -1 if it is not a candidate."""

    def __init__(self, objective: Objective, forecasts: Forecasts, in_force: Places) -> None:
        self.objective, self.forecasts = objective, forecasts
        places = np.arange(len(forecasts.medians)).reshape(-1, *[1] * in_force.ndim)
        self._in_force = places == in_force
        self._risks = forecasts.chance_below(objective.floor or 0.0)
        self.safe = self._risks <= objective.risk

    def stays(self, present: Numbers) -> Flags:
        """Whether the population is in the band, and likely to be next year with no change."""
        objective, below = self.objective, self.forecasts.chance_below
        within = below(objective.high) - below(objective.low)
        enough = np.minimum(0.5, np.where(self.safe, within, 0.0).max(axis=0))
        stays = self.safe & inside(objective, self.forecasts.medians) & (within >= enough)
        return np.asarray(inside(objective, present) & (stays & self._in_force).any(axis=0))

    def nearest(self, aim: Numbers) -> Places:
        """Least expected distance on the log scale; of two that tie, the one in force."""
        distances = self.forecasts.distance_from(aim) - 1e-12 * self._in_force
        nearest = np.where(self.safe, distances, np.inf).argmin(axis=0)
        least_risky = np.lexsort((-self.forecasts.medians, self._risks), axis=0)[0]
        return np.asarray(np.where(self.safe.any(axis=0), nearest, least_risky))
