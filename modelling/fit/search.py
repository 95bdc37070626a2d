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
_MAX_STEP = 1.5  # prior standard deviations; a longer step can overflow the model
_MAX_PASSES = 100
_MAX_SETBACKS = 8
_SAME_MODE = 1.5  # posterior standard deviations


@dataclass(frozen=True)
class SearchPoint:
    """The log posterior and its derivatives at one set of z-scores."""

    scores: Array
    log_posterior: float
    gradient: Array
    information: Array
    residuals: Array
    shift: Array
    """(parameters, data): the slope of each datum's error of prediction, in its own SDs."""
    widen: Array
    """(parameters, data): the slope of the log SD of each datum's prediction."""
    state_slopes: Array
    """(parameters, state rows): the slope of the last state's mean."""

    @property
    def distance_left(self) -> float:
        """The estimated distance to the mode, in posterior standard deviations."""
        return float(np.sqrt(self.gradient @ np.linalg.solve(self.information, self.gradient)))


def log_posterior(filtered: Filtered, scores: Array) -> Array:
    """Return each set's log posterior up to a constant; minus infinity where the filter failed."""
    value = filtered.log_likelihood - (scores**2).sum(axis=1) / 2
    return np.where(np.isfinite(value), value, -np.inf)


def find_mode(run: Filter, starts: Array) -> SearchPoint | None:
    """Return the highest point reached from any start, or None if the model fails at them all.

    The searches share each pass of the filter. One that is heading for the same mode as a higher
    one stops.
    """
    searches = [_Search(start) for start in starts]
    for _ in range(_MAX_PASSES):
        going = [search for search in searches if not search.ended]
        if not going:
            break
        for search, point in zip(going, _measure(run, [c.proposal for c in going]), strict=True):
            search.accept(point)
        for search in going:
            search.ended |= any(search.follows(other) for other in searches)
    points = [search.point for search in searches if search.point]
    return max(points, key=lambda point: point.log_posterior, default=None)


def _measure(run: Filter, places: list[Array]) -> list[SearchPoint | None]:
    size = len(places[0])
    sets = np.vstack([scores + _DIFFERENCE * np.eye(size + 1, size, k=-1) for scores in places])
    try:
        with np.errstate(all="ignore"):
            filtered = run(sets)
            heights, last = log_posterior(filtered, sets), filtered.states[-1].mean
            parts = (heights, filtered.residuals, filtered.log_spreads, last)
    except np.linalg.LinAlgError:
        return [None] * len(places)
    return list(map(_point, places, *(np.split(part, len(places)) for part in parts)))


def _point(
    scores: Array, heights: Array, residuals: Array, log_spreads: Array, last: Array
) -> SearchPoint | None:
    """Build a point from the filter's results at `scores` and at a small step along each axis."""
    if not np.isfinite(heights).all():
        return None
    errors = residuals * np.exp(log_spreads - log_spreads[0])
    gradient, shift, widen, moved = (
        (x[1:] - x[0]) / _DIFFERENCE for x in (heights, errors, log_spreads, last)
    )
    information = np.eye(len(scores)) + shift @ shift.T + 2 * widen @ widen.T
    return SearchPoint(
        scores, float(heights[0]), gradient, information, residuals[0], shift, widen, moved
    )


class _Search:
    """One search: it proposes where to look next, and `accept` takes the result."""

    def __init__(self, start: Array) -> None:
        self.proposal = start
        self.point: SearchPoint | None = None
        self.ended = False
        self._curvature = np.eye(len(start))
        self._setbacks = 0

    def accept(self, found: SearchPoint | None) -> None:
        before = self.point
        if found and (before is None or found.log_posterior > before.log_posterior):
            near = found.distance_left < 2
            self._curvature = (
                _secant_update(self._curvature, before, found)
                if before and near
                else found.information
            )
            self.point, self._setbacks = found, 0
        elif before:
            self._curvature = before.information
            self._setbacks += 1
        if not self.point or self.point.distance_left < TOLERANCE or self._setbacks > _MAX_SETBACKS:
            self.ended = True
            return
        step = np.linalg.solve(self._curvature, self.point.gradient)
        reach = min(1.0, _MAX_STEP / np.abs(step).max()) * 0.4**self._setbacks
        self.proposal = self.point.scores + reach * step

    def follows(self, other: "_Search") -> bool:
        if not (
            self.point and other.point and other.point.log_posterior > self.point.log_posterior
        ):
            return False
        gap = self.proposal - other.proposal
        return bool(gap @ other.point.information @ gap < _SAME_MODE**2)


def _secant_update(curvature: Array, before: SearchPoint, after: SearchPoint) -> Array:
    """Apply the BFGS update, unless the result would not be positive definite."""
    step, change = after.scores - before.scores, before.gradient - after.gradient
    pushed = curvature @ step
    if step @ change < 0.05 * (step @ pushed):
        return after.information
    return np.asarray(
        curvature
        + np.outer(change, change) / (step @ change)
        - np.outer(pushed, pushed) / (step @ pushed)
    )
