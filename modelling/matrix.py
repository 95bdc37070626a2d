"""Projection matrices (..., stages, stages): growth, reproductive values and elasticities."""

import numpy as np

from modelling.arrays import Array


def _dominant(matrices: Array) -> tuple[Array, Array]:
    """The largest real root and its right vector, scaled to sum to 1.

    Largest by real part, not by modulus: a cyclic matrix has several roots of one modulus.
    """
    roots, vectors = np.linalg.eig(matrices)
    largest = roots.real.argmax(axis=-1)[..., None]
    vector = np.abs(np.take_along_axis(vectors, largest[..., None], axis=-1)[..., 0])
    return roots.real.max(axis=-1), vector / vector.sum(axis=-1, keepdims=True)


def growth_rate(matrices: Array) -> Array:
    return _dominant(matrices)[0]


def reproductive_values(matrices: Array) -> Array:
    """What a bird in each stage adds to the far future, scaled to sum to 1."""
    return _dominant(matrices.mT)[1]


def elasticities(matrices: Array) -> Array:
    """The proportional change in growth per proportional change in each entry."""
    growth, stages = _dominant(matrices)
    values = reproductive_values(matrices)
    scale = growth * (values * stages).sum(axis=-1)
    return np.asarray(
        matrices * values[..., :, None] * stages[..., None, :] / scale[..., None, None]
    )
