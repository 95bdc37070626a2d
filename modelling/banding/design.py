"""A dead-recovery model as matrices: from coefficients to rates, and from rates to cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse
from scipy.special import expit, log_expit

from modelling.arrays import Array
from modelling.inputs import BandedAge, Banding

Variation = Literal["constant", "period", "year", "trend", "covariate"]
Form = Literal["brownie", "seber"]


@dataclass(frozen=True)
class RecoveryModel:
    """The structure of a dead-recovery model.

    A bird alive when season j opens survives it with probability `S[j]`. It is recovered in it with
    probability `f[j]` (Brownie and others 1985), or `(1 - S[j]) r[j]` (Seber 1970). Each rate
    varies on the logit scale, with its own coefficients for each age.
    """

    form: Form = "brownie"
    """"brownie" or "seber"."""
    survival: Variation = "year"
    """How S varies: "constant", by "period", by "year", on a "trend" or on a "covariate"."""
    recovery: Variation = "year"
    """How f or r varies, with the same choices."""
    ages: Literal[1, 2] = 2
    """The number of age classes. With 2, birds banded as young have their own first-year rates."""

    @property
    def name(self) -> str:
        """A name made of its four fields, such as "brownie-year-year-2"."""
        return f"{self.form}-{self.survival}-{self.recovery}-{self.ages}"


class RecoveryDesign:
    """A model's matrices for some cohorts.

    The rates are laid out as (survival or recovery, age, season), flattened. A cell is one cohort's
    recoveries in one season.
    """

    def __init__(
        self,
        cohorts: Sequence[Banding],
        model: RecoveryModel,
        periods: Sequence[int],
        covariate: Mapping[int, float],
    ) -> None:
        self.model, self.cohorts = model, cohorts
        first = min(b.season for b in cohorts)
        self.seasons = np.arange(first, max(b.last_season for b in cohorts) + 1)
        two = model.ages == 2 and any(b.age == "young" for b in cohorts)
        self.ages: tuple[BandedAge, ...] = ("adult", "young") if two else ("adult",)
        self.columns = sparse.block_diag(
            [
                _columns(variation, self.seasons, periods, covariate)
                for variation in (model.survival, model.recovery)
                for _age in self.ages
            ]
        ).toarray()
        self.banded = np.array([b.banded for b in cohorts], float)
        self.recovered = np.concatenate([b.recovered for b in cohorts]).astype(float)
        self.cohort = np.repeat(np.arange(len(cohorts)), [len(b.recovered) for b in cohorts])
        self.summing = _picking(self.cohort, len(cohorts)).T
        self.missing = self.banded - self.summing @ self.recovered

        years, half = len(self.seasons), len(self.columns) // 2
        paths = [b.season - first + np.arange(len(b.recovered)) for b in cohorts]
        for path, b in zip(paths, cohorts, strict=True):
            path[0] += years * (two and b.age == "young")
        at = _picking(np.concatenate(paths), 2 * half)
        earlier = sparse.block_diag([np.tri(len(path), k=-1) for path in paths], format="csr")
        self._factors = sparse.csr_array(earlier @ at) + _picking(
            np.concatenate(paths) + half, 2 * half
        )
        self._complements = at * (model.form == "seber")

    def log_chances(self, coefficients: Array) -> Array:
        logits = self.columns @ coefficients
        return np.asarray(
            self._factors @ log_expit(logits) + self._complements @ log_expit(-logits)
        )

    def slopes(self, coefficients: Array) -> Array:
        """Return the slopes of the cells' log probabilities: (cells, coefficients)."""
        logits = (self.columns @ coefficients)[:, None]
        slopes = self._factors @ (expit(-logits) * self.columns)
        return np.asarray(slopes - self._complements @ (expit(logits) * self.columns))

    def gradient(self, coefficients: Array, weights: Array) -> Array:
        """Return the gradient in the logits of a weighted sum of the cells' log probabilities."""
        logits = self.columns @ coefficients
        factors, complements = weights @ self._factors, weights @ self._complements
        return np.asarray(factors * expit(-logits) - complements * expit(logits))

    def rates(self, coefficients: Array) -> tuple[Array, Array]:
        """Return survival, f and, in Seber's form, r; and their slopes on the coefficients."""
        logits = self.columns @ coefficients
        rates = expit(logits)
        slopes = (rates * expit(-logits))[:, None] * self.columns
        if self.model.form == "brownie":
            return rates, slopes
        (survival, found), (of_survival, of_found) = np.split(rates, 2), np.split(slopes, 2)
        of_recovery = (1 - survival)[:, None] * of_found - found[:, None] * of_survival
        return (
            np.concatenate([survival, (1 - survival) * found, found]),
            np.vstack([of_survival, of_recovery, of_found]),
        )


def _picking(indices: Array | np.typing.NDArray[np.intp], size: int) -> sparse.csr_array:
    rows = np.arange(len(indices))
    return sparse.csr_array((np.ones(len(rows)), (rows, indices)), shape=(len(rows), size))


def _columns(
    variation: Variation,
    seasons: np.typing.NDArray[np.int_],
    periods: Sequence[int],
    covariate: Mapping[int, float],
) -> Array:
    if variation in ("trend", "covariate"):
        line = seasons.astype(float)
        if variation == "covariate":
            if not covariate:
                raise ValueError("this model needs a covariate")
            line = np.interp(seasons, sorted(covariate), [covariate[s] for s in sorted(covariate)])
        line = (line - line.mean()) / line.std() if np.ptp(line) else 0 * line
        return np.column_stack([np.ones(len(seasons)), line])
    starts = {"constant": [], "period": sorted(periods), "year": seasons}[variation]
    groups = np.searchsorted(np.asarray(starts), seasons, side="right")
    return np.asarray(groups[:, None] == np.unique(groups), float)
