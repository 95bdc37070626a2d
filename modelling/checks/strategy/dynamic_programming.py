"""Stochastic dynamic programming on a finite set of states, for any model."""

import numpy as np
from numpy.typing import NDArray

from modelling.arrays import Array


def best_policy(
    transitions: Array, costs: Array, discount: float
) -> tuple[NDArray[np.intp], Array]:
    """Return the action with the least discounted cost in each state, and that cost.

    `transitions` is (actions, states, states) and `costs` is (actions, states); an infinite cost
    bars an action. This is Howard's policy iteration, which ends at the exact optimum.
    """
    states = np.arange(costs.shape[1])
    policy = costs.argmin(axis=0)
    while True:
        followed = np.eye(len(states)) - discount * transitions[policy, states]
        value = np.linalg.solve(followed, costs[policy, states])
        worth = costs + discount * transitions @ value
        better = worth.min(axis=0) < worth[policy, states] - 1e-10
        if not better.any():
            return policy, value
        policy = np.where(better, worth.argmin(axis=0), policy)


def grid_probabilities(draws: Array, grid: Array) -> Array:
    """Turn draws (..., draws) into probabilities on a grid (..., grid).

    Each draw is split between its two neighbours so as to keep its mean; one beyond the grid goes
    to the end.
    """
    place = np.interp(draws, grid, np.arange(len(grid))).reshape(-1, draws.shape[-1])
    lower = np.minimum(place.astype(int), len(grid) - 2)
    cells, size = lower + len(grid) * np.arange(len(place))[:, None], len(place) * len(grid)
    chances = np.bincount(cells.ravel(), (1 - place + lower).ravel(), size)
    chances += np.bincount(cells.ravel() + 1, (place - lower).ravel(), size)
    return np.asarray(chances.reshape(*draws.shape[:-1], len(grid)) / draws.shape[-1])
