"""Projection matrices (..., stages, stages): growth, structure, and what growth responds to."""

from collections.abc import Sequence

import numpy as np

from modelling.arrays import Array, Numbers

_CHAINS, _STEPS, _SETTLING = 200, 250, 20


def leslie(fertilities: Sequence[Numbers], survivals: Sequence[Numbers]) -> Array:
    """Each stage passes to the next, and the last stays where it is."""
    stages = len(fertilities)
    shape = np.broadcast_shapes(*map(np.shape, (*fertilities, *survivals)))
    matrices = np.zeros((*shape, stages, stages))
    for stage, (fertility, survival) in enumerate(zip(fertilities, survivals, strict=True)):
        matrices[..., 0, stage] += fertility
        matrices[..., min(stage + 1, stages - 1), stage] += survival
    return matrices


def _dominant(matrices: Array) -> tuple[Array, Array]:
    """The largest real root and its right vector, scaled to sum to 1.

    Largest by real part, not by modulus: a cyclic matrix has several roots of one modulus.
    """
    roots, vectors = np.linalg.eig(matrices)
    largest = roots.real.argmax(axis=-1)[..., None]
    vector = np.abs(np.take_along_axis(vectors, largest[..., None], axis=-1)[..., 0])
    return roots.real.max(axis=-1), vector / vector.sum(axis=-1, keepdims=True)


def growth_rate(matrices: Array) -> Array:
    return np.asarray(np.linalg.eigvals(matrices).real.max(axis=-1))


def stable_stages(matrices: Array) -> Array:
    """The share of birds in each stage, in the long run."""
    return _dominant(matrices)[1]


def reproductive_values(matrices: Array) -> Array:
    """What a bird in each stage adds to the far future, scaled to sum to 1."""
    return _dominant(matrices.mT)[1]


def sensitivities(matrices: Array) -> Array:
    """The change in growth per unit of change in each entry."""
    stages, values = stable_stages(matrices), reproductive_values(matrices)
    scale = (values * stages).sum(axis=-1)
    return np.asarray(values[..., :, None] * stages[..., None, :] / scale[..., None, None])


def elasticities(matrices: Array) -> Array:
    """The proportional change in growth per proportional change in each entry."""
    return np.asarray(matrices * sensitivities(matrices) / growth_rate(matrices)[..., None, None])


def generation_time(matrices: Array) -> Array:
    """The mean age of parents at the stable structure, where the first row holds the births.

    It is one over the summed elasticity of that row (Gauthier & Lebreton 2004).
    """
    return np.asarray(1 / elasticities(matrices)[..., 0, :].sum(axis=-1))


def stochastic_growth(matrices: Array, chances: Sequence[float], seed: int = 1) -> Array:
    """Long-run growth when each year draws one of `matrices` (..., kinds, stages, stages).

    It is simulated over 50,000 years. Each kind has exactly its share of them, which takes out
    nearly all the error of simulation.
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
