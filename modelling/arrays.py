"""Array types, and the median with 95% limits by which every uncertain figure is reported."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Numbers = Array | float

Z95 = 1.959964


@dataclass(frozen=True)
class Interval:
    median: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: Numbers) -> "Interval":
        median, low, high = np.quantile(draws, [0.5, 0.025, 0.975])
        return cls(float(median), float(low), float(high))


def balanced_normals(rng: np.random.Generator, rows: int, draws: int) -> Array:
    """Standard normals (rows, draws) in adjacent opposite pairs, which steadies a median."""
    half = rng.standard_normal((rows, (draws + 1) // 2))
    return np.stack([half, -half], axis=-1).reshape(rows, 2 * half.shape[1])[:, :draws]
