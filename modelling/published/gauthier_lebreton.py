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
    growth: Numbers
    generation_time: Numbers
    adult_harvest_rate: Numbers
    young_harvest_rate: Numbers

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
        """Equation 10. `fertility` is its relative change. The line is a tangent at no change."""
        change = fertility / self.generation_time - (multiple - 1) * self._loss(hunted)
        return self.growth * (1 + change)

    def multiple_for(
        self, growth: Numbers, hunted: Hunted = "both", fertility: Numbers = 0.0
    ) -> Numbers:
        """Of the harvest rates. Below 0, even no hunting is too much."""
        if np.any(np.asarray(loss := self._loss(hunted)) == 0):
            raise NoAnswer("no_harvest")
        return 1 + (self.growth_at(1.0, hunted, fertility) - growth) / (self.growth * loss)

    def most_multiple(self, hunted: Hunted) -> float:
        """That which takes every bird of one age."""
        rates = {"adults": self.adult_harvest_rate, "young": self.young_harvest_rate}
        return 1 / max(
            float(np.max(rate)) for age, rate in rates.items() if hunted in (age, "both")
        )


GREATER_SNOW_GOOSE = Demography(1.096, 6.446, 0.06, 0.30)
FERTILITY = LIFE_HISTORIES["greater-snow-goose"].fertility
"""By age, relatively. Our copy of the paper lacks its matrices, so this is ours."""


@dataclass(frozen=True)
class SurvivalLine:
    """Adult survival = (a - b * harvest rate) / r, where r allows for lost bands."""

    a: Numbers
    b: Numbers
    r: Numbers

    def at(self, harvest_rate: Numbers) -> Numbers:
        return (self.a - self.b * harvest_rate) / self.r


BANDING_LINE, BANDING_LINE_ERRORS = (
    SurvivalLine(0.926, 1.207, 0.95),
    SurvivalLine(0.022, 0.56, 0.008),
)


def spring_matrix(
    recruits: Numbers, survival: Numbers, fertility: Sequence[float] = FERTILITY
) -> Array:
    """Before breeding. `recruits` are the young, per full-aged bird, that see the next spring."""
    return matrix.leslie([recruits * share for share in fertility], [survival] * len(fertility))


def recruits_for(
    growth: Numbers, survival: Numbers, fertility: Sequence[float] = FERTILITY
) -> Numbers:
    """Calibrates `spring_matrix` to a known growth, by the Euler-Lotka equation."""
    require_positive(survival=survival, fertility=max(fertility))
    if np.any(np.asarray(growth) <= survival):
        raise NoAnswer("growth_under_survival")
    ratio = survival / growth
    reaching = [ratio**age for age in range(len(fertility))]
    reaching[-1] = reaching[-1] / (1 - ratio)
    return growth / sum(share * n for share, n in zip(fertility, reaching, strict=True))


@dataclass(frozen=True)
class KindsOfYear:
    """Good, average and bad years, which differ in their recruits alone."""

    growths: tuple[float, ...] = (1.17, 1.01, 0.84)
    """If every year were of that kind."""
    chances: tuple[float, ...] = (6, 3, 1)
    adult_survival: float = 0.83
    fertility: tuple[float, ...] = FERTILITY

    def __post_init__(self) -> None:
        require_fractions(adult_survival=self.adult_survival)
        if min(self.chances) < 0 or not sum(self.chances) or len(self.chances) != len(self.growths):
            raise NoAnswer("no_years")

    def matrices(self, adults: Numbers = 1.0, young: Numbers = 1.0) -> Array:
        """(..., kinds, ages, ages), with each age's survival so multiplied."""
        recruits = recruits_for(np.array(self.growths), self.adult_survival, self.fertility)
        survival = self.adult_survival * np.asarray(adults)[..., None]
        return spring_matrix(recruits * np.asarray(young)[..., None], survival, self.fertility)

    def growth(self, adults: Numbers = 1.0, young: Numbers = 1.0, seed: int = 1) -> Array:
        return matrix.stochastic_growth(self.matrices(adults, young), self.chances, seed)

    @property
    def mean_matrix(self) -> Array:
        return np.asarray(np.average(self.matrices(), axis=0, weights=self.chances))


def survival_multiple(harvest_rate: Numbers, multiple: Numbers) -> Numbers:
    """Equation 3, with additive hunting: what a multiple of the harvest rate does to survival."""
    return np.maximum(1 - multiple * harvest_rate, 0) / (1 - harvest_rate)
