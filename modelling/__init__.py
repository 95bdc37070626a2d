"""The science of goosemgmt: no Django, no files, no global state.

The names in `__all__`, and the fields of what they return, are public. Start from `assess`.

The folders are the steps of an assessment. Each imports only those before it:

1. `inputs`: the set-up and the data.
2. `banding`: survival and harvest rates from banded birds.
3. `model`: one biological year, and the data as observations of it.
4. `fit`: the posterior, and projections from it.
5. `published`: the field's published methods, with which the advice is cross-checked.
6. `advice`: the regulation and the quota.
7. `checks`: whether the advice can be trusted.

Beside them are tools that know nothing of geese (`kalman`, `matrix`, `solving` and `arrays`), and
`notices`, for warnings and refusals.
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
