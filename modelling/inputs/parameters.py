"""The model's parameters: what each means, what it applies to, and the scale of its prior."""

from dataclasses import dataclass
from typing import Literal

from modelling.inputs import Prior

Scale = Literal["log", "logit"]
Subject = Literal["", "survey", "hunt", "source", "quantity"]


@dataclass(frozen=True)
class Parameter:
    """A parameter that can be given a prior."""

    meaning: str
    scale: Scale
    """The prior is normal on this scale: log for positive numbers, logit for fractions."""
    subject: Subject = ""
    """What it has a separate value for. A source is a survey or a hunt; a quantity is a kind of
    rate."""


PARAMETERS = {
    "adult_natural_mortality": Parameter("Yearly share of adults dying with no hunt", "logit"),
    "young_natural_mortality": Parameter("Yearly share of young dying with no hunt", "logit"),
    "fledgling_survival": Parameter("Survival of young from banding to autumn", "logit"),
    "productivity": Parameter("Young in autumn per full-aged adult, at the start", "log"),
    "kill_rate": Parameter("Share of adults that a hunt kills, at its start", "logit", "hunt"),
    "vulnerability": Parameter("Kill hazard of young over that of adults", "log", "hunt"),
    "retrieval": Parameter("Share of the kill that is counted as harvest", "logit"),
    "reporting": Parameter("Share of retrieved bands reported, if no rate is entered", "logit"),
    "satiation": Parameter("0 if hunters take a fixed rate, 1 if a fixed number", "logit"),
    "additivity": Parameter("1 if hunting adds in full to natural mortality", "logit"),
    "density_dependence": Parameter("Fall in productivity's log odds per log of numbers", "log"),
    "covariate": Parameter("Multiple of breeding odds or kill, per SD of a covariate", "log"),
    "mate_loss": Parameter("Share of birds widowed in spring that fail to breed", "logit"),
    "coverage": Parameter("Birds counted by an index, per bird alive", "log", "survey"),
    "method_step": Parameter("Coverage before a change of method over after", "log", "survey"),
    "productivity_sd": Parameter("Yearly deviation of productivity, in log odds", "log"),
    "productivity_drift": Parameter("Yearly step in the level of productivity", "log"),
    "mortality_sd": Parameter("Yearly deviation of the log natural hazard", "log"),
    "kill_sd": Parameter("Yearly deviation of the log kill hazard", "log", "hunt"),
    "hunting_sd": Parameter("Yearly deviation that all hunts share", "log"),
    "kill_drift": Parameter("Yearly step in the level of a log kill hazard", "log"),
    "count_error": Parameter("Error of a log count, beyond its SE", "log", "survey"),
    "age_ratio_error": Parameter("Error of a logit age ratio, beyond sampling", "log", "source"),
    "harvest_error": Parameter("Error of a log harvest, beyond its SE", "log", "hunt"),
    "survival_error": Parameter("Error of a log survival rate, beyond its SE", "log", "quantity"),
    "rate_error": Parameter("Error of a log rate, beyond its SE", "log", "quantity"),
}

VARIANCE_SUFFIXES = ("_sd", "_drift", "_error")
"""The endings of the names of the parameters that set a variance, not a mean."""


def check_prior(name: str, prior: Prior) -> None:
    """Raise ValueError, saying why, unless `prior` is possible for the parameter `name`."""
    if name not in PARAMETERS:
        raise ValueError(f"there is no parameter '{name}'; choose from {', '.join(PARAMETERS)}")
    if not prior.low <= prior.high < float("inf"):
        raise ValueError("low must not exceed high, and both must be finite")
    fraction = PARAMETERS[name].scale == "logit"
    if prior.low == prior.high and name in ("satiation", "additivity", "mate_loss"):
        if not 0 <= prior.low <= 1:
            raise ValueError("the value must be from 0 to 1")
    elif prior.low == prior.high == 0 and name == "density_dependence":
        return
    elif prior.low <= 0 or (fraction and prior.high >= 1):
        raise ValueError(f"the limits must be above 0{' and below 1' if fraction else ''}")
