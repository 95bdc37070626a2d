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
    """The shares of the birds that are harvested and killed in a season."""

    harvest: Numbers
    """The share shot and retrieved."""
    kill: Numbers
    """The share shot, whether retrieved or not."""


def rates_from_bands(recovery: Numbers, reporting: Numbers, retrieval: Numbers) -> HuntingRates:
    """Return the harvest and kill rates, from the rates of band recovery, reporting and retrieval.

    Raises:
        NoAnswer: The kill rate would be over 1.
    """
    kill = kill_rate(recovery, reporting, retrieval)
    return HuntingRates(kill * retrieval, kill)


def rates_from_harvest(harvest: Numbers, birds: Numbers, retrieval: Numbers) -> HuntingRates:
    """Return the harvest and kill rates, from one age class's `harvest` and its `birds` in autumn.

    Raises:
        NoAnswer: The kill would be more than all the birds.
    """
    require_positive(birds=birds, retrieval=retrieval)
    require_fractions(retrieval=retrieval)
    if np.any(harvest / retrieval > birds):
        raise NoAnswer("kill_over_all")
    return HuntingRates(harvest / birds, harvest / birds / retrieval)


def population_from_harvest(harvest: Numbers, harvest_rate: Numbers) -> Numbers:
    """Return the birds of the harvest's age class at the start of the hunts."""
    require_positive(harvest_rate=harvest_rate)
    require_fractions(harvest_rate=harvest_rate)
    return harvest / harvest_rate


def adults_from_colonies(breeders: Numbers, nonbreeders_per_breeder: Numbers) -> Numbers:
    return breeders * (1 + nonbreeders_per_breeder)


def recoveries_per_kill(intercept: float, slope: float) -> float:
    """Return reporting times retrieval, from the line survival = intercept - slope * recovery rate.

    It holds if hunting is additive (Appendix 2).
    """
    require_positive(intercept=intercept, slope=slope)
    return intercept / slope


def required_harvest(
    survival: Numbers, kill: Numbers, target: Numbers, harvest: Numbers, growth_since: Numbers = 1.0
) -> Numbers:
    """Return the first year's harvest, in birds, for adult survival to be `target`.

    `survival`, the `kill` rate and `harvest` are of one past year, and the age ratio is taken to
    stay the same. `growth_since` is the present population over that year's.
    """
    return kill_multiple(survival, kill, target) * harvest * growth_since


@dataclass(frozen=True)
class Trend:
    """The yearly growth of a series of counts, and its fitted line."""

    growth: Interval
    fitted: Array
    """The fitted counts, in the order of the years."""


def index_growth(counts: Mapping[int, float]) -> Trend:
    """Fit a straight line to the logs of counts by year. Its limits take the errors as independent.

    Raises:
        NoAnswer: There are fewer than three counts.
    """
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
    """A test of whether two groups of banded birds have the same recovery rate."""

    z: list[float]
    """Each year's Z: above 0 where the first group's rate is the higher."""
    composite: float
    p_value: float
    """The two-sided p-value of the composite Z."""


def compare_recoveries(years: Sequence[tuple[int, int, int, int]]) -> RecoveryRateTest:
    """Test whether two groups have the same recovery rate, as in the paper's Table A-1.

    Each year has the birds banded and recovered in one group, then in the other. A year's Z uses
    the pooled rate, and the composite is their sum over the root of their number.

    Raises:
        NoAnswer: There is no year, or in some year none, all, or more than all were recovered.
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
