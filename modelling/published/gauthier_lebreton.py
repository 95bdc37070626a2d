"""Gauthier & Lebreton 2004: harvest and growth by a formula, and by matrices of kinds of year.

`linear_kalman` has the paper's third approach.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from modelling import matrix
from modelling.arrays import Array, Numbers
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.published.errors import NoAnswer, require_fractions, require_positive

Hunted = Literal["both", "young", "adults"]


@dataclass(frozen=True)
class Demography:
    """The paper's formula for how growth responds to harvest, which needs only four figures.

    In its methods, `hunted` says whose harvest rate changes: "both", "young" or "adults".
    """

    growth: Numbers
    """The present yearly multiple of the population."""
    generation_time: Numbers
    """The mean age of parents, in years."""
    adult_harvest_rate: Numbers
    """The present share of adults harvested in a year."""
    young_harvest_rate: Numbers
    """The present share of young harvested in a year."""

    def __post_init__(self) -> None:
        rates = {"adults": self.adult_harvest_rate, "young": self.young_harvest_rate}
        require_fractions(**rates, one_over_generation_time=1 / self.generation_time)
        require_positive(growth=self.growth, escaping=(1 - rates["adults"]) * (1 - rates["young"]))

    def _loss(self, hunted: Hunted) -> Numbers:
        """The relative fall in growth if harvest rates double (equation 9)."""
        adults, young = self.adult_harvest_rate, self.young_harvest_rate
        of_adults = (1 - 1 / self.generation_time) * adults / (1 - adults)
        of_young = young / (1 - young) / self.generation_time
        return of_adults * (hunted != "young") + of_young * (hunted != "adults")

    def growth_at(
        self, multiple: Numbers, hunted: Hunted = "both", fertility: Numbers = 0.0
    ) -> Numbers:
        """Return the growth at a multiple of the harvest rates (equation 10).

        `fertility` is the relative change in fertility. The line is a tangent at no change.
        """
        change = fertility / self.generation_time - (multiple - 1) * self._loss(hunted)
        return self.growth * (1 + change)

    def multiple_for(
        self, growth: Numbers, hunted: Hunted = "both", fertility: Numbers = 0.0
    ) -> Numbers:
        """Return the multiple of the harvest rates that gives `growth`.

        Below 0, even no hunting is too much. It raises `NoAnswer` if there is no harvest to
        multiply.
        """
        if np.any(np.asarray(loss := self._loss(hunted)) == 0):
            raise NoAnswer("no_harvest")
        return 1 + (self.growth_at(1.0, hunted, fertility) - growth) / (self.growth * loss)

    def most_multiple(self, hunted: Hunted) -> float:
        """Return the multiple of the harvest rates that takes every bird of one age."""
        rates = {"adults": self.adult_harvest_rate, "young": self.young_harvest_rate}
        return 1 / max(
            float(np.max(rate)) for age, rate in rates.items() if hunted in (age, "both")
        )


GREATER_SNOW_GOOSE = Demography(1.096, 6.446, 0.06, 0.30)
"""The paper's own figures for the Greater Snow Goose."""
FERTILITY = LIFE_HISTORIES["greater-snow-goose"].fertility
"""Relative fertility by age. Our copy of the paper lacks its matrices, so this is ours."""


@dataclass(frozen=True)
class SurvivalLine:
    """Adult survival as a line in the harvest rate: `(a - b * harvest rate) / r`."""

    a: Numbers
    """The apparent survival with no harvest."""
    b: Numbers
    """Its fall per unit of harvest rate."""
    r: Numbers
    """The correction for lost bands."""

    def at(self, harvest_rate: Numbers) -> Numbers:
        """Return adult survival at this harvest rate."""
        return (self.a - self.b * harvest_rate) / self.r


BANDING_LINE = SurvivalLine(0.926, 1.207, 0.95)
BANDING_LINE_ERRORS = SurvivalLine(0.022, 0.56, 0.008)


def spring_matrix(
    recruits: Numbers, survival: Numbers, fertility: Sequence[float] = FERTILITY
) -> Array:
    """Return the projection matrix (..., ages, ages) for a census just before breeding.

    `recruits` are the young, per bird of the oldest class, that live to the next spring. `survival`
    is that of all older birds, and `fertility` is relative, by age.
    """
    return matrix.leslie([recruits * share for share in fertility], [survival] * len(fertility))


def recruits_for(
    growth: Numbers, survival: Numbers, fertility: Sequence[float] = FERTILITY
) -> Numbers:
    """Return the recruits that give `spring_matrix` this growth, by the Euler-Lotka equation.

    Raises:
        NoAnswer: Growth is no higher than survival.
    """
    require_positive(survival=survival, fertility=max(fertility))
    if np.any(np.asarray(growth) <= survival):
        raise NoAnswer("growth_under_survival")
    ratio = survival / growth
    reaching = [ratio**age for age in range(len(fertility))]
    reaching[-1] = reaching[-1] / (1 - ratio)
    return growth / sum(share * n for share, n in zip(fertility, reaching, strict=True))


@dataclass(frozen=True)
class KindsOfYear:
    """Good, average and bad years, which differ in their recruits alone.

    The defaults are the paper's. It raises `NoAnswer` unless each kind has a chance of 0 or more,
    and one is above 0.
    """

    growths: tuple[float, ...] = (1.17, 1.01, 0.84)
    """The yearly growth if every year were of that kind."""
    chances: tuple[float, ...] = (6, 3, 1)
    """The relative frequency of each kind."""
    adult_survival: float = 0.83
    """The yearly survival of adults."""
    fertility: tuple[float, ...] = FERTILITY
    """Relative fertility by age."""

    def __post_init__(self) -> None:
        require_fractions(adult_survival=self.adult_survival)
        if min(self.chances) < 0 or not sum(self.chances) or len(self.chances) != len(self.growths):
            raise NoAnswer("no_years")

    def matrices(self, adults: Numbers = 1.0, young: Numbers = 1.0) -> Array:
        """Return the matrices (..., kinds, ages, ages), with each age's survival so multiplied."""
        recruits = recruits_for(np.array(self.growths), self.adult_survival, self.fertility)
        survival = self.adult_survival * np.asarray(adults)[..., None]
        return spring_matrix(recruits * np.asarray(young)[..., None], survival, self.fertility)

    def growth(self, adults: Numbers = 1.0, young: Numbers = 1.0, seed: int = 1) -> Array:
        """Return the long-run stochastic growth, with each age's survival so multiplied."""
        return matrix.stochastic_growth(self.matrices(adults, young), self.chances, seed)

    @property
    def mean_matrix(self) -> Array:
        """The mean of the kinds' matrices, weighted by their chances: (ages, ages)."""
        return np.asarray(np.average(self.matrices(), axis=0, weights=self.chances))


def survival_multiple(harvest_rate: Numbers, multiple: Numbers) -> Numbers:
    """Return the multiple of survival that a multiple of an additive harvest gives (eq. 3)."""
    return np.maximum(1 - multiple * harvest_rate, 0) / (1 - harvest_rate)
