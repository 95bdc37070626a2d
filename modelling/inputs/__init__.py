"""Step 1, the inputs: a population's set-up and its data, as frozen values.

Every time is a season: season t runs from 1 May of year t to 30 April of t + 1. It opens with the
spring count of year t and closes with the spring hunt of year t + 1. The values check nothing
when they are made: `assess` raises `ValueError` if they contradict one another.

- `setup`, `data`: the values that `Inputs` holds.
- `life_history`: presets for each kind of goose, with their priors and sources.
- `parameters`: the name, meaning and scale of each parameter that can have a prior.
- `screening`: finds isolated counts that are probably typing errors.
- `totals`: adds up regions and ages, so that each bird is counted once.

To fit the model to a new kind of datum, KIND:

1. Give it a class in `data`, and a last field in `Inputs` with a default. Export the class from
   here and from `modelling`, and list it in `docs/reference/python.md`.
2. Check it in `model.preparation`, and cut it off in `model.calendar.known_before`.
3. Add it to `Kind` and `build_observations`, in `model.observations`.
4. Predict it at the top of `fit.likelihood.Likelihood.expected`. Further down, any datum of a
   survey that is not a count is taken for a share of young.
5. Add the parameter `KIND_error` to `parameters` and `life_history`.
6. List it beside the other kinds in `advice.assessment`, `advice.review.bridge`, and
   `checks.diagnostics.residuals` and `variants`.
7. Pass it in from `goosemgmt/monitoring/model_inputs.py`. Then run
   `tests/goosemgmt/assessments/test_kinds_of_datum.py`, which names each file of the service that
   still lacks it.
8. Raise `FORMAT_VERSION` in `goosemgmt/assessments/records.py`, and update the pinned answers.
"""

from dataclasses import dataclass, field

from modelling.inputs.data import (
    Age,
    AgeRatio,
    BandedAge,
    Banding,
    CorrelatedRates,
    Count,
    Covariate,
    CovariateTarget,
    Harvest,
    Quantity,
    Rate,
)
from modelling.inputs.setup import (
    DEFAULT_PAST_REGULATION,
    DEFAULT_REGULATIONS,
    AimPath,
    Counted,
    Coverage,
    Effort,
    Hunt,
    HuntTiming,
    Objective,
    Prior,
    Regulation,
    Survey,
    SurveyTiming,
)

__all__ = [
    "DEFAULT_PAST_REGULATION",
    "DEFAULT_REGULATIONS",
    "Age",
    "AgeRatio",
    "AimPath",
    "BandedAge",
    "Banding",
    "CorrelatedRates",
    "Count",
    "Counted",
    "Covariate",
    "CovariateTarget",
    "Coverage",
    "Effort",
    "Harvest",
    "Hunt",
    "HuntTiming",
    "Inputs",
    "Objective",
    "Prior",
    "Quantity",
    "Rate",
    "Regulation",
    "Survey",
    "SurveyTiming",
]


@dataclass(frozen=True)
class Inputs:
    """Everything that an assessment rests on: a population's set-up and its data.

    Every time is a season: season t runs from 1 May of year t to 30 April of t + 1. Any series may
    have gaps. Nothing is checked until `assess`, `hindcast` or `diagnose` is called: they raise
    `ValueError` for inputs that contradict themselves, such as a count from an unknown survey.

    Source: the manual's explanation of the model.
    """

    life_history: str
    """The preset of age classes and priors: "greater-snow-goose", "lesser-snow-goose" or
    "generic-goose"."""
    objective: Objective
    """What the advice aims for."""
    surveys: tuple[Survey, ...]
    """Every survey that the objective or the data name."""
    hunts: tuple[Hunt, ...]
    """Every hunt, held or proposed. With none, one autumn hunt is assumed."""
    counts: tuple[Count, ...]
    """The counts. Advice needs three from the objective's survey."""
    age_ratios: tuple[AgeRatio, ...] = ()
    """Percent young, in flocks and in harvests."""
    harvests: tuple[Harvest, ...] = ()
    """Birds retrieved, by hunt and season."""
    rates: tuple[Rate, ...] = ()
    """Estimates of rates whose errors are independent."""
    correlated_rates: tuple[CorrelatedRates, ...] = ()
    """Estimates of rates that come with a covariance."""
    bandings: tuple[Banding, ...] = ()
    """Banded cohorts, from which yearly survival and recovery rates are estimated."""
    independent_sites: tuple[str, ...] = ()
    """Sites whose rates rest on other birds than `bandings`. A rate from any other site is replaced
    where `bandings` give one."""
    regulations: tuple[Regulation, ...] = DEFAULT_REGULATIONS
    """The candidates, and any other regulation that was once in force."""
    past_regulations: dict[int, str] = field(default_factory=dict)
    """The slug of the regulation in force, by season."""
    priors: dict[str, Prior] = field(default_factory=dict)
    """Replacements for the preset's priors, by `parameter` or by `parameter:subject`."""
    previous_quota: float | None = None
    """The quota of the last open season, in birds; 0 if every known season was closed."""
    covariates: tuple[Covariate, ...] = ()
    """Yearly figures that may drive breeding or the kill."""

    def survey(self, slug: str) -> Survey:
        """Return the survey with this slug, which must be among `surveys`."""
        return next(survey for survey in self.surveys if survey.slug == slug)
