"""The harvest that puts the next count on the aim, and its split among hunts."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from modelling.arrays import Array, Interval, Numbers
from modelling.assessment.futures import Futures, Outcome
from modelling.cycle import Take
from modelling.decision.options import Option
from modelling.decision.rule import change_limited
from modelling.solving import harvest_for

MOST_KILLED = 0.75
"""No quota implies killing more than this share of the median autumn flight."""

Limit = Literal["none", "closure", "cap", "change", "risk"]


@dataclass(frozen=True)
class Quota:
    birds: float
    limit: Limit
    """What, if anything, holds it away from the harvest that meets the aim."""
    needed: Interval
    """The harvest that meets the aim, over all that is not known of the population."""


class Harvests:
    """Total harvests, split by `shares` and taken every season, and the counts that follow."""

    def __init__(self, futures: Futures, shares: Array) -> None:
        self.futures, self.shares = futures, shares
        flight = futures.outcome(None, futures.season).first_year.flight.total
        self.most = MOST_KILLED * float(np.median(flight * futures.values["retrieval"]))

    def outcome(self, birds: Numbers, count_season: int) -> Outcome:
        return self.futures.outcome(Take([share * birds for share in self.shares]), count_season)

    def reaching(self, count: float, count_season: int, quantile: float = 0.5) -> float:
        """The harvest at which this quantile of that season's count is `count`."""

        def effect(birds: Array) -> float:
            return self.outcome(birds, count_season).quantile(quantile)

        return float(harvest_for(effect, count, self.most))

    def quota(self, aim: float, count_season: int) -> Quota:
        """The limit on change gives way to the limit on risk."""
        inputs = self.futures.model.inputs
        objective = inputs.objective
        birds = self.reaching(aim, count_season)
        limit: Limit = "closure" if birds == 0 else "cap" if birds == self.most else "none"
        allowed = float(change_limited(objective, birds, inputs.previous_quota or 0.0, self.most))
        if allowed != birds:
            birds, limit = allowed, "change"
        if objective.floor is not None:
            safe = self.reaching(objective.floor, count_season, objective.risk)
            if safe < birds:
                birds, limit = safe, "risk"
        needed = harvest_for(lambda b: self.outcome(b, count_season).expected, aim, self.most)
        return Quota(birds, limit, Interval.of(needed))


def shares_under(futures: Futures, option: Option | None) -> Array:
    """Agreed shares, among the hunts that the option opens; with none agreed, the shares that its
    hunters would take. If it opens no hunt, the shares of the established ones."""
    model = futures.model
    hunts = model.inputs.hunts
    taken = np.array([option.harvest_by_hunt[h.slug].median if option else 0.0 for h in hunts])
    if not taken.any():
        held = [model.schedule.established(hunt, futures.season) for hunt in hunts]
        taken = usual_hazards(futures) * (held if any(held) else 1.0)
    agreed = np.array([hunt.share or 0.0 for hunt in hunts]) * (taken > 0)
    weights = agreed if agreed.any() else taken
    return np.asarray(weights / weights.sum())


def usual_hazards(futures: Futures) -> Array:
    """Each hunt's median kill hazard when it is open."""
    return np.asarray(np.exp(np.median(futures.state[futures.model.kill], axis=1)))
