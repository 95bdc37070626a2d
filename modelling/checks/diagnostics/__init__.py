"""Checks of one assessment. Each is a function of a `DiagnosticCase`, and gives a `verdict`.

`residuals` tests the fit, `skill` the forecasts, `retrospective` the stability of the estimates,
and `priors` what the data have changed. `sensitivity` refits each of the `variants` of the inputs.
`case` has what they share.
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
    """The results of the seven checks of an assessment.

    Each has a `verdict`: "passed", "caution" (worth knowing, and may be chance), "failed" (more
    than chance explains) or "untested" (too few data).

    Source: the manual's explanation of the diagnostics.
    """

    residuals: Residuals
    """Whether each series' one-step errors look like chance."""
    hindcast: Skill
    """How well the model forecasts past counts, beside three naive rules."""
    decision_hindcast: Skill
    """The same forecasts, from only what was known when each regulation was chosen."""
    retrospective: Retrospective
    """Whether the latest estimate tends to be revised one way, by Mohn's rho."""
    sources: Sensitivity
    """How the advice moves with each source of data left out."""
    assumptions: Sensitivity
    """How the advice moves with retrieval, coverage and harvest bias at their limits."""
    priors: PriorCheck
    """Each parameter's posterior beside its prior."""

    @property
    def verdicts(self) -> dict[str, Verdict]:
        """Each check's verdict, by the name of its field."""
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
"""Each check, by the name of its field in `Diagnostics`."""

PARTS = {
    "fit": ("residuals", "priors", "retrospective"),
    "hindcast": ("hindcast",),
    "decision-hindcast": ("decision_hindcast",),
    "sources": ("sources",),
    "assumptions": ("assumptions",),
}
"""The checks in groups that take about equally long, for processes to share."""


def diagnose(
    inputs: Inputs,
    season: int | None = None,
    settings: Settings | None = None,
    progress: Progress = lambda share: None,
) -> Diagnostics:
    """Run every check of the advice that `assess` gives for the same arguments.

    It refits the model dozens of times, so it takes much longer than `assess`.

    Source: the manual's explanation of the diagnostics.

    Args:
        inputs: The population's set-up and data.
        season: The season advised on, with the same default as in `assess`.
        settings: The assessment's settings. A refit uses one start and at most 100 parameter sets.
        progress: Called before each fit with the share of the work that is done. It may raise an
            exception, to stop the work.

    Returns:
        The result and the verdict of each check.

    Raises:
        NoAdvice: The data cannot support an assessment.
        ValueError: The inputs contradict themselves.
    """
    if season is None:
        season = default_season(prepare_inputs(inputs)[0]) if inputs.counts else 0
    case = DiagnosticCase(inputs, season, settings or Settings())
    results = {
        name: check(case, step_progress(progress, number, len(CHECKS)))
        for number, (name, check) in enumerate(CHECKS.items())
    }
    return Diagnostics(**results)  # type: ignore[arg-type]
