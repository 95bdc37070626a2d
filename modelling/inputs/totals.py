"""Adding up parts (regions, ages) so that each bird is counted once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from math import hypot

from modelling.inputs import AgeRatio, Count, Harvest, Inputs, Survey


def count_totals(inputs: Inputs, survey: Survey) -> tuple[dict[int, Count], dict[int, list[str]]]:
    """Return a survey's total for each season, and the regions that incomplete seasons lack.

    A count with no region is the total, and any regional counts of that season are left unused.
    """
    by_season: dict[int, dict[str, Count]] = defaultdict(dict)
    for count in inputs.counts:
        if count.survey == survey.slug:
            by_season[count.season][count.region] = count
    regions = set(survey.regions).union(*by_season.values()) - {""}
    totals, lacking = {}, {}
    for season, parts in sorted(by_season.items()):
        if "" in parts:
            totals[season] = parts[""]
        elif regions - parts.keys():
            lacking[season] = sorted(regions - parts.keys())
        else:
            total = sum(part.count for part in parts.values())
            se = _se(part.se for part in parts.values())
            confirmed = all(part.confirmed for part in parts.values())
            totals[season] = Count(survey.slug, season, total, se, confirmed=confirmed)
    return totals, lacking


def objective_counts(inputs: Inputs) -> dict[int, float]:
    """Return the objective survey's total in each season that has one above zero."""
    totals, _ = count_totals(inputs, inputs.survey(inputs.objective.survey))
    return {season: total.count for season, total in totals.items() if total.count}


def harvest_totals(inputs: Inputs) -> tuple[list[Harvest], list[AgeRatio]]:
    """Return one harvest for each hunt and season, and the age ratios that harvests by age imply.

    Adults and young share a survey's error, so they become a total and a ratio. A ratio that was
    entered as such takes the place of the implied one.
    """
    grouped: dict[tuple[str, int], dict[str, Harvest]] = defaultdict(dict)
    for harvest in inputs.harvests:
        grouped[harvest.hunt, harvest.season][harvest.age] = harvest
    entered = {(ratio.source, ratio.season) for ratio in inputs.age_ratios}
    totals, ratios = [], []
    for (hunt, season), ages in sorted(grouped.items()):
        if "adult" in ages and "young" in ages:
            adult, young = ages["adult"], ages["young"]
            total = adult.harvest + young.harvest
            ages.setdefault(
                "all", replace(adult, harvest=total, age="all", se=_se([adult.se, young.se]))
            )
            if total > 0 and (hunt, season) not in entered:
                ratios.append(AgeRatio(hunt, season, 100 * young.harvest / total))
        totals.append(ages.get("all") or next(iter(ages.values())))
    return totals, ratios


def binomial_se(birds: float, size: float) -> float:
    """Return the SE of `birds / size`, shrunk towards a half so that it is never 0."""
    shrunk = (birds + 0.5) / (size + 1)
    return float((shrunk * (1 - shrunk) / size) ** 0.5)


def _se(errors: Iterable[float | None]) -> float | None:
    known = [error for error in errors if error is not None]
    return hypot(*known) if known else None
