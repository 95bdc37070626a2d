"""The assessment under examination, and what all of its checks share."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Literal

from modelling.fit.posterior import Fit, Settings, fit_model
from modelling.inputs import Inputs
from modelling.model import calendar
from modelling.model.population import Model
from modelling.model.preparation import prepare_inputs

Verdict = Literal["passed", "caution", "failed", "untested"]
"""A failure is more than chance explains. A caution is worth knowing, and may be chance."""

Progress = Callable[[float], None]
"""Called with the share that is done, before each fit. It may raise, to stop the work."""

FALSE_ALARM_RATE = 0.01
"""The chance that a sound model fails one statistical check, over all of that check's tests."""

_REFIT_SETS = 100


class DiagnosticCase:
    """The assessment that is being checked, with its fit and a way to refit it."""

    def __init__(self, inputs: Inputs, season: int, settings: Settings) -> None:
        self.season, self.settings = season, settings
        self.inputs = calendar.known_at_decision(prepare_inputs(inputs)[0], season)
        """The inputs, cut off so that no check sees a datum that the advice could not."""
        self.model = Model(self.inputs, season)
        sets = min(settings.parameter_sets, _REFIT_SETS)
        self.refit_settings = replace(settings, starts=1, parameter_sets=sets)
        """Cheaper settings: refits are many, and each needs its median only to a few percent."""

    @cached_property
    def fit(self) -> Fit:
        """The assessment's own fit."""
        return fit_model(self.model, self.settings)

    def refit(self, inputs: Inputs, season: int) -> Fit:
        """Fit the model to what `inputs` held before that season's hunts."""
        known = calendar.known_at_decision(inputs, season)
        return fit_model(Model(known, season), self.refit_settings, near=self.fit)


def verdict_of(*, failed: bool, caution: bool) -> Verdict:
    return "failed" if failed else "caution" if caution else "passed"


def step_progress(progress: Progress, number: int, steps: int) -> Progress:
    """Return a callback that reports the progress of one of several steps as that of them all."""
    progress(number / steps)
    return lambda share: progress((number + share) / steps)
