"""Hunting and other mortality from live recaptures and dead recoveries (Koons and colleagues).

`histories` sums the birds' records, `design`, `likelihood` and `posterior` define the model, and
`hamiltonian` samples it. `fit` runs them all, `checks` finds the warnings, and `results` holds the
answer.
"""

from modelling.banding.causes.fit import fit_causes
from modelling.banding.causes.histories import History
from modelling.banding.causes.results import AbundanceEffect, Causes, CauseYear, Correlation

__all__ = ["AbundanceEffect", "CauseYear", "Causes", "Correlation", "History", "fit_causes"]
