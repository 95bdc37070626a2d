"""The autumn and spring harvests that have one effect on long-term growth (Francis 2000).

Francis matches the growth rates of two harvests repeated for ever. A quota is for one season, so
here the match is on what that season leaves: the population's total reproductive value, to which
its size in the far future is proportional. At a stable age structure the two agree.
"""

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


def sliding_scale(season: Season, autumn: float, spring: float) -> SlidingScale:
    """The pairs worth as much as `autumn` birds in autumn and winter with `spring` in spring."""
    flock = replace(season.flock, numbers=season.flock.numbers[:, None, :])
    in_spring = np.array([timing == "spring" for timing in season.conditions.timings])
    sides = np.where(in_spring, season.weights[in_spring].sum(), season.weights[~in_spring].sum())
    worth = reproductive_values(projection(season.later_conditions, season.later_hazards)[0]).T

    def value(autumn: Numbers, spring: Numbers) -> Array:
        birds = [
            w * (spring if late else autumn)
            for w, late in zip(season.weights / sides, in_spring, strict=True)
        ]
        left = run_year(flock, season.conditions, Take(birds)).end
        # Mate loss shows only in the next summer's young, so the value is read a year on.
        later = run_year(left, season.later_conditions, season.later_hazards).end.numbers
        return np.asarray((worth[:, None, :] * later).sum(axis=0))

    nothing = Take([0.0] * len(in_spring))
    flight = run_year(flock, season.conditions, nothing).flight.total
    most = flight * season.conditions.retrieval

    def all_in_autumn(target: Array) -> Array:
        return harvest_for(lambda birds: value(birds, 0.0), target, most)

    least = _LEAST_RATE * float(np.median(flight))
    target = value(autumn, spring)
    reference = target if autumn + spring >= least else value(least, 0.0)
    all_in_spring = harvest_for(lambda birds: value(0.0, birds), reference, most)
    impact = Interval.of(all_in_autumn(value(0.0, all_in_spring)) / all_in_spring)
    if autumn + spring == 0:
        return SlidingScale(impact, [ScalePoint(0.0, Interval(0.0, 0.0, 0.0))])

    end = float(np.median(all_in_autumn(target))) if spring else autumn
    autumns = np.linspace(0.0, max(end, autumn), _POINTS)
    autumns = np.union1d(autumns[np.abs(autumns - autumn) > 0.02 * end], [0.0, autumn, autumns[-1]])
    springs = harvest_for(lambda birds: value(autumns[:, None], birds), target, most)
    points = [ScalePoint(float(a), Interval.of(s)) for a, s in zip(autumns, springs, strict=True)]
    return SlidingScale(impact, points)


def fitted_scale(futures: Futures, quota_by_hunt: dict[str, float]) -> SlidingScale:
    """The scale through a split quota, with later years hunted as the last one was."""
    model = futures.model
    values, state = futures.thinned(_DRAWS)
    ordinary = model.ordinary(state)
    in_force = model.schedule.regulation(futures.season - 1)
    later = model.year(values, ordinary, model.hazards(values, ordinary, futures.season, in_force))

    birds = np.array([quota_by_hunt[hunt.slug] for hunt in model.inputs.hunts])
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
    return sliding_scale(season, autumn, spring)
