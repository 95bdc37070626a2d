"""Simulated cohorts of banded birds, with known rates."""

import numpy as np

from modelling import Banding

YEARS = 8


def chances(start, young, survival, recovery):
    """Return the probability of each of a cohort's cells. Each rate is (adult, young) by year."""
    alive, cells = 1.0, []
    for t in range(start, len(survival[0])):
        age = int(young and t == start)
        cells.append(alive * recovery[age][t])
        alive *= survival[age][t]
    return [*cells, 1 - sum(cells)]


def study(seed, survival=(0.8, 0.5), recovery=(0.06, 0.12), birds=2000, together=1):
    rng = np.random.default_rng(seed)
    rates = [np.broadcast_to(np.reshape(r, (2, -1)), (2, YEARS)) for r in (survival, recovery)]
    return [
        Banding("", 2000 + t, age, birds, tuple((together * drawn[:-1]).tolist()))
        for t in range(YEARS)
        for age in ("adult", "young")
        for drawn in [rng.multinomial(birds // together, chances(t, age == "young", *rates))]
    ]
