"""Moving a quota between autumn and spring, with its effect held equal."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from modelling.arrays import Interval, balanced_normals
from modelling.assessment.futures import Futures
from modelling.decision.sliding_scale import Effect, fitted_season

_SOLVED = 1e-5  # how near the search for a harvest comes


@dataclass(frozen=True)
class Allocation:
    autumn: float
    """Autumn and winter hunts together."""
    spring: Interval
    by_hunt: dict[str, float]
    """With the spring's median."""
    most_in_autumn: float
    """The autumn harvest, among the same hunts, that would leave nothing for spring."""

    @property
    def overshoot(self) -> float:
        over = self.autumn - self.most_in_autumn
        return over if over >= 1 and over > _SOLVED * self.autumn else 0.0


def allocation(
    futures: Futures,
    quota: Mapping[str, float],
    autumn: float | Mapping[str, float],
    se: float = 0.0,
) -> Allocation:
    """The spring harvest that, after `autumn`, has the effect of `quota`.

    `autumn` is a total, to be split as the quota is; or what each hunt took, with the SE of the
    sum. Hunts differ in how many young they take, so the two can differ.
    """
    season, *sides = fitted_season(futures, quota)
    effect = Effect(season)
    target, hunts = effect.value(*sides), futures.model.inputs.hunts
    if isinstance(autumn, Mapping):
        spring = {hunt.slug: quota.get(hunt.slug, 0.0) for hunt in hunts if hunt.timing == "spring"}
        season, autumn, _spring = fitted_season(futures, {**autumn, **spring})
        effect = Effect(season)
    errors = balanced_normals(np.random.default_rng([futures.draws.seed, 5]), *target.shape)
    left = Interval.of(effect.spring_after(np.maximum(autumn + se * errors, 0), target))
    most = float(np.median(effect.all_in_autumn(target)))
    if autumn >= most:
        left = Interval(0.0, 0.0, left.high)
    birds = effect.by_hunt(autumn, left.median)
    return Allocation(
        autumn, left, {h.slug: float(n) for h, n in zip(hunts, birds, strict=True)}, most
    )
