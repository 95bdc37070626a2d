"""Ratios of uncertain rates, with 95% limits."""

from collections.abc import Sequence
from math import exp, hypot, log, sqrt

from modelling.arrays import Z95, Interval
from modelling.inputs import Banding


def lognormal_interval(estimate: float, cv: float) -> Interval:
    return Interval(estimate, estimate * exp(-Z95 * cv), estimate * exp(Z95 * cv))


def divide_interval(rate: Interval, divisor: float, cv: float) -> Interval:
    """Divide a rate by an independent one with this CV, and combine their errors in logs."""

    def limit(end: float, side: int) -> float:
        if not (end and rate.median):
            return end * exp(side * Z95 * cv)
        return rate.median * exp(side * hypot(log(end / rate.median), Z95 * cv))

    ends = rate.median, limit(rate.low, -1), limit(rate.high, 1)
    return Interval(*(min(end / divisor, 1.0) for end in ends))


def rate_ratio(strata: Sequence[tuple[Banding, Banding]]) -> tuple[float, float] | None:
    """Return the ratio of two groups' direct recovery rates, and the SE of its logarithm.

    This is the Mantel-Haenszel risk ratio, with Greenland and Robins's variance. It is None if
    either group has no recovery.
    """
    above = below = spread = 0.0
    for one, other in strata:
        a, b, total = one.direct_recoveries, other.direct_recoveries, one.banded + other.banded
        above += a * other.banded / total
        below += b * one.banded / total
        spread += (one.banded * other.banded * (a + b) - a * b * total) / total**2
    return (above / below, sqrt(spread / (above * below))) if above and below else None
