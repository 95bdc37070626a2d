"""Hamiltonian Monte Carlo for any density, with all chains advanced in one array."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from modelling.arrays import Array

Density = Callable[[Array], tuple[Array, Array]]
"""A map from points (size, sets) to log densities (sets,) and gradients (size, sets)."""

CHAINS = 16
WARM_UP = (20, 30, 50)
"""Moves after each of which the metric is estimated anew."""
MOVES_PER_ROUND = 50
MAX_KEPT = 400
"""Moves held per chain. Beyond it the chains are thinned, which bounds the memory."""
TARGET_ACCEPTANCE = 0.85
MAX_PATH_LENGTH = 6.0
"""The longest path of a move, in standard deviations."""
MAX_LEAPFROG_STEPS = 64
MAX_TOTAL_STEPS = 30_000
"""Leapfrog steps after which no new round begins. It is not a time, so a fit can be repeated."""
TARGET_EFFECTIVE_DRAWS = 1000


@dataclass(frozen=True)
class ChainDraws:
    points: Array
    """The draws of all chains: (size, draws)."""
    effective: float
    """Independent draws that these are worth, for the coordinate that mixed worst."""


def curvature_root(density: Density, point: Array, free: list[int]) -> Array:
    """Return R with R R' the inverse curvature in the free coordinates, of prior N(0, 1)."""
    nudges = 1e-5 * np.eye(len(point))[:, free]
    change = density(point[:, None] - nudges)[1] - density(point[:, None] + nudges)[1]
    values, vectors = np.linalg.eigh((change[free] + change[free].T) / 4e-5)
    return np.asarray(vectors / np.sqrt(np.maximum(np.abs(values), 1)))


def newton_mode(density: Density, start: Array, free: list[int]) -> Array:
    """Find the mode in the free coordinates by Newton's method, trying several step lengths."""
    point, lengths = start, np.append(0.5 ** np.arange(15), 0)
    for _ in range(100):
        root = curvature_root(density, point, free)
        step = np.zeros_like(point)
        step[free] = root @ (root.T @ density(point[:, None])[1][free, 0])
        trials = point[:, None] + np.outer(step / max(1, np.abs(step).max()), lengths)
        values = np.nan_to_num(density(trials)[0], nan=-np.inf)
        point = trials[:, values.argmax()]
        if values.max() - values[-1] < 1e-3:
            break
    return point


def sample(density: Density, start: Array, root: Array, rng: np.random.Generator) -> ChainDraws:
    """Sample until there are `TARGET_EFFECTIVE_DRAWS`, or `MAX_TOTAL_STEPS` have been taken.

    `root` (size, size) is a first guess at a square root of the covariance.
    """
    # The chains spread out as they warm up. Scattered starts can strand one on a cliff.
    chains = _Chains(density, np.repeat(start[:, None], CHAINS, axis=1), root, rng)
    for moves in WARM_UP:
        visited, gradients = chains.run(moves, tune=True)
        chains.root = _metric(chains.root, visited[moves // 4 :], gradients[moves // 4 :])
    chains.run(WARM_UP[0], tune=True)
    kept, stride = chains.run(2 * MOVES_PER_ROUND)[0], 1
    while (effective := effective_draws(kept).min()) < TARGET_EFFECTIVE_DRAWS:
        if chains.leapfrog_steps >= MAX_TOTAL_STEPS:
            break
        if len(kept) >= MAX_KEPT:
            kept, stride = kept[1::2], 2 * stride
        kept = np.concatenate([kept, chains.run(MOVES_PER_ROUND * stride)[0][stride - 1 :: stride]])
    return ChainDraws(np.concatenate(list(kept), axis=1), float(effective))


class _Chains:
    def __init__(
        self, density: Density, points: Array, root: Array, rng: np.random.Generator
    ) -> None:
        self.density, self.points, self.root, self.rng = density, points, root, rng
        self.values, self.gradients = density(points)
        self.step, self.leapfrog_steps = 0.1, 0

    def run(self, moves: int, tune: bool = False) -> tuple[Array, Array]:
        """Advance the chains, and return their points and gradients: (moves, size, chains)."""
        visited, gradients = np.empty((2, moves, *self.points.shape))
        for move in range(moves):
            accepted = self._move()
            if tune:
                self.step *= np.exp(2 * (accepted - TARGET_ACCEPTANCE) / np.sqrt(1 + move))
            visited[move], gradients[move] = self.points, self.gradients
        return visited, gradients

    def _move(self) -> float:
        """Make one leapfrog path and Metropolis test for each chain; return the mean acceptance."""
        leapfrog_steps = int(
            np.ceil(min(MAX_PATH_LENGTH / self.step, MAX_LEAPFROG_STEPS) * self.rng.uniform(0.5, 1))
        )
        # An occasional short step frees a chain from a corner too tight for the usual one.
        step = self.step * np.minimum(self.rng.uniform(0.1, 3, CHAINS), 1)
        momentum = self.rng.standard_normal(self.points.shape)
        before = self.values - (momentum**2).sum(axis=0) / 2
        points = self.points
        momentum += step / 2 * (self.root.T @ self.gradients)
        for left in reversed(range(leapfrog_steps)):
            points = points + step * (self.root @ momentum)
            values, gradients = self.density(points)
            momentum += (step if left else step / 2) * (self.root.T @ gradients)
        gain = values - (momentum**2).sum(axis=0) / 2 - before
        chance = np.where(np.isfinite(gain), np.exp(np.minimum(gain, 0)), 0)
        moved = self.rng.random(CHAINS) < chance
        self.points = np.where(moved, points, self.points)
        self.values = np.where(moved, values, self.values)
        self.gradients = np.where(moved, gradients, self.gradients)
        self.leapfrog_steps += leapfrog_steps
        return float(chance.mean())


def _metric(root: Array, visited: Array, gradients: Array) -> Array:
    """A root of the C that solves C cov(gradients) C = cov(points), shrunk towards the old one.

    For a normal density this is its covariance, from far fewer draws than the points alone need.
    """
    points = np.linalg.solve(root, np.concatenate(list(visited), axis=1))
    slopes = root.T @ np.concatenate(list(gradients), axis=1)
    ridge = 0.25 * len(root) / points.shape[1] * np.eye(len(root))
    lower = np.linalg.cholesky(np.cov(points) + ridge)
    values, vectors = np.linalg.eigh(lower.T @ (np.cov(slopes) + ridge) @ lower)
    return np.asarray(root @ lower @ vectors / values**0.25)


def effective_draws(kept: Array) -> Array:
    """Return the effective sample sizes (size,) of draws (moves, size, chains).

    This is Geyer's initial positive sequence. Chains are split in two, and disagreement between the
    halves counts as autocorrelation.
    """
    length = len(kept) // 2
    halves = np.concatenate([kept[:length], kept[-length:]], axis=2)
    means = halves.mean(axis=0)
    power = (np.abs(np.fft.rfft(halves - means, 2 * length, axis=0)) ** 2).mean(axis=2)
    within = np.fft.irfft(power, axis=0)[: length - length % 2] / length
    between = means.var(axis=1, ddof=1)
    lagged = 1 - (within[0] - within) * length / (length - 1) / (within[0] + between)
    pairs = np.minimum.accumulate(np.maximum(lagged[::2] + lagged[1::2], 0))
    return np.asarray(length * halves.shape[2] / np.maximum(2 * pairs.sum(axis=0) - 1, 1))
