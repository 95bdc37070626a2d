"""One biological year, from 1 May to 30 April. Everything that moves a population calls it.

`run_year` gives the order of events. `_Hunts._catch_equation` gives the kill, and `Year.harvest`
divides it into harvest and crippling loss.

Numbers by age have the shape (age classes, ...); all else broadcasts against the "...".
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from modelling.arrays import Array, Numbers
from modelling.inputs import Age, HuntTiming, Survey
from modelling.inputs.life_history import LifeHistory

SUMMER = 1 / 3
"""The share of a year's natural hazard between 1 May and the autumn flight (Francis 2000)."""

MAX_HAZARD = 3.0
"""The cap on a hunt's kill hazard, for a quota of more birds than there are: 95% of adults die."""

_TINY = 1e-12  # stands for zero wherever one may be divided by


@dataclass(frozen=True)
class Flock:
    """The population on 1 May."""

    numbers: Array
    """Birds by age: hatched last summer, the summer before, and so on."""
    paired: Numbers = 1.0
    """The share of normal breeding that is left after mate loss in the spring hunt."""


@dataclass(frozen=True)
class Conditions:
    """Everything about a year but how hard it is hunted."""

    life_history: LifeHistory
    productivity: Numbers
    """Young in the autumn flight, per adult of the oldest class."""
    adult_hazard: Numbers
    """The yearly hazard of natural death for adults."""
    young_hazard: Numbers
    """The same hazard for young. A bird is young from its first autumn flight to its second."""
    timings: Sequence[HuntTiming]
    vulnerabilities: Sequence[Numbers]
    """For each hunt, the kill hazard of young over that of adults."""
    retrieval: Numbers = 1.0
    """The share of the kill that is retrieved. For crippling loss, see `Year.harvest`."""
    additivity: Numbers = 1.0
    mate_loss: Numbers = 0.0


@dataclass(frozen=True)
class Hazards:
    """Hunting at a rate.

    Hunt h has the adult kill hazard `values[h] * (flight / references[h]) ** -satiation`.
    """

    values: Sequence[Numbers]
    references: Sequence[Numbers] = ()
    satiation: Numbers = 0.0


@dataclass(frozen=True)
class FixedHarvest:
    """Hunting to a number: the birds to be retrieved in each hunt."""

    birds: Sequence[Numbers]


@dataclass(frozen=True)
class ByAge:
    """A number of birds, or a rate, for adults and for young."""

    adults: Numbers
    young: Numbers

    def __add__(self, other: "ByAge") -> "ByAge":
        return ByAge(self.adults + other.adults, self.young + other.young)

    def __mul__(self, other: "ByAge") -> "ByAge":
        return ByAge(self.adults * other.adults, self.young * other.young)

    @property
    def total(self) -> Array:
        return np.asarray(self.adults + self.young)

    def aged(self, age: Age) -> Numbers:
        return {"all": self.total, "adult": self.adults, "young": self.young}[age]

    @property
    def share_young(self) -> Array:
        return np.asarray(self.young / self.total)


@dataclass(frozen=True)
class Year:
    """What happened in one year: the birds at each stage, and what each hunt took."""

    conditions: Conditions
    start: Flock
    flight: ByAge
    midwinter: ByAge
    end: Flock
    summered: Array
    """The autumn flight's adults, by age."""
    hazards: list[Numbers]
    """Each hunt's adult kill hazard."""
    catchable: list[ByAge]
    """Each hunt's kill per unit of hazard, whose age ratio is defined even if it is closed."""
    survival: ByAge
    """Survival of older birds from 1 May to 1 May, and of young from this autumn flight to the
    next."""

    def harvest(self, hunt: int) -> ByAge:
        """Return the birds retrieved in one hunt, which is its kill less crippling loss.

            kill           = hazard * catchable
            harvest        = retrieval * kill
            crippling loss = (1 - retrieval) * kill

        The whole kill leaves the population. `retrieval` is fitted, and its prior is in
        `inputs.life_history`.
        """
        retrieved = self.conditions.retrieval * self.hazards[hunt]
        catchable = self.catchable[hunt]
        return ByAge(retrieved * catchable.adults, retrieved * catchable.young)

    @property
    def total_harvest(self) -> ByAge:
        harvests = [self.harvest(hunt) for hunt in range(len(self.hazards))]
        return ByAge(sum(h.adults for h in harvests), sum(h.young for h in harvests))

    def present(self, survey: Survey) -> ByAge:
        """Return the birds alive at a survey's time. On 1 May the young are last summer's."""
        if survey.timing == "spring":
            return ByAge(self.start.numbers[1:].sum(axis=0), self.start.numbers[0])
        return self.midwinter if survey.timing == "winter" else self.flight

    def countable(self, survey: Survey) -> Array:
        """Return what a survey with full coverage and no error would count."""
        present = self.present(survey)
        if survey.counts == "breeders":
            breeding = self.conditions.life_history.breeding
            if survey.timing == "spring":
                return _weighted(breeding, self.start.numbers)
            nested = _weighted(breeding, self.summered) * self.start.paired
            return np.asarray(nested * present.adults / self.flight.adults)
        if survey.counts == "adults" or survey.timing == "breeding":
            return np.asarray(present.adults)
        return present.total


def run_year(flock: Flock, conditions: Conditions, hunting: Hazards | FixedHarvest) -> Year:
    """Run a flock through one year.

    The order is: summer mortality, breeding, autumn hunts, winter hunts, the rest of natural
    mortality, spring hunts.
    """
    c = conditions
    adult_summer, young_summer = np.exp(-SUMMER * c.adult_hazard), np.exp(-SUMMER * c.young_hazard)
    summered = flock.numbers * adult_summer
    summered[0] = flock.numbers[0] * young_summer
    yearling = c.life_history.yearling_survival
    summered[1] *= yearling**SUMMER
    young = c.productivity * flock.paired * _weighted(c.life_history.fertility, summered)
    flight = ByAge(summered.sum(axis=0), young)

    hunts = _Hunts(c, hunting, flight)
    autumn, autumn_hazard = hunts.run("autumn", flight)
    winter, winter_hazard = hunts.run("winter", flight * autumn)
    escaped, hazard = autumn * winter, autumn_hazard + winter_hazard
    rest = ByAge(
        np.exp(-_compensated(c.adult_hazard, hazard.adults, c.additivity)),
        np.exp(-_compensated(c.young_hazard, hazard.young, c.additivity)),
    )
    wintered = escaped * rest
    by_age = summered * wintered.adults
    by_age[0] *= yearling ** (1 - SUMMER)
    before_spring = ByAge(by_age.sum(axis=0), young * wintered.young)
    spring, _ = hunts.run("spring", before_spring)

    by_age *= spring.adults
    numbers = np.empty_like(by_age)
    numbers[0], numbers[1:] = before_spring.young * spring.young, by_age[:-1]
    numbers[-1] += by_age[-1]
    return Year(
        conditions=c,
        start=flock,
        flight=flight,
        midwinter=flight * escaped,
        end=Flock(numbers, 1 - c.mate_loss * (1 - spring.adults)),
        summered=summered,
        hazards=hunts.hazards,
        catchable=hunts.catchable,
        survival=ByAge(adult_summer, young_summer) * wintered * spring,
    )


def projection(conditions: Conditions, hazards: Hazards) -> tuple[Array, Numbers]:
    """Return the projection matrices (..., ages, ages) of a repeated year, and its `Flock.paired`.

    The hazards must not depend on numbers, and must have the whole shape "...".
    """
    ages, shape = len(conditions.life_history.fertility), np.shape(hazards.values[0])
    one_of_each = np.eye(ages).reshape(ages, ages, *[1] * len(shape)) * np.ones(shape)
    paired = run_year(Flock(one_of_each[:, 0]), conditions, hazards).end.paired
    numbers = run_year(Flock(one_of_each, paired), conditions, hazards).end.numbers
    return np.moveaxis(numbers, (0, 1), (-2, -1)), paired


def _weighted(weights: Sequence[float], numbers: Array) -> Array:
    return np.asarray(np.einsum("a,a...->...", weights, numbers))


def _compensated(natural: Numbers, hunting: Numbers, additivity: Numbers) -> Array:
    """Return the natural hazard after summer, lowered by compensation for hunting.

    It falls by (1 - additivity) per unit of a light hunt's hazard, and is never negative under a
    heavy one.
    """
    rest = (1 - SUMMER) * natural
    return np.asarray(rest * np.exp((additivity - 1) * hunting / (rest + _TINY)))


class _Hunts:
    """Runs a year's hunts, timing by timing. Hunts of one timing compete for the same birds."""

    def __init__(
        self, conditions: Conditions, hunting: Hazards | FixedHarvest, flight: ByAge
    ) -> None:
        self.conditions, self.hunting = conditions, hunting
        self.hazards: list[Numbers] = [0.0] * len(conditions.timings)
        self.catchable = [flight] * len(conditions.timings)
        if isinstance(hunting, Hazards):
            self.hazards = list(hunting.values)
            if hunting.references:
                crowding = np.exp(-hunting.satiation * np.log(flight.total))
                for h, reference in enumerate(hunting.references):
                    self.hazards[h] = self.hazards[h] * crowding * reference**hunting.satiation

    def run(self, timing: HuntTiming, birds: ByAge) -> tuple[ByAge, ByAge]:
        """Return the share that escapes the hunts of one timing, and their summed hazard."""
        hunts = [h for h, when in enumerate(self.conditions.timings) if when == timing]
        if not hunts:
            return ByAge(1.0, 1.0), ByAge(0.0, 0.0)
        if isinstance(self.hunting, FixedHarvest):
            self._find_hazards(hunts, birds, self.hunting)
        killed, hazard = self._catch_equation(hunts, birds)
        return ByAge(_TINY + (1 - killed.adults), _TINY + (1 - killed.young)), hazard

    def _catch_equation(self, hunts: list[int], birds: ByAge) -> tuple[ByAge, ByAge]:
        """Return the share killed and the total hazard, and set `catchable`.

        This is Baranov's catch equation: kill = hazard * birds * (1 - exp(-total)) / total.
        """
        vulnerabilities = self.conditions.vulnerabilities
        total = ByAge(
            sum((self.hazards[h] for h in hunts), _TINY),
            sum((self.hazards[h] * vulnerabilities[h] for h in hunts), _TINY),
        )
        killed = ByAge(-np.expm1(-total.adults), -np.expm1(-total.young))
        adults = birds.adults * killed.adults / total.adults
        young = birds.young * killed.young / total.young
        for h in hunts:
            self.catchable[h] = ByAge(adults, young * vulnerabilities[h])
        return killed, total

    def _find_hazards(self, hunts: list[int], birds: ByAge, take: FixedHarvest) -> None:
        """Set the hazards that give a fixed harvest, by inverting the catch equation.

        This is Newton's method on the total hazard, with the hunts' shares of it corrected at each
        step. The kill is concave, so the search rises to the answer or to the cap.
        """
        kill = {h: take.birds[h] / self.conditions.retrieval for h in hunts}
        for h in hunts:  # a start that is just too low: as though no bird were shot twice
            exposed = birds.adults + birds.young * self.conditions.vulnerabilities[h]
            self.hazards[h] = np.minimum(kill[h] / exposed, MAX_HAZARD / len(hunts))
        for _ in range(200):
            killed, total = self._catch_equation(hunts, birds)
            wanted = {h: kill[h] / self.catchable[h].total for h in hunts}
            plain_step = sum(wanted.values(), _TINY)
            so_far = birds * killed
            slope = (birds.adults - so_far.adults) + (birds.young - so_far.young) * (
                total.young / total.adults
            )
            step = (plain_step - total.adults) * so_far.total / (total.adults * slope)
            capped = np.clip(total.adults + step, _TINY, MAX_HAZARD)
            moved = {h: wanted[h] * (capped / plain_step) - self.hazards[h] for h in hunts}
            for h in hunts:
                self.hazards[h] = self.hazards[h] + moved[h]
            if all(np.all(np.abs(moved[h]) <= 1e-7 * self.hazards[h]) for h in hunts):
                return
