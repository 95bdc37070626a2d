"""Parameter uncertainty: sets drawn around the mode, and importance weights that check them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from modelling.arrays import Array
from modelling.assessment.search import Filter, Point, log_posterior
from modelling.kalman import Filtered

_PROBE = np.sqrt(3.0)  # posterior standard deviations
_LEAST_EFFECTIVE_SHARE = 0.5


@dataclass(frozen=True)
class Sample:
    scores: Array
    """(sets, parameters)"""
    filtered: Filtered
    log_weights: Array

    @property
    def effective_sets(self) -> float:
        """How many equally weighted sets the full weights are worth."""
        return _effective(self.log_weights)

    def resample(self, draws: int) -> NDArray[np.intp]:
        """Indices of sets, systematically, in proportion to their tempered weights.

        Full weights would let a few sets rule, and the quota swing with the seed. They are raised
        to the highest power, at most 1, that leaves half of the sets effective.
        """
        least = _LEAST_EFFECTIVE_SHARE * len(self.scores)
        powers = np.linspace(1.0, 0.02, 50)
        power = next((p for p in powers if _effective(p * self.log_weights) >= least), powers[-1])
        weights = np.exp(power * (self.log_weights - self.log_weights.max()))
        return np.searchsorted(np.cumsum(weights) / weights.sum(), (np.arange(draws) + 0.5) / draws)


def sample_parameters(run: Filter, mode: Point, normals: Array) -> Sample:
    """Laplace's approximation, with each half of each axis given the width that it is found to
    have, since a variance's posterior is lopsided. `normals` is (sets, parameters)."""
    sizes, directions = np.linalg.eigh(mode.information)
    axes = (directions / np.sqrt(sizes)) @ directions.T
    probes = mode.scores + _PROBE * np.vstack([-axes, axes])
    with np.errstate(all="ignore"):
        drop = mode.log_posterior - log_posterior(run(probes), probes)
    left, right = (_PROBE / np.sqrt(2 * np.clip(drop, 0.3, 10.0))).reshape(2, -1)

    rank, left_share = ndtr(normals), left / (left + right)
    on_left = rank < left_share
    tail = np.where(on_left, rank / left_share, (1 - rank) / (1 - left_share))
    reach = -ndtri(np.maximum(tail, 1e-12) / 2)
    scores = mode.scores + (np.where(on_left, -left, right) * reach) @ axes
    with np.errstate(all="ignore"):
        filtered = run(scores)
    return Sample(scores, filtered, log_posterior(filtered, scores) + (reach**2).sum(axis=1) / 2)


def _effective(log_weights: Array) -> float:
    weights = np.exp(log_weights - log_weights.max())
    return float(weights.sum() ** 2 / (weights**2).sum())
