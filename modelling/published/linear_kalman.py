"""Gauthier & Lebreton 2004: a matrix and counts, joined by a linear Kalman filter.

The state is the spring's numbers by age. Adult survival follows each year's harvest rate, and
recruits are constant. The likelihood of the counts is multiplied by a normal one for the line
from banding, and is maximised over a, b, r and the counts' CV.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.optimize import minimize

from modelling import matrix
from modelling.arrays import Z95, Array, Interval
from modelling.kalman import Filtered, FilterStep, Gaussian, run_filter, smooth
from modelling.published.errors import NoAnswer, require_fractions, require_positive
from modelling.published.gauthier_lebreton import (
    BANDING_LINE,
    BANDING_LINE_ERRORS,
    FERTILITY,
    SurvivalLine,
    spring_matrix,
)

_MIN_COUNTS = 5
_START_CV = 0.5  # of each age in the first year: vague, since the first count is then filtered
_LOG_CV = np.log([0.005, 0.15, 2.0])  # the least, the start and the most
_STEP = 1e-4


@dataclass(frozen=True)
class Census:
    """Spring counts and harvest rates, with the matrix model that `joint_fit` fits to them.

    It raises `NoAnswer` with fewer than five counts, a missing harvest rate, or one that leaves no
    survivors.
    """

    counts: Mapping[int, float]
    """All birds in spring, by year. Years may be missing."""
    harvest_rates: Mapping[int, float]
    """The adult harvest rate in the year that follows each spring but the last."""
    recruits: float
    """Young that live to the next spring, per bird of the oldest class."""
    line: SurvivalLine = BANDING_LINE
    """Adult survival against the harvest rate, from banding."""
    errors: SurvivalLine = BANDING_LINE_ERRORS
    """The line's standard errors. The paper prints no covariances, so they count as independent."""
    fertility: Sequence[float] = FERTILITY
    """Relative fertility by age."""

    def __post_init__(self) -> None:
        if len(self.counts) < _MIN_COUNTS:
            raise NoAnswer("too_few_years", number=len(self.counts), needed=_MIN_COUNTS)
        if lacking := [year for year in self.years[:-1] if year not in self.harvest_rates]:
            raise NoAnswer("no_harvest_rate", year=lacking[0])
        rates = np.array([self.harvest_rates[year] for year in self.years[:-1]])
        require_fractions(harvest_rates=rates)
        require_positive(
            counts=np.array(list(self.counts.values())), recruits=self.recruits, r=self.line.r
        )
        if np.any(np.asarray(self.line.at(rates)) <= 0):
            raise NoAnswer("no_survivors")

    @property
    def years(self) -> range:
        """Every year from the first count to the last."""
        return range(min(self.counts), max(self.counts) + 1)

    def matrices(self, line: SurvivalLine, survival_multiple: float = 1.0) -> Array:
        """Return each year's projection matrix: (years - 1, ..., ages, ages)."""
        survivals = survival_multiple * np.array(
            [line.at(self.harvest_rates[year]) for year in self.years[:-1]]
        )
        return spring_matrix(self.recruits, np.maximum(survivals, 0), self.fertility)

    @cached_property
    def start(self) -> Array:
        """The first count, divided among the ages by the stable structure."""
        stages = matrix.stable_stages(np.mean(self.matrices(self.line), axis=0))
        return np.asarray(self.counts[self.years[0]] * stages)

    def matrix_alone(self, survival_multiple: float = 1.0) -> Array:
        """Project each year's total from the first count, with the line from banding."""
        numbers = [self.start]
        for step in self.matrices(self.line, survival_multiple):
            numbers.append(step @ numbers[-1])
        return np.asarray(np.sum(numbers, axis=1))

    def filtered(self, line: SurvivalLine, cv: Array) -> Filtered:
        """Run the Kalman filter for a batch of lines, and of the counts' CVs.

        Births are Poisson and deaths binomial. Their variances are taken at the counted numbers, as
        the filter's must not depend on its state.
        """
        start, matrices = self.start, self.matrices(line)
        counted = np.array(sorted(self.counts.items()), dtype=float)
        sizes = np.interp(self.years, counted[:, 0], counted[:, 1])
        matrices = np.concatenate([matrices, matrices[-1:]])
        chance = matrices.copy()
        chance[:, :, 1:] *= np.maximum(1 - matrices[:, :, 1:], 0)
        noises = (chance @ start / sizes[0])[..., None] * np.eye(len(start))
        steps = []
        for year, size, step, noise in zip(self.years, sizes, matrices, noises, strict=True):
            steps.append(
                FilterStep(
                    observed=np.array([self.counts.get(year, np.nan)], dtype=float),
                    observe=lambda points: points.sum(axis=0, keepdims=True),
                    observation_covariance=((cv * size) ** 2)[:, None, None],
                    advance=partial(np.einsum, "bij,jbp->ibp", step),
                    process_covariance=noise * size,
                )
            )
        spread = np.diag((_START_CV * start) ** 2)
        return run_filter(
            Gaussian(np.tile(start, (len(cv), 1)), np.tile(spread, (len(cv), 1, 1))), steps
        )


@dataclass(frozen=True)
class JointFit:
    """The survival line and the counts' CV, with their standard errors, from both kinds of data."""

    line: SurvivalLine
    errors: SurvivalLine
    cv: float
    cv_error: float
    totals: dict[int, Interval]
    """The smoothed birds in each spring. The limits hold the error of the fitted line too."""
    covariance: Array
    """The covariance (3, 3) of a, b and r."""


def survival_limits(line: SurvivalLine, covariance: Array, harvest_rate: float) -> Interval:
    """Return survival with 95% limits by the delta method. Nothing holds them below 1."""
    survival = float(line.at(harvest_rate))
    slope = np.array([1, -harvest_rate, -survival]) / line.r
    reach = Z95 * float(np.sqrt(slope @ covariance @ slope))
    return Interval(survival, survival - reach, survival + reach)


def joint_fit(census: Census) -> JointFit:
    """Maximise the joint likelihood of the counts and of the survival line from banding.

    Raises:
        NoAnswer: The search finds no maximum.
    """
    centre, scale = (np.array([x.a, x.b, x.r], dtype=float) for x in (census.line, census.errors))

    def filtered(points: Array) -> Filtered:
        """Filter at each point, which is three standard scores and the log of the CV."""
        return census.filtered(
            SurvivalLine(*(centre + scale * points[:, :3]).T), np.exp(points[:, 3])
        )

    def costs(points: Array) -> Array:
        return np.asarray((points[:, :3] ** 2).sum(axis=1) / 2 - filtered(points).log_likelihood)

    steps = np.vstack([np.eye(4), -np.eye(4)])

    def cost_and_slope(point: Array) -> tuple[float, Array]:
        found = costs(point + _STEP * np.vstack([np.zeros(4), steps]))
        return float(found[0]), (found[1:5] - found[5:]) / (2 * _STEP)

    # With the wrong growth the counts seem very noisy, so search from the best of a coarse grid.
    grid = np.array([[z, 0, 0, cv] for z in np.linspace(-6, 6, 25) for cv in (-3, _LOG_CV[1])])
    bounds = [(-15, 15)] * 3 + [(_LOG_CV[0], _LOG_CV[2])]
    best = minimize(
        cost_and_slope, grid[costs(grid).argmin()], jac=True, method="SLSQP", bounds=bounds
    ).x
    corners = costs(best + 10 * _STEP * (steps[:, None] + steps[None]).reshape(-1, 4)).reshape(
        2, 4, 2, 4
    )
    curvature = np.einsum("aibj,a,b->ij", corners, [1, -1], [1, -1]) / (20 * _STEP) ** 2
    if not np.all(np.linalg.eigvalsh(curvature) > 0):
        raise NoAnswer("no_fit")
    covariance = np.linalg.inv(curvature)
    slope = cost_and_slope(best)[1][:3]
    if slope @ covariance[:3, :3] @ slope > 0.01:
        raise NoAnswer("no_fit")

    root = np.linalg.cholesky(covariance[:3, :3])
    shifted = best + np.pad(np.vstack([np.zeros(3), root.T, -root.T]), ((0, 0), (0, 1)))
    totals = {}
    for year, state in zip(census.years, smooth(filtered(shifted)), strict=True):
        means = state.mean.sum(axis=1)
        variance = state.covariance[0].sum() + np.sum(((means[1:4] - means[4:]) / 2) ** 2)
        if not variance >= 0:  # counts many powers of ten apart leave only rounding error
            raise NoAnswer("no_fit")
        ends = np.maximum(means[0] + np.array([0, -Z95, Z95]) * np.sqrt(variance), 0)
        totals[year] = Interval(*ends.tolist())
    errors, cv = np.sqrt(np.diag(covariance)), float(np.exp(best[3]))
    line = SurvivalLine(*(centre + scale * best[:3]).tolist())
    return JointFit(
        line,
        SurvivalLine(*(scale * errors[:3]).tolist()),
        cv,
        cv * float(errors[3]),
        totals,
        np.outer(scale, scale) * covariance[:3, :3],
    )
