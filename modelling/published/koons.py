"""Whether hunting can still control a population that outgrows its hunters.

Koons and colleagues found that the kill rate fell as numbers rose, but give no curve in birds.
The one here is that of the assessment: the kill hazard goes as numbers to the power -satiation.
"""

from dataclasses import dataclass

import numpy as np

from modelling.arrays import Array, Numbers
from modelling.model.cycle import MAX_HAZARD
from modelling.published.errors import NoAnswer, require_fractions, require_positive
from modelling.published.rockwell import LifeTable, natural_mortality
from modelling.solving import harvest_for


@dataclass(frozen=True)
class Hunters:
    """A population whose hunters kill a smaller share of it as it grows.

    It raises `NoAnswer` if they kill more birds than the life table lets die.
    """

    table: LifeTable
    """The present life table, with hunting."""
    birds: float
    """The present number of birds."""
    adult_kill_rate: float
    """The present share of adults killed in a year."""
    vulnerability: float
    """The kill hazard of young over that of adults."""
    satiation: float
    """0 if hunters take a fixed rate; 1 if nearly a fixed number."""

    def __post_init__(self) -> None:
        require_positive(birds=self.birds, adult_kill_rate=self.adult_kill_rate)
        require_fractions(satiation=self.satiation)
        natural_mortality(self.table.adult_survival, self.adult_kill_rate)
        natural_mortality(self.table.young_survival, -np.expm1(-self.vulnerability * self._now))

    @property
    def _now(self) -> float:
        return float(-np.log1p(-self.adult_kill_rate))

    def _hazard(self, birds: Numbers, effort: Numbers) -> Array:
        crowding = np.power(birds / self.birds, -self.satiation)
        return np.asarray(np.minimum(effort * self._now * crowding, MAX_HAZARD))

    def _growth(self, hazard: Numbers) -> Array:
        more, table = hazard - self._now, self.table
        young = np.minimum(table.young_survival * np.exp(-self.vulnerability * more), 1)
        adults = np.minimum(table.adult_survival * np.exp(-more), 1)
        return LifeTable(table.fledglings, young, adults).growth

    def kill_rate(self, birds: Numbers, effort: Numbers = 1.0) -> Array:
        """Return the adult kill rate at this size. `effort` is a multiple of the present effort."""
        return np.asarray(-np.expm1(-self._hazard(birds, effort)))

    def growth(self, birds: Numbers, effort: Numbers = 1.0) -> Array:
        """Return the yearly growth at this size and effort."""
        return self._growth(self._hazard(birds, effort))

    def effort_for(self, growth: float) -> float:
        """Return the multiple of effort that gives `growth` at the present size.

        It is 0 if growth would be no higher with no hunting. It raises `NoAnswer` if no effort is
        enough.
        """
        if (least := float(self._growth(MAX_HAZARD))) > growth:
            raise NoAnswer("lever_too_weak", least=least)
        return float(harvest_for(self._growth, growth, np.array(MAX_HAZARD))) / self._now

    def limit_of_control(self, effort: float, growth: float = 1.0) -> float:
        """Return the number of birds past which this effort cannot hold growth down to `growth`.

        It is 0 or infinite where size makes no difference.
        """
        needed = self.effort_for(growth)
        if not (needed and self.satiation):
            return np.inf if effort >= needed else 0.0
        with np.errstate(over="ignore"):
            return float(self.birds * np.power(effort / needed, 1 / self.satiation))
