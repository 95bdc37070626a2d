"""Cooke, Francis, Cooch & Alisauskas 2000: kill rates two ways, and the harvest that is needed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtrit

from modelling.arrays import Array, Interval, Numbers
from modelling.published.errors import NoAnswer, require_fractions, require_positive
from modelling.published.rockwell import kill_multiple, kill_rate


@dataclass(frozen=True)
class HuntingRates:
    harvest: Numbers
    """Shot and retrieved."""
    kill: Numbers


def rates_from_bands(recovery: Numbers, reporting: Numbers, retrieval: Numbers) -> HuntingRates:
    kill = kill_rate(recovery, reporting, retrieval)
    return HuntingRates(kill * retrieval, kill)


def rates_from_harvest(harvest: Numbers, birds: Numbers, retrieval: Numbers) -> HuntingRates:
    """`harvest` and the autumn's `birds` are of one age class."""
    require_positive(birds=birds, retrieval=retrieval)
    require_fractions(retrieval=retrieval)
    if np.any(harvest / retrieval > birds):
        raise NoAnswer("kill_over_all")
    return HuntingRates(harvest / birds, harvest / birds / retrieval)


def population_from_harvest(harvest: Numbers, harvest_rate: Numbers) -> Numbers:
    """The birds, of the harvest's age class, at the start of the hunts."""
    require_positive(harvest_rate=harvest_rate)
    require_fractions(harvest_rate=harvest_rate)
    return harvest / harvest_rate


def adults_from_colonies(breeders: Numbers, nonbreeders_per_breeder: Numbers) -> Numbers:
    return breeders * (1 + nonbreeders_per_breeder)


def recoveries_per_kill(intercept: float, slope: float) -> float:
    """Reporting times retrieval, from the line survival = intercept - slope * recovery rate.

    It holds if hunting is additive (Appendix 2).
    """
    require_positive(intercept=intercept, slope=slope)
    return intercept / slope


def required_harvest(
    survival: Numbers, kill: Numbers, target: Numbers, harvest: Numbers, growth_since: Numbers = 1.0
) -> Numbers:
    """The first year's harvest for adult survival to be `target`, at the same age ratio.

    `growth_since` is the population now, over that in the year of `kill` and `harvest`.
    """
    return kill_multiple(survival, kill, target) * harvest * growth_since


@dataclass(frozen=True)
class Trend:
    growth: Interval
    fitted: Array
    """In the order of the years."""


def index_growth(counts: Mapping[int, float]) -> Trend:
    """A straight line through the log counts. Its limits take their errors as independent."""
    if len(counts) < 3:
        raise NoAnswer("too_few_years", number=len(counts), needed=3)
    years, values = np.array(sorted(counts.items()), dtype=float).T
    require_positive(counts=values)
    centred, logs = years - years.mean(), np.log(values)
    slope = centred @ logs / (centred @ centred)
    fitted = logs.mean() + slope * centred
    freedom = len(years) - 2
    error = np.sqrt(np.sum((logs - fitted) ** 2) / freedom / (centred @ centred))
    ends = np.exp(slope + np.array([0, -1, 1]) * stdtrit(freedom, 0.975) * error)
    return Trend(Interval(*ends.tolist()), np.exp(fitted))


@dataclass(frozen=True)
class RecoveryRateTest:
    z: list[float]
    """For each year; above 0 where the first group's rate is the higher."""
    composite: float
    p_value: float
    """Two-sided."""


def compare_recoveries(years: Sequence[tuple[int, int, int, int]]) -> RecoveryRateTest:
    """Table A-1. Each year has the birds banded and recovered in one group, then in the other.

    A year's Z uses the pooled rate, and the composite is their sum over the root of their number.
    """
    if not years:
        raise NoAnswer("too_few_years", number=0, needed=1)
    banded, recovered, others, theirs = np.array(years, dtype=float).T
    require_positive(banded=np.minimum(banded, others))
    if np.any((recovered > banded) | (theirs > others) | (np.minimum(recovered, theirs) < 0)):
        raise NoAnswer("more_recovered_than_banded")
    pooled = (recovered + theirs) / (banded + others)
    if np.any(pooled * (1 - pooled) == 0):
        raise NoAnswer("nothing_to_compare")
    error = np.sqrt(pooled * (1 - pooled) * (1 / banded + 1 / others))
    z = (recovered / banded - theirs / others) / error
    composite = float(z.sum() / np.sqrt(len(z)))
    return RecoveryRateTest(z.tolist(), composite, float(2 * ndtr(-abs(composite))))
