"""The share of retrieved bands that hunters report."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from modelling.banding.cohorts import direct_recovery_cohorts
from modelling.banding.ratios import rate_ratio
from modelling.inputs import Banding, Rate


class Reporting:
    """The share of retrieved bands that is reported, in any season.

    It is interpolated between the `rates` given, and constant beyond them. With no rates it is
    false, and has no values.
    """

    def __init__(self, rates: Iterable[Rate]) -> None:
        given = defaultdict(list)
        for rate in rates:
            for season in range(rate.season, rate.end + 1):
                given[season].append((rate.estimate, rate.se or 0.0))
        self.seasons = sorted(given)
        self._figures = np.array([np.mean(given[season], axis=0) for season in self.seasons])

    def __bool__(self) -> bool:
        return bool(self.seasons)

    def rate(self, season: int) -> float:
        """Return the reporting rate in a season, as a fraction."""
        return float(np.interp(season, self.seasons, self._figures[:, 0]))

    def cv(self, season: int) -> float:
        """Return the coefficient of variation of a season's reporting rate: its SE over it."""
        return float(np.interp(season, self.seasons, self._figures[:, 1])) / self.rate(season)


def reporting_from_rewards(
    controls: Iterable[Banding], rewards: Iterable[Banding], rewards_reported: float = 1.0
) -> list[Rate]:
    """Estimate each season's reporting rate from reward bands.

    It is the direct recovery rate of control bands over that of reward bands, within ages. That is
    multiplied by `rewards_reported`, the share of reward bands that is taken to be reported, and
    capped at 1. A season in which either kind has no recovery gives no rate.
    """
    rewarded = {(b.season, b.age): b for b in direct_recovery_cohorts(rewards)}
    pairs = defaultdict(list)
    for b in direct_recovery_cohorts(controls):
        if other := rewarded.get((b.season, b.age)):
            pairs[b.season].append((b, other))
    rates = []
    for season, strata in sorted(pairs.items()):
        if found := rate_ratio(strata):
            ratio, cv = min(found[0] * rewards_reported, 1.0), found[1]
            rates.append(Rate("reporting_rate", season, ratio, ratio * cv, site="reward bands"))
    return rates
