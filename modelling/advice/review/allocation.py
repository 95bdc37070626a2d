"""Moving a quota between autumn and spring, with its effect held equal."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from modelling.advice.sliding_scale import SOLVER_TOLERANCE, FittedTradeOff
from modelling.arrays import Interval, balanced_normals
from modelling.fit.projection import Projector


@dataclass(frozen=True)
class Allocation:
    """A quota divided between autumn and spring, in birds."""

    autumn: float
    """The harvest of the autumn and winter hunts together."""
    spring: Interval
    by_hunt: dict[str, float]
    """Each hunt's part, with the spring harvest at its median."""
    most_in_autumn: float
    """The autumn harvest, among the same hunts, that would leave nothing for spring."""
    offered: tuple[float, float]
    """The least and the greatest autumn harvest, of the splits that every hunt can reach."""

    @property
    def overshoot(self) -> float:
        over = self.autumn - self.most_in_autumn
        return over if over >= 1 and over > SOLVER_TOLERANCE * self.autumn else 0.0


def allocate(
    projector: Projector,
    quota: Mapping[str, float],
    autumn: float | Mapping[str, float],
    se: float = 0.0,
) -> Allocation:
    """Find the spring harvest that, after `autumn`, has the effect of `quota`, within the risk.

    `autumn` is a total, to be split as the quota is; or what each hunt took, with `se` the standard
    error of the sum. Hunts differ in how many young they take, so the two can differ.
    """
    trade, hunts = FittedTradeOff(projector, quota), projector.model.inputs.hunts
    offered = trade.offered()
    if isinstance(autumn, Mapping):
        spring = {hunt.slug: quota.get(hunt.slug, 0.0) for hunt in hunts if hunt.timing == "spring"}
        trade = FittedTradeOff(projector, {**autumn, **spring}, worth=trade)
        autumn = trade.autumn
    errors = balanced_normals(np.random.default_rng([projector.draws.seed, 5]), *trade.target.shape)
    [left] = trade.springs_after(np.array([autumn]), se * errors)
    birds = trade.effect.by_hunt(autumn, left.median)
    by_hunt = {hunt.slug: float(n) for hunt, n in zip(hunts, birds, strict=True)}
    return Allocation(autumn, left, by_hunt, trade.end, offered)
