"""Prior against posterior: how far the data have changed each parameter."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from modelling.arrays import Interval
from modelling.checks.diagnostics.case import Verdict, verdict_of
from modelling.fit.estimates import parameter_estimates
from modelling.fit.posterior import Fit
from modelling.fit.rivals import NULL_SCORES

_UNNARROWED, _UNMOVED = 0.85, 0.5
_CAUTION_SCORE, _FAILURE_SCORE = 3.0, 4.0
_SCORES = np.linspace(-10, 10, 401)

PriorUpdate = Literal["nothing", "informed", "conflict"]


@dataclass(frozen=True)
class PriorComparison:
    """One parameter's prior beside its posterior."""

    key: str
    prior: Interval
    posterior: Interval | None
    """The posterior, or None where no datum bears on the parameter."""
    scores: Interval | None
    """The posterior on the scale where the prior is a standard normal."""
    width: float
    """The posterior's standard deviation on that scale: 1 if the data have not narrowed it."""
    lesson: PriorUpdate
    """Whether the data say "nothing" of it, have "informed" it, or "conflict" with its prior."""


@dataclass(frozen=True)
class PriorCheck:
    """Whether the data conflict with any prior."""

    parameters: list[PriorComparison]
    """Every parameter but the fixed ones, and those on which the rival models differ."""
    verdict: Verdict

    def of(self, lesson: PriorUpdate) -> list[PriorComparison]:
        return [parameter for parameter in self.parameters if parameter.lesson == lesson]


def check_priors(fit: Fit) -> PriorCheck:
    found = []
    for p in parameter_estimates(fit):
        if p.key in NULL_SCORES or p.prior.low == p.prior.high:
            continue
        if p.posterior is None:
            found.append(PriorComparison(p.key, p.prior, None, None, 1.0, "nothing"))
            continue
        draws = np.interp(fit.values[p.key], fit.model.priors[p.key].value(_SCORES), _SCORES)
        scores, width = Interval.of(draws), float(draws.std())
        lesson = _lesson(scores.median, width)
        found.append(PriorComparison(p.key, p.prior, p.posterior, scores, width, lesson))
    farthest = max((_surprise(p.scores.median, p.width) for p in found if p.scores), default=0.0)
    verdict = verdict_of(failed=farthest > _FAILURE_SCORE, caution=farthest > _CAUTION_SCORE)
    return PriorCheck(found, verdict)


def _surprise(shift: float, width: float) -> float:
    """Return how far the posterior has moved, in standard deviations of what the prior expects.

    If the prior is right, the posterior's centre has the variance that the data took away. The
    floor keeps the noise of the draws from counting where they took away next to none.
    """
    return float(abs(shift) / np.sqrt(max(1 - width**2, 0.5)))


def _lesson(shift: float, width: float) -> PriorUpdate:
    if _surprise(shift, width) > _CAUTION_SCORE:
        return "conflict"
    return "nothing" if width > _UNNARROWED and abs(shift) < _UNMOVED else "informed"
