"""Rockwell, Cooch & Brault 1997: a matrix of ages, and the change that gives a chosen growth."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from modelling import matrix
from modelling.arrays import Array, Numbers
from modelling.published.errors import NoAnswer, require_fractions, require_positive
from modelling.solving import harvest_for

Lever = Literal["adults", "constant", "rising", "young", "fertility", "recruitment"]
"""What is cut. The first three are the paper's scenarios for a cut x in adult survival: the
young's is left alone, cut by x too, or cut by 2x. "recruitment" is both of the two before it."""


@dataclass(frozen=True)
class LifeTable:
    """Fertility and survival by age, from one census to the next, each just after breeding."""

    fledglings: tuple[Numbers, ...]
    """Young per bird at age 1, 2, ...; the last holds for all older birds."""
    young_survival: Numbers
    """Survival through the first year."""
    adult_survival: Numbers
    """Survival through each later year."""

    def __post_init__(self) -> None:
        require_fractions(young_survival=self.young_survival, adult_survival=self.adult_survival)
        if len(self.fledglings) < 2 or not all(np.all(np.asarray(n) >= 0) for n in self.fledglings):
            raise ValueError("fledglings must be given for two ages or more, and none be negative")

    @property
    def matrix(self) -> Array:
        """The projection matrix (equations 1 to 3). A bird must survive to breed."""
        survivals = [self.young_survival, *[self.adult_survival] * (len(self.fledglings) - 1)]
        births = [young * s for young, s in zip(self.fledglings, survivals, strict=True)]
        return matrix.leslie(births, survivals)

    @property
    def growth(self) -> Array:
        """The long-run yearly multiple of the population."""
        return matrix.growth_rate(self.matrix)

    def cut(self, lever: Lever, share: Numbers) -> "LifeTable":
        """Return the table with the rates that `lever` names cut by `share`.

        The levers are "young" survival, "fertility", both of these ("recruitment"), and the paper's
        three scenarios for adult survival: the young's is left alone ("adults"), cut as much
        ("constant") or cut twice as much ("rising").
        """
        left = 1 - share
        adults = left if lever in ("adults", "constant", "rising") else 1.0
        young = {"adults": 1.0, "fertility": 1.0, "rising": np.maximum(1 - 2 * share, 0)}
        fertility = left if lever in ("fertility", "recruitment") else 1.0
        return LifeTable(
            tuple(n * fertility for n in self.fledglings),
            self.young_survival * young.get(lever, left),
            self.adult_survival * adults,
        )


@dataclass(frozen=True)
class VitalRates:
    """The parts of fertility and survival, as in the paper's Table 2.

    Tuples run from age 2, the first at which a goose can breed.
    """

    breeding: tuple[float, ...]
    """The share of females that breed."""
    clutch: tuple[float, ...]
    """Eggs laid per nest."""
    nest_success: float
    """The share of nests that do not fail."""
    egg_survival: tuple[float, ...]
    """The share of eggs that survive, in such nests."""
    hatching: float
    """The share of those eggs that hatch."""
    brood_success: float
    """The share of broods that do not fail."""
    gosling_survival: tuple[float, ...]
    """The share of goslings that fledge, in such broods."""
    young_survival: float
    """Survival through the first year."""
    adult_survival: float
    """Survival through each later year."""

    @property
    def life_table(self) -> LifeTable:
        """The life table. It takes half of each clutch: daughters per female, or young per bird."""
        by_age = np.prod([self.breeding, self.clutch, self.egg_survival, self.gosling_survival], 0)
        fledglings = by_age / 2 * self.nest_success * self.hatching * self.brood_success
        return LifeTable((0.0, *fledglings.tolist()), self.young_survival, self.adult_survival)


LA_PEROUSE_BAY = VitalRates(
    breeding=(0.35, 0.77, 0.83, 0.85),
    clutch=(3.3995, 3.95, 4.2545, 4.4179),
    nest_success=1 - 0.085,
    egg_survival=(0.9719, 0.9677, 0.9787, 0.984),
    hatching=0.934,
    brood_success=1 - 0.0735,
    gosling_survival=(0.7053, 0.7053, 0.6659, 0.6659),
    young_survival=0.4,
    adult_survival=0.86,
)
"""The paper's rates for the Lesser Snow Geese of La Pérouse Bay."""
MID_CONTINENT = replace(
    LA_PEROUSE_BAY, young_survival=0.3, adult_survival=0.88, nest_success=0.915 * (1 - 0.186)
)
"""The paper's rates for the whole mid-continent population."""


@dataclass(frozen=True)
class ByVitalRate:
    """The response of growth to each vital rate."""

    adult_survival: float
    young_survival: float
    fertility: float
    """The response to a multiple of all ages' fertility. Each part of it has the same
    elasticity."""


def vital_rate_elasticities(table: LifeTable) -> ByVitalRate:
    """Return the "lower level" elasticities of growth to each survival and to fertility.

    Survival is in the matrix's first row too, so they sum to over 1.
    """
    entries = matrix.elasticities(table.matrix)
    young = float(entries[:, 0].sum())
    return ByVitalRate(1 - young, young, float(entries[0].sum()))


def vital_rate_sensitivities(table: LifeTable) -> ByVitalRate:
    """Return the change in growth per unit of each survival, and per unit multiple of fertility."""
    each, growth = vital_rate_elasticities(table), float(table.growth)
    return ByVitalRate(
        each.adult_survival * growth / float(table.adult_survival),
        each.young_survival * growth / float(table.young_survival),
        each.fertility * growth,
    )


def cut_for_growth(table: LifeTable, growth: Numbers, lever: Lever) -> Array:
    """Return the share by which to cut `lever` to reach `growth`; 0 if growth is no higher already.

    `LifeTable.cut` lists the levers.

    Raises:
        NoAnswer: Even a cut of the whole leaves growth higher.
    """
    require_positive(growth=growth)
    if np.any((least := table.cut(lever, 1.0).growth) > growth):
        raise NoAnswer("lever_too_weak", least=float(np.max(least)))
    whole = np.ones(np.broadcast_shapes(np.shape(growth), table.growth.shape))
    return harvest_for(lambda share: table.cut(lever, share).growth, growth, whole)


def kill_rate(recovery: Numbers, reporting: Numbers, retrieval: Numbers) -> Numbers:
    """Return the kill rate, `recovery / reporting / retrieval`. The paper's "f / c²" is garbled.

    Raises:
        NoAnswer: The kill rate would be over 1.
    """
    require_fractions(recovery=recovery, reporting=reporting, retrieval=retrieval)
    require_positive(reporting=reporting, retrieval=retrieval)
    if np.any(recovery > reporting * retrieval):
        raise NoAnswer("kill_over_all")
    return recovery / reporting / retrieval


def natural_mortality(survival: Numbers, kill: Numbers) -> Numbers:
    """Return the natural mortality E, where `survival = (1 - kill)(1 - E)`.

    Raises:
        NoAnswer: More birds are killed than die.
    """
    require_fractions(survival=survival, kill=kill)
    if np.any(survival + kill > 1 + 1e-12) or np.any(np.asarray(kill) == 1):
        raise NoAnswer("kill_over_deaths")
    return 1 - survival / (1 - kill)


def kill_multiple(survival: Numbers, kill: Numbers, target: Numbers) -> Numbers:
    """Return what the kill rate must be multiplied by for adult survival to be `target`.

    It is equation 4 of Cooke et al. 2000. It is 0 if even no hunting leaves survival under that.
    """
    require_positive(survival=survival, kill=kill)
    require_fractions(target=target)
    return np.maximum(1 - target / (1 - natural_mortality(survival, kill)), 0) / kill


def eggs_to_remove(nests: float, nest_success: float, cut: float, clutch: float) -> float:
    """Return the eggs to take, in clutches that would hatch, to cut fertility by this share."""
    require_fractions(nest_success=nest_success, cut=cut)
    return nests * nest_success * cut * clutch


def years_to_reduce(growth: Numbers, reduction: Numbers) -> Numbers:
    """Return the years that a population takes to fall by the share `reduction`, at this growth.

    Raises:
        NoAnswer: Growth is 1 or more.
    """
    require_positive(growth=growth, remainder=1 - reduction)
    if np.any(np.asarray(growth) >= 1):
        raise NoAnswer("not_declining")
    return np.asarray(np.log1p(-reduction) / np.log(growth))
