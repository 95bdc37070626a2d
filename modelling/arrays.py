"""Array types, and the median with 95% limits by which every uncertain figure is reported."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Numbers = Array | float
"""A float, or an array that broadcasts against its fellow arguments."""

Z95 = 1.959964
_LEVELS = np.array([0.5, 0.025, 0.975])


@dataclass(frozen=True)
class Interval:
    """An uncertain figure, as its median and 95% limits, all in the figure's own units.

    Source: the manual's explanation of the model, for the draws from which most are taken.
    """

    median: float
    """The median, or the point estimate of a method that has no posterior."""
    low: float
    """The lower limit: the 2.5th percentile."""
    high: float
    """The upper limit: the 97.5th percentile."""

    @classmethod
    def of(cls, draws: Numbers) -> "Interval":
        """Summarise draws of any shape. If one draw is NaN, so are all three figures."""
        ordered = np.sort(draws, axis=None)  # as np.quantile, in a fifth of the time
        places = _LEVELS * (len(ordered) - 1)
        below, above = ordered[places.astype(int)], ordered[np.ceil(places).astype(int)]
        median, low, high = below + (above - below) * (places % 1)
        if np.isnan(ordered[-1]):
            median = low = high = np.nan
        return cls(float(median), float(low), float(high))


def balanced_normals(rng: np.random.Generator, rows: int, draws: int) -> Array:
    """Draw standard normals (rows, draws) in antithetic pairs, which cuts a median's noise.

    Where there are enough draws, the rows are also made exactly uncorrelated, with unit variance.
    """
    half = rng.standard_normal((rows, (draws + 1) // 2))
    if 0 < 2 * rows < half.shape[1]:
        root = np.linalg.cholesky(half @ half.T / half.shape[1])
        half = np.asarray(np.linalg.solve(root, half), dtype=float)
    return np.stack([half, -half], axis=-1).reshape(rows, 2 * half.shape[1])[:, :draws]


def thin_pairs(draws: int, one_in: int) -> NDArray[np.intp]:
    """Return the indices of one in `one_in` of the antithetic pairs from `balanced_normals`."""
    return np.flatnonzero(np.arange(draws) // 2 % one_in == 0)
