"""A sudden loss of birds, weighed against survey error as the reason for a fall in the counts.

The filter's noise is normal, so by itself it puts any great fall down to the survey. This module
reads one survey's counts alone, as a random walk with drift that is seen with error, in which any
year may also bring a die-off. The filter is then given the size of each year's possible loss.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import expit, log_ndtr, logsumexp, ndtr, softmax

from modelling.arrays import Array, Numbers
from modelling.model.priors import NormalPrior

YEARLY_CHANCE = 0.02
"""The assumed probability of a die-off in a year. The share of birds lost in one is uniform."""

# The SD of ordinary yearly growth: 95% from 0.04 to 0.24.
_GROWTH_SD = NormalPrior(np.log(0.1), 0.45)
_DRIFT_SD = 0.07
_METHOD_SD = 0.35
_SCORES = np.linspace(-3.0, 4.0, 11)
_MAX_DIE_OFFS = 3  # die-offs in one series
_REACH = 2.0  # standard deviations of the filter's noise, at which a certain loss is put
_MAX_SD = 0.7  # a wider normal than this, on the log scale, strains the filter's sigma points


@dataclass(frozen=True)
class DieOff:
    """A possible loss of birds between the counts of the seasons `after` and `season`."""

    after: int
    season: int
    chance: float
    size: float
    """The loss on the log scale, scaled down as it is less likely."""


def die_off_shock(size: Numbers) -> tuple[Array, Array]:
    """Return the mean and standard deviation that a die-off of this size adds to the log total."""
    spread = np.minimum(size / _REACH, _MAX_SD)
    return np.asarray(_REACH * spread - size), np.asarray(spread)


def _size(chance: Array, square: Array) -> Array:
    """Return a die-off's size, from its probability and the mean square of its loss.

    The probability itself leaps from 0 to 1 over a few percent of the count, and so would the
    quota. Its root lets a low count take effect by degrees.
    """
    return np.asarray(np.sqrt(np.sqrt(chance) * square))


def _evidence(fall: Array, variance: Array) -> tuple[Array, Array]:
    """Return the log Bayes factor for a die-off, and the mean square of the loss if there was one.

    `fall` is the fall of the log count, measured with this `variance`.
    """
    z = (fall - variance) / np.sqrt(variance)
    log_mills = z**2 / 2 + log_ndtr(z) + np.log(2 * np.pi) / 2
    return log_mills + np.log(variance) / 2, variance * (1 + z**2 + z * np.exp(-log_mills))


def die_off_size(fall: Array, variance: Array) -> Array:
    """Return the size of the die-off that one year's fall suggests, where its variance is known."""
    odds, square = _evidence(fall, variance)
    return _size(expit(odds + np.log(YEARLY_CHANCE)), square)


class CountSeries:
    """One survey's counts, over a grid of their error and of the variation in yearly growth."""

    def __init__(
        self,
        seasons: Sequence[int],
        counts: Sequence[float],
        variances: Sequence[float],
        method_changes: Sequence[int],
        error: NormalPrior,
    ) -> None:
        """Build the grid for one survey's counts.

        `variances` are those of sampling, on the log scale; `error` is the prior of the rest.
        """
        self.seasons, self._changes = list(seasons), np.diff(np.log(counts))
        self._gaps = gaps = np.diff(seasons)
        new_methods = np.diff(np.searchsorted(sorted(method_changes), seasons, side="right"))
        differencing = np.diff(np.eye(len(seasons)), axis=0)
        fixed = (differencing * variances) @ differencing.T + _DRIFT_SD**2 * np.outer(gaps, gaps)
        fixed += np.diag(_METHOD_SD**2 * new_methods)
        grid = np.array(list(product(_SCORES, _SCORES[1::2])))
        self._log_prior = -(grid**2).sum(axis=1) / 2
        self._covariances = (
            fixed
            + error.value(grid[:, 0, None, None]) ** 2 * (differencing @ differencing.T)
            + _GROWTH_SD.value(grid[:, 1, None, None]) ** 2 * np.diag(gaps)
        )

    def _falls(self, allowed: Array) -> tuple[Array, Array, Array]:
        """Return each grid point's log weight, and each year's unexpected fall with its variance.

        A fall is how far a change lies below what all the other changes predict. `allowed` is extra
        variance for the die-offs that have been found.
        """
        covariances = self._covariances + np.diag(allowed)
        precisions = np.linalg.inv(covariances)
        pulls = precisions @ self._changes
        variances = 1 / np.diagonal(precisions, axis1=1, axis2=2)
        fit = -(pulls @ self._changes + np.linalg.slogdet(covariances)[1]) / 2
        return self._log_prior + fit, -pulls * variances, variances

    def die_offs(self) -> list[DieOff]:
        """Return the possible die-off between each pair of counts.

        Each round weighs one more die-off, in any year, against no more.
        """
        squares, chances = np.zeros((2, len(self._changes)))
        all_found = 1.0
        for _ in range(_MAX_DIE_OFFS):
            weights, falls, variances = self._falls(squares)
            odds, losses = _evidence(falls, variances)
            with_one = weights[:, None] + odds + np.log(YEARLY_CHANCE * self._gaps)
            shares = np.exp(with_one - np.logaddexp(logsumexp(with_one), logsumexp(weights)))
            found = all_found * shares * (1 - chances)
            squares, chances = squares + (found * losses).sum(axis=0), chances + found.sum(axis=0)
            all_found = found.sum()
        sizes = _size(chances, squares / np.maximum(chances, 1e-300))
        spans = zip(self.seasons, self.seasons[1:], chances, sizes, strict=False)
        return [DieOff(a, b, float(chance), float(size)) for a, b, chance, size in spans]

    def predicted_quantiles(self, *chances: float) -> list[float]:
        """Return quantiles of the last count as earlier ones predict it, over the real count."""
        weights, falls, variances = self._falls(np.zeros(len(self._changes)))
        fall, variance = falls[:, -1], variances[:, -1]
        before = softmax(weights + (fall**2 / variance + np.log(variance)) / 2)
        # By bisection, since importing SciPy's solvers would slow the start of every command.
        logs = np.full(len(chances), before @ fall)
        for step in 0.5 ** np.arange(-3, 40):
            below = ndtr((logs[:, None] - fall) / np.sqrt(variance)) @ before
            logs += np.where(below < chances, step, -step)
        return list(map(float, np.exp(logs)))
