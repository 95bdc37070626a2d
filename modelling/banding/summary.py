"""The bands as yearly estimates with their covariance, for a joint likelihood.

Brownie's model with every rate free by age and year loses nothing, and has a closed form. For each
season t in which adults were banded, and the next such season u:

    p[t] = R / N     of the N adults banded in t, R were ever recovered
    f[t] = p[t] C / T     of the T birds already adult in t and recovered then or later, C were in t
    S[t] ... S[u - 1] = p[t] (Z / T) / p[u]     and Z were in u or later
    f'[t] = D / M     of the M young banded in t, D were recovered in t
    S'[t] = (W / M) / p[t + 1]     and W later

These shares are independent draws, so the covariance of the logarithms is a sum of 1 / x - 1 / n
terms, and only neighbouring seasons share any. Survival is not capped at 1, which would bias it.

Small counts need two precautions, both against rates that are too high. A cohort that can expect
very few recoveries gives no rate of its own. And x in the covariance is the count that is usual in
the study, where the one seen agrees with it: else years that are high by luck weigh the most.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from modelling.banding.cohorts import pool_sites
from modelling.banding.recovery import fit_recoveries
from modelling.inputs import Banding, CorrelatedRates, Rate

_MIN_EXPECTED = 2.0  # direct recoveries; under it, no added half bird unbiases a logarithm


class _Share(NamedTuple):
    draw: tuple[str, int]
    cell: str
    birds: int
    of: int
    usual: float
    """The share, were every cohort recovered as those of its age are on the whole."""


_Product = dict[_Share, float]
"""Shares, each raised to a power."""


def yearly_rates(bandings: Iterable[Banding]) -> list[CorrelatedRates]:
    """Return yearly survival and recovery rates with their covariance, as an assessment uses them.

    They are the closed-form estimates of the most general model of Brownie and others 1985. There
    is a block for each set of cohorts that were followed to the same season, and its covariance is
    multiplied by the overdispersion of its own recoveries.
    """
    blocks = []
    for cohorts in _by_last_season(bandings):
        testable = any(any(b.recovered[1:]) for b in cohorts)
        goodness = fit_recoveries(cohorts).goodness if testable else None
        blocks.append(closed_form(cohorts, goodness.overdispersion if goodness else 1.0))
    return [block for block in blocks if block.rates]


def small_cohorts(bandings: Iterable[Banding]) -> list[Banding]:
    """Return the cohorts too small to give a rate of their own, judged by size, not by luck."""
    usual = (_expected_recoveries(cohorts).items() for cohorts in _by_last_season(bandings))
    return [b for group in usual for b, expected in group if expected[0] < _MIN_EXPECTED]


def _by_last_season(bandings: Iterable[Banding]) -> list[list[Banding]]:
    groups = defaultdict(list)
    for cohort in pool_sites(bandings):
        groups[cohort.last_season].append(cohort)
    return [groups[last] for last in sorted(groups)]


def _expected_recoveries(cohorts: list[Banding]) -> dict[Banding, list[float]]:
    """Return each cohort's recoveries at the study's rate for its age and time since banding."""
    found, followed = Counter[tuple[str, int]](), Counter[tuple[str, int]]()
    for b in cohorts:
        for since, birds in enumerate(b.recovered):
            found[b.age, since] += birds
            followed[b.age, since] += b.banded
    return {
        b: [b.banded * found[b.age, k] / followed[b.age, k] for k in range(len(b.recovered))]
        for b in cohorts
    }


def closed_form(
    cohorts: list[Banding], overdispersion: float = 1.0, *, plain: bool = False
) -> CorrelatedRates:
    """Return the estimates that this module's docstring gives, with their covariance.

    Half a bird added to each count takes the bias out of its logarithm, and admits a zero. `plain`
    gives Brownie's own estimates, with no allowance for small counts.
    """
    products = _products(cohorts, 0.0 if plain else _MIN_EXPECTED)
    added = 0.0 if plain else 0.5
    rates = sorted(products, key=lambda r: (r.end, r.quantity.endswith("survival"), r.quantity))
    shares = list(dict.fromkeys(share for rate in rates for share in products[rate]))
    powers = np.array([[products[rate].get(share, 0.0) for share in shares] for rate in rates])
    birds = np.array([share.birds + added for share in shares])
    totals = np.array([share.of + added for share in shares])
    together = np.array([[one.draw == other.draw for other in shares] for one in shares], float)
    if not rates:
        return CorrelatedRates((), ())
    usual = np.array([share.usual * share.of + added for share in shares])
    agrees = np.abs(np.sqrt(birds) - np.sqrt(usual)) < 1  # two standard errors
    due = birds if plain else np.where(agrees, usual, birds)
    of_logs = np.diag(1 / due) - together / np.maximum(totals, together @ due)
    estimates = np.exp(powers @ np.log(birds / totals))
    slopes = estimates[:, None] * powers
    covariance = overdispersion * slopes @ of_logs @ slopes.T
    return CorrelatedRates(
        tuple(replace(r, estimate=e) for r, e in zip(rates, estimates.tolist(), strict=True)),
        tuple(map(tuple, covariance.tolist())),
    )


def _products(cohorts: list[Banding], least: float) -> dict[Rate, _Product]:
    usual = _expected_recoveries(cohorts)
    large = [b for b in cohorts if usual[b][0] >= least]

    def of_cohort(b: Banding, cell: str, seasons: slice) -> _Share:
        found, expected = sum(b.recovered[seasons]), sum(usual[b][seasons])
        return _Share((b.age, b.season), cell, found, b.banded, expected / b.banded)

    def of_pool(t: int, cell: str, first: int, end: int) -> _Share:
        """Return the share recovered from `first` to `end`, of adults recovered in t or later."""
        pool = [b for b in cohorts if b.season + (b.age == "young") <= t]
        part = [(b, slice(first - b.season, end - b.season)) for b in pool]
        expected = sum(sum(usual[b][t - b.season :]) for b in pool)
        return _Share(
            ("pool", t),
            cell,
            sum(sum(b.recovered[seasons]) for b, seasons in part),
            sum(sum(b.recovered[t - b.season :]) for b in pool),
            sum(sum(usual[b][seasons]) for b, seasons in part) / (expected or 1),
        )

    # A cohort with no recovery cannot anchor survival, so it is bridged like a year without one.
    ever = {
        b.season: of_cohort(b, "ever", slice(None))
        for b in large
        if b.age == "adult" and (any(b.recovered) or len(b.recovered) == 1)
    }
    products: dict[Rate, _Product] = {}
    end = max((b.last_season + 1 for b in cohorts), default=0)
    for t, u in zip(ever, [*list(ever)[1:], None], strict=False):
        products[Rate("adult_recovery_rate", t, 0)] = {ever[t]: 1, of_pool(t, "now", t, t + 1): 1}
        if u is not None and ever[u].birds and (later := of_pool(t, "later", u, end)).birds:
            root = 1 / (u - t)
            span = Rate("adult_survival", t, 0, last_season=u - 1 if u - t > 1 else None)
            products[span] = {ever[t]: root, later: root, ever[u]: -root}
    for b in large:
        if b.age == "young":
            products[Rate("young_recovery_rate", b.season, 0)] = {of_cohort(b, "now", slice(1)): 1}
            if (anchor := ever.get(b.season + 1)) and anchor.birds:
                later = of_cohort(b, "later", slice(1, None))
                products[Rate("young_survival", b.season, 0)] = {later: 1, anchor: -1}
    return products
