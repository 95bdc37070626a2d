"""A population's data: a class for each kind of datum."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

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
