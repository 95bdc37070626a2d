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
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from modelling.banding.cohorts import pooled
from modelling.banding.recovery import fit_recoveries
from modelling.inputs import Banding, CorrelatedRates, Rate


class _Share(NamedTuple):
    draw: tuple[str, int]
    cell: str
    birds: int
    of: int


_Product = dict[_Share, float]
"""Shares, each raised to a power."""


def yearly_rates(bandings: Iterable[Banding]) -> list[CorrelatedRates]:
    """A block for each set of cohorts that were followed to the same season.

    Its covariance is multiplied by the overdispersion of its own recoveries.
    """
    groups = defaultdict(list)
    for cohort in pooled(bandings):
        groups[cohort.last_season].append(cohort)
    blocks = []
    for _last, cohorts in sorted(groups.items()):
        testable = any(any(b.recovered[1:]) for b in cohorts)
        goodness = fit_recoveries(cohorts).goodness if testable else None
        blocks.append(closed_form(cohorts, goodness.overdispersion if goodness else 1.0))
    return [block for block in blocks if block.rates]


def closed_form(
    cohorts: list[Banding], overdispersion: float = 1.0, added: float = 0.5
) -> CorrelatedRates:
    """Half a bird `added` to each count takes the bias out of its logarithm, and admits a zero."""
    products = _products(cohorts)
    rates = sorted(products, key=lambda r: (r.end, r.quantity.endswith("survival"), r.quantity))
    shares = list(dict.fromkeys(share for rate in rates for share in products[rate]))
    powers = np.array([[products[rate].get(share, 0.0) for share in shares] for rate in rates])
    birds = np.array([share.birds + added for share in shares])
    totals = np.array([share.of + added for share in shares])
    together = np.array([[one.draw == other.draw for other in shares] for one in shares], float)
    if not rates:
        return CorrelatedRates((), ())
    of_logs = np.diag(1 / birds) - together / np.maximum(totals, together @ birds)
    estimates = np.exp(powers @ np.log(birds / totals))
    slopes = estimates[:, None] * powers
    covariance = overdispersion * slopes @ of_logs @ slopes.T
    return CorrelatedRates(
        tuple(replace(r, estimate=e) for r, e in zip(rates, estimates.tolist(), strict=True)),
        tuple(map(tuple, covariance.tolist())),
    )


def _products(cohorts: list[Banding]) -> dict[Rate, _Product]:
    # A cohort with no recovery cannot anchor survival, so it is bridged like a year without one.
    ever = {
        b.season: _Share(("adults", b.season), "ever", sum(b.recovered), b.banded)
        for b in cohorts
        if b.age == "adult" and (any(b.recovered) or len(b.recovered) == 1)
    }

    def recovered(adult_in: int, since: int) -> int:
        return sum(
            sum(b.recovered[since - b.season :])
            for b in cohorts
            if b.season + (b.age == "young") <= adult_in
        )

    products: dict[Rate, _Product] = {}
    for t, u in zip(ever, [*list(ever)[1:], None], strict=False):
        total, pool = recovered(t, t), ("pool", t)
        now = _Share(pool, "now", total - recovered(t, t + 1), total)
        products[Rate("adult_recovery_rate", t, 0)] = {ever[t]: 1, now: 1}
        if u is not None and ever[u].birds and (later := recovered(t, u)):
            root = 1 / (u - t)
            span = Rate("adult_survival", t, 0, last_season=u - 1 if u - t > 1 else None)
            products[span] = {
                ever[t]: root,
                _Share(pool, "later", later, total): root,
                ever[u]: -root,
            }
    for b in cohorts:
        if b.age == "young":
            draw = ("young", b.season)
            direct = _Share(draw, "now", b.direct_recoveries, b.banded)
            products[Rate("young_recovery_rate", b.season, 0)] = {direct: 1}
            if (anchor := ever.get(b.season + 1)) and anchor.birds:
                later_on = _Share(draw, "later", sum(b.recovered[1:]), b.banded)
                products[Rate("young_survival", b.season, 0)] = {later_on: 1, anchor: -1}
    return products
