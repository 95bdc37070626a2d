"""Hunting and other mortality from live recaptures and dead recoveries (Koons and colleagues)."""

from modelling.banding.causes.fit import fit_causes
from modelling.banding.causes.histories import History
from modelling.banding.causes.results import AbundanceEffect, Causes, CauseYear, Correlation

__all__ = ["AbundanceEffect", "CauseYear", "Causes", "Correlation", "History", "fit_causes"]
