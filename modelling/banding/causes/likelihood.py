"""The multistate likelihood of Koons and colleagues (their Fig. 2), on sums over birds.

In a season a live bird is killed by hunters with chance h, dies otherwise with chance n, and
survives with S = 1 - h - n. A kill is retrieved and reported with chance d, other deaths are never
seen, and a survivor is recaptured with chance p. Every array ends in an axis of parameter sets.
"""

from dataclasses import dataclass

import numpy as np

from modelling.arrays import Array
from modelling.banding.causes.histories import (
    ADULT,
    AGE_OF_CLASS,
    NEXT_CLASS,
    YEARLING,
    YOUNG,
    Tallies,
    by_age,
)

# Rows of the rates (10, seasons, sets): h, n and d by age, then p by class.
HUNTING, OTHER, DETECTION, RECAPTURE = slice(0, 2), slice(2, 4), slice(4, 6), slice(6, 10)
ROWS = 10

SMOOTHING_THRESHOLD = 0.02


def survival_if_not_shot(hunting: Array, other: Array) -> tuple[Array, Array]:
    """Return the survival u = 1 - n / (1 - h) of birds not shot, and the slope of its smoothing.

    Separate logits let h + n pass 1, so below `SMOOTHING_THRESHOLD` u is curved to stay above 0.
    """
    share = 1 - other / (1 - hunting)
    bent = SMOOTHING_THRESHOLD / (2 * SMOOTHING_THRESHOLD - np.minimum(share, SMOOTHING_THRESHOLD))
    return np.maximum(share, SMOOTHING_THRESHOLD) * bent, bent * bent


@dataclass(frozen=True)
class CauseLikelihood:
    """The counts of `Tallies`, shaped to meet the rates."""

    survived: Array
    shot: Array
    caught: Array
    missed: Array
    lost: Array
    catching: Array

    @classmethod
    def of(cls, tallies: Tallies) -> "CauseLikelihood":
        survived, shot = by_age(tallies.caught + tallies.missed), by_age(tallies.shot)
        counts = survived, shot, tallies.caught, tallies.missed, tallies.lost, tallies.catching
        return cls(*(each[..., None].astype(float) for each in counts))

    def __call__(self, logits: Array) -> tuple[Array, Array]:
        """The log likelihood (sets,) and its gradient in the logits (10, seasons, sets).

        Seasons between encounters add log S, log p, log(1 - p) or log(h d). After its last
        release a bird adds log chi, where chi[t] = 1 - S - h d + S (1 - p) chi[t + 1].
        """
        rates = 1 / (1 + np.exp(-logits))
        hunting, other, detection = rates[HUNTING], rates[OTHER], rates[DETECTION]
        share, slope = survival_if_not_shot(hunting, other)
        survival, recovery = (1 - hunting) * share, hunting * detection
        recapture = rates[RECAPTURE] * self.catching
        miss, lives = 1 - recapture, survival[AGE_OF_CLASS]
        vanishes, unseen = (1 - survival - recovery)[AGE_OF_CLASS], lives * miss

        # The adults' recursion as running sums; the other classes join it within two seasons.
        run = np.cumprod(unseen[ADULT], axis=0)
        tail = np.cumsum((vanishes[ADULT] * run / unseen[ADULT])[::-1], axis=0)[::-1]
        later = np.ones_like(unseen)
        later[YEARLING:, :-1] = (tail[1:] + run[-1]) / run[:-1]
        later[YOUNG, :-1] = (vanishes[YEARLING] + unseen[YEARLING] * later[YEARLING])[1:]
        chi = vanishes + unseen * later

        value = (
            _total(self.survived, np.log(survival))
            + _total(self.shot, np.log(recovery))
            + _total(self.caught, logits[RECAPTURE])
            + _total(self.caught + self.missed, np.log(miss))
            + _total(self.lost, np.log(chi))
        )

        # The same recursion in reverse gives the whole derivative in each chi.
        weight = self.lost / chi
        weight[YEARLING, 1:] += (weight[YOUNG] * unseen[YOUNG])[:-1]
        joining = (weight[YEARLING:] * unseen[YEARLING:]).sum(axis=0)
        weight[ADULT, 1:] += (np.cumsum(joining / run, axis=0) * run)[:-1]
        onward = weight * later * miss
        by_survival = self.survived / survival + by_age(onward - weight)
        by_log_recovery = self.shot - by_age(weight) * recovery

        gradient = np.empty_like(logits)
        gradient[HUNTING] = by_log_recovery * (1 - hunting) - by_survival * hunting * (
            survival + slope * other
        )
        gradient[OTHER] = -by_survival * slope * other * (1 - other)
        gradient[DETECTION] = by_log_recovery * (1 - detection)
        gradient[RECAPTURE] = self.caught * miss - (self.missed + onward * lives) * recapture
        return value, gradient


def _total(counts: Array, logs: Array) -> Array:
    return np.asarray(counts.ravel() @ logs.reshape(counts.size, -1))


def expected_recaptures(tallies: Tallies, survival: Array, recapture: Array) -> Array:
    """Return the recaptures expected in the summer after each season.

    `survival` is (2, seasons) and `recapture` is (4, seasons).
    """
    expected, at_large = np.zeros(len(tallies.seasons)), np.zeros(4)
    for t, catching in enumerate(tallies.catching):
        alive = (at_large + tallies.released[:, t]) * survival[AGE_OF_CLASS, t]
        caught = alive * recapture[:, t] * catching
        expected[t] = caught.sum()
        at_large = np.bincount(NEXT_CLASS, alive - caught, minlength=4).astype(float)
    return expected
