"""Finding the harvest that has a given effect, for many draws at once."""

from collections.abc import Callable

import numpy as np

from modelling.arrays import Array, Numbers


def harvest_for(effect: Callable[[Array], Numbers], target: Numbers, most: Numbers) -> Array:
    """Solve `effect(x) = target` elementwise for x in 0 to `most`. `effect` must be falling.

    Where there is no solution, return the nearer end. This is the Illinois form of false position.
    SciPy's elementwise solver is not used because it calls the function on ever smaller subsets,
    and here each element belongs to one draw.
    """
    a, b = np.zeros_like(most, dtype=float), np.asarray(most, dtype=float)
    at_a, at_b = np.asarray(effect(a) - target), np.asarray(effect(b) - target)
    bracketed = (at_a > 0) & (at_b < 0)
    outside = np.where(at_a <= 0, 0.0, most)
    tolerance = 1e-7 * (at_a - at_b)
    for _ in range(60):
        if np.all(~bracketed | (np.abs(at_b) <= tolerance)):
            break
        rise = np.where(bracketed & (at_b != at_a), at_b - at_a, np.inf)
        new = np.where(bracketed, b - at_b * (b - a) / rise, 0.0)
        at_new = np.asarray(effect(new) - target)
        crossed = at_new * at_b < 0
        a, at_a = np.where(crossed, b, a), np.where(crossed, at_b, at_a / 2)
        b, at_b = new, at_new
    return np.where(bracketed, b, outside)
