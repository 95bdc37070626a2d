"""Parameter uncertainty: sets drawn around the mode, and importance weights that check them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from modelling.arrays import Array, balanced_normals
from modelling.assessment.rivals import Rivals
from modelling.assessment.search import Filter, log_posterior
from modelling.kalman import Filtered

_PROBE = np.sqrt(3.0)  # posterior standard deviations
_LEAST_EFFECTIVE_SHARE = 0.5


@dataclass(frozen=True)
class Sample:
    scores: Array
    """(sets, parameters). Infinite where a rival gives a question its simple answer."""
    rivals: NDArray[np.intp]
    """Each set's rival. They have sets in proportion to their weights."""
    filtered: Filtered
    log_weights: Array

    @property
    def effective_sets(self) -> float:
        """How many equally weighted sets the full weights are worth."""
        return _effective(self.log_weights)

    def resample(self, draws: int) -> NDArray[np.intp]:
        """Indices of sets, systematically, by their tempered weights within each rival.

        Full weights would let a few sets rule, and the quota swing with the seed. They are raised
        to the highest power, at most 1, that leaves half of the sets effective.
        """
        least = _LEAST_EFFECTIVE_SHARE * len(self.scores)
        powers = np.linspace(1.0, 0.02, 50)
        power = next((p for p in powers if _effective(p * self.log_weights) >= least), powers[-1])
        weights = np.exp(power * (self.log_weights - self.log_weights.max()))
        totals, sets = np.bincount(self.rivals, weights), np.bincount(self.rivals)
        weights = weights / np.maximum(totals, 1e-300)[self.rivals] * sets[self.rivals]
        return np.searchsorted(np.cumsum(weights) / weights.sum(), (np.arange(draws) + 0.5) / draws)


def sample_parameters(run: Filter, rivals: Rivals, rng: np.random.Generator, sets: int) -> Sample:
    """Each set takes a place among the rivals. Its other parameters come from Laplace's
    approximation there, with each half of each axis given the width that it is found to have,
    since a variance's posterior is lopsided."""
    mode, others = rivals.mode, rivals.others
    sizes, directions = np.linalg.eigh(mode.information[np.ix_(others, others)])
    axes = np.zeros((len(others), len(mode.scores)))
    axes[:, others] = (directions / np.sqrt(sizes)) @ directions.T
    probes = mode.scores + _PROBE * np.vstack([-axes, axes])
    with np.errstate(all="ignore"):
        drop = mode.log_posterior - log_posterior(run(probes), probes)
    left, right = (_PROBE / np.sqrt(2 * np.clip(drop, 0.3, 10.0))).reshape(2, -1)

    rank, left_share = ndtr(balanced_normals(rng, len(others), sets).T), left / (left + right)
    on_left = rank < left_share
    tail = np.where(on_left, rank / left_share, (1 - rank) / (1 - left_share))
    reach = -ndtri(np.maximum(tail, 1e-12) / 2)
    scores = mode.scores + (np.where(on_left, -left, right) * reach) @ axes

    placed = rivals.place(rng, sets)
    offsets = rivals.offsets(placed.scores)
    scores[:, others] += rivals.others_follow(offsets)
    scores[:, rivals.asked] = placed.scores
    with np.errstate(all="ignore"):
        filtered = run(scores)
    proposal = rivals.log_evidence(offsets) - (reach**2).sum(axis=1) / 2
    return Sample(
        scores, placed.rivals, filtered, log_posterior(filtered, scores[:, others]) - proposal
    )


def _effective(log_weights: Array) -> float:
    weights = np.exp(log_weights - log_weights.max())
    return float(weights.sum() ** 2 / (weights**2).sum())
