"""Step 2, banding: survival, harvest rates and abundance from banded birds.

The names in `__all__`, and the fields of what they return, are public. The manual's explanation of
banding has the equations. Rates are fractions, and intervals are 95%.

- `study`: the whole analysis from one call, with its warnings.
- `cohorts`: birds summed by the season and age of their banding.
- `direct`, `reporting`, `ratios`: rates from the first season's recoveries, and reporting rates.
- `design`, `recovery`, `comparison`: dead-recovery models, their fit and their ranking.
- `mortality`, `causes`: deaths divided between hunting and other causes.
- `abundance`: Lincoln estimates.
- `summary`: the yearly estimates that go into an assessment.
"""

from modelling.banding.abundance import Bag, bags_of, lincoln
from modelling.banding.causes import Causes, History, fit_causes
from modelling.banding.cohorts import bandings_from
from modelling.banding.comparison import Comparison, compare_models
from modelling.banding.design import RecoveryModel
from modelling.banding.direct import direct_rates, vulnerability
from modelling.banding.recovery import RecoveryFit, fit_recoveries
from modelling.banding.reporting import Reporting, reporting_from_rewards
from modelling.banding.study import Findings, Study, analyse
from modelling.banding.summary import yearly_rates

__all__ = [
    "Bag",
    "Causes",
    "Comparison",
    "Findings",
    "History",
    "RecoveryFit",
    "RecoveryModel",
    "Reporting",
    "Study",
    "analyse",
    "bags_of",
    "bandings_from",
    "compare_models",
    "direct_rates",
    "fit_causes",
    "fit_recoveries",
    "lincoln",
    "reporting_from_rewards",
    "vulnerability",
    "yearly_rates",
]
