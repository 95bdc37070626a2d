"""Gauvin & Reed 1987: a balance from spring to spring, and futures simulated from it.

The model has no ages. Half of the year's natural deaths come before the hunts, and half after.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
from scipy.special import betainc, smirnovi, stdtrit

from modelling.arrays import Array, Interval, Numbers
from modelling.published.errors import NoAnswer, require_fractions, require_positive

_MAX_YOUNG = 0.9  # a share that has been multiplied up must stay short of 1
_MIN_YEARS = 3
_MAX_KILL_SHARE = 0.99  # of a flight; more can only be a slip of units


def next_spring(spring: Numbers, young: Numbers, kill: Numbers, survival: Numbers) -> Numbers:
    """Return the birds next spring, from those this `spring` and the birds killed (equation 1).

    `young` is their share of the autumn flight, and `survival` is yearly natural survival.
    """
    return survival * spring / (1 - young) - np.sqrt(survival) * kill


def kill_for(spring: Numbers, young: Numbers, target: Numbers, survival: Numbers) -> Numbers:
    """Return the kill that leaves `target` next spring. Below 0, even no hunting is too much."""
    return (next_spring(spring, young, 0.0, survival) - target) / np.sqrt(survival)


@dataclass(frozen=True)
class Records:
    """The data for the balance, by the year of the spring count. An incomplete year is skipped."""

    counts: Mapping[int, float]
    """Birds in spring."""
    young: Mapping[int, float]
    """The share of young in the autumn flight."""
    kills: Mapping[int, Sequence[float]]
    """Birds killed in each hunt, in the order in which the hunts are held."""

    @property
    def years(self) -> list[int]:
        """The years that have their kills, and a count on either side."""
        return [y for y in sorted(self.kills) if self.counts.get(y) and self.counts.get(y + 1)]

    def _columns(self, years: list[int]) -> tuple[Array, Array, Array]:
        """Return this spring's counts, the next spring's, and the kills (years, hunts)."""
        if len(years) < _MIN_YEARS:
            raise NoAnswer("too_few_years", number=len(years), needed=_MIN_YEARS)
        springs = np.array([[self.counts[y], self.counts[y + 1]] for y in years], dtype=float)
        return springs[:, 0], springs[:, 1], np.array([self.kills[y] for y in years], dtype=float)


def natural_survival(records: Records) -> Interval:
    """Estimate yearly natural survival by least squares on equation 1, with Student's limits.

    Nothing holds it below 1. The paper's printed objective has m² where equation 1 has m.

    Raises:
        NoAnswer: There are fewer than three complete years.
    """
    years = [year for year in records.years if year in records.young]
    spring, following, kills = records._columns(years)
    young, kill = np.array([records.young[year] for year in years]), kills.sum(axis=1)
    require_fractions(young=young)
    require_positive(adults=1 - young)
    # The sum of squares is a quartic in the root of survival.
    a, b, c = (column / spring.mean() for column in (spring / (1 - young), -kill, -following))
    quartic = np.array([a @ a, 2 * a @ b, b @ b + 2 * a @ c, 2 * b @ c, c @ c])
    turns = np.roots(np.polyder(quartic)).real
    root = min(turns[turns > 0], key=lambda turn: float(np.polyval(quartic, turn)))
    errors, slope = a * root**2 + b * root + c, a + b / (2 * root)
    freedom = len(years) - 1
    reach = stdtrit(freedom, 0.975) * np.sqrt(errors @ errors / freedom / (slope @ slope))
    return Interval(*(root**2 + np.array([0, -reach, reach])).tolist())


@dataclass(frozen=True)
class Adjusted:
    """One year of the balance, in birds, with the share of young that it implies."""

    year: int
    spring: float
    autumn: float
    next_spring: float
    young: float
    """The share that makes this year balance. Below 0, the counts and kills disagree."""
    rates: tuple[float, ...]
    """Each hunt's kill, as a share of the birds that the earlier ones left."""


def adjusted(records: Records, survival: float) -> list[Adjusted]:
    """Balance each year by equations 2 to 4, trusting counts and kills over age ratios (Table 4).

    Raises:
        NoAnswer: There are fewer than three complete years, or a kill takes nearly all the flight.
    """
    require_positive(survival=survival)
    spring, following, kills = records._columns(records.years)
    autumn = following / np.sqrt(survival) + kills.sum(axis=1)
    if np.any(doubtful := kills.sum(axis=1) > _MAX_KILL_SHARE * autumn):
        raise NoAnswer("kill_dwarfs_count", year=records.years[doubtful.argmax()])
    young = 1 - np.sqrt(survival) * spring / autumn
    rates = kills / (autumn[:, None] - kills.cumsum(axis=1) + kills)
    columns = (column.tolist() for column in (spring, autumn, following, young))
    rows = zip(records.years, *columns, map(tuple, rates.tolist()), strict=True)
    return [Adjusted(*row) for row in rows]


def replay(years: Sequence[Adjusted], hunts: int) -> dict[int, float]:
    """Return the spring counts had only the first `hunts` been held, at equal rates (Fig. 20)."""
    springs: dict[int, float] = {}
    for y in years:
        growth = y.next_spring / y.spring / prod(1 - rate for rate in y.rates[hunts:])
        springs[y.year + 1] = springs.setdefault(y.year, y.spring) * growth
    return springs


def fill_by_regression(
    wanted: Mapping[int, float], other: Mapping[int, float]
) -> tuple[float, float, dict[int, float]]:
    """Return the slope and intercept of one series on another, and what they give for its gaps."""
    shared = sorted(wanted.keys() & other.keys())
    if len({other[year] for year in shared}) < _MIN_YEARS:
        raise NoAnswer("too_few_years", number=len(shared), needed=_MIN_YEARS)
    slope, intercept = np.polyfit(
        [other[y] for y in shared], [wanted[y] for y in shared], 1
    ).tolist()
    return slope, intercept, {y: slope * x + intercept for y, x in other.items() if y not in wanted}


@dataclass(frozen=True)
class Share:
    """A share that varies from year to year as a Beta distribution.

    It raises `NoAnswer` if no Beta distribution has so wide a spread.
    """

    mean: float
    """Its mean, as a fraction."""
    sd: float = 0.0
    """Its standard deviation. With 0, the share is constant."""

    def __post_init__(self) -> None:
        require_fractions(mean=self.mean, sd=self.sd)
        if self.sd and self.sd**2 >= self.mean * (1 - self.mean):
            raise NoAnswer("spread_too_wide", mean=self.mean)

    @property
    def beta(self) -> tuple[float, float]:
        """The distribution's parameters p and q, by the method of moments."""
        size = self.mean * (1 - self.mean) / self.sd**2 - 1
        return self.mean * size, (1 - self.mean) * size

    def draw(self, rng: np.random.Generator, shape: tuple[int, int]) -> Array:
        """Draw an array of independent shares."""
        return rng.beta(*self.beta, shape) if self.sd else np.full(shape, self.mean)


@dataclass(frozen=True)
class BetaFit:
    """A Beta distribution fitted to yearly shares, with a test of its fit."""

    share: Share
    distance: float
    """Kolmogorov's D."""
    critical: float
    """The D that rejects at 5%. It is lenient, as the same values gave the fit."""


def fit_beta(values: Sequence[float]) -> BetaFit:
    """Fit a Beta distribution to fractions by their moments, and test it by Kolmogorov's D.

    Raises:
        NoAnswer: There are fewer than three values, all are equal, or their spread is too wide.
    """
    ordered, number = np.sort(values), len(values)
    if number < _MIN_YEARS or ordered[0] == ordered[-1]:
        raise NoAnswer("too_few_years", number=len(set(values)), needed=_MIN_YEARS)
    require_fractions(values=ordered)
    share = Share(float(ordered.mean()), float(ordered.std(ddof=1)))
    above = np.arange(1, number + 1) / number - betainc(*share.beta, ordered)
    distance = max(above.max(), (1 / number - above).max())
    return BetaFit(share, float(distance), float(smirnovi(number, 0.025)))


@dataclass(frozen=True)
class Scenario:
    """The starting point and the rates of a simulated future."""

    spring: float
    """Birds in the first spring."""
    survival: float
    """Yearly natural survival."""
    young: Share
    """The share of young in the autumn flight."""
    hunts: tuple[Share, ...]
    """Each hunt's kill, as a share of the birds that the earlier hunts left."""
    young_multiple: float = 1.0
    """A multiple of every year's share of young."""
    hunting_multiple: float = 1.0
    """A multiple of every hunt's kill rate."""
    poor_years: int = 0
    """The number of poor breeding years with which the future opens."""
    poor_young: float = 0.1
    """The share of young in each of those years."""


def simulate(scenario: Scenario, years: int, runs: int, seed: int = 1) -> Array:
    """Simulate the birds in spring (years + 1, runs) by equation 7.

    The shares are independent, between years and within one.
    """
    require_positive(spring=scenario.spring, years=years, runs=runs)
    require_fractions(survival=scenario.survival, poor_young=scenario.poor_young)
    streams = np.random.default_rng(seed).spawn(1 + len(scenario.hunts))
    young = scenario.young_multiple * scenario.young.draw(streams[0], (years, runs))
    young[: scenario.poor_years] = scenario.poor_young
    growth = scenario.survival / (1 - np.clip(young, 0, _MAX_YOUNG))
    for hunt, stream in zip(scenario.hunts, streams[1:], strict=True):
        growth *= 1 - np.clip(scenario.hunting_multiple * hunt.draw(stream, (years, runs)), 0, 1)
    return np.asarray(scenario.spring * np.vstack([np.ones(runs), growth.cumprod(axis=0)]))


def mean_growth(futures: Array) -> float:
    """Return the mean of the yearly growths, which the mean of many futures follows."""
    alive = futures[:-1] > 0
    return float(np.mean(futures[1:][alive] / futures[:-1][alive]))


def typical_growth(futures: Array) -> float:
    """Return the median future's growth.

    It is under the mean, as a bad year costs more than a good one gains.
    """
    return float(np.median(futures[-1] / futures[0]) ** (1 / (len(futures) - 1)))


def _share_of(p: float, q: float) -> Share:
    return Share(p / (p + q), (p * q / (p + q + 1)) ** 0.5 / (p + q))


GREATER_SNOW_GOOSE_1984 = Scenario(
    225_400, 0.895, _share_of(5.15, 11.23), (_share_of(3.12, 21.5), _share_of(8.369, 73.76))
)
"""The paper's own scenario, from the spring count of 1984."""
