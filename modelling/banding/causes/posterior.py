"""The posterior: fixed effects, and bivariate normal yearly effects (the paper's equation 1).

A season's effects on the logits of hunting and other mortality are a = s e1 and
b = v (rho e1 + sqrt(1 - rho^2) e2), with e1 and e2 standard normal. In each period s and v are
half-normal with scale 1, and rho is uniform on (-1, 1).
"""

from dataclasses import dataclass, replace

import numpy as np

from modelling.arrays import Array
from modelling.banding.causes.design import CauseDesign
from modelling.banding.causes.hamiltonian import curvature_root, newton_mode
from modelling.banding.causes.likelihood import HUNTING, OTHER, CauseLikelihood

START_SD = 0.5


@dataclass(frozen=True)
class Posterior:
    """The log posterior density and its gradient.

    A point holds the coefficients; log s, log v and atanh rho by period; then yearly scores.
    """

    design: CauseDesign
    likelihood: CauseLikelihood
    precision: Array
    """(2 causes, 2 ages x seasons, 1): roughly what the bands say about each yearly effect.

    It sets the scale of the scores and leaves the model unchanged. A score stands for the effect
    itself where the bands fix it, and for e1 or e2 where they do not, so that neither kind of
    season ties the sampler to the current variances.
    """

    @property
    def spreads(self) -> slice:
        start = len(self.design.names)
        return slice(start, start + 3 * len(self.design.periods))

    @property
    def size(self) -> int:
        return int(self.spreads.stop + self.precision.size)

    def variation(self, points: Array) -> tuple[Array, Array, Array]:
        """Return the yearly effects' SDs s and v, and correlation rho, each (periods, sets)."""
        log_s, log_v, angle = np.split(points[self.spreads], 3)
        return np.exp(log_s), np.exp(log_v), np.tanh(angle)

    def logits(self, points: Array) -> Array:
        """Return the logits of the rates (10, seasons, sets) at points (size, sets)."""
        return _Effects(self, points).logits

    def __call__(self, points: Array) -> tuple[Array, Array]:
        """Return the log density (sets,) and its gradient (size, sets)."""
        effects = _Effects(self, points)
        value, by_logits = self.likelihood(effects.logits)
        return value + effects.log_prior(), effects.gradient(by_logits)


class _Effects:
    """One pass from points to logits, which keeps what the gradient needs."""

    def __init__(self, posterior: Posterior, points: Array) -> None:
        design, sets = posterior.design, points.shape[1]
        self.members = design.members.reshape(len(design.periods), -1)
        self.columns = design.columns.reshape(-1, len(design.names))
        self.coefficients = points[: posterior.spreads.start]
        self.spreads = points[posterior.spreads].reshape(3, -1, sets)
        self.sds, self.cosh = np.exp(self.spreads[:2]), np.cosh(self.spreads[2])

        # b = tau (tilt e1 + e2), where tau = v sqrt(1 - rho^2) and tilt = rho / sqrt(1 - rho^2).
        by_period = [self.sds[0], self.sds[1] / self.cosh, np.sinh(self.spreads[2])]
        cells = self.members.T @ np.array(by_period)
        self.s, self.tau, self.tilt = cells
        self.free = 1 / (1 + posterior.precision * cells[:2] ** 2)
        self.root = np.sqrt(self.free)
        self.e1, self.own = self.root * points[posterior.spreads.stop :].reshape(2, -1, sets)
        self.e2 = self.own - (1 - self.free[1]) * self.tilt * self.e1
        self.a, self.b = self.s * self.e1, self.tau * (self.tilt * self.e1 + self.e2)

        fixed = (self.columns @ self.coefficients).reshape(*design.offset.shape, sets)
        self.logits: Array = design.offset[..., None] + fixed
        self.logits[HUNTING] += self.a.reshape(2, -1, sets)
        self.logits[OTHER] += self.b.reshape(2, -1, sets)

    def log_prior(self) -> Array:
        """Return the log prior, with the Jacobians of the scores, the logs and atanh."""
        yearly = np.log(self.free[0] * self.free[1]) - self.e1**2 - self.e2**2
        spreads = (self.spreads[:2] - self.sds**2 / 2).sum(axis=0) - 2 * np.log(self.cosh)
        normals = yearly.sum(axis=0) - (self.coefficients**2).sum(axis=0)
        return np.asarray(normals / 2 + spreads.sum(axis=0))

    def gradient(self, by_logits: Array) -> Array:
        sets = by_logits.shape[-1]
        by_a, by_b = by_logits[HUNTING].reshape(-1, sets), by_logits[OTHER].reshape(-1, sets)
        constrained = 1 - self.free
        by_e2 = self.tau * by_b - self.e2
        through_b = self.tau * by_b - by_e2 * constrained[1]
        by_e1 = self.s * by_a - self.e1 + self.tilt * through_b
        shift = self.own + 2 * self.free[1] * self.tilt * self.e1
        by_log_s = self.members @ (by_a * self.a - constrained[0] * (by_e1 * self.e1 + 1))
        by_log_tau = self.members @ (by_b * self.b - constrained[1] * (by_e2 * shift + 1))
        by_tilt = self.members @ (self.e1 * through_b)
        return np.concatenate(
            [
                self.columns.T @ by_logits.reshape(-1, sets) - self.coefficients,
                by_log_s + 1 - self.sds[0] ** 2,
                by_log_tau + 1 - self.sds[1] ** 2,
                self.cosh * by_tilt - np.tanh(self.spreads[2]) * (by_log_tau + 2),
                by_e1 * self.root[0],
                by_e2 * self.root[1],
            ]
        )


def independent_mode(
    design: CauseDesign, likelihood: CauseLikelihood, sd: float
) -> tuple[Posterior, Array]:
    """Return the posterior and its mode (size,) with yearly effects uncorrelated, of this SD."""
    posterior = Posterior(design, likelihood, np.zeros((2, design.members[0].size, 1)))
    start = np.zeros(posterior.size)
    start[: 2 * len(design.periods)] = -1
    start[posterior.spreads][: 2 * len(design.periods)] = np.log(sd)
    return posterior, newton_mode(posterior, start, _others(posterior))


def prepare(design: CauseDesign, likelihood: CauseLikelihood) -> tuple[Posterior, Array, Array]:
    """Return the posterior on well-scaled scores, a start, and a rough root of its covariance."""
    plain, mode = independent_mode(design, likelihood, START_SD)
    others, scores = _others(plain), slice(plain.spreads.stop, None)
    root = 0.1 * np.eye(plain.size)
    root[np.ix_(others, others)] = curvature_root(plain, mode, others)
    variance = np.minimum((root[scores] ** 2).sum(axis=1), 1)
    mode[scores] /= np.sqrt(variance)
    root[scores] /= np.sqrt(variance)[:, None]
    precision = (1 / variance - 1) / START_SD**2
    return replace(plain, precision=precision.reshape(2, -1, 1)), mode, root


def _others(posterior: Posterior) -> list[int]:
    return [*range(posterior.spreads.start), *range(posterior.spreads.stop, posterior.size)]
