"""This season's harvest by each published method that applies, from the assessment's own draws."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np

from modelling.arrays import Z95, Array, Interval, Numbers
from modelling.fit.estimates import SeasonEstimate
from modelling.inputs import Inputs
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.inputs.totals import harvest_totals
from modelling.model.calendar import HUNT_PHASES
from modelling.published import NoAnswer, cooke, gauthier_lebreton, gauvin_reed, rockwell
from modelling.published.rockwell_ankney import Flight

_RECENT = 5  # seasons
MIN_BALANCE_YEARS = 5
MAX_RATIO = 2**0.5
"""The largest ratio at which two harvests agree. It is halfway, in logs, from equal to double, so a
harvest that agrees would not at twice or half its size."""
NEGLIGIBLE = 0.01
"""A difference of this share of the autumn flight is one that no count could detect."""


@dataclass(frozen=True)
class CrossCheck:
    """The birds to retrieve this season, by one published method."""

    method: str
    """The name of its module in `modelling.published`."""
    harvest: Interval


@dataclass(frozen=True)
class GrowthAim:
    """The aim of the advice, as growth of the population."""

    growth: float
    """The yearly multiple, up to the next count, that meets this season's aim."""
    years: int
    """The years in which to reach the objective."""
    whole_way: float
    """The multiple by which the population is to have changed after `years`."""


def median_harvest(checks: list[CrossCheck]) -> float:
    """Return the median of the methods' medians, which one stray method cannot move far."""
    return median(check.harvest.median for check in checks)


def methods_agree(checks: list[CrossCheck], harvest: float, flight: float) -> bool:
    """Return whether `harvest` is near the methods' median, for an autumn flight of `flight` birds.

    Ranges play no part. The methods share the assessment's draws, so their ranges overlap its own
    however wrong its arithmetic is.
    """
    low, high = sorted((harvest, median_harvest(checks)))
    return high <= MAX_RATIO * low or high - low <= NEGLIGIBLE * flight


def balance_records(inputs: Inputs, history: list[SeasonEstimate]) -> gauvin_reed.Records:
    """Return the data for Gauvin & Reed's balance: complete spring counts, and all harvests."""
    survey = inputs.survey(inputs.objective.survey)
    if (survey.timing, survey.coverage, survey.counts) != ("spring", "complete", "all"):
        return gauvin_reed.Records({}, {}, {})
    flocks, young = {survey.slug for survey in inputs.surveys if survey.timing == "autumn"}, {}
    for season in {ratio.season for ratio in inputs.age_ratios if ratio.source in flocks}:
        ratios = [r for r in inputs.age_ratios if r.source in flocks and r.season == season]
        young[season] = min(fmean(ratio.percent_young for ratio in ratios) / 100, 0.99)
    birds = {(h.hunt, h.season): h.harvest for h in harvest_totals(inputs)[0] if h.age == "all"}
    hunts = sorted(inputs.hunts, key=lambda hunt: HUNT_PHASES[hunt.timing])
    kills = {}
    for season in (estimate.season for estimate in history[:-1]):
        unheld = [hunt.proposed or season < (hunt.first_season or 0) for hunt in hunts]
        taken = [
            birds.get((h.slug, season), 0 if no else None)
            for h, no in zip(hunts, unheld, strict=True)
        ]
        if None not in taken and any(taken) and season + 1 not in survey.method_changes:
            kills[season] = [number or 0.0 for number in taken]
    counts = {e.season: e.count for e in history if e.count and e.count_used}
    return gauvin_reed.Records(counts, young, kills)


def recent_harvest(history: list[SeasonEstimate]) -> float:
    """Return the mean harvest of the latest seasons, which Rockwell et al. multiply."""
    return fmean([estimate.harvest.median for estimate in history if estimate.harvest][-_RECENT:])


def cross_checks(
    inputs: Inputs, history: list[SeasonEstimate], draws: dict[str, Array], aim: GrowthAim
) -> list[CrossCheck]:
    """Return the harvest that meets `aim` by each method that has an answer for these data."""
    fertility = LIFE_HISTORIES[inputs.life_history].fertility
    survival, kill = draws["adult_survival"], draws["adult_kill_rate"]
    young = tuple(draws["productivity"] * share for share in fertility)
    table = rockwell.LifeTable(young, draws["young_survival"], survival)
    # Scaling both survivals scales every entry of the matrix, and so its growth.
    target = np.minimum(survival * aim.growth / table.growth, 1)

    def by_matrix() -> Numbers:
        return rockwell.kill_multiple(survival, kill, target) * recent_harvest(history)

    def by_fixed_number() -> Numbers:
        shares = (1 - draws["young_in_flight"], draws["adults_in_harvest"], draws["retrieval"])
        flight = Flight(draws["flight"], draws["growth"], kill, *shares)
        return flight.fixed_harvest(flight.birds * aim.whole_way, aim.years)

    def by_generation_time() -> Numbers:
        names = ("growth", "generation_time", "adult_harvest_rate", "young_harvest_rate")
        formula = gauthier_lebreton.Demography(*(draws[name] for name in names))
        return formula.multiple_for(aim.growth) * draws["usual_harvest"]

    def by_balance() -> Numbers:
        records = balance_records(inputs, history)
        if len(records.young.keys() & records.years) < MIN_BALANCE_YEARS:
            raise NoAnswer("too_few_years", number=len(records.years), needed=MIN_BALANCE_YEARS)
        fitted = gauvin_reed.natural_survival(records)
        errors = np.random.default_rng(1).standard_normal(len(survival)) / Z95
        natural = np.clip(fitted.median + (fitted.high - fitted.median) * errors, 0.01, 1)
        spring = history[-1].abundance.median
        return gauvin_reed.kill_for(spring, draws["young_this_year"], spring * aim.growth, natural)

    methods: dict[str, Callable[[], Numbers]] = {
        "rockwell": by_matrix,
        "cooke": lambda: cooke.required_harvest(survival, kill, target, draws["usual_harvest"]),
        "rockwell_ankney": by_fixed_number,
        "gauthier_lebreton": by_generation_time,
        "gauvin_reed": by_balance,
    }
    checks = []
    for method, harvest in methods.items():
        with suppress(ValueError):  # as where the method multiplies a harvest, and there is none
            checks.append(CrossCheck(method, Interval.of(np.maximum(harvest(), 0))))
    return checks
