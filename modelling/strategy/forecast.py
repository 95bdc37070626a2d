"""The projections that the decision rule needs, from each replicate's belief.

The real advice projects 2,000 draws. Here the log count is taken to be normal, with the mean and
variance that the belief's sigma points give it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from modelling.arrays import Array, Numbers, balanced_normals
from modelling.assessment.priors import Values
from modelling.cycle import Take
from modelling.decision.quota import MOST_KILLED
from modelling.decision.rule import LASTING
from modelling.inputs import Regulation
from modelling.kalman import Gaussian
from modelling.kalman.gaussian import image
from modelling.strategy.belief import Assessor
from modelling.strategy.stock import Choice

_WEATHERS = 16
_STEPS = np.linspace(0, 1, 13) ** 1.5  # of the largest quota; the count is near linear between


class Forecast:
    """Of the next count. Arrays are (candidates, replicates), or (replicates,)."""

    def __init__(self, assessor: Assessor, belief: Gaussian, season: int, error: float) -> None:
        self.assessor, self.stock, self.belief = assessor, assessor.stock, belief
        self.season, self.error = season, error
        self.centre = assessor.split(belief.mean.T[..., None])

        def from_belief(points: Array) -> Array:
            return self._log_counts(*assessor.split(points), 0.0)

        def from_noise(noise: Array) -> Array:
            return self._log_counts(*self.centre, noise)

        parts = [image(from_belief, belief)]
        if self.stock.model.survey.timing != "spring":
            sds = assessor.noise(belief, season + 1)
            covariance = (sds**2 + 1e-12)[..., None] * np.eye(sds.shape[1])
            parts.append(image(from_noise, Gaussian(np.zeros_like(sds), covariance)))
        at_centre = self._log_counts(*self.centre, 0.0)[..., 0]
        self._mean = at_centre + sum(part.mean.T - at_centre for part in parts)
        self._unknown = sum((p.slope**2 + p.bend**2).sum(axis=-1) for p in parts).T
        self._sd = np.sqrt(self._unknown + error**2)
        self._lift = np.exp(self._mean[0] - at_centre[0])
        self.medians = np.exp(self._mean)

    def _log_counts(self, values: Values, state: Array, noise: Numbers) -> Array:
        plans = self.stock.candidates
        return np.log(
            [self._count(values, state, plan, self.season + 1, lambda _: noise) for plan in plans]
        )

    def _count(
        self,
        values: Values,
        state: Array,
        plan: Regulation | Choice | Take,
        last: int,
        noise: Callable[[int], Numbers] = lambda season: 0.0,
    ) -> Array:
        stock = self.stock
        year = stock.year(values, state, self.season, plan)
        for season in range(self.season + 1, last + 1):
            if season == last and stock.model.survey.timing == "spring":
                year = replace(year, start=year.end)  # all that a count on 1 May needs
            else:
                state = stock.next_state(values, state, year, season) + noise(season)
                year = stock.year(values, state, season, plan)
        return stock.count(values, year, last)

    def chance_below(self, count: float) -> Array:
        with np.errstate(divide="ignore"):
            return np.asarray(ndtr((np.log(count) - self._mean) / self._sd))

    def distance_from(self, count: Numbers) -> Array:
        z = (self._mean - np.log(count)) / self._sd
        return np.asarray(
            self._sd * (np.sqrt(2 / np.pi) * np.exp(-(z**2) / 2) + z * (2 * ndtr(z) - 1))
        )

    def median_under(self, choice: Choice) -> Array:
        medians = self.medians[choice, np.arange(len(choice))]
        if (choice >= 0).all():
            return np.asarray(medians)
        other = self._count(*self.centre, choice, self.season + 1)[:, 0] * self._lift
        return np.where(choice >= 0, medians, other)

    def after_seasons(self, choice: Choice) -> Array:
        """The median count after `LASTING` seasons of one regulation, in a few runs of weather."""
        stock, (values, state) = self.stock, self.centre

        def noise(season: int) -> Array:
            normals = balanced_normals(stock.rng(5, season), len(state), _WEATHERS)
            normals /= normals.std(axis=1, keepdims=True)
            return self.assessor.noise(self.belief, season).T[..., None] * normals[:, None, :]

        states = np.repeat(state, _WEATHERS, axis=2)
        counts = self._count(values, states, choice, self.season + LASTING, noise)
        return np.asarray(np.exp(np.log(counts).mean(axis=1)) * self._lift)

    def shares(self, choice: Choice) -> Array:
        """As `decision.quota.shares_under`: (hunts, replicates, 1)."""
        stock, (values, state) = self.stock, self.centre
        hunts = stock.model.inputs.hunts
        year = stock.year(values, state, self.season, choice)
        taken = np.array([year.harvest(h).total for h in range(len(hunts))])
        held = np.array([stock.model.schedule.established(hunt, self.season) for hunt in hunts])
        usual = np.exp(state[stock.model.kill]) * (held | ~held.any())[:, None, None]
        taken = np.where(taken.any(axis=0), taken, usual)
        agreed = np.array([hunt.share or 0.0 for hunt in hunts])[:, None, None] * (taken > 0)
        weights = np.where(agreed.any(axis=0), agreed, taken)
        return np.asarray(weights / weights.sum(axis=0))

    @cached_property
    def quotas(self) -> Array:
        """(replicates, steps), from none to the most that may be set."""
        values, state = self.centre
        flight = self.stock.year(values, state, self.season, self.stock.candidates[0]).flight
        return np.asarray(MOST_KILLED * flight.total * values["retrieval"] * _STEPS)

    def after_quotas(self, choice: Choice, last: int) -> Array:
        """The median count of season `last`, with each of `quotas` taken every year."""
        values, state = self.centre
        take = Take(list(self.shares(choice) * self.quotas))
        counts = self._count(values, np.repeat(state, len(_STEPS), axis=2), take, last)
        return np.asarray(counts * self._lift[:, None])

    def quantiles(self, counts: Array, chance: float) -> Array:
        """Of counts with these medians. A quota takes birds away, and none of the doubt."""
        unknown = self._unknown[0, :, None] * (self.medians[0, :, None] / counts) ** 2
        return np.asarray(counts * np.exp(ndtri(chance) * np.sqrt(unknown + self.error**2)))


def along(x: Array, xs: Array, ys: Array) -> Array:
    """`np.interp` for each replicate: x (replicates,) among rising xs (replicates, steps)."""
    return np.array([np.interp(*row) for row in zip(x, xs, ys, strict=True)])
