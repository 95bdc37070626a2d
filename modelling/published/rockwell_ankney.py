"""Rockwell & Ankney 2000: reaching a target with the same harvest each year."""

from dataclasses import dataclass

import numpy as np

from modelling.arrays import Array, Numbers
from modelling.published.errors import require_fractions, require_positive


@dataclass(frozen=True)
class Flight:
    """An autumn flight N, which a year later is `growth * (unhunted * N - kill)`."""

    birds: Numbers
    """The present flight."""
    growth: Numbers
    """Its yearly multiple under the present hunting."""
    adult_kill_rate: Numbers
    """The present share of adults killed in a year."""
    adults_in_flight: Numbers
    """The share of adults in the flight."""
    adults_in_harvest: Numbers
    """The share of adults in the harvest. From young per adult r, it is 1 / (1 + r)."""
    retrieval: Numbers
    """The share of the kill that is retrieved."""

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
        """Return the harvest from a flight of this size, at the present rate."""
        return self.retrieval * (self.unhunted - 1) * birds

    def harvest_for_growth(self, birds: Numbers, growth: Numbers) -> Numbers:
        """Return the harvest that gives this growth. Below 0, even no hunting is too much."""
        return self.retrieval * birds * (self.unhunted - growth / self.growth)

    def fixed_harvest(self, target: Numbers, years: int) -> Numbers:
        """Return the yearly harvest that leaves `target` birds after `years`.

        Below 0, even no hunting is too much.
        """
        require_positive(target=target, years=years)
        free = self.unhunted * self.growth
        spent = self.growth * sum(free**year for year in range(years))
        return self.retrieval * (self.birds * free**years - target) / spent

    def fixed_growth(self, target: Numbers, years: int) -> Numbers:
        """Return the constant yearly growth that leaves `target` birds after `years`."""
        require_positive(target=target, years=years)
        return np.asarray((target / self.birds) ** (1 / years))

    def path(self, harvest: Numbers, years: int) -> Array:
        """Return this flight and the next `years` under a fixed harvest. None is below 0."""
        flights = [self.birds]
        for _ in range(years):
            left = self.unhunted * flights[-1] - harvest / self.retrieval
            flights.append(self.growth * np.maximum(left, 0))
        return np.array(np.broadcast_arrays(*flights))


MID_CONTINENT_1998 = Flight(8.87e6, 1.037, 0.0915, 0.73, 0.635, 0.8)
"""The paper's own figures for mid-continent Lesser Snow Geese in 1998."""
