"""Projecting a fit's draws forward. Every plan meets the same weather and the same hunters."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

import numpy as np
from scipy.special import ndtr, ndtri

from modelling.arrays import Array, Interval, balanced_normals
from modelling.fit.posterior import Fit
from modelling.inputs import Regulation
from modelling.model.cycle import FixedHarvest, Hazards, Year
from modelling.model.population import Model
from modelling.model.priors import ParameterValues

HarvestPlan = Regulation | FixedHarvest | None
"""The hunting to repeat in every season. None stands for each season's recorded regulation."""


@dataclass(frozen=True)
class ProjectedCount:
    """The distribution of a future count of the objective's survey.

    Its survey error is integrated exactly and not drawn, because a quota moves several times as
    much as the median count that it is solved from.
    """

    first_year: Year
    expected: Array
    """What the objective's survey would count with no error."""
    error: Array
    """The standard deviation of the log count about that."""

    def chance_below(self, count: float) -> float:
        return float(ndtr(np.log(count / self.expected) / self.error).mean()) if count else 0.0

    def quantile(self, chance: float) -> float:
        """Return a quantile of the count, by Newton's method with bisection as its safeguard."""
        centres = np.log(self.expected)
        low, high = (centres - 6 * self.error).min(), (centres + 6 * self.error).max()
        guess = centres.mean() + ndtri(chance) * np.sqrt(centres.var() + np.mean(self.error**2))
        for _ in range(60):
            z = (guess - centres) / self.error
            excess = ndtr(z).mean() - chance
            if abs(excess) < 1e-10:
                break
            low, high = (guess, high) if excess < 0 else (low, guess)
            density = np.mean(np.exp(-(z**2) / 2) / self.error) / np.sqrt(2 * np.pi)
            guess -= excess / max(density, 1e-12)
            if not low < guess < high:
                guess = (low + high) / 2
        return float(np.exp(guess))

    @property
    def count(self) -> Interval:
        return Interval(*map(self.quantile, (0.5, 0.025, 0.975)))


@dataclass(frozen=True)
class Draws:
    """All that a projection needs of a fit."""

    values: ParameterValues
    state: Array
    """The state (state rows, draws) as the model's last season opens."""
    seed: int


class Projector:
    """Projects a fit's draws from its last season onwards, under any plan."""

    @classmethod
    def of(cls, fit: Fit) -> "Projector":
        return cls(
            fit.model, Draws(fit.values, fit.states(fit.model.seasons[-1]), fit.settings.seed)
        )

    def __init__(self, model: Model, draws: Draws) -> None:
        self.model, self.draws, self.season = model, draws, model.seasons[-1]
        self.values, self.state = draws.values, draws.state
        recent = self.model.data.of("count", self.model.survey.slug)[-5:]
        sampling = median(count.sampling_variance for count in recent)
        self._count_error = np.sqrt(sampling + self.values[recent[-1].error] ** 2)
        self._noise: dict[int, Array] = {}

    def thinned(self, most: int) -> tuple[dict[str, Array], Array]:
        """Return the parameters and the state of about `most` of the draws."""
        some = slice(None, None, max(1, self.state.shape[1] // most))
        return {key: values[some] for key, values in self.values.items()}, self.state[:, some]

    def outcome(self, plan: HarvestPlan, count_season: int) -> ProjectedCount:
        """Follow `plan` from the fit's last season to the objective's count of `count_season`."""
        years = list(self._years(plan, count_season))
        return self._counted(years, count_season)

    def outlook(self, plan: HarvestPlan, last: int) -> dict[int, ProjectedCount]:
        """Follow `plan` to each count from the next to that of season `last`."""
        years = list(self._years(plan, last))
        return {season: self._counted(years, season) for season in range(self.season + 1, last + 1)}

    def _counted(self, years: list[Year], season: int) -> ProjectedCount:
        model, year = self.model, years[season - self.season]
        expected = model.expected_count(self.values, year, model.survey, season)
        return ProjectedCount(years[0], expected, self._count_error)

    def _years(self, plan: HarvestPlan, last: int) -> Iterator[Year]:
        model, values, state = self.model, self.values, self.state
        for season in range(self.season, last + 1):
            if self.season < season == last and model.survey.timing != "winter":
                unhunted = Hazards([0.0] * len(model.kill))  # the count comes before these hunts
                year = model.year(values, state, unhunted)
            elif plan is None:
                year = model.past_year(values, state, season)
            elif isinstance(plan, FixedHarvest):
                year = model.year(values, state, plan)
            else:
                year = model.regulated_year(values, state, season, plan)
            yield year
            if season == last:
                return
            state = model.next_state(state, year) + self._noise_entering(season + 1)
            state[model.productivity + 1] += model.breeding_outlook(values, season + 1)

    def _noise_entering(self, season: int) -> Array:
        if season not in self._noise:
            rng = np.random.default_rng([self.draws.seed, 3, season])
            normals = balanced_normals(rng, *self.state.shape)
            sds = self.model.noise(self.values, season)
            self._noise[season] = np.array([sd * z for sd, z in zip(sds, normals, strict=True)])
        return self._noise[season]
