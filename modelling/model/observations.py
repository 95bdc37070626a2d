"""Each datum as an observation of the state, on a scale where its error is near normal."""

from dataclasses import dataclass, field, replace
from statistics import median
from typing import Literal

import numpy as np

from modelling.arrays import Array, Numbers
from modelling.banding.summary import small_cohorts, yearly_rates
from modelling.inputs import (
    DEFAULT_PAST_REGULATION,
    Age,
    AgeRatio,
    CorrelatedRates,
    Harvest,
    Inputs,
    Rate,
)
from modelling.inputs.totals import binomial_se, harvest_totals
from modelling.kalman.gaussian import lower_root
from modelling.model.age_ratios import screen_age_ratios
from modelling.model.calendar import HUNT_PHASES, Moment
from modelling.model.counts import ScreenedCounts
from modelling.notices import Notice, notice

Kind = Literal["count", "age_ratio", "harvest", "rate"]

_RATIO_OFFSET = 0.02  # lets 0% and 100% young be data
_RATE_OFFSET = 0.002  # lets a rate of 0 be a datum
_HARVEST_OFFSET = 0.02  # of the hunt's median harvest; lets no young shot be a datum
_STRAYS = 0.01  # of the hunt's third largest harvest; so few birds mean that it was not held


@dataclass(frozen=True)
class Observation:
    """One datum, as the filter compares it with the state."""

    kind: Kind
    subject: str
    """The survey, the hunt, or the rate's quantity."""
    season: int
    value: float
    """The datum, in birds or as a fraction."""
    se: float = 0.0
    offset: float = 0.0
    """A small number added before the logarithm is taken, so that 0 can be a datum."""
    age: Age = "all"
    span: int = 1
    """The number of seasons, ending with `season`, of which a rate is the mean."""
    shared_row: int | None = None
    """Its place among the rates that have a covariance in place of an SE."""
    shared: tuple[tuple[int, float], ...] = ()
    """Its sampling error: the numbers of some standard normals, each with its weight."""

    def scaled(self, value: Numbers) -> Array:
        """Put a value on the scale of the comparison: logit for an age ratio, and otherwise log."""
        if self.kind == "age_ratio":
            return np.asarray(np.log((value + self.offset) / (1 - value + self.offset)))
        return np.asarray(np.log(value + self.offset))

    @property
    def scale_slope(self) -> float:
        """The derivative of `scaled` at the observed value."""
        other_end = 1 / (1 - self.value + self.offset) if self.kind == "age_ratio" else 0
        return 1 / (self.value + self.offset) + other_end

    @property
    def sampling_variance(self) -> float:
        return (self.se * self.scale_slope) ** 2

    @property
    def first_season(self) -> int:
        return self.season - self.span + 1

    @property
    def error(self) -> str:
        """The key of the parameter for its series' fitted error."""
        name = "survival" if self.subject.endswith("_survival") else self.kind
        return f"{name}_error:{self.subject}"


@dataclass(frozen=True)
class Observations:
    """The data that a fit uses, with a warning for each thing left out."""

    all: list[Observation]
    """Every observation in the likelihood, in order of season."""
    removals: list[Observation]
    """Harvests that are taken from the population, and are no evidence of its size or of how hard
    it is hunted: those that no count has followed, and those of a closed season. A large bag can
    mean many geese or many hunters, and only a count can tell which."""
    idle: set[tuple[str, int]]
    """Each (hunt, season) that reported no harvest, or a few strays, and so had no kill."""
    reporting: list[Rate]
    counts: ScreenedCounts
    notices: list[Notice] = field(default_factory=list)

    def of(self, kind: Kind, subject: str | None = None) -> list[Observation]:
        """Return the observations and removals of one kind or series, in order of season."""
        found = (o for o in (*self.all, *self.removals) if o.kind == kind)
        return sorted((o for o in found if subject in (None, o.subject)), key=_order)


def build_observations(inputs: Inputs, *, count_follows: bool = False) -> Observations:
    """Turn the usable data, from the first count on, into observations.

    With `count_follows`, the harvests are weighed as they will be once the next count is in.
    """
    screened = ScreenedCounts(inputs)
    counts = [
        Observation("count", total.survey, total.season, total.count, total.se or 0.0)
        for totals in screened.used.values()
        for total in totals
    ]
    harvests, implied_ratios = harvest_totals(inputs)
    idle = _idle(harvests)
    harvests = [h for h in harvests if (h.hunt, h.season) not in idle]
    hunts = {hunt.slug: hunt for hunt in inputs.hunts}
    regulations = {regulation.slug: regulation for regulation in inputs.regulations}

    def only_removes(h: Harvest) -> bool:
        regulation = regulations.get(
            inputs.past_regulations.get(h.season, ""), DEFAULT_PAST_REGULATION
        )
        shot = Moment(h.season, HUNT_PHASES[hunts[h.hunt].timing])
        return regulation.closes(hunts[h.hunt]) or (screened.is_new(shot) and not count_follows)

    removed = list(filter(only_removes, harvests))
    rates, blocks, of_rates = _rates(inputs)
    ratios, of_ratios = screen_age_ratios(inputs, screened)
    notices = [*screened.notices, *of_ratios, *of_rates]
    correlated, covariance = _correlated(blocks)
    found = [
        *counts,
        *(_age_ratio(ratio) for ratio in [*ratios, *implied_ratios]),
        *_harvests([h for h in harvests if h not in removed]),
        *(_rate(rate) for rate in rates if rate.quantity != "reporting_rate"),
        *correlated,
    ]
    first = min((count.season for count in counts), default=0)
    if early := sum(o.first_season < first for o in found):
        notices.append(notice("data_before_counts", number=early, season=first))
    used = sorted((o for o in found if o.first_season >= first), key=_order)
    return Observations(
        all=_shared_errors(used, covariance),
        removals=sorted((o for o in _harvests(removed) if o.season >= first), key=_order),
        idle=idle,
        reporting=[rate for rate in rates if rate.quantity == "reporting_rate"],
        counts=screened,
        notices=notices,
    )


def _order(o: Observation) -> tuple[int, bool, str, str, int, float, float]:
    # Complete, so that the order in which data were entered cannot move a result.
    return o.season, o.kind != "count", o.kind, o.subject, o.span, o.value, o.se


def _idle(harvests: list[Harvest]) -> set[tuple[str, int]]:
    idle = set()
    for hunt in {h.hunt for h in harvests}:
        totals = [h for h in harvests if h.hunt == hunt and h.age == "all"]
        # Not the largest, or one typing error would make all the rest look like strays.
        large = sorted((h.harvest for h in totals if h.harvest), reverse=True)[:3] or [0.0]
        idle |= {(hunt, h.season) for h in totals if h.harvest <= _STRAYS * large[-1]}
    return idle


def _age_ratio(ratio: AgeRatio) -> Observation:
    share, size = ratio.percent_young / 100, ratio.sample_size
    se = binomial_se(share * size, size) if size else 0.0
    return Observation("age_ratio", ratio.source, ratio.season, share, se, _RATIO_OFFSET)


def _harvests(harvests: list[Harvest]) -> list[Observation]:
    offsets = {
        hunt: max(1.0, _HARVEST_OFFSET * median(h.harvest for h in harvests if h.hunt == hunt))
        for hunt in {h.hunt for h in harvests}
    }
    return [
        Observation("harvest", h.hunt, h.season, h.harvest, h.se or 0.0, offsets[h.hunt], h.age)
        for h in harvests
    ]


def _rate(rate: Rate) -> Observation:
    span = rate.end - rate.season + 1
    return Observation(
        "rate", rate.quantity, rate.end, rate.estimate, rate.se or 0.0, _RATE_OFFSET, span=span
    )


def _rates(inputs: Inputs) -> tuple[list[Rate], list[CorrelatedRates], list[Notice]]:
    """Return the independent rates, the correlated ones, and warnings.

    An entered rate is left out where the bands give one, so that no bird is used twice.
    """
    of_bands = yearly_rates(inputs.bandings)

    def seasons_covered(rate: Rate) -> set[tuple[str, int]]:
        measure = rate.quantity.replace("harvest", "recovery")
        return {(measure, season) for season in range(rate.season, rate.end + 1)}

    covered = set().union(*(seasons_covered(rate) for block in of_bands for rate in block.rates))

    def is_kept(rate: Rate) -> bool:
        return rate.site in inputs.independent_sites or not seasons_covered(rate) & covered

    entered = [*inputs.rates, *(rate for block in inputs.correlated_rates for rate in block.rates)]
    notices = []
    if replaced := sum(not is_kept(rate) for rate in entered):
        notices.append(notice("rates_replaced", number=replaced))
    if small := sum(b.banded for b in small_cohorts(inputs.bandings)):
        notices.append(notice("small_cohorts", number=small))
    if covered and not any(measure.endswith("survival") for measure, _season in covered):
        notices.append(notice("direct_recoveries_only"))
    blocks = [block.only(is_kept) for block in inputs.correlated_rates]
    return list(filter(is_kept, inputs.rates)), [*blocks, *of_bands], notices


def _correlated(blocks: list[CorrelatedRates]) -> tuple[list[Observation], Array]:
    size = sum(len(block.rates) for block in blocks)
    found: list[Observation] = []
    covariance = np.zeros((size, size))
    for block in blocks:
        rows = slice(len(found), len(found) + len(block.rates))
        for rate in block.rates:
            found.append(replace(_rate(rate), se=0.0, shared_row=len(found)))
        scale_slope = np.array([observation.scale_slope for observation in found[rows]])
        covariance[rows, rows] = np.array(block.covariance) * np.outer(scale_slope, scale_slope)
    return found, covariance


def _shared_errors(used: list[Observation], covariance: Array) -> list[Observation]:
    """Write each correlated error as a sum of independent ones: its own, and some earlier ones."""
    rows = [o.shared_row for o in used if o.shared_row is not None]
    root = lower_root(covariance[np.ix_(rows, rows)])
    loadings = {
        row: tuple((rows[j], float(weights[j])) for j in np.flatnonzero(np.abs(weights) > 1e-7))
        for row, weights in zip(rows, root, strict=True)
    }
    return [o if o.shared_row is None else replace(o, shared=loadings[o.shared_row]) for o in used]
