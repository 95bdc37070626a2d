"""The autumn and spring harvests that have one effect on long-term growth (Francis 2000).

Francis matches the growth rates of two harvests repeated for ever. A quota is for one season, so
here the match is on what that season leaves: the population's total reproductive value, to which
its size in the far future is proportional. At a stable age structure the two agree.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from modelling.arrays import Array, Interval, Numbers
from modelling.assessment.futures import Futures
from modelling.cycle import Conditions, Flock, Hazards, Take, projection, run_year
from modelling.decision.quota import usual_hazards
from modelling.matrix import reproductive_values
from modelling.solving import harvest_for

_POINTS = 11
_DRAWS = 500
_LEAST_RATE = 0.01  # of the autumn flight: the harvest at which a smaller quota's impact is taken


@dataclass(frozen=True)
class ScalePoint:
    autumn: float
    spring: Interval


@dataclass(frozen=True)
class SlidingScale:
    spring_impact: Interval
    """Autumn birds that have the effect of one spring bird."""
    points: list[ScalePoint]


@dataclass(frozen=True)
class Season:
    """Draws of this season and of the ordinary years after it. Numbers are (ages, draws)."""

    flock: Flock
    conditions: Conditions
    later_conditions: Conditions
    later_hazards: Hazards
    weights: Array
    """How each side's harvest divides among its hunts."""


class Effect:
    """What a season's harvests leave, draw by draw."""

    def __init__(self, season: Season) -> None:
        self.season = season
        self.flock = replace(season.flock, numbers=season.flock.numbers[:, None, :])
        self.in_spring = np.array([timing == "spring" for timing in season.conditions.timings])
        weights, late = season.weights, self.in_spring
        self.shares = weights / np.where(late, weights[late].sum(), weights[~late].sum())
        """Of each hunt, in its side."""
        later = projection(season.later_conditions, season.later_hazards)[0]
        self._worth = reproductive_values(later).T[:, None, :]
        self.flight = run_year(self.flock, season.conditions, Take([0.0] * len(late))).flight.total
        self.most = self.flight * season.conditions.retrieval

    def by_hunt(self, autumn: Numbers, spring: Numbers) -> list[Numbers]:
        sides = zip(self.shares, self.in_spring, strict=True)
        return [share * (spring if late else autumn) for share, late in sides]

    def value(self, autumn: Numbers, spring: Numbers) -> Array:
        season = self.season
        left = run_year(self.flock, season.conditions, Take(self.by_hunt(autumn, spring))).end
        # Mate loss shows only in the next summer's young, so the value is read a year on.
        later = run_year(left, season.later_conditions, season.later_hazards).end.numbers
        return np.asarray((self._worth * later).sum(axis=0))

    def all_in_autumn(self, target: Array) -> Array:
        return harvest_for(lambda birds: self.value(birds, 0.0), target, self.most)

    def spring_after(self, autumn: Numbers, target: Array) -> Array:
        return harvest_for(lambda birds: self.value(autumn, birds), target, self.most)


def sliding_scale(season: Season, autumn: float, spring: float) -> SlidingScale:
    """The pairs worth as much as `autumn` birds in autumn and winter with `spring` in spring."""
    effect = Effect(season)
    least = _LEAST_RATE * float(np.median(effect.flight))
    target = effect.value(autumn, spring)
    reference = target if autumn + spring >= least else effect.value(least, 0.0)
    all_in_spring = effect.spring_after(0.0, reference)
    impact = Interval.of(effect.all_in_autumn(effect.value(0.0, all_in_spring)) / all_in_spring)
    if autumn + spring == 0:
        return SlidingScale(impact, [ScalePoint(0.0, Interval(0.0, 0.0, 0.0))])

    end = float(np.median(effect.all_in_autumn(target))) if spring else autumn
    autumns = np.linspace(0.0, max(end, autumn), _POINTS)
    autumns = np.union1d(autumns[np.abs(autumns - autumn) > 0.02 * end], [0.0, autumn, autumns[-1]])
    springs = effect.spring_after(autumns[:, None], target)
    points = [ScalePoint(float(a), Interval.of(s)) for a, s in zip(autumns, springs, strict=True)]
    # The scale ends at the median of the draws' own ends, where half of them leave nothing.
    points[-1] = replace(points[-1], spring=Interval(0.0, 0.0, points[-1].spring.high))
    return SlidingScale(impact, points)


def fitted_scale(futures: Futures, quota_by_hunt: Mapping[str, float]) -> SlidingScale:
    return sliding_scale(*fitted_season(futures, quota_by_hunt))


def fitted_season(futures: Futures, by_hunt: Mapping[str, float]) -> tuple[Season, float, float]:
    """With later years hunted as the last one was; and the birds of autumn, and of spring."""
    model = futures.model
    values, state = futures.thinned(_DRAWS)
    ordinary = model.ordinary(state)
    in_force = model.schedule.regulation(futures.season - 1)
    later = model.year(values, ordinary, model.hazards(values, ordinary, futures.season, in_force))

    birds = np.array([by_hunt.get(hunt.slug, 0.0) for hunt in model.inputs.hunts])
    in_spring = np.array([hunt.timing == "spring" for hunt in model.inputs.hunts])
    autumn, spring = float(birds[~in_spring].sum()), float(birds[in_spring].sum())
    weights = np.where(np.where(in_spring, spring, autumn) > 0, birds, usual_hazards(futures))
    season = Season(
        model.flock(state),
        model.conditions(values, state),
        later.conditions,
        Hazards(later.hazards),
        weights,
    )
    return season, autumn, spring
