"""Banded geese with known causes of death. It shares no code with the likelihood.

Birds with the same record so far move together, and are split each season by multinomial draws.
Detection is retrieval times reporting, which is not quite the curve that the model fits, and the
reporting rates handed over are all wrong by one factor, as published ones may be.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from modelling.banding.causes import History

FIRST = 1969
AGE_AT_BANDING = {"young": 0, "yearling": 1, "adult": 2}


@dataclass(frozen=True)
class Plan:
    """The design and true rates of a simulated study, by default of the size of Koons's.

    Triples are for young before the change, young after it, and adults. The paper gives no table
    of mean rates or variances: these are round figures that yield about its totals.
    """

    birds: int = 86_210
    seasons: int = 42
    gaps: tuple[int, ...] = (1996, 1997, 2009)
    change: int = 1990
    shares: tuple[float, float, float] = (0.55, 0.05, 0.4)
    """Banded as young, yearlings and adults."""
    rho: tuple[float, float, float] = (0.0, 0.0, 0.0)
    hunting: tuple[float, float, float] = (0.13, 0.10, 0.075)
    other: tuple[float, float, float] = (0.45, 0.40, 0.10)
    hunting_sd: tuple[float, float, float] = (0.4, 0.4, 0.3)
    other_sd: tuple[float, float, float] = (0.5, 0.5, 0.4)
    abundance_effects: tuple[float, float] = (0.0, 0.0)
    hatch_effect: float = 0.0
    recapture: float = 0.023
    effort_sd: float = 0.0
    """Yearly scatter of recapture about its trend, which the model does not have."""
    reporting: tuple[float, float] = (0.35, 0.7)
    """Before and after a rise two thirds of the way through."""
    reporting_error: float = 0.1


@dataclass(frozen=True)
class Study:
    histories: list[History]
    last_season: int
    reporting: dict[int, float]
    abundance: dict[int, float]
    hatch_date: dict[int, float]
    truth: dict[tuple[str, int], tuple[float, float]]
    """Hunting and other mortality by age and season."""


def standard(values):
    return (values - values.mean()) / values.std(ddof=1)


def mortalities(rng, plan, period, shifts):
    """Draw one season's hunting and other mortality, again if hardly a bird would survive."""
    means = logit([plan.hunting[period], plan.other[period]]) + shifts
    sds, rho = np.array([plan.hunting_sd[period], plan.other_sd[period]]), plan.rho[period]
    while True:
        pair = expit(means + sds * rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]]))
        if pair.sum() < 0.98:
            return tuple(pair)


def simulate(seed, plan):
    rng = np.random.default_rng([1969, seed])
    seasons = range(FIRST, FIRST + plan.seasons)
    time = np.linspace(-1, 1, plan.seasons)
    abundance = 20_000 * np.exp(time + rng.normal(0, 0.1, plan.seasons))
    hatch_date = rng.normal(172, 6, plan.seasons)
    reporting = np.interp(time, [0.25, 0.45], plan.reporting)
    detection = rng.uniform(0.72, 0.88) * reporting
    published = np.minimum(reporting * rng.lognormal(0, plan.reporting_error), 1)
    trend = 1.5 * time**2 - 0.4 * time - 0.3 * time**3 - 0.5
    effort = np.exp(trend + rng.normal(0, plan.effort_sd, plan.seasons))

    truth = {}
    for season, crowd, late in zip(seasons, standard(abundance), standard(hatch_date), strict=True):
        young, adult = crowd * np.array(plan.abundance_effects)
        shifts = [young, plan.hatch_effect * late]
        truth["young", season] = mortalities(rng, plan, int(season >= plan.change), shifts)
        truth["adult", season] = mortalities(rng, plan, 2, [adult, 0])

    weights = np.outer([season not in plan.gaps for season in seasons], plan.shares)
    banded = rng.multinomial(plan.birds, weights.ravel() / weights.sum()).reshape(-1, 3)
    alive, ended = {}, Counter()
    for t, season in enumerate(seasons):
        alive |= {(season, age, ()): n for age, n in zip(AGE_AT_BANDING, banded[t], strict=True)}
        survivors = {}
        for (start, age, met), birds in alive.items():
            years = AGE_AT_BANDING[age] + season - start
            hunting, other = truth["adult" if years else "young", season]
            killed, died, lived = rng.multinomial(birds, [hunting, other, 1 - hunting - other])
            reported = rng.binomial(killed, detection[t])
            ended[start, age, met, season] += reported
            ended[start, age, met, None] += killed - reported + died
            faithful = 0.7 if (age, start) == ("adult", season) else (0.3, 0.7, 1)[min(years, 2)]
            odds = plan.recapture * effort[t] * faithful * (season + 1 not in plan.gaps)
            caught = rng.binomial(lived, odds / (1 + odds))
            survivors[start, age, (*met, season + 1)] = caught
            survivors[start, age, met] = lived - caught
        alive = {record: birds for record, birds in survivors.items() if birds}
    for record, birds in alive.items():
        ended[*record, None] += birds

    histories = [History(*record, int(birds)) for record, birds in ended.items() if birds]
    covariates = (
        dict(zip(seasons, each.tolist(), strict=True))
        for each in (published, abundance, hatch_date)
    )
    return Study(histories, seasons[-1], *covariates, truth)


def forward(histories, seasons, catching, rates):
    """Each history's log chance, by the forward algorithm over alive, just shot and gone.

    `rates` (10, seasons) holds hunting, other mortality and detection for young and older birds,
    then recapture at ages 1, 2 and 3 or more, and in the year after banding as an adult.
    """
    start = np.array([h.season for h in histories])
    first_age = np.array([AGE_AT_BANDING[h.age] for h in histories])
    seen = np.zeros((len(seasons), len(histories)), int)  # 0 not met, 1 caught, 2 reported shot
    for i, h in enumerate(histories):
        for t, code in [*((summer - 1, 1) for summer in h.recaptured), (h.shot, 2)]:
            if t is not None and t in seasons:
                seen[t - seasons[0], i] = code
    alive, dead = np.ones(len(histories)), np.zeros(len(histories))
    for t, season in enumerate(seasons):
        age = first_age + season - start
        hunting, other, detection = rates[:6, t].reshape(3, 2)[:, np.clip(age, 0, 1)]
        group = np.where((first_age == 2) & (start == season), 3, np.clip(age, 0, 2))
        recapture = rates[6 + group, t] * catching[t]
        lived = alive * (1 - hunting - other) * np.choose(seen[t], [1 - recapture, recapture, 0])
        shot = alive * hunting * np.choose(seen[t], [1 - detection, 0, detection])
        gone = (dead + alive * other) * (seen[t] == 0)
        alive, dead = np.where(start <= season, [lived, shot + gone], [alive, dead])
    return np.log(alive + dead)
