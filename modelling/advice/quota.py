"""Harvests set as numbers of birds, and the counts that follow them."""

from collections.abc import Callable, Sequence

import numpy as np

from modelling.advice.split import cap_shares
from modelling.arrays import Array, Numbers
from modelling.fit.projection import ProjectedCount, Projector
from modelling.model.cycle import FixedHarvest
from modelling.solving import harvest_for

MAX_KILL_SHARE = 0.75
"""No quota implies killing more than this share of the median autumn flight."""


class HarvestSolver:
    """Finds the count that follows a total harvest, and the harvest that gives a count.

    The harvest is taken every season, and split among the hunts as a blend of the candidates'
    splits. This is the `rule.HarvestResponse` of a real assessment.
    """

    def __init__(
        self, projector: Projector, splits: Sequence[Array], blend: Array, reach: Array, most: float
    ) -> None:
        """Take each candidate's shares as `splits`, and the most each hunt can take as `reach`."""
        self.projector, self.most = projector, most
        self._splits, self._blend, self._reach = splits, blend, reach

    def shares(self, birds: float) -> Array:
        parts = zip(self._blend, self._splits, strict=True)
        return np.asarray(sum(w * cap_shares(s, self._reach, birds) for w, s in parts if w))

    def _outcome(self, birds: Numbers, count_season: int) -> ProjectedCount:
        by_hunt = self.shares(float(birds)) * birds
        return self.projector.outcome(FixedHarvest(list(by_hunt)), count_season)

    def next_count(self, birds: Numbers) -> float:
        return self._outcome(birds, self.projector.season + 1).quantile(0.5)

    def reaching(self, count: Numbers, count_season: int) -> float:
        def effect(birds: Array) -> float:
            return self._outcome(birds, count_season).quantile(0.5)

        return float(harvest_for(effect, count, self.most))

    def within_risk(self, birds: Numbers) -> float:
        """Lower `birds` to the accepted risk under every candidate's split, as none is chosen."""
        risk = self.projector.model.inputs.objective.risk
        for split in np.unique(np.round(self._splits, 12), axis=0):

            def by_hunt(total: float, split: Array = split) -> list[Numbers]:
                return list(cap_shares(split, self._reach, total) * total)

            birds = safe_harvest(self.projector, by_hunt, float(birds), risk)
        return float(birds)

    def needed(self, aim: float, split_like: float) -> Array:
        """Return the harvest that meets the aim in each draw, split like `split_like` birds."""
        shares, season = self.shares(split_like), self.projector.season + 1

        def effect(birds: Array) -> Array:
            return self.projector.outcome(
                FixedHarvest([s * birds for s in shares]), season
            ).expected

        return harvest_for(effect, aim, self.most)


def safe_harvest(
    projector: Projector, by_hunt: Callable[[float], Sequence[Numbers]], birds: float, risk: float
) -> float:
    """Return `birds`, or as many as keep the probability of a count under the floor to `risk`."""
    floor = projector.model.inputs.objective.floor
    if not (floor and birds) or risk >= 1:
        return birds

    def lowest(total: Numbers) -> float:
        outcome = projector.outcome(FixedHarvest(by_hunt(float(total))), projector.season + 1)
        return outcome.quantile(risk)

    if lowest(birds) >= floor:
        return birds
    return float(harvest_for(lowest, floor, birds))


def max_harvest_by_hunt(projector: Projector) -> Array:
    """Return each hunt's reach, which is the most that it can take.

    That is the upper 95% limit of its harvest under the candidate that gives it most; or at its
    usual effort, for a hunt that no candidate opens.
    """
    model, values, state = projector.model, projector.values, projector.state
    candidates = [r for r in model.inputs.regulations if r.candidate]
    highs = []
    for regulation in (*candidates, model.all_open):
        year = model.regulated_year(values, state, projector.season, regulation)
        taken = [year.harvest(h).total for h in range(len(model.kill))]
        highs.append(np.quantile(taken, 0.975, axis=1))
    offered = np.max(highs[:-1], axis=0)
    return np.where(offered > 0, offered, highs[-1])


def usual_hazards(projector: Projector) -> Array:
    """Return each hunt's median kill hazard when it is open."""
    return np.asarray(np.exp(np.median(projector.state[projector.model.kill], axis=1)))
