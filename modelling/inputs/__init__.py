"""Step 1, the inputs: a population's set-up and its data, as frozen values.

Every time is a season: season t runs from 1 May of year t to 30 April of t + 1. It opens with the
spring count of year t and closes with the spring hunt of year t + 1. The values here check nothing
when they are made: `assess` raises `ValueError` if they contradict one another.

- `life_history`: presets for each kind of goose, with their priors and sources.
- `parameters`: the name, meaning and scale of each parameter that can have a prior.
- `screening`: finds isolated counts that are probably typing errors.
- `totals`: adds up regions and ages, so that each bird is counted once.

To fit the model to a new kind of datum, KIND:

1. Give it a class here, and a last field in `Inputs` with a default. Export the class from
   `modelling`, and list it in `docs/reference/python.md`.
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

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

SurveyTiming = Literal["spring", "breeding", "autumn", "winter"]
HuntTiming = Literal["autumn", "winter", "spring"]
Coverage = Literal["complete", "index"]
Counted = Literal["all", "adults", "breeders"]
AimPath = Literal["fixed-rate", "fixed-number"]
Age = Literal["all", "adult", "young"]
BandedAge = Literal["adult", "young"]
CovariateTarget = Literal["productivity", "kill"]
Quantity = Literal[
    "adult_survival",
    "young_survival",
    "adult_harvest_rate",
    "young_harvest_rate",
    "adult_recovery_rate",
    "young_recovery_rate",
    "reporting_rate",
]


@dataclass(frozen=True)
class Survey:
    """A survey that counts the geese, or the young in their flocks, at one time of year.

    Source: the manual's explanation of the model.
    """

    slug: str
    """Its name in the data. No other survey or hunt may have the same one."""
    timing: SurveyTiming
    """When it is made: "spring" (1 May), "breeding" (on the colonies), "autumn" (before the hunts)
    or "winter" (after the autumn and winter hunts)."""
    coverage: Coverage = "complete"
    """"complete" if it finds every bird, or "index" if it finds a share that must be fitted."""
    counts: Counted = "all"
    """Which birds it counts: "all", "adults" or "breeders"."""
    method_changes: tuple[int, ...] = ()
    """The first season of each new method, at which coverage may change."""
    regions: tuple[str, ...] = ()
    """Regions that must all report to make a total, beside those that the counts name."""


@dataclass(frozen=True)
class Hunt:
    """A hunt with its own harvest figures, such as one country's autumn season.

    Source: the manual's explanation of the model.
    """

    slug: str
    """Its name in the data. No other survey or hunt may have the same one."""
    timing: HuntTiming
    """When it is held: "autumn", "winter" or "spring". The spring hunt ends a season."""
    first_season: int | None = None
    """The season in which it opened, or None if it is older than the data."""
    proposed: bool = False
    """Whether it has yet to be held. It is closed until it reports a harvest or a regulation opens
    it."""
    share: float | None = None
    """Its agreed share of the quota, as a fraction. If no hunt has one, the quota is split as
    hunters would take it."""


@dataclass(frozen=True)
class Effort:
    """How hard a regulation lets a hunt be hunted, as a multiple of its usual kill hazard.

    Source: the manual's explanation of the model.
    """

    multiple: float
    """The multiple, which has no unit: 0 is closed, and 1 is the usual effort."""
    uncertainty: float = 0.0
    """The standard deviation of the multiple's logarithm. With 0, the multiple is not fitted."""


@dataclass(frozen=True)
class Regulation:
    """A package of hunting rules, described by the effort that it gives each hunt.

    Source: the manual's explanation of the model.
    """

    slug: str
    """Its name in `Inputs.past_regulations` and in the advice."""
    autumn: Effort
    """The effort in autumn and winter hunts."""
    spring: Effort
    """The effort in spring hunts."""
    opens_new_hunts: bool = False
    """Whether it opens hunts that are only proposed."""
    by_hunt: dict[str, Effort] = field(default_factory=dict)
    """Exceptions to those efforts, by the hunt's slug. They apply to a proposed hunt too."""
    candidate: bool = True
    """Whether it can be recommended. False for a past regulation that is not on offer."""

    def effort(self, hunt: Hunt, *, established: bool) -> Effort:
        """Return the effort in a hunt. `established` says whether it is already being held."""
        if hunt.slug in self.by_hunt:
            return self.by_hunt[hunt.slug]
        if not (established or self.opens_new_hunts):
            return Effort(0.0)
        return self.spring if hunt.timing == "spring" else self.autumn

    def closes(self, hunt: Hunt) -> bool:
        """Return whether it gives an established hunt no effort at all."""
        return self.effort(hunt, established=True).multiple == 0


DEFAULT_PAST_REGULATION = Regulation("current", Effort(1.0), Effort(1.0))
"""The regulation assumed for a season that has none recorded."""

DEFAULT_REGULATIONS = (
    Regulation("closed", Effort(0.0), Effort(0.0)),
    Regulation("restrictive", Effort(0.6, 0.2), Effort(0.6, 0.2)),
    DEFAULT_PAST_REGULATION,
    Regulation("liberal", Effort(1.5, 0.2), Effort(1.0)),
    Regulation("liberal-spring", Effort(1.5, 0.2), Effort(1.5, 0.2), opens_new_hunts=True),
)
"""Five illustrative regulations, for a population that has not described its own.

As multiples of the usual kill hazard in autumn and in spring, they are "closed" (0, 0),
"restrictive" (0.6, 0.6), "current" (1, 1), "liberal" (1.5, 1) and "liberal-spring" (1.5, 1.5),
which also opens proposed hunts.

Source: assumed, not measured. See the manual's explanation of the model.
"""


@dataclass(frozen=True)
class Objective:
    """The range in which managers want the population, and the limits on how to get there.

    Its counts are birds as one survey counts them, which for an index is not the whole population.
    `assess` raises `ValueError` unless `0 <= low <= high`, `high > 0` and `0 < max_decline <= 1`.

    Source: the manual's explanation of the decision rule; Rockwell & Ankney 2000 for the
    fixed-number path.
    """

    survey: str
    """The slug of the survey in whose units it is stated."""
    low: float
    """The lower end of the range, in birds counted."""
    high: float
    """The upper end of the range, in birds counted."""
    by_season: int | None = None
    """The season whose count should be in the range. With None, or once it has passed, the rule
    allows two years."""
    path: AimPath = "fixed-rate"
    """How to get there by then: at a "fixed-rate" of growth, or with a "fixed-number" of birds
    harvested each year."""
    floor: float | None = None
    """A count to stay above, in birds counted; or None."""
    risk: float = 0.1
    """The accepted probability that the next count is under the floor."""
    max_quota_change: float | None = None
    """The largest change from the quota of the last open season, as a fraction of it; or None."""
    max_decline: float = 0.2
    """The largest planned fall of the count in a year, as a fraction."""

    @property
    def middle(self) -> float:
        """The midpoint of the range, in birds counted."""
        return (self.low + self.high) / 2


@dataclass(frozen=True)
class Count:
    """One survey's count in one season, of the whole population or of one region.

    Source: the manual's explanation of the model.
    """

    survey: str
    """The survey's slug."""
    season: int
    """The season in which it was made. A count in January 2021 belongs to season 2020."""
    count: float
    """Birds counted."""
    se: float | None = None
    """Its standard error in birds, if known. The model adds a fitted error to it."""
    region: str = ""
    """The region counted, or blank for the total. A total replaces that season's regions."""
    confirmed: bool = False
    """Whether an analyst has checked it, so that it is used as it stands while it is the latest."""


@dataclass(frozen=True)
class AgeRatio:
    """The percentage of young birds in flocks, or in a harvest, in one season.

    Source: the manual's explanation of the model.
    """

    source: str
    """The slug of a survey (young in flocks) or of a hunt (young in the harvest)."""
    season: int
    """The season in which the birds were aged."""
    percent_young: float
    """Young as a percentage of all the birds aged, from 0 to 100."""
    sample_size: float | None = None
    """The number of birds aged, if known. It gives a binomial sampling error."""


@dataclass(frozen=True)
class Harvest:
    """The birds shot and retrieved in one hunt and season.

    It leaves out crippling loss, which the model adds: `crippling loss = (1 - retrieval) * kill`.

    Source: the manual's explanation of the model.
    """

    hunt: str
    """The hunt's slug."""
    season: int
    """The season of the hunt. A hunt in April 2021 belongs to season 2020."""
    harvest: float
    """Birds retrieved. A total of 0 means that the hunt was not held."""
    se: float | None = None
    """Its standard error in birds, if known. The model adds a fitted error to it."""
    age: Age = "all"
    """Which birds it covers: "all", "adult" or "young"."""


@dataclass(frozen=True)
class Rate:
    """A rate estimated from bands: for one season, or the mean over several.

    Source: the manual's explanation of the model.
    """

    quantity: Quantity
    """What it measures: "adult_survival", "young_survival", "adult_harvest_rate",
    "young_harvest_rate", "adult_recovery_rate", "young_recovery_rate" or "reporting_rate"."""
    season: int
    """The season that it covers, or the first of several."""
    estimate: float
    """The yearly rate, as a fraction."""
    se: float | None = None
    """Its standard error, as a fraction, if known."""
    last_season: int | None = None
    """The last season of a mean over several, or None."""
    site: str = ""
    """Where the birds were banded. See `Inputs.independent_sites`."""

    @property
    def end(self) -> int:
        """The last season that the rate covers."""
        return self.season if self.last_season is None else self.last_season


@dataclass(frozen=True)
class CorrelatedRates:
    """Rates from one analysis, with the sampling covariance that replaces their own errors.

    `assess` raises `ValueError` if one of them is a reporting rate, or if the covariance is not
    symmetric and positive semi-definite.

    Source: Gauthier & Lebreton 2004, who join such estimates to the likelihood of the counts.
    """

    rates: tuple[Rate, ...]
    """The n estimates."""
    covariance: tuple[tuple[float, ...], ...]
    """Their covariance as fractions, of shape (n, n), in the order of `rates`."""

    def only(self, wanted: Callable[[Rate], bool]) -> "CorrelatedRates":
        """Return the rates for which `wanted` is true, with their part of the covariance."""
        kept = [i for i, rate in enumerate(self.rates) if wanted(rate)]
        return CorrelatedRates(
            tuple(self.rates[i] for i in kept),
            tuple(tuple(self.covariance[i][j] for j in kept) for i in kept),
        )


@dataclass(frozen=True)
class Banding:
    """A cohort of birds banded before a season's hunts, and those of them that hunters reported.

    `assess` raises `ValueError` if a number is negative, or more were recovered than banded.

    Source: Brownie and others 1985. See the manual's explanation of banding.
    """

    site: str
    """Where they were banded. The analysis pools the sites."""
    season: int
    """The season in whose summer they were banded."""
    age: BandedAge
    """Their age at banding: "adult" or "young"."""
    banded: int
    """Birds banded."""
    recovered: tuple[int, ...]
    """Birds recovered in that season and in each later one, for as long as recoveries are known."""

    @property
    def direct_recoveries(self) -> int:
        """Birds recovered in the season of banding."""
        return self.recovered[0]

    @property
    def last_season(self) -> int:
        """The last season whose recoveries are known."""
        return self.season + len(self.recovered) - 1


@dataclass(frozen=True)
class Covariate:
    """A yearly figure, such as the date of snowmelt, that may drive breeding or the kill.

    A season's value counts as known before that season's hunts. It is used only if it has five
    values that are not all equal. `assess` raises `ValueError` for a value that is not finite.

    Source: the manual's explanation of the model.
    """

    slug: str
    """Its name, which no other covariate may have."""
    drives: CovariateTarget
    """What it may affect: "productivity" or "kill"."""
    values: dict[int, float] = field(default_factory=dict)
    """Its value in each season, in any unit. Seasons may be missing."""
    hunt: str = ""
    """The slug of the one hunt whose kill it drives; blank for all of them."""


@dataclass(frozen=True)
class Prior:
    """What is believed of a parameter before the data are seen, as 95% limits.

    The prior is normal on the logit scale for a fraction, and otherwise on the log scale. Equal
    limits fix the parameter. `assess` raises `ValueError` for limits that it cannot have.

    Source: the manual's explanation of the model.
    """

    low: float
    """The lower limit, in the parameter's own units."""
    high: float
    """The upper limit, in the parameter's own units."""
    source: str = ""
    """Where the limits come from. The advice shows it beside them."""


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
