"""Rockwell & Ankney 2000: reaching a target with the same harvest each year."""

from dataclasses import dataclass

import numpy as np

from modelling.arrays import Array, Numbers
from modelling.published.errors import require_fractions, require_positive


@dataclass(frozen=True)
class Flight:
    """The autumn flight N, for which N' = growth * (unhunted * N - kill)."""

    birds: Numbers
    growth: Numbers
    """Each year, under the present hunting."""
    adult_kill_rate: Numbers
    adults_in_flight: Numbers
    adults_in_harvest: Numbers
    """A share of the harvest. From young per adult r, it is 1 / (1 + r)."""
    retrieval: Numbers

    def __post_init__(self) -> None:
        shares = {"adults_in_harvest": self.adults_in_harvest, "retrieval": self.retrieval}
        require_positive(birds=self.birds, growth=self.growth, **shares)
        require_fractions(
            kill=self.adult_kill_rate, adults_in_flight=self.adults_in_flight, **shares
        )

    @property
    def unhunted(self) -> Numbers:
        """The paper's phi: 1 plus the present kill of all ages, as a share of the flight."""
        return 1 + self.adults_in_flight * self.adult_kill_rate / self.adults_in_harvest

    def usual_harvest(self, birds: Numbers) -> Numbers:
        """From a flight of this size, at the present rate."""
        return self.retrieval * (self.unhunted - 1) * birds

    def harvest_for_growth(self, birds: Numbers, growth: Numbers) -> Numbers:
        """Growth 1 holds the flight where it is. Below 0, even no hunting is too much."""
        return self.retrieval * birds * (self.unhunted - growth / self.growth)

    def fixed_harvest(self, target: Numbers, years: int) -> Numbers:
        """The yearly harvest that leaves `target` after `years`. Below 0, as above."""
        require_positive(target=target, years=years)
        free = self.unhunted * self.growth
        spent = self.growth * sum(free**year for year in range(years))
        return self.retrieval * (self.birds * free**years - target) / spent

    def fixed_growth(self, target: Numbers, years: int) -> Numbers:
        """The yearly growth that does the same."""
        require_positive(target=target, years=years)
        return np.asarray((target / self.birds) ** (1 / years))

    def path(self, harvest: Numbers, years: int) -> Array:
        """This flight and the next `years`. One that is shot out stays at 0."""
        flights = [self.birds]
        for _ in range(years):
            left = self.unhunted * flights[-1] - harvest / self.retrieval
            flights.append(self.growth * np.maximum(left, 0))
        return np.array(np.broadcast_arrays(*flights))


MID_CONTINENT_1998 = Flight(8.87e6, 1.037, 0.0915, 0.73, 0.635, 0.8)
