"""Finding the posterior mode of parameters whose priors are standard normal.

One batched pass of the filter gives the gradient and, from the same differences, the information
matrix. Steps start from that matrix (Fisher scoring) and a secant update corrects it, so a search
takes about ten passes where BFGS from an identity matrix takes several times as many.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from modelling.arrays import Array
from modelling.kalman import Filtered

Filter = Callable[[Array], Filtered]

TOLERANCE = 0.05
"""The distance left to the mode, in posterior standard deviations, at which a search has ended."""

_DIFFERENCE = 1e-5
_LONGEST_STEP = 1.5  # prior standard deviations; a longer step can overflow the model
_MOST_STEPS = 60
_SAME_HILL = 1.5  # posterior standard deviations


@dataclass(frozen=True)
class Point:
    scores: Array
    log_posterior: float
    gradient: Array
    information: Array
    residuals: Array

    @property
    def distance_left(self) -> float:
        return float(np.sqrt(self.gradient @ np.linalg.solve(self.information, self.gradient)))


def log_posterior(filtered: Filtered, scores: Array) -> Array:
    """Up to a constant; minus infinity for a set on which the filter broke down."""
    value = filtered.log_likelihood - (scores**2).sum(axis=1) / 2
    return np.where(np.isfinite(value), value, -np.inf)


def find_mode(run: Filter, starts: Array) -> Point | None:
    """The highest point reached from any start, or None if the model fails at them all."""
    best = None
    for start in starts:
        found = _climb(run, start, best if best and best.distance_left < TOLERANCE else None)
        if found and (best is None or found.log_posterior > best.log_posterior + TOLERANCE):
            best = found
    return best


def _measure(run: Filter, scores: Array) -> Point | None:
    sets = scores + _DIFFERENCE * np.eye(len(scores) + 1, len(scores), k=-1)
    try:
        with np.errstate(all="ignore"):
            filtered = run(sets)
    except np.linalg.LinAlgError:
        return None
    heights = log_posterior(filtered, sets)
    if not np.isfinite(heights).all():
        return None
    residuals, log_spreads = filtered.residuals, filtered.log_spreads
    errors = residuals * np.exp(log_spreads - log_spreads[0])
    shift, widen = ((x[1:] - x[0]) / _DIFFERENCE for x in (errors, log_spreads))
    information = np.eye(len(scores)) + shift @ shift.T + 2 * widen @ widen.T
    gradient = (heights[1:] - heights[0]) / _DIFFERENCE
    return Point(scores, float(heights[0]), gradient, information, residuals[0])


def _climb(run: Filter, start: Array, summit: Point | None) -> Point | None:
    point = _measure(run, start)
    if point is None:
        return None
    curvature = point.information
    for _ in range(_MOST_STEPS):
        if point.distance_left < TOLERANCE:
            break
        step = np.asarray(np.linalg.solve(curvature, point.gradient), dtype=float)
        if summit is not None:
            gap = point.scores + step - summit.scores
            if gap @ summit.information @ gap < _SAME_HILL**2:
                break
        higher = _step_up(run, point, step * min(1.0, _LONGEST_STEP / np.abs(step).max()))
        if higher is None:
            if curvature is point.information:
                break
            curvature = point.information
            continue
        far = higher.distance_left > 2
        curvature = higher.information if far else _secant_update(curvature, point, higher)
        point = higher
    return point


def _step_up(run: Filter, point: Point, step: Array) -> Point | None:
    for fraction in 0.4 ** np.arange(8):
        trial = _measure(run, point.scores + fraction * step)
        if trial and trial.log_posterior > point.log_posterior:
            return trial
    return None


def _secant_update(curvature: Array, before: Point, after: Point) -> Array:
    """The BFGS update, skipped where it would not stay positive definite."""
    step, change = after.scores - before.scores, before.gradient - after.gradient
    pushed = curvature @ step
    if step @ change < 0.05 * (step @ pushed):
        return after.information
    return np.asarray(
        curvature + np.outer(change, change) / (step @ change) - np.outer(pushed, pushed) / (step @ pushed)
    )
