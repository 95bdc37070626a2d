"""Simulated geese with a known truth. It shares no code with the model, and differs on purpose.

Whole birds of seven ages live month by month, with binomial deaths. Natural mortality runs on
through the hunts, breeding success is Beta with occasional failures, hunters' effort wanders back
to a mean, and survey errors are Gamma. Each population draws its own rates, uniformly and not from
the model's priors. `modelling` supplies only the containers in which the data are handed over.
"""

import copy

import numpy as np

from modelling import AgeRatio, Banding, Count, Harvest, Hunt, Inputs, Objective, Rate, Survey

FIRST = 1980
MATURITY = np.array([0, 0, 0.3, 0.7, 0.95, 1, 1])  # by age, from young of the year
HUNT_MONTHS = {"autumn": (5, 6), "winter": (7, 8), "spring": (11,)}  # May is month 0


class Bands:
    """Banded birds that run the world's risks. Their own generator leaves its draws alone."""

    def __init__(self, seed, banded):
        rng = self.rng = np.random.default_rng([1995, seed])
        self.banded, self.fledging = banded, rng.uniform(0.6, 0.85)
        self.reporting = rng.uniform(0.55, 0.85)
        self.reporting_as_measured = min(self.reporting * rng.normal(1, 0.05), 1)
        self.cohorts, self.alive, self.ages = [], np.zeros(0, int), np.zeros(0, int)
        self.recovered = {}

    def release(self, season):
        if self.banded and self.rng.random() > 0.08:
            self.cohorts += [(season, "adult"), (season, "young")]
            fledged = self.rng.binomial(self.banded, self.fledging)
            self.alive = np.append(self.alive, [self.banded, fledged])
            self.ages = np.append(self.ages, [4, 0])

    def month(self, natural, hunting, retrieval, season):
        natural, hunting = natural[self.ages], hunting[self.ages]
        dead = self.rng.binomial(self.alive, 1 - np.exp(-natural - hunting))
        self.alive = self.alive - dead
        found = self.rng.binomial(dead, hunting / (natural + hunting) * retrieval * self.reporting)
        for cohort, birds in zip(self.cohorts, found.tolist(), strict=True):
            self.recovered[cohort, season] = self.recovered.get((cohort, season), 0) + birds

    def grow_older(self):
        self.ages = np.minimum(self.ages + 1, 6)

    def bandings(self, now):
        return tuple(
            Banding("", t, age, self.banded, tuple(self.recovered[(t, age), s] for s in seasons))
            for t, age in self.cohorts
            if (seasons := range(t, now))
        )

    def reporting_rates(self):
        rate = self.reporting_as_measured
        return (Rate("reporting_rate", FIRST, rate, 0.05 * rate),) if self.banded else ()


class World:
    def __init__(self, seed, banded=0, additivity=1.0, satiation=None, crowding=0.0, vigour=1.0):
        """Draw a population's true rates from the seed.

        Breeding success goes as numbers to the power of minus `crowding`. With a `vigour` of 1,
        the population about holds its own or grows slowly.
        """
        rng = self.rng = np.random.default_rng([2026, seed])
        self.bands, self.additivity = Bands(seed, banded), additivity
        self.index = seed % 3 == 0  # a midwinter index, or else a complete spring count
        self.coverage = rng.uniform(0.35, 0.8) if self.index else 1.0
        self.mortality = rng.uniform(0.05, 0.14), rng.uniform(0.15, 0.4)
        self.retrieval = rng.uniform(0.72, 0.88)
        self.satiation = rng.uniform(0.1, 0.7)
        if satiation is not None:
            self.satiation = satiation
        self.crowding, self.summers, self.keenness = crowding, {}, {}
        self.widow_failure = rng.uniform(0, 0.5)
        self.count_cv = rng.uniform(0.04, 0.16)
        self.effort = {"autumn": rng.uniform(0.02, 0.05), "winter": rng.uniform(0.015, 0.04)}
        if seed % 2:
            self.effort["spring"] = rng.uniform(0.01, 0.03)
        self.vulnerability = {
            "autumn": rng.uniform(2, 5),
            "winter": rng.uniform(1.5, 3),
            "spring": rng.uniform(1, 1.6),
        }
        self.mood = dict.fromkeys(self.effort, 0.0)
        self.paired = 1.0
        self.start = rng.uniform(1e5, 2e6)
        self.birds = (self.start * np.array([0, 0.18, 0.15, 0.12, 0.1, 0.08, 0.37])).astype(
            np.int64
        )
        self.success = self._replacement() * rng.uniform(0.95, 1.5) * vigour
        self.season = FIRST
        self.abundance = {}
        self.counts, self.ratios, self.harvests, self.rates = [], [], [], []

    def _replacement(self):
        """The breeding success at which the population about holds its own."""
        adult = (1 - self.mortality[0]) * np.exp(-sum(self.effort.values()))
        young = (1 - self.mortality[1]) * np.exp(
            -sum(e * self.vulnerability[h] for h, e in self.effort.items())
        )
        return min((1 - adult) / (young * adult**1.9), 0.9)

    def _measured(self, value, cv):
        return float(value * self.rng.gamma(cv**-2, cv**2))

    def _count(self):
        self.countable = self.birds.sum() * self.coverage
        self.last_count = self._measured(self.countable, self.count_cv)
        if self.rng.random() > 0.08:
            self.counts.append(Count("survey", self.season, self.last_count))

    def _month(self, hazards):
        """Run one month of competing risks, and return the birds killed by hunters, by age."""
        natural = np.full(7, -np.log(1 - self.mortality[0]) / 12 * self.harshness)
        natural[: 2 if self.before_flight else 1] = (
            -np.log(1 - self.mortality[1]) / 12 * self.harshness
        )
        self.relief += (1 - self.additivity) * hazards
        spared = np.minimum(self.relief, 0.99 * natural)
        self.relief, natural = self.relief - spared, natural - spared
        dead = self.rng.binomial(self.birds, 1 - np.exp(-natural - hazards))
        self.birds = self.birds - dead
        self.bands.month(natural, hazards, self.retrieval, self.season)
        return self.rng.binomial(dead, hazards / (natural + hazards))

    def summer(self):
        """Run the year from 1 May to the autumn flight, when the decision is taken."""
        rng = self.rng
        self.abundance[self.season] = self.adults_in_may = int(self.birds.sum())
        if not self.index:
            self._count()
        self.harshness, self.before_flight = rng.uniform(0.6, 1.4), True
        self.relief = np.zeros(7)  # natural hazard that hunting has made up for
        for month in range(4):
            if month == 3:
                self.bands.release(self.season)
            self._month(np.zeros(7))
        year = 0.15 if rng.random() < 0.08 else 2.15 * rng.beta(4, 4)
        self.summers[self.season] = year
        year *= (self.adults_in_may / self.start) ** -self.crowding
        self.birds[0] = rng.poisson(self.success * year * self.paired * (MATURITY @ self.birds))
        self.before_flight = False
        odds = self._measured(self.birds[0] / self.birds[1:].sum(), 0.2)
        if rng.random() > 0.15:
            self.ratios.append(AgeRatio("flocks", self.season, 100 * odds / (1 + odds)))

    def hunts(self, take=None):
        """Run the year from the autumn flight to 30 April, at the hunters' pace or to a quota."""
        rng, flight = self.rng, self.birds.copy()
        shot = {}
        for hunt in self.mood:
            self.mood[hunt] = 0.85 * self.mood[hunt] + rng.normal(0, 0.12)
        luck = {hunt: rng.uniform(0.7, 1.3) for hunt in self.mood}
        self.keenness[self.season] = np.exp(self.mood["autumn"]) * luck["autumn"]
        for month in range(4, 12):
            hunt = next((h for h, months in HUNT_MONTHS.items() if month in months), None)
            hazard, exposure = 0.0, np.ones(7)
            if hunt:
                exposure[0] = self.vulnerability[hunt]
                if take is not None:
                    hazard = self._hazard_for(take.get(hunt, 0) / len(HUNT_MONTHS[hunt]), exposure)
                elif hunt in self.effort:
                    crowding = (flight.sum() / self.start) ** -self.satiation
                    hazard = self.effort[hunt] * np.exp(self.mood[hunt]) * luck[hunt] * crowding
                    hazard /= len(HUNT_MONTHS[hunt])
            adults = self.birds[1:].sum()
            killed = self._month(hazard * exposure)
            if hunt:
                shot[hunt] = shot.get(hunt, 0) + rng.binomial(killed, self.retrieval)
            if month == 8 and self.index:
                self._count()
        self.paired = 1 - self.widow_failure * killed[1:].sum() / adults
        self._report(shot, flight)
        self.birds = np.array([0, *self.birds[:5], self.birds[5:].sum()])
        self.bands.grow_older()
        self.season += 1

    def _hazard_for(self, birds, exposure):
        grid = np.linspace(0, 2, 4001)
        return np.interp(
            birds, self.retrieval * (1 - np.exp(-np.outer(grid, exposure))) @ self.birds, grid
        )

    def _report(self, shot, flight):
        rng = self.rng
        for hunt in self.effort:
            if rng.random() > 0.1:
                self.harvests.append(
                    Harvest(hunt, self.season, self._measured(shot[hunt].sum(), 0.12))
                )
        if rng.random() < 0.5:
            survival = self.birds[1:].sum() / self.adults_in_may
            self.rates.append(
                Rate("adult_survival", self.season, min(rng.normal(survival, 0.03), 1), 0.03)
            )
            rate = sum(birds[1:].sum() for birds in shot.values()) / flight[1:].sum()
            self.rates.append(
                Rate("adult_harvest_rate", self.season, self._measured(rate, 0.15), 0.15 * rate)
            )

    def next_count(self, take=None):
        return self.future(take).last_count

    def future(self, take):
        """Return a copy of the world, at the first count after all of this season's hunts."""
        future = copy.deepcopy(self, {id(self.bands): Bands(0, 0)})
        future.hunts(take)
        future.summer()
        if self.index:
            future.hunts(take)
        return future

    def inputs(self, objective):
        return Inputs(
            life_history="generic-goose",
            objective=Objective("survey", *objective),
            surveys=(
                Survey("survey", "winter", "index") if self.index else Survey("survey", "spring"),
                Survey("flocks", "autumn"),
            ),
            hunts=tuple(Hunt(h, h, proposed=h not in self.effort) for h in HUNT_MONTHS),
            counts=tuple(self.counts),
            age_ratios=tuple(self.ratios),
            harvests=tuple(self.harvests),
            rates=(*self.rates, *self.bands.reporting_rates()),
            bandings=self.bands.bandings(self.season),
        )


def simulate(seed, seasons=25, **study):
    """Return a world stopped at the moment of decision, after `seasons` whole seasons."""
    world = World(seed, **study)
    for _ in range(seasons):
        world.summer()
        world.hunts()
    world.summer()
    return world
