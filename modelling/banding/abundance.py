"""Abundance at the time of banding, from the harvest and the share of bands that it holds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from math import hypot, log1p, sqrt

from modelling.arrays import Interval
from modelling.banding.cohorts import direct_recovery_cohorts
from modelling.banding.ratios import lognormal_interval
from modelling.banding.reporting import Reporting
from modelling.inputs import BandedAge, Banding, Hunt, Inputs


@dataclass(frozen=True)
class Bag:
    """One age's corrected harvest in one season, over all hunts in which bands are recovered."""

    season: int
    """The season of the hunts."""
    age: BandedAge
    """"adult" or "young"."""
    birds: float
    """Birds retrieved."""
    se: float = 0.0
    """The standard error, in birds."""


@dataclass(frozen=True)
class LincolnEstimate:
    """The birds of one age at the time of banding, with the figures behind the estimate."""

    season: int
    age: BandedAge
    banded: int
    recovered: int
    harvest: float
    abundance: Interval
    se: float


def bags_of(inputs: Inputs, corrections: Mapping[str, float]) -> list[Bag]:
    """Return the harvest of each age in each season, summed over the hunts.

    Each hunt's harvest is multiplied by its entry in `corrections`: by default 1, and 0 leaves it
    out. A harvest that is not given by age is split by that hunt's age ratio. A season has a bag
    only if every hunt that was held has one.
    """
    harvests = {(h.hunt, h.season, h.age): h for h in inputs.harvests}
    ratios = {(ratio.source, ratio.season): ratio for ratio in inputs.age_ratios}

    def part(hunt: Hunt, season: int, age: BandedAge) -> tuple[float, float] | None:
        if own := harvests.get((hunt.slug, season, age)):
            return own.harvest, own.se or 0.0
        total, ratio = harvests.get((hunt.slug, season, "all")), ratios.get((hunt.slug, season))
        if total and ratio:
            share = ratio.percent_young / 100 if age == "young" else 1 - ratio.percent_young / 100
            sampling = sqrt(share * (1 - share) / ratio.sample_size) if ratio.sample_size else 0.0
            return total.harvest * share, hypot(share * (total.se or 0.0), total.harvest * sampling)
        unheld = hunt.proposed or season < (hunt.first_season or 0)
        return (0.0, 0.0) if (total.harvest == 0 if total else unheld) else None

    hunts = [(hunt, c) for hunt in inputs.hunts if (c := corrections.get(hunt.slug, 1.0))]
    ages: tuple[BandedAge, ...] = ("adult", "young")
    bags = []
    for season, age in product(sorted({h.season for h in inputs.harvests}), ages):
        parts = [(c * p[0], c * p[1]) for hunt, c in hunts if (p := part(hunt, season, age))]
        if hunts and len(parts) == len(hunts):
            birds, errors = zip(*parts, strict=True)
            bags.append(Bag(season, age, sum(birds), hypot(*errors)))
    return bags


def lincoln(
    bandings: Iterable[Banding], bags: Iterable[Bag], reporting: Reporting
) -> list[LincolnEstimate]:
    """Estimate the birds of each age at the time of banding, by Lincoln's method.

    `N = (b + 1)(H + 1) p / (r + 1) - 1`, which has Chapman's correction. Here b birds were banded,
    r of them were direct recoveries, H is the harvest and p the reporting rate. The squared CV is
    `(b - r) / ((b + 1)(r + 2))` for the bands, joined as a product to those of H and p. The limits
    are lognormal. A season with no harvest or no direct recovery has no estimate.
    """
    harvests, found = {(bag.season, bag.age): bag for bag in bags}, []
    for cohort in direct_recovery_cohorts(bandings):
        b, r, season = cohort.banded, cohort.direct_recoveries, cohort.season
        if not ((bag := harvests.get((season, cohort.age))) and bag.birds and r):
            continue
        birds = max((b + 1) * (bag.birds + 1) * reporting.rate(season) / (r + 1) - 1, 0.0)
        square = (1 + (b - r) / ((b + 1) * (r + 2))) * (1 + (bag.se / bag.birds) ** 2)
        square = square * (1 + reporting.cv(season) ** 2) - 1
        limits = lognormal_interval(birds, sqrt(log1p(square)))
        found.append(
            LincolnEstimate(season, cohort.age, b, r, bag.birds, limits, birds * sqrt(square))
        )
    return found
