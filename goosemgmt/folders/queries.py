"""Warnings for values that are improbable but possible. They are kept."""

from collections import defaultdict
from statistics import median
from typing import Any

from django.utils import timezone

from goosemgmt.folders.tables import AGE_RATIOS, COUNTS, HARVEST, RATES, Datum, Names, Table
from modelling.screening import improbable_counts

_HARVEST_JUMP = 8
_MOST_YOUNG_IN_FLOCKS = 65  # percent: about every adult raising two young
_LEAST_ADULT_SURVIVAL = 0.4


def query_improbable(
    data: dict[Table, list[Datum]], names: Names, regions: dict[str, list[str]]
) -> None:
    _counts(data[COUNTS], names, regions)
    _age_ratios(data[AGE_RATIOS])
    _harvests(data[HARVEST], names)
    for rate in data[RATES]:
        if rate.key["quantity"] == "adult_survival" and rate.value < _LEAST_ADULT_SURVIVAL:
            rate.row.warn(f"{rate.value:g} is very low for adult geese; is it a mortality?")
    for found in data.values():
        if future := [datum for datum in found if datum.key.get("season", 0) > timezone.now().year]:
            future[0].row.warn(f"its year is still to come ({len(future)} such rows)")


def _series(data: list[Datum], *fields: str) -> dict[tuple[Any, ...], dict[int, Datum]]:
    series: dict[tuple[Any, ...], dict[int, Datum]] = defaultdict(dict)
    for datum in data:
        series[tuple(datum.key[name] for name in fields)][datum.key["season"]] = datum
    return series


def _counts(counts: list[Datum], names: Names, regions: dict[str, list[str]]) -> None:
    for (slug, _), by_season in _series(counts, "survey", "region").items():
        series = {season: datum.value for season, datum in by_season.items()}
        for season in improbable_counts(series, names.surveys[slug].method_seasons):
            datum = by_season[season]
            datum.row.warn(
                f"the count {datum.value:,.0f} is far from those of the years around it; is a digit"
                " wrong?"
            )
    grouped: dict[tuple[str, int], dict[str, Datum]] = defaultdict(dict)
    for count in counts:
        grouped[count.key["survey"], count.key["season"]][count.key["region"]] = count
    for (slug, _), parts in grouped.items():
        whole = parts.pop("", None)
        if lacking := [region for region in regions[slug] if region not in parts]:
            if whole is None:
                next(iter(parts.values())).row.warn(
                    f"{', '.join(lacking)} did not report, so this year has no total"
                )
        elif (
            whole
            and parts
            and abs(sum(p.value for p in parts.values()) - whole.value) > 0.01 * whole.value
        ):
            whole.row.warn("this total is not the sum of its regions; the total is used")


def _age_ratios(ratios: list[Datum]) -> None:
    for by_season in _series(ratios, "survey", "hunt").values():
        series = list(by_season.values())
        if 0 < max(ratio.value for ratio in series) <= 1:
            series[0].row.warn(
                "this series is all at or under 1 percent; write a quarter as 25, not 0.25"
            )
    for ratio in ratios:
        if ratio.key["survey"] and ratio.value > _MOST_YOUNG_IN_FLOCKS:
            ratio.row.warn(
                f"{ratio.value:g}% young is very high for flocks; is it from the harvest?"
            )


def _harvests(harvests: list[Datum], names: Names) -> None:
    for (slug, _), by_season in _series(harvests, "hunt", "age").items():
        for season, datum in by_season.items():
            near = [d.value for s, d in by_season.items() if 0 < abs(s - season) <= 2 and d.value]
            if len(near) > 1 and datum.value > _HARVEST_JUMP * median(near):
                datum.row.warn(
                    f"the harvest {datum.value:,.0f} is far above those of the years around it; is"
                    " a digit wrong?"
                )
            if datum.value and season < (names.hunts[slug].first_season or 0):
                datum.row.warn(
                    f"it is before the first_year of {slug}, so the hunt is taken to have opened"
                    " earlier"
                )
