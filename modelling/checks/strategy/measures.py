"""How a strategy did: a score for each replicate, and their averages with Monte Carlo errors."""

from dataclasses import dataclass

import numpy as np

from modelling.arrays import Array
from modelling.checks.strategy.loop import Trajectory
from modelling.inputs import Objective

MEASURES_IN_BIRDS = ("harvest", "quota")
"""The measures that are summarised by their median over the replicates. A mean would be mostly that
of the few futures in which the geese outgrow the hunters."""

_RESAMPLES = 200


@dataclass(frozen=True)
class Average:
    """A measure's mean or median over the replicates."""

    value: float
    error: float
    """The Monte Carlo standard error."""

    @classmethod
    def mean(cls, scores: Array) -> "Average":
        return cls(float(scores.mean()), float(scores.std(ddof=1) / np.sqrt(len(scores))))

    @classmethod
    def of(cls, measure: str, scores: Array, less: Array | None = None) -> "Average":
        """Average `scores`, less another strategy's in the same replicates if given."""
        other = np.zeros_like(scores) if less is None else less
        if measure not in MEASURES_IN_BIRDS:
            return cls.mean(scores - other)
        picks = np.random.default_rng(0).integers(len(scores), size=(_RESAMPLES, len(scores)))
        resampled = np.median(scores[picks], axis=1) - np.median(other[picks], axis=1)
        return cls(float(np.median(scores) - np.median(other)), float(resampled.std(ddof=1)))

    @property
    def clear(self) -> bool:
        """Whether the average differs from zero by more than twice its Monte Carlo error."""
        return abs(self.value) > 2 * self.error


def danger_count(objective: Objective) -> float:
    """Return the count that "risk" is measured against.

    It is the floor, or else half the objective's low end, or half its middle if it starts at zero.
    """
    return objective.floor or (objective.low or objective.middle) / 2


def scores(objective: Objective, history: Trajectory) -> dict[str, Array]:
    """Return each replicate's score, by measure. A rule with no quota or regulation lacks some."""
    count = history.count
    found = {
        "within": ((objective.low <= count) & (count <= objective.high)).mean(axis=0),
        "below": (count < objective.low).mean(axis=0),
        "above": (count > objective.high).mean(axis=0),
        "risk": (count < danger_count(objective)).any(axis=0).astype(float),
        "harvest": history.harvest.mean(axis=0),
        "closures": (history.harvest == 0).mean(axis=0),
        "harvest_swing": yearly_variation(history.harvest),
    }
    if history.quota is not None:
        found |= {
            "quota": history.quota.mean(axis=0),
            "quota_swing": yearly_variation(history.quota),
        }
    if history.regulation is not None:
        found["changes"] = (np.diff(history.regulation, axis=0) != 0).mean(axis=0)
    return found


def yearly_variation(birds: Array) -> Array:
    """Return the mean change from one year to the next, over those years' mean: 0 to 2."""
    level = (birds[1:] + birds[:-1]).sum(axis=0) / 2
    return np.asarray(np.abs(np.diff(birds, axis=0)).sum(axis=0) / np.maximum(level, 1e-9))
