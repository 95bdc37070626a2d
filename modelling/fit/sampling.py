"""Parameter uncertainty: sets drawn around the mode, and importance weights that check them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from modelling.arrays import Array, balanced_normals
from modelling.fit.rivals import RivalModels
from modelling.fit.search import Filter, log_posterior
from modelling.kalman import Filtered

_PROBE = np.sqrt(3.0)  # posterior standard deviations


@dataclass(frozen=True)
class ParameterSample:
    """Parameter sets drawn from the approximate posterior, each with its run of the filter."""

    scores: Array
    """Z-scores (sets, parameters). Infinite where a rival gives a question its simple answer."""
    rivals: NDArray[np.intp]
    """Each set's rival. They have sets in proportion to their weights."""
    filtered: Filtered
    log_weights: Array

    @property
    def effective_sets(self) -> float:
        """How many equally weighted sets the importance weights are worth."""
        weights = np.exp(self.log_weights - self.log_weights.max())
        return float(weights.sum() ** 2 / (weights**2).sum())

    def resample(self, draws: int) -> NDArray[np.intp]:
        """Return a set's index for each draw, using equally all sets on which the filter worked.

        The weights only check the sets. Applied, they move the quota's mean by little, and double
        its variation with the seed.
        """
        sound = np.flatnonzero(np.isfinite(self.log_weights))
        return np.asarray(sound[np.arange(draws) * len(sound) // draws])


def sample_parameters(
    run: Filter, rivals: RivalModels, rng: np.random.Generator, sets: int
) -> ParameterSample:
    """Draw parameter sets from the posterior.

    Each set is assigned to a rival. Its other parameters come from Laplace's approximation there,
    with a separate width on each side of each axis, since a variance's posterior is skewed.
    """
    mode, others = rivals.mode, rivals.other_indices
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
    scores[:, rivals.question_indices] = placed.scores
    with np.errstate(all="ignore"):
        filtered = run(scores)
    proposal = rivals.log_evidence(offsets) - (reach**2).sum(axis=1) / 2
    return ParameterSample(
        scores, placed.rivals, filtered, log_posterior(filtered, scores[:, others]) - proposal
    )
