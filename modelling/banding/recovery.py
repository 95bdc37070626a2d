"""Fitting one dead-recovery model, by Fisher scoring on the cohorts' multinomial likelihood."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

import numpy as np
from scipy.special import chdtrc, expit, logit, xlogy

from modelling.arrays import Z95, Array, Interval
from modelling.banding.cohorts import pool_sites
from modelling.banding.design import RecoveryDesign, RecoveryModel
from modelling.inputs import BandedAge, Banding
from modelling.notices import NoAdvice

Kind = Literal["survival", "recovery", "found"]
Status = Literal["estimated", "boundary", "unknown"]

_KINDS: tuple[Kind, ...] = ("survival", "recovery", "found")
_MAX_STEPS = 2000
_MIN_GAIN = 1e-9
_BOUNDARY = 5e-5
_MAX_SE = 1.0
_MIN_EXPECTED = 2.0  # recoveries in a cell of the test of fit, as in Brownie and others 1985


@dataclass(frozen=True)
class RateEstimate:
    """One rate of a recovery model, for one age and season."""

    kind: Kind
    """`recovery` is f, and `found` is Seber's r."""
    age: BandedAge
    season: int
    status: Status
    """A `boundary` estimate is 0 or 1, and has no SE. An `unknown` one has no value either."""
    value: float | None = None
    se: float | None = None

    @property
    def interval(self) -> Interval | None:
        """95% limits, symmetric on the logit scale."""
        if self.value is None or self.se is None:
            return None
        reach = Z95 * self.se / (self.value * (1 - self.value))
        return Interval(self.value, *expit(logit(self.value) + np.array([-reach, reach])).tolist())


@dataclass(frozen=True)
class GoodnessOfFit:
    """Pearson's test. Along each cohort, cells are pooled until two recoveries are expected."""

    chi_square: float
    df: int
    p: float

    @property
    def overdispersion(self) -> float:
        return max(self.chi_square / self.df, 1.0)


@dataclass(frozen=True)
class RecoveryFit:
    """A dead-recovery model fitted by maximum likelihood."""

    model: RecoveryModel
    """The model that was fitted. It has one age class if no young were banded."""
    converged: bool
    """Whether the search reached a maximum."""
    log_likelihood: float
    """The log likelihood there, without the multinomial coefficients."""
    parameters: int
    """The number of parameters that such a study can estimate."""
    birds: int
    """The number of birds banded."""
    goodness: GoodnessOfFit | None
    """Pearson's test of fit, or None where there are too few recoveries for it."""
    estimates: list[RateEstimate]
    """The n rates, by kind, then age, then season."""
    covariance: Array
    """The covariance (n, n) of `estimates`. One without an SE has NaN in its row and column."""

    def criterion(self, overdispersion: float = 1.0) -> float | None:
        """Return AICc, or QAICc for an overdispersion above 1; None if there are too few birds.

        Such an overdispersion counts as a parameter.
        """
        k = self.parameters + (overdispersion > 1)
        if self.birds <= k + 1:
            return None
        return -2 * self.log_likelihood / overdispersion + 2 * k * self.birds / (self.birds - k - 1)

    def inflated(self, overdispersion: float) -> "RecoveryFit":
        """Return the fit with every variance multiplied by `overdispersion`."""
        wider = [replace(e, se=e.se and e.se * overdispersion**0.5) for e in self.estimates]
        return replace(self, estimates=wider, covariance=self.covariance * overdispersion)


def fit_recoveries(
    bandings: Iterable[Banding],
    model: RecoveryModel | None = None,
    *,
    periods: Sequence[int] = (),
    covariate: Mapping[int, float] | None = None,
) -> RecoveryFit:
    """Fit a dead-recovery model to banded cohorts, with their sites pooled.

    Args:
        bandings: The cohorts.
        model: By default, that of Brownie and others 1985 with all rates by age and year.
        periods: The seasons in which a new period begins.
        covariate: Values by season, in any unit. Gaps are interpolated.

    Raises:
        NoAdvice: No bird was recovered.
        ValueError: A cohort's numbers are impossible, or the model lacks its covariate.
    """
    cohorts = pool_sites(bandings)
    if not any(any(b.recovered) for b in cohorts):
        raise NoAdvice("no_recoveries")
    design = RecoveryDesign(cohorts, model or RecoveryModel(), periods, covariate or {})
    coefficients, converged = _maximise(design)
    parameters, estimable = _structure(design)
    rates, slopes = design.rates(coefficients)
    root = slopes @ _inverse_root(_derivatives(design, coefficients)[1])
    covariance = root @ root.T
    errors = np.sqrt(np.diag(covariance))
    known = estimable & (errors < _MAX_SE)
    inside = known & (np.minimum(rates, 1 - rates) > _BOUNDARY)
    estimates = []
    names = product(_KINDS, design.ages, design.seasons.tolist())
    for i, name in zip(range(len(rates)), names, strict=False):
        if inside[i]:
            estimates.append(RateEstimate(*name, "estimated", float(rates[i]), float(errors[i])))
        elif known[i]:
            estimates.append(RateEstimate(*name, "boundary", float(rates[i].round())))
        else:
            estimates.append(RateEstimate(*name, "unknown"))
    return RecoveryFit(
        model=replace(design.model, ages=2 if len(design.ages) == 2 else 1),
        converged=converged,
        log_likelihood=_log_likelihood(design, coefficients),
        parameters=parameters,
        birds=int(design.banded.sum()),
        goodness=_goodness(design, coefficients, parameters),
        estimates=estimates,
        covariance=np.where(np.outer(inside, inside), covariance, np.nan),
    )


def _log_likelihood(design: RecoveryDesign, coefficients: Array) -> float:
    logs = design.log_chances(coefficients)
    never = 1 - design.summing @ np.exp(logs)
    if never.min() <= 0:
        return -np.inf
    return float(design.recovered @ logs + xlogy(design.missing, never).sum())


def _derivatives(design: RecoveryDesign, coefficients: Array) -> tuple[Array, Array]:
    """The gradient on the rates' logits, and the expected information on the coefficients."""
    chances, cells = np.exp(design.log_chances(coefficients)), design.slopes(coefficients)
    never = 1 - design.summing @ chances
    excess = design.recovered - chances * (design.missing / never)[design.cohort]
    gradient = design.gradient(coefficients, excess)
    ever = design.summing @ (chances[:, None] * cells)
    information = (cells.T * (design.banded[design.cohort] * chances)) @ cells
    return gradient, information + (ever.T * (design.banded / never)) @ ever


def _maximise(design: RecoveryDesign) -> tuple[Array, bool]:
    columns = design.columns
    share = min(design.recovered.sum() / design.banded.sum(), 0.9)
    start = [0.7, share * (0.3 if design.model.form == "brownie" else 1)]
    coefficients = np.linalg.lstsq(columns, np.repeat(logit(start), len(columns) // 2))[0]
    height = _log_likelihood(design, coefficients)
    for _ in range(_MAX_STEPS):
        gradient, information = _derivatives(design, coefficients)
        # The logit's own curvature: without it, a rate near 0 or 1 leaps to where it cannot return.
        link_curvature = np.abs(gradient * (1 - 2 * expit(columns @ coefficients)))
        curvature = information + (columns.T * link_curvature) @ columns
        ridge = np.diag(1e-10 + 1e-12 * np.diag(curvature))  # some directions are flat
        step = np.linalg.solve(curvature + ridge, columns.T @ gradient)
        if step @ columns.T @ gradient < _MIN_GAIN:
            return coefficients, True
        step /= max(1.0, np.abs(columns @ step).max() / 3)
        for _halving in range(30):
            if (higher := _log_likelihood(design, coefficients + step)) > height:
                break
            step /= 2
        else:  # as where the gain that is left is under the rounding of a large likelihood
            return coefficients, bool(np.abs(columns.T @ gradient).max() < 1e-2)
        coefficients, height = coefficients + step, higher
    return coefficients, False


def _structure(design: RecoveryDesign) -> tuple[int, np.typing.NDArray[np.bool_]]:
    """Return how many parameters are identifiable, and which rates, whatever was recovered.

    Both are read from the cells' slopes at a point that has no special symmetry.
    """
    anywhere = 0.5 * np.sin(np.arange(1.0, design.columns.shape[1] + 1) ** 2)
    cells = design.slopes(anywhere)
    sizes, directions = np.linalg.eigh(cells.T @ cells)
    flat = sizes < 1e-11 * sizes[-1]
    loose = np.abs(design.rates(anywhere)[1] @ directions[:, flat]).sum(axis=1)
    return int((~flat).sum()), loose < 1e-5


def _inverse_root(information: Array) -> Array:
    """Return a root of the inverse of the information.

    It is scaled first, so that a survival at 1 stays free, and widens the errors of its neighbours.
    """
    scale = np.sqrt(np.maximum(np.diag(information), 1e-100))
    sizes, directions = np.linalg.eigh(information / np.outer(scale, scale))
    return np.asarray(directions / np.sqrt(np.maximum(sizes, 1e-13)) / scale[:, None])


def _goodness(design: RecoveryDesign, coefficients: Array, parameters: int) -> GoodnessOfFit | None:
    expected = np.exp(design.log_chances(coefficients)) * design.banded[design.cohort]
    pairs = np.column_stack([design.recovered, expected])
    chi_square, df = 0.0, -parameters
    for index, banded in enumerate(design.banded):
        groups, pending = [], np.zeros(2)
        for pair in pairs[design.cohort == index][::-1]:
            pending = pending + pair
            if pending[1] >= _MIN_EXPECTED:
                groups.append(pending)
                pending = np.zeros(2)
        if groups:
            groups[-1] = groups[-1] + pending
            seen, due = np.transpose([*groups, banded - np.sum(groups, axis=0)])
            chi_square += float(((seen - due) ** 2 / np.maximum(due, 1e-9)).sum())
            df += len(groups)
    return GoodnessOfFit(chi_square, df, float(chdtrc(df, chi_square))) if df > 0 else None
