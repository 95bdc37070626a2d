"""What an assessment rests on: the population's set-up and its data, as frozen values.

Every time is a season: season t runs from 1 May of year t to 30 April of t + 1. It opens with the
spring count of year t and closes with the spring hunt of year t + 1.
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
    slug: str
    timing: SurveyTiming
    coverage: Coverage = "complete"
    counts: Counted = "all"
    method_changes: tuple[int, ...] = ()
    """The first season of each new method."""
    regions: tuple[str, ...] = ()
    """Regions that must all report, beside those that the counts name."""


@dataclass(frozen=True)
class Hunt:
    slug: str
    timing: HuntTiming
    first_season: int | None = None
    proposed: bool = False
    """Not held so far: closed until it reports a harvest or a regulation opens it."""
    share: float | None = None
    """Its agreed share of the quota."""


@dataclass(frozen=True)
class Effort:
    """A multiple of a hunt's usual kill hazard; 0 is closed."""

    multiple: float
    uncertainty: float = 0.0
    """The standard deviation of the multiple's logarithm."""


@dataclass(frozen=True)
class Regulation:
    slug: str
    autumn: Effort
    """For autumn and winter hunts."""
    spring: Effort
    opens_new_hunts: bool = False
    by_hunt: dict[str, Effort] = field(default_factory=dict)
    """Exceptions, which apply to a new hunt too."""
    candidate: bool = True
    """False for a past regulation that is no longer on offer."""

    def effort(self, hunt: Hunt, *, established: bool) -> Effort:
        if hunt.slug in self.by_hunt:
            return self.by_hunt[hunt.slug]
        if not (established or self.opens_new_hunts):
            return Effort(0.0)
        return self.spring if hunt.timing == "spring" else self.autumn

    def closes(self, hunt: Hunt) -> bool:
        return self.effort(hunt, established=True).multiple == 0


DEFAULT_PAST_REGULATION = Regulation("current", Effort(1.0), Effort(1.0))
"""What a season is taken to have been under when no regulation is recorded for it."""

DEFAULT_REGULATIONS = (
    Regulation("closed", Effort(0.0), Effort(0.0)),
    Regulation("restrictive", Effort(0.6, 0.2), Effort(0.6, 0.2)),
    DEFAULT_PAST_REGULATION,
    Regulation("liberal", Effort(1.5, 0.2), Effort(1.0)),
    Regulation("liberal-spring", Effort(1.5, 0.2), Effort(1.5, 0.2), opens_new_hunts=True),
)
"""Illustrative efforts for a population that has not yet described its own packages."""


@dataclass(frozen=True)
class Objective:
    """A band in the units of one survey."""

    survey: str
    low: float
    high: float
    by_season: int | None = None
    path: AimPath = "fixed-rate"
    floor: float | None = None
    risk: float = 0.1
    """The accepted chance that the next count is under the floor."""
    max_quota_change: float | None = None
    """The largest change from the quota of the last open season, as a fraction of it."""
    max_decline: float = 0.2
    """The largest planned fall of the count in a year, as a fraction."""

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2


@dataclass(frozen=True)
class Count:
    survey: str
    season: int
    count: float
    se: float | None = None
    region: str = ""
    confirmed: bool = False
    """An analyst has checked it, so it is used without question while it is the latest."""


@dataclass(frozen=True)
class AgeRatio:
    source: str
    """A survey (young in flocks) or a hunt (young in the harvest)."""
    season: int
    percent_young: float
    sample_size: float | None = None


@dataclass(frozen=True)
class Harvest:
    hunt: str
    season: int
    harvest: float
    se: float | None = None
    age: Age = "all"


@dataclass(frozen=True)
class Rate:
    """A yearly rate, or its mean over the seasons from `season` to `last_season`."""

    quantity: Quantity
    season: int
    estimate: float
    se: float | None = None
    last_season: int | None = None
    site: str = ""

    @property
    def end(self) -> int:
        return self.season if self.last_season is None else self.last_season


@dataclass(frozen=True)
class CorrelatedRates:
    """Rates from one analysis, with the sampling covariance that replaces their own errors."""

    rates: tuple[Rate, ...]
    covariance: tuple[tuple[float, ...], ...]

    def only(self, wanted: Callable[[Rate], bool]) -> "CorrelatedRates":
        kept = [i for i, rate in enumerate(self.rates) if wanted(rate)]
        return CorrelatedRates(
            tuple(self.rates[i] for i in kept),
            tuple(tuple(self.covariance[i][j] for j in kept) for i in kept),
        )


@dataclass(frozen=True)
class Banding:
    """Birds banded before a season's hunts, and those of them that hunters reported."""

    site: str
    season: int
    age: BandedAge
    banded: int
    recovered: tuple[int, ...]
    """In that season and each one after it, for as long as the recoveries are known."""

    @property
    def direct_recoveries(self) -> int:
        return self.recovered[0]

    @property
    def last_season(self) -> int:
        return self.season + len(self.recovered) - 1


@dataclass(frozen=True)
class Covariate:
    """A yearly figure, in any unit, that may drive breeding or the kill.

    A season's value counts as known before that season's hunts.
    """

    slug: str
    drives: CovariateTarget
    values: dict[int, float] = field(default_factory=dict)
    """By season."""
    hunt: str = ""
    """The one hunt whose kill it drives; blank for all of them."""


@dataclass(frozen=True)
class Prior:
    """95% limits in plain units. Equal limits fix the parameter."""

    low: float
    high: float
    source: str = ""


@dataclass(frozen=True)
class Inputs:
    life_history: str
    objective: Objective
    surveys: tuple[Survey, ...]
    hunts: tuple[Hunt, ...]
    counts: tuple[Count, ...]
    age_ratios: tuple[AgeRatio, ...] = ()
    harvests: tuple[Harvest, ...] = ()
    rates: tuple[Rate, ...] = ()
    correlated_rates: tuple[CorrelatedRates, ...] = ()
    bandings: tuple[Banding, ...] = ()
    independent_sites: tuple[str, ...] = ()
    """Sites whose rates rest on other birds. Any other rate gives way where `bandings` give one."""
    regulations: tuple[Regulation, ...] = DEFAULT_REGULATIONS
    past_regulations: dict[int, str] = field(default_factory=dict)
    priors: dict[str, Prior] = field(default_factory=dict)
    """Replacements for the preset's, by `parameter` or by `parameter:subject`."""
    previous_quota: float | None = None
    """That of the last open season; 0 if all that are known were closed."""
    covariates: tuple[Covariate, ...] = ()

    def survey(self, slug: str) -> Survey:
        return next(survey for survey in self.surveys if survey.slug == slug)
