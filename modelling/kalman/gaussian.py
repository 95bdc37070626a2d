"""Batches of normal distributions, and their passage through a function by sigma points."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from modelling.arrays import Array

Function = Callable[[Array], Array]
"""A map from points (inputs, batch, points) to their values (outputs, batch, points)."""

_REACH = np.sqrt(3.0)  # matches a normal's fourth moment along each axis


@dataclass(frozen=True)
class Gaussian:
    mean: Array
    """(batch, n)"""
    covariance: Array
    """(batch, n, n)"""


@dataclass(frozen=True)
class Transformed:
    """A normal distribution after a function f, to second order.

    f(mean + root u), for a standard normal u, is about `mean` + `slope` u + `curvature` u'. u' is
    uncorrelated with u and has unit variance. `curvature` is zero where f is linear.
    """

    mean: Array
    root: Array
    slope: Array
    curvature: Array


def outer_square(factor: Array) -> Array:
    return factor @ factor.mT


def lower_root(covariance: Array) -> Array:
    """Return Cholesky factors, with a column of zeros for each direction that has no variance."""
    try:
        return np.asarray(np.linalg.cholesky(covariance), dtype=float)
    except np.linalg.LinAlgError:
        root = np.zeros_like(covariance)
        for j in range(covariance.shape[-1]):
            column = covariance[:, j:, j] - (root[:, j:, :j] @ root[:, j, :j, None])[..., 0]
            empty = column[:, :1] <= 1e-14 * covariance[:, j, j, None]
            root[:, j:, j] = column / np.sqrt(np.where(empty, np.inf, column[:, :1]))
        return root


def sigma_point_transform(function: Function, state: Gaussian) -> Transformed:
    """Pass a normal distribution through a function, by second-order central differences.

    This is Stirling's interpolation along the columns of the covariance's root. Unlike unscented
    weights, it gives a covariance that is a sum of squares, which stays positive however many
    states there are.
    """
    root = lower_root(state.covariance)
    batch, n = state.mean.shape
    centre, offsets = state.mean.T[..., None], _REACH * root.transpose(1, 0, 2)
    points = np.empty((n, batch, 2 * n + 1))
    points[..., :1] = centre
    points[..., 1 : n + 1] = centre + offsets
    points[..., n + 1 :] = centre - offsets
    values = np.ascontiguousarray(function(points).transpose(1, 0, 2))
    middle, up, down = values[..., :1], values[..., 1 : n + 1], values[..., n + 1 :]
    second_order = (up + down - 2 * middle) / (2 * _REACH**2)
    return Transformed(
        mean=middle[..., 0] + second_order.sum(axis=-1),
        root=root,
        slope=(up - down) / (2 * _REACH),
        curvature=second_order * np.sqrt(_REACH**2 - 1),
    )
