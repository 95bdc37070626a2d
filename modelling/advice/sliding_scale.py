"""The autumn and spring harvests that have one effect on long-term growth (Francis 2000).

Francis matches the growth rates of two harvests repeated for ever. A quota is for one season, so
here the match is on what that season leaves: the population's total reproductive value, to which
its size in the far future is proportional. At a stable age structure the two agree.
"""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, replace
from functools import cached_property, partial

import numpy as np

from modelling.advice.quota import max_harvest_by_hunt, safe_harvest, usual_hazards
from modelling.arrays import Array, Interval, Numbers
from modelling.fit.projection import Projector
from modelling.matrix import reproductive_values
from modelling.model.cycle import Conditions, FixedHarvest, Flock, Hazards, projection, run_year
from modelling.solving import harvest_for

SOLVER_TOLERANCE = 1e-5
"""The relative precision of the search for a harvest."""

_POINTS = 11
_DRAWS = 500
_MIN_RATE = 0.01  # of the autumn flight: the harvest at which a smaller quota's impact is taken


@dataclass(frozen=True)
class ScalePoint:
    """An autumn and winter harvest, and the spring harvest that it leaves, in birds."""

    autumn: float
    spring: Interval


@dataclass(frozen=True)
class SlidingScale:
    """Pairs of autumn and spring harvests that have the same long-term effect as the quota."""

    spring_impact: Interval
    """Autumn birds that have the effect of one spring bird."""
    points: list[ScalePoint]


@dataclass(frozen=True)
class SeasonDraws:
    """Draws of this season and of the ordinary years after it. Numbers are (ages, draws)."""

    flock: Flock
    conditions: Conditions
    later_conditions: Conditions
    later_hazards: Hazards
    weights: Array
    """Each hunt's weight in the harvest of its side: autumn and winter, or spring."""


class HarvestEffect:
    """The reproductive value that a season's harvests leave, draw by draw."""

    def __init__(self, season: SeasonDraws) -> None:
        self.season = season
        self.flock = replace(season.flock, numbers=season.flock.numbers[:, None, :])
        self.in_spring = np.array([timing == "spring" for timing in season.conditions.timings])
        weights, late = season.weights, self.in_spring
        self.shares = weights / np.where(late, weights[late].sum(), weights[~late].sum())
        """Each hunt's share of the harvest of its side."""
        later = projection(season.later_conditions, season.later_hazards)[0]
        self._worth = reproductive_values(later).T[:, None, :]
        self.flight = run_year(
            self.flock, season.conditions, FixedHarvest([0.0] * len(late))
        ).flight.total
        self.most = self.flight * season.conditions.retrieval

    def by_hunt(self, autumn: Numbers, spring: Numbers) -> list[Numbers]:
        sides = zip(self.shares, self.in_spring, strict=True)
        return [share * (spring if late else autumn) for share, late in sides]

    def value(self, autumn: Numbers, spring: Numbers) -> Array:
        season = self.season
        left = run_year(
            self.flock, season.conditions, FixedHarvest(self.by_hunt(autumn, spring))
        ).end
        # Mate loss shows only in the next summer's young, so the value is read a year on.
        later = run_year(left, season.later_conditions, season.later_hazards).end.numbers
        return np.asarray((self._worth * later).sum(axis=0))

    def autumn_before(self, spring: float, target: Array) -> Array:
        return harvest_for(lambda birds: self.value(birds, spring), target, self.most)

    def spring_after(self, autumn: Numbers, target: Array) -> Array:
        return harvest_for(lambda birds: self.value(autumn, birds), target, self.most)


class TradeOff:
    """The harvests with the same effect as `autumn` birds in autumn and `spring` in spring."""

    def __init__(self, season: SeasonDraws, autumn: float, spring: float) -> None:
        self.effect, self.autumn, self.spring = HarvestEffect(season), autumn, spring
        self.target = self.effect.value(autumn, spring)

    def springs_after(self, autumns: Array, errors: Numbers = 0.0) -> list[Interval]:
        """Return the spring harvest left by each autumn harvest, whose `errors` are by draw."""
        springs = self.effect.spring_after(np.maximum(autumns[:, None] + errors, 0), self.target)
        spent = (1 - SOLVER_TOLERANCE) * self.end
        # The scale ends at the median of the draws' own ends, where half of them leave nothing.
        return [
            replace(Interval.of(s), median=0.0, low=0.0) if a >= spent else Interval.of(s)
            for a, s in zip(autumns, springs, strict=True)
        ]

    @cached_property
    def end(self) -> float:
        """The autumn harvest that leaves nothing for spring."""
        return self._end()

    def _end(self) -> float:
        return float(np.median(self.effect.autumn_before(0.0, self.target)))

    def offered(self) -> tuple[float, float]:
        """Return the least and the greatest autumn harvest on the scale."""
        return 0.0, max(self.end, self.autumn) if self.spring else self.autumn

    def scale(self) -> SlidingScale:
        effect = self.effect
        least = _MIN_RATE * float(np.median(effect.flight))
        reference = self.target if self.autumn + self.spring >= least else effect.value(least, 0.0)
        all_in_spring = effect.spring_after(0.0, reference)
        all_in_autumn = effect.autumn_before(0.0, effect.value(0.0, all_in_spring))
        impact = Interval.of(all_in_autumn / all_in_spring)
        if self.autumn + self.spring == 0:
            return SlidingScale(impact, [ScalePoint(0.0, Interval(0.0, 0.0, 0.0))])
        first, last = self.offered()
        autumns = np.linspace(first, last, _POINTS)
        apart = np.abs(autumns - self.autumn) > 0.02 * (last - first)
        autumns = np.union1d(autumns[apart], [first, self.autumn, last])
        springs = self.springs_after(autumns)
        return SlidingScale(impact, list(map(ScalePoint, autumns.tolist(), springs)))


class FittedTradeOff(TradeOff):
    """The trade-off for an assessed population, within the accepted risk.

    If a manager has adopted a riskier quota, its own risk is the limit. The scale has the splits
    that each hunt can reach, and always the quota's own.
    """

    def __init__(
        self,
        projector: Projector,
        quota: Mapping[str, float],
        worth: "FittedTradeOff | None" = None,
    ) -> None:
        """Build the trade-off that has the effect of `quota`, in birds by hunt.

        With `worth`, match that trade-off's effect; `quota` then gives only each side's split.
        """
        super().__init__(*fitted_season(projector, quota))
        self.projector, effect, objective = projector, self.effect, projector.model.inputs.objective
        own = projector.outcome(
            FixedHarvest(effect.by_hunt(self.autumn, self.spring)), projector.season + 1
        )
        self._risk = max(objective.risk, own.chance_below(objective.floor or 0.0))
        if worth:
            self.target, self._risk = worth.target, worth._risk
        room = max_harvest_by_hunt(projector) / np.maximum(effect.shares, 1e-12)
        self._most_in_autumn = max(float(room[~effect.in_spring].min()), self.autumn)
        self._most_in_spring = max(float(room[effect.in_spring].min()), self.spring)

    def springs_after(self, autumns: Array, errors: Numbers = 0.0) -> list[Interval]:
        limited = []
        for autumn, spring in zip(autumns, super().springs_after(autumns, errors), strict=True):
            by_hunt = partial(self.effect.by_hunt, autumn)
            most = safe_harvest(self.projector, by_hunt, spring.high, self._risk)
            limited.append(Interval(*(min(birds, most) for birds in astuple(spring))))
        return limited

    def _end(self) -> float:
        by_hunt = partial(self.effect.by_hunt, spring=0)
        return safe_harvest(self.projector, by_hunt, super()._end(), self._risk)

    def offered(self) -> tuple[float, float]:
        first = float(np.median(self.effect.autumn_before(self._most_in_spring, self.target)))
        last = min(super().offered()[1], self._most_in_autumn)
        return min(first, self.autumn), last


def fitted_scale(projector: Projector, quota_by_hunt: Mapping[str, float]) -> SlidingScale:
    return FittedTradeOff(projector, quota_by_hunt).scale()


def fitted_season(
    projector: Projector, by_hunt: Mapping[str, float]
) -> tuple[SeasonDraws, float, float]:
    """Return the season's draws, and the birds of `by_hunt` in autumn and in spring.

    Later years are hunted as the last one was.
    """
    model = projector.model
    values, state = projector.thinned(_DRAWS)
    ordinary = model.ordinary(state)
    in_force = model.schedule.regulation(projector.season - 1)
    later = model.regulated_year(values, ordinary, projector.season, in_force)

    birds = np.array([by_hunt.get(hunt.slug, 0.0) for hunt in model.inputs.hunts])
    in_spring = np.array([hunt.timing == "spring" for hunt in model.inputs.hunts])
    autumn, spring = float(birds[~in_spring].sum()), float(birds[in_spring].sum())
    established_hunts = np.array(
        [model.schedule.established(h, projector.season) for h in model.inputs.hunts]
    )
    none_established = np.where(
        in_spring, not established_hunts[in_spring].any(), not established_hunts[~in_spring].any()
    )
    usual = usual_hazards(projector) * (established_hunts | none_established)
    weights = np.where(np.where(in_spring, spring, autumn) > 0, birds, usual)
    season = SeasonDraws(
        model.flock(state),
        model.conditions(values, state),
        later.conditions,
        Hazards(later.hazards),
        weights,
    )
    return season, autumn, spring
