"""What the recoveries of a cohort's first season say, with no model of survival."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import log

from scipy.special import betaincinv

from modelling.arrays import Z95, Interval
from modelling.banding.cohorts import direct_recovery_cohorts
from modelling.banding.ratios import divide_interval, lognormal_interval, rate_ratio
from modelling.banding.reporting import Reporting
from modelling.inputs import BandedAge, Banding, Prior


@dataclass(frozen=True)
class DirectRate:
    """The rates of one age in the season of its banding, as fractions."""

    season: int
    age: BandedAge
    banded: int
    recovered: int
    recovery: Interval
    harvest: Interval
    """The recovery rate over the reporting rate."""
    kill: Interval
    """The harvest rate over the retrieval rate."""


@dataclass(frozen=True)
class Vulnerability:
    """The direct recovery rate of young over that of adults."""

    seasons: dict[int, Interval]
    overall: Interval | None


def centre_and_cv(prior: Prior) -> tuple[float, float]:
    """Return the median and the CV of a lognormal that has the prior's limits."""
    return (prior.low * prior.high) ** 0.5, log(prior.high / prior.low) / (2 * Z95)


def harvest_and_kill(
    recovery: Interval, season: int, reporting: Reporting, retrieval: Prior
) -> tuple[Interval, Interval]:
    harvest = divide_interval(recovery, reporting.rate(season), reporting.cv(season))
    return harvest, divide_interval(harvest, *centre_and_cv(retrieval))


def direct_rates(
    bandings: Iterable[Banding], reporting: Reporting, retrieval: Prior
) -> list[DirectRate]:
    """Return the recovery, harvest and kill rates of each age in its season of banding.

    The recovery rate has Jeffreys limits. The other two add the errors of `reporting` and of
    `retrieval`, the share of the kill that is retrieved.
    """
    rates = []
    for b in direct_recovery_cohorts(bandings):
        found = b.direct_recoveries
        share = found / b.banded
        low, high = map(float, betaincinv(found + 0.5, b.banded - found + 0.5, [0.025, 0.975]))
        recovery = Interval(share, min(low, share), max(high, share))
        derived = harvest_and_kill(recovery, b.season, reporting, retrieval)
        rates.append(DirectRate(b.season, b.age, b.banded, found, recovery, *derived))
    return rates


def vulnerability(bandings: Iterable[Banding]) -> Vulnerability:
    """Return the direct recovery rate of young over that of adults, by season and over all seasons.

    It is per bird banded, so young that die between banding and autumn lower it.
    """
    cohorts = {(b.season, b.age): b for b in direct_recovery_cohorts(bandings)}
    pairs = {
        season: (young, cohorts[season, "adult"])
        for (season, age), young in cohorts.items()
        if age == "young" and (season, "adult") in cohorts
    }
    overall = rate_ratio(list(pairs.values()))
    return Vulnerability(
        {
            s: lognormal_interval(*ratio)
            for s, pair in pairs.items()
            if (ratio := rate_ratio([pair]))
        },
        lognormal_interval(*overall) if overall else None,
    )
