"""The cases of Francis 2000, set up for the sliding scale of the advice."""

import numpy as np

from modelling.advice.sliding_scale import SeasonDraws, TradeOff
from modelling.inputs.life_history import LifeHistory
from modelling.model.cycle import Conditions, FixedHarvest, Flock, Hazards, run_year
from modelling.published.francis import Seasons

HIS = Seasons()
ONLY_ADULTS, ONLY_YOUNG = 1e-6, 1e5


def conditions(autumn=1.0, spring=1.0, adult=0.08, young=0.25, mate_loss=0.0):
    return Conditions(
        LifeHistory(HIS.young_per_bird, HIS.young_per_bird, 2.0, {}, HIS.yearling_survival),
        productivity=1.0,
        adult_hazard=-np.log(1 - adult),
        young_hazard=-np.log(1 - young),
        timings=["autumn", "spring"],
        vulnerabilities=[autumn, spring],
        mate_loss=mate_loss,
    )


def steady_year(conditions, autumn_rate, spring_rate):
    """A year at the stable age structure, with these shares of the flight taken."""
    flock = Flock(np.full((5, 1), 0.2))
    for _ in range(80):
        flight = run_year(flock, conditions, Hazards([0, 0])).flight.total
        year = run_year(
            flock, conditions, FixedHarvest([autumn_rate * flight, spring_rate * flight])
        )
        flock = Flock(year.end.numbers / year.end.numbers.sum(), year.end.paired)
    return year


def scale(conditions):
    year = steady_year(conditions, 0.05, 0)
    season = SeasonDraws(year.start, conditions, conditions, Hazards(year.hazards), np.ones(2))
    return TradeOff(season, 0.05 * year.flight.total.item(), 0.0).scale()


# (case, his impact, the impact recomputed separately from his stated assumptions)
CASES = [
    ({"autumn": ONLY_ADULTS, "spring": ONLY_ADULTS, "adult": 0.04}, 1.04, 1.037),
    ({"autumn": ONLY_ADULTS, "spring": ONLY_ADULTS}, 1.067, 1.067),
    ({"autumn": ONLY_ADULTS, "spring": ONLY_ADULTS, "adult": 0.14}, 1.12, 1.117),
    ({"autumn": ONLY_YOUNG, "spring": ONLY_YOUNG, "young": 0.10}, 1.07, 1.073),
    ({"autumn": ONLY_YOUNG, "spring": ONLY_YOUNG}, 1.21, 1.211),
    ({"autumn": ONLY_YOUNG, "spring": ONLY_YOUNG, "young": 0.40}, 1.40, 1.406),
    ({"autumn": 1}, 1.09, 1.108),
    ({"autumn": 2}, 1.22, 1.229),
    ({"autumn": 3}, 1.32, 1.319),
    ({"autumn": 1, "mate_loss": 1}, 1.26, 1.288),
    ({"autumn": 2, "mate_loss": 1}, 1.41, 1.430),
    ({"autumn": 3, "mate_loss": 1}, 1.52, 1.535),
    ({"autumn": 2, "mate_loss": 0.5}, 1.32, 1.329),
    ({"autumn": 3, "mate_loss": 0.5}, 1.42, 1.426),
    ({"autumn": ONLY_ADULTS, "spring": ONLY_YOUNG}, 0.6, 0.60),
    ({"autumn": ONLY_YOUNG, "spring": ONLY_ADULTS}, 2.3, 2.17),
]
