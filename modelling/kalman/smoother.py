"""The Rauch-Tung-Striebel smoother."""

import numpy as np

from modelling.arrays import Array
from modelling.kalman.filter import Filtered
from modelling.kalman.gaussian import Gaussian, lower_root, outer_square


def smooth(filtered: Filtered) -> list[Gaussian]:
    """Return the state at each step, given all the data."""
    smoothed = [filtered.states[-1]]
    steps = zip(filtered.states[:-1], filtered.predictions, filtered.cross_covariances, strict=True)
    for state, prediction, cross in reversed(list(steps)):
        gain = _gain(cross, prediction.covariance)
        later = smoothed[-1]
        mean = state.mean + (gain @ (later.mean - prediction.mean)[..., None])[..., 0]
        # Rounding can leave the difference a hair below zero; passing through its root cannot.
        unexplained = outer_square(lower_root(state.covariance - gain @ cross.mT))
        smoothed.append(Gaussian(mean, unexplained + gain @ later.covariance @ gain.mT))
    return smoothed[::-1]


def _gain(cross: Array, covariance: Array) -> Array:
    try:
        return np.asarray(np.linalg.solve(covariance, cross.mT).mT, dtype=float)
    except np.linalg.LinAlgError:  # some state is known exactly
        return np.asarray(cross @ np.linalg.pinv(covariance, hermitian=True))
