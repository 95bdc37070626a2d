"""The filter for y = h(x) + e, x' = f(x) + w, with normal e and w."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from modelling.arrays import Array
from modelling.kalman.gaussian import (
    Function,
    Gaussian,
    lower_root,
    outer_square,
    sigma_point_transform,
)


@dataclass(frozen=True)
class FilterStep:
    """One time step. The number of states and of observations may differ from step to step."""

    observed: Array
    """y (m,). NaN is a gap."""
    observe: Function
    observation_covariance: Array
    """The covariance of e: (batch, m, m)."""
    advance: Function
    process_covariance: Array
    """The covariance of w: (batch, n', n'). Neither it nor `advance` is used on the last step."""


@dataclass(frozen=True)
class Filtered:
    """The results of one pass of the filter."""

    residuals: Array
    """(batch, data): each datum's standardised error of prediction from all data before it."""
    log_spreads: Array
    """(batch, data): the log of that prediction's standard deviation."""
    states: list[Gaussian]
    """The state at each step, given the data up to and including that step."""
    predictions: list[Gaussian]
    """The state at step t + 1, given the data up to t."""
    cross_covariances: list[Array]
    """The covariance of the state at t with the state at t + 1, given the data up to t."""

    @property
    def log_likelihood(self) -> Array:
        terms = self.residuals**2 / 2 + self.log_spreads + np.log(2 * np.pi) / 2
        return np.asarray(-terms.sum(axis=1))


def run_filter(initial: Gaussian, steps: Sequence[FilterStep]) -> Filtered:
    """Filter from the state before the first observation. Exact where f and h are linear."""
    state = initial
    nothing = np.empty((len(initial.mean), 0))
    residuals, log_spreads = [nothing], [nothing]
    states, predictions, cross_covariances = [], [], []
    for index, step in enumerate(steps):
        if not np.isnan(step.observed).all():
            state, residual, log_spread = _update(state, step)
            residuals.append(residual)
            log_spreads.append(log_spread)
        states.append(state)
        if index < len(steps) - 1:
            moved = sigma_point_transform(step.advance, state)
            spread = (
                outer_square(moved.slope) + outer_square(moved.curvature) + step.process_covariance
            )
            state = Gaussian(moved.mean, spread)
            predictions.append(state)
            cross_covariances.append(moved.root @ moved.slope.mT)
    return Filtered(
        np.hstack(residuals), np.hstack(log_spreads), states, predictions, cross_covariances
    )


def _update(state: Gaussian, step: FilterStep) -> tuple[Gaussian, Array, Array]:
    seen = np.flatnonzero(~np.isnan(step.observed))
    expected = sigma_point_transform(lambda points: step.observe(points)[seen], state)
    noise = outer_square(expected.curvature) + step.observation_covariance[:, seen[:, None], seen]
    root = lower_root(outer_square(expected.slope) + noise)
    error = (step.observed[seen] - expected.mean)[..., None]

    n = state.mean.shape[1]
    whitened = np.linalg.solve(root, np.concatenate([error, expected.slope, lower_root(noise)], -1))
    residual, slope, noise_root = np.split(whitened, [1, n + 1], axis=-1)
    gain = expected.root @ slope.mT
    # Joseph's form is a sum of squares: no variance turns negative, however vague the state.
    covariance = outer_square(expected.root - gain @ slope) + outer_square(gain @ noise_root)
    updated = Gaussian(state.mean + (gain @ residual)[..., 0], covariance)
    return updated, residual[..., 0], np.log(np.diagonal(root, axis1=1, axis2=2))
