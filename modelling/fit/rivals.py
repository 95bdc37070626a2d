"""Rival models, and the weight that the data give to each, season by season.

Three questions each have a simple answer, which fixes one parameter: hunting is additive, the kill
is a fixed rate, breeding does not depend on numbers. The other answer gives that parameter its
prior. So all eight rivals lie within one model, and one fit serves them all.

A rival's weight is its prior weight times the product of its one-step predictive likelihoods, with
all parameters integrated out. Each datum's log likelihood is taken as quadratic about the fit's
mode. The three parameters are in plain units, in which the model is nearly linear, and are summed
over a grid; the others are integrated in closed form.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from modelling.arrays import Array
from modelling.fit.search import SearchPoint
from modelling.model.population import Model

NULL_SCORES = {"additivity": np.inf, "satiation": -np.inf, "density_dependence": -np.inf}
"""The z-score at which each parameter gives the simple answer: 1, 0 and 0."""

_NODES, _SPACING = np.linspace(-4.0, 4.0, 17, retstep=True)


@dataclass(frozen=True)
class RivalDraws:
    """The rival of each of some parameter sets, and its z-scores for the three parameters."""

    rivals: NDArray[np.intp]
    scores: Array
    """The z-scores: (sets, questions)."""


class RivalModels:
    """The rival models within one fit, with their weights.

    A question whose parameter an analyst has fixed is closed, which halves the number of rivals.
    """

    def __init__(self, model: Model, mode: SearchPoint) -> None:
        self.model, self.mode = model, mode
        self.questions = [key for key in NULL_SCORES if key in model.fitted]
        self.question_indices = [model.fitted.index(key) for key in self.questions]
        self.other_indices = [i for i in range(len(model.fitted)) if i not in self.question_indices]
        self.answers = list(product((False, True), repeat=len(self.questions)))
        """For each rival, whether it gives each question the richer answer."""

        at_mode = mode.scores[None, self.question_indices]
        self._at_mode = self._plain(at_mode)[0]
        self._unit_slopes = np.ones(len(model.fitted))
        self._unit_slopes[self.question_indices] = (
            self._plain(at_mode + 1e-4)[0] - self._at_mode
        ) / 1e-4
        self._shift, self._widen = (
            x / self._unit_slopes[:, None] for x in (mode.shift, mode.widen)
        )
        self._grid, self._log_prior = self._lay_grid()
        self._grid_offsets = self.offsets(self._grid.scores)

    def _plain(self, scores: Array) -> Array:
        values = np.empty_like(scores)
        for column, key in enumerate(self.questions):
            values[:, column] = self.model.priors[key].value(scores[:, column])
        return values

    def offsets(self, scores: Array) -> Array:
        """Return the distances of `scores` from the mode, in plain units: (sets, questions)."""
        return np.asarray(self._plain(scores) - self._at_mode)

    def _lay_grid(self) -> tuple[RivalDraws, Array]:
        blocks = []
        for richer in self.answers:
            axes = [
                _NODES if r else [NULL_SCORES[q]]
                for q, r in zip(self.questions, richer, strict=True)
            ]
            blocks.append(np.array(list(product(*axes)), dtype=float))
        masses = [np.exp(-(np.where(np.isinf(b), 0, b) ** 2).sum(axis=1) / 2) for b in blocks]
        rivals = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
        return RivalDraws(rivals, np.vstack(blocks)), np.log(
            np.hstack([m / m.sum() for m in masses])
        )

    def _quadratic(self, data: int) -> tuple[Array, Array, Array]:
        """Return the quadratic approximation to the log evidence of the first `data` observations.

        That is its gradient and curvature in the offsets, and the change in the other parameters'
        scores for a unit of each offset.
        """
        shift, widen, r = self._shift[:, :data], self._widen[:, :data], self.mode.residuals[:data]
        gradient = widen @ (r**2 - 1) - shift @ r
        information = shift @ shift.T + 2 * widen @ widen.T
        questions, others = self.question_indices, self.other_indices
        between = information[np.ix_(others, questions)]
        within = information[np.ix_(others, others)] + np.eye(len(others))
        follow = -np.linalg.solve(within, between)
        return (
            gradient[questions] + follow.T @ (gradient[others] - self.mode.scores[others]),
            information[np.ix_(questions, questions)] + between.T @ follow,
            np.asarray(follow, dtype=float),
        )

    def log_evidence(self, offsets: Array, data: int | None = None) -> Array:
        """Return the log evidence up to a constant: of the first `data` observations, or of all."""
        gradient, curvature, _ = self._for_all_data if data is None else self._quadratic(data)
        return np.asarray(offsets @ gradient - ((offsets @ curvature) * offsets).sum(axis=1) / 2)

    @cached_property
    def _for_all_data(self) -> tuple[Array, Array, Array]:
        return self._quadratic(len(self.mode.residuals))

    def _log_masses(self, data: int | None = None) -> Array:
        return self._log_prior + self.log_evidence(self._grid_offsets, data)

    def weights(self, season: int | None = None) -> Array:
        """Return each rival's weight, given the data up to the end of `season`, or all of them."""
        data = None if season is None else sum(o.season <= season for o in self.model.data.all)
        masses = self._log_masses(data)
        weights = np.bincount(self._grid.rivals, np.exp(masses - masses.max()))
        return np.asarray(weights / weights.sum())

    def place(self, rng: np.random.Generator, sets: int, rival: int | None = None) -> RivalDraws:
        """Draw systematically from the posterior, over all rivals or within one."""
        masses = self._log_masses()
        if rival is not None:
            masses = np.where(self._grid.rivals == rival, masses, -np.inf)
        cumulative = np.cumsum(np.exp(masses - masses.max()))
        nodes = np.searchsorted(cumulative / cumulative[-1], (np.arange(sets) + 0.5) / sets)
        within_cell = _SPACING * rng.uniform(-0.5, 0.5, (sets, len(self.questions)))
        return RivalDraws(self._grid.rivals[nodes], self._grid.scores[nodes] + within_cell)

    def others_follow(self, offsets: Array) -> Array:
        """Return how the other parameters' scores move with these offsets: (sets, others)."""
        return np.asarray(offsets @ self._for_all_data[2].T)

    def state_follows(self, offsets: Array) -> Array:
        """Return how the last season's state moves with these offsets: (state rows, sets)."""
        slopes = self.mode.state_slopes[:, : self.model.size] / self._unit_slopes[:, None]
        direct, by_others = offsets @ slopes[self.question_indices], self.others_follow(offsets)
        return np.asarray(direct + by_others @ slopes[self.other_indices]).T
