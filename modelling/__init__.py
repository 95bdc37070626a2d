"""The science of goosemgmt: no Django, no files, no global state.

The names below, and the fields of what they return, are the public surface.
"""

from modelling.advice.assessment import Advice, assess
from modelling.arrays import Interval
from modelling.checks.diagnostics import Diagnostics, diagnose
from modelling.checks.diagnostics.retrospective import mohns_rho
from modelling.checks.hindcast import Hindcast, hindcast
from modelling.fit.posterior import Settings
from modelling.inputs import (
    DEFAULT_REGULATIONS,
    AgeRatio,
    Banding,
    CorrelatedRates,
    Count,
    Covariate,
    Effort,
    Harvest,
    Hunt,
    Inputs,
    Objective,
    Prior,
    Rate,
    Regulation,
    Survey,
)
from modelling.notices import NoAdvice, Notice

__all__ = [
    "DEFAULT_REGULATIONS",
    "Advice",
    "AgeRatio",
    "Banding",
    "CorrelatedRates",
    "Count",
    "Covariate",
    "Diagnostics",
    "Effort",
    "Harvest",
    "Hindcast",
    "Hunt",
    "Inputs",
    "Interval",
    "NoAdvice",
    "Notice",
    "Objective",
    "Prior",
    "Rate",
    "Regulation",
    "Settings",
    "Survey",
    "assess",
    "diagnose",
    "hindcast",
    "mohns_rho",
]
