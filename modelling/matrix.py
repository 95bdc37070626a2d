"""Projection matrices: growth, stable structure, and what growth responds to.

`matrices` has the shape (..., stages, stages), and each function answers for every matrix in it.
"""

from collections.abc import Sequence

import numpy as np

from modelling.arrays import Array, Numbers

_CHAINS, _STEPS, _SETTLING = 200, 250, 20


def leslie(fertilities: Sequence[Numbers], survivals: Sequence[Numbers]) -> Array:
    """Build matrices (..., stages, stages) from each stage's fertility and survival.

    The survivors of each stage pass to the next, and those of the last stay where they are.
    """
    stages = len(fertilities)
    shape = np.broadcast_shapes(*map(np.shape, (*fertilities, *survivals)))
    matrices = np.zeros((*shape, stages, stages))
    for stage, (fertility, survival) in enumerate(zip(fertilities, survivals, strict=True)):
        matrices[..., 0, stage] += fertility
        matrices[..., min(stage + 1, stages - 1), stage] += survival
    return matrices


def _dominant(matrices: Array) -> tuple[Array, Array]:
    """Return the dominant eigenvalue and its right eigenvector, scaled to sum to 1.

    It is the largest by real part, not by modulus: a cyclic matrix has several of one modulus.
    """
    roots, vectors = np.linalg.eig(matrices)
    largest = roots.real.argmax(axis=-1)[..., None]
    vector = np.abs(np.take_along_axis(vectors, largest[..., None], axis=-1)[..., 0])
    return roots.real.max(axis=-1), vector / vector.sum(axis=-1, keepdims=True)


def growth_rate(matrices: Array) -> Array:
    """Return the long-run yearly multiple of the population, lambda: the dominant eigenvalue."""
    return np.asarray(np.linalg.eigvals(matrices).real.max(axis=-1))


def stable_stages(matrices: Array) -> Array:
    """Return the long-run share of birds in each stage: (..., stages)."""
    return _dominant(matrices)[1]


def reproductive_values(matrices: Array) -> Array:
    """Return what a bird in each stage adds to the far future: (..., stages), summing to 1."""
    return _dominant(matrices.mT)[1]


def sensitivities(matrices: Array) -> Array:
    """Return the change in growth per unit of change in each entry: (..., stages, stages)."""
    stages, values = stable_stages(matrices), reproductive_values(matrices)
    scale = (values * stages).sum(axis=-1)
    return np.asarray(values[..., :, None] * stages[..., None, :] / scale[..., None, None])


def elasticities(matrices: Array) -> Array:
    """Return the proportional change in growth per proportional change in each entry."""
    return np.asarray(matrices * sensitivities(matrices) / growth_rate(matrices)[..., None, None])


def generation_time(matrices: Array) -> Array:
    """Return the mean age of parents in years, for matrices whose first row holds the births.

    It is one over the summed elasticity of that row (Gauthier & Lebreton 2004).
    """
    return np.asarray(1 / elasticities(matrices)[..., 0, :].sum(axis=-1))


def stochastic_growth(matrices: Array, chances: Sequence[float], seed: int = 1) -> Array:
    """Return long-run growth when each year draws one of `matrices` (..., kinds, stages, stages).

    `chances` are the kinds' relative frequencies. It is simulated over 50,000 years. Each kind has
    exactly its share of them, which takes out nearly all the error of simulation.
    """
    edges = np.cumsum(chances) / np.sum(chances)
    kinds = np.searchsorted(edges, (np.arange(_CHAINS * _STEPS) + 0.5) / (_CHAINS * _STEPS))
    kinds = np.random.default_rng(seed).permutation(kinds).reshape(_STEPS, _CHAINS)
    numbers = np.ones((*matrices.shape[:-3], _CHAINS, matrices.shape[-1]))
    logs = []
    for kind in (*kinds[-_SETTLING:], *kinds):
        numbers = np.einsum("...cij,...cj->...ci", matrices[..., kind, :, :], numbers)
        totals = numbers.sum(axis=-1)
        numbers /= totals[..., None]
        logs.append(np.log(totals).mean(axis=-1))
    return np.asarray(np.exp(np.mean(logs[_SETTLING:], axis=0)))
