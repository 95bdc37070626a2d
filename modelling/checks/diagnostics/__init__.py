"""Checks of an assessment: whether its model fits, forecasts, holds steady, and what it leans on.

Each check is a function of a `DiagnosticCase`, and its result has a `verdict`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from modelling.checks.diagnostics.case import DiagnosticCase, Progress, Verdict, step_progress
from modelling.checks.diagnostics.priors import PriorCheck, check_priors
from modelling.checks.diagnostics.residuals import Residuals, check_residuals
from modelling.checks.diagnostics.retrospective import Retrospective, check_peels
from modelling.checks.diagnostics.sensitivity import Sensitivity, check_assumptions, check_sources
from modelling.checks.diagnostics.skill import Skill, check_skill
from modelling.fit.posterior import Settings
from modelling.inputs import Inputs
from modelling.model.calendar import default_season
from modelling.model.preparation import prepare_inputs

CheckResult = Residuals | Skill | Retrospective | Sensitivity | PriorCheck


@dataclass(frozen=True)
class Diagnostics:
    residuals: Residuals
    hindcast: Skill
    decision_hindcast: Skill
    retrospective: Retrospective
    sources: Sensitivity
    assumptions: Sensitivity
    priors: PriorCheck

    @property
    def verdicts(self) -> dict[str, Verdict]:
        return {name: result.verdict for name, result in vars(self).items()}


CHECKS: dict[str, Callable[[DiagnosticCase, Progress], CheckResult]] = {
    "residuals": lambda case, _progress: check_residuals(case.fit),
    "hindcast": partial(check_skill, decision_time=False),
    "decision_hindcast": partial(check_skill, decision_time=True),
    "retrospective": check_peels,
    "sources": check_sources,
    "assumptions": check_assumptions,
    "priors": lambda case, _progress: check_priors(case.fit),
}
"""By their fields in `Diagnostics`."""

PARTS = {
    "fit": ("residuals", "priors", "retrospective"),
    "hindcast": ("hindcast",),
    "decision-hindcast": ("decision_hindcast",),
    "sources": ("sources",),
    "assumptions": ("assumptions",),
}
"""The checks in lots of like length, for processes to share."""


def diagnose(
    inputs: Inputs,
    season: int | None = None,
    settings: Settings | None = None,
    progress: Progress = lambda share: None,
) -> Diagnostics:
    """Every check of what `assess` gives for the same arguments. Raises NoAdvice where it does."""
    if season is None:
        season = default_season(prepare_inputs(inputs)[0]) if inputs.counts else 0
    case = DiagnosticCase(inputs, season, settings or Settings())
    results = {
        name: check(case, step_progress(progress, number, len(CHECKS)))
        for number, (name, check) in enumerate(CHECKS.items())
    }
    return Diagnostics(**results)  # type: ignore[arg-type]
