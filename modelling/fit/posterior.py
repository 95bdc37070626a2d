"""Fitting the model: the posterior mode, then joint draws of parameters and states around it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from modelling.arrays import Array, balanced_normals
from modelling.fit.impossible_data import refuse_impossible
from modelling.fit.likelihood import Likelihood
from modelling.fit.rivals import RivalModels
from modelling.fit.sampling import ParameterSample, sample_parameters
from modelling.fit.search import TOLERANCE, SearchPoint, find_mode
from modelling.kalman import Gaussian, smooth
from modelling.kalman.gaussian import lower_root
from modelling.model.population import Model
from modelling.model.priors import ParameterValues
from modelling.notices import NoAdvice


@dataclass(frozen=True)
class Settings:
    """How much computing a fit does, and its random seed.

    The same inputs and settings give the same advice. Larger numbers cut the Monte Carlo error, and
    take longer.

    Source: the manual's explanation of the model.
    """

    seed: int = 1
    """The seed of every random draw."""
    starts: int = 3
    """The number of searches for the mode: one from the priors' medians, the rest from random
    draws."""
    parameter_sets: int = 300
    """The number of parameter sets drawn around the mode. The filter runs once for each."""
    draws: int = 2000
    """The number of joint draws of state and parameters, which carry every interval and
    projection."""


@dataclass(frozen=True)
class Fit:
    """A fitted model: its posterior mode, and draws of its parameters and states."""

    model: Model
    settings: Settings
    mode: SearchPoint
    rivals: RivalModels
    sample: ParameterSample
    sets: NDArray[np.intp]
    """Which of the sample's parameter sets each draw has."""
    scores: dict[str, Array]
    """Each parameter's draws, as z-scores of its prior."""

    @cached_property
    def values(self) -> ParameterValues:
        return self.model.values(self.scores)

    def rng(self, *purpose: int) -> np.random.Generator:
        """Return a random stream for one purpose, so that no result depends on another."""
        return np.random.default_rng([self.settings.seed, *purpose])

    @cached_property
    def _smoothed(self) -> list[Gaussian]:
        with np.errstate(all="ignore"):
            return smooth(self.sample.filtered)

    def states(self, season: int) -> Array:
        """Return draws (state rows, draws) of a season's state given all data, as in `values`."""
        size, seasons = self.model.size, self.model.seasons
        last = season == seasons[-1]
        state = self.sample.filtered.states[-1] if last else self._smoothed[seasons.index(season)]
        root = lower_root(state.covariance[:, :size, :size])[self.sets]
        noise = balanced_normals(self.rng(1, season), size, len(self.sets))
        return np.ascontiguousarray(
            state.mean[self.sets, :size].T + np.einsum("dij,jd->id", root, noise)
        )


def fit_model(model: Model, settings: Settings, near: Fit | None = None) -> Fit:
    """Find the posterior mode, and draw parameters around it.

    The first search starts from the mode of `near`, a fit to much the same data, if one is given.
    Raise `NoAdvice` if the data are impossible, or the search does not converge.
    """
    refuse_impossible(model)
    rng = np.random.default_rng([settings.seed, 0])
    run = Likelihood(model).filter
    size = len(model.fitted)
    starts = np.vstack([np.zeros(size), 0.7 * balanced_normals(rng, size, settings.starts - 1).T])
    if near:
        found = dict(zip(near.model.fitted, near.mode.scores, strict=True))
        starts[0] = [found.get(key, 0.0) for key in model.fitted]
    mode = find_mode(run, starts)
    if mode is None:
        raise NoAdvice("fit_failed")
    if mode.distance_left >= TOLERANCE:
        worst = model.data.all[int(np.abs(mode.residuals).argmax())]
        raise NoAdvice(
            "not_converged",
            kind=worst.kind,
            subject=worst.subject,
            season=worst.season,
            value=worst.value,
        )

    rivals = RivalModels(model, mode)
    sample = sample_parameters(run, rivals, rng, settings.parameter_sets)
    sets = sample.resample(settings.draws)
    draws = dict(zip(model.fitted, sample.scores[sets].T, strict=True))
    unfitted = [key for key in model.priors if key not in draws]
    draws |= zip(unfitted, balanced_normals(rng, len(unfitted), settings.draws), strict=True)
    return Fit(model, settings, mode, rivals, sample, sets, draws)
