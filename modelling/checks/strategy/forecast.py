"""The projections that the decision rule needs, from each replicate's belief.

The real advice projects 2,000 draws. Here the log count is taken to be normal, with the mean and
variance that the belief's sigma points give it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np
from scipy.special import ndtr, ndtri

from modelling.advice.quota import MAX_KILL_SHARE
from modelling.advice.split import hunt_shares
from modelling.arrays import Array, Numbers
from modelling.checks.strategy.loop import ManagerKnowledge
from modelling.checks.strategy.stock import Choice
from modelling.inputs import Regulation
from modelling.kalman import Gaussian
from modelling.kalman.gaussian import sigma_point_transform
from modelling.model.cycle import FixedHarvest
from modelling.model.priors import ParameterValues

_STEPS = np.linspace(0, 1, 13) ** 1.5  # of the largest quota; the count is near linear between


class BeliefForecast:
    """Forecasts of each replicate's next count: (candidates, replicates), or (replicates,)."""

    def __init__(self, known: ManagerKnowledge) -> None:
        assessor, belief, season = known.assessor, known.belief, known.season
        self.stock, self.season, self.error = assessor.stock, season, known.count_error
        self.centre = assessor.split(belief.mean.T[..., None])

        def from_belief(points: Array) -> Array:
            return self._log_counts(*assessor.split(points), 0.0)

        def from_noise(noise: Array) -> Array:
            return self._log_counts(*self.centre, noise)

        parts = [sigma_point_transform(from_belief, belief)]
        if self.stock.model.survey.timing != "spring":
            sds = assessor.noise(belief, season + 1)
            covariance = (sds**2 + 1e-12)[..., None] * np.eye(sds.shape[1])
            parts.append(
                sigma_point_transform(from_noise, Gaussian(np.zeros_like(sds), covariance))
            )
        at_centre = self._log_counts(*self.centre, 0.0)[..., 0]
        self._mean = at_centre + sum(part.mean.T - at_centre for part in parts)
        self._unknown = sum((p.slope**2 + p.curvature**2).sum(axis=-1) for p in parts).T
        self._lift = np.exp(self._mean[0] - at_centre[0])
        self.medians = np.exp(self._mean)
        floor = np.log(self.stock.objective.floor or 1e-300)
        self.risks = np.asarray(ndtr((floor - self._mean) / np.sqrt(self._unknown + self.error**2)))
        self.closed = self.stock.closed(season)[:-1]
        self.unchanged: Numbers = self._median_under(known.in_force)

    def _log_counts(self, values: ParameterValues, state: Array, noise: Numbers) -> Array:
        plans = self.stock.candidates
        return np.log(
            [self._count(values, state, plan, self.season + 1, lambda _: noise) for plan in plans]
        )

    def _count(
        self,
        values: ParameterValues,
        state: Array,
        plan: Regulation | Choice | FixedHarvest,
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

    def _median_under(self, choice: Choice) -> Array:
        medians = self.medians[choice, np.arange(len(choice))]
        if (choice >= 0).all():
            return np.asarray(medians)
        other = self._count(*self.centre, choice, self.season + 1)[:, 0] * self._lift
        return np.where(choice >= 0, medians, other)

    @cached_property
    def splits(self) -> Array:
        """Each candidate's shares: (hunts, candidates, replicates)."""
        stock, (values, state) = self.stock, self.centre
        years = [stock.year(values, state, self.season, plan) for plan in stock.candidates]
        hunts = stock.model.inputs.hunts
        taken = [[year.harvest(h).total[:, 0] for year in years] for h in range(len(hunts))]
        return hunt_shares(hunts, np.array(taken))

    def harvests(self, blend: Array) -> "HarvestTable":
        return HarvestTable(self, (self.splits * blend).sum(axis=1))

    @cached_property
    def quotas(self) -> Array:
        """Trial quotas (replicates, steps), from none to the most that may be set."""
        values, state = self.centre
        flight = self.stock.year(values, state, self.season, self.stock.candidates[0]).flight
        return np.asarray(MAX_KILL_SHARE * flight.total * values["retrieval"] * _STEPS)

    def after_quotas(self, shares: Array, last: int) -> Array:
        """Return the median count of season `last`, with each of `quotas` taken every year."""
        values, state = self.centre
        take = FixedHarvest(list(shares[..., None] * self.quotas))
        counts = self._count(values, np.repeat(state, len(_STEPS), axis=2), take, last)
        return np.asarray(counts * self._lift[:, None])

    def quantiles(self, counts: Array, chance: float) -> Array:
        """Return a quantile of counts with these medians. A quota removes no uncertainty."""
        unknown = self._unknown[0, :, None] * (self.medians[0, :, None] / counts) ** 2
        return np.asarray(counts * np.exp(ndtri(chance) * np.sqrt(unknown + self.error**2)))


class HarvestTable:
    """Each replicate's `rule.HarvestResponse`, interpolated in a table of trial quotas."""

    def __init__(self, forecast: BeliefForecast, shares: Array) -> None:
        self._forecast, self._quotas = forecast, forecast.quotas
        self._counts = cache(partial(forecast.after_quotas, shares))

    def next_count(self, birds: Numbers) -> Array:
        return _along(birds, self._quotas, self._counts(self._forecast.season + 1))

    def reaching(self, count: Numbers, count_season: int) -> Array:
        return _along(-count, -self._counts(count_season), self._quotas)

    def within_risk(self, birds: Numbers) -> Array:
        forecast, objective = self._forecast, self._forecast.stock.objective
        for shares in forecast.splits.swapaxes(0, 1)[~forecast.closed]:
            counts = forecast.after_quotas(shares, forecast.season + 1)
            lowest = forecast.quantiles(counts, objective.risk)
            birds = np.minimum(birds, _along(-(objective.floor or 0), -lowest, self._quotas))
        return np.asarray(birds)


def _along(x: Numbers, xs: Array, ys: Array) -> Array:
    """`np.interp` for each replicate: x (replicates,) among rising xs (replicates, steps)."""
    rows = zip(np.broadcast_to(x, len(xs)), xs, ys, strict=True)
    return np.array([np.interp(*row) for row in rows])
