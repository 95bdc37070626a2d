"""The chart of one series, as it was entered."""

from math import inf

from django.utils.translation import gettext as _

from goosemgmt.core.charts import (
    ESTIMATE,
    INK,
    Spec,
    birds_axis,
    layer,
    quantitative,
    winter_title,
    years_axis,
)
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.expected import entry_state
from goosemgmt.monitoring.tables import TABLES
from goosemgmt.monitoring.values import FINAL, Entry, Key, Series
from modelling.arrays import Z95
from modelling.inputs.totals import binomial_se


def series_chart(series: Series, entries: dict[int, Entry], catalogue: Catalogue) -> list[Spec]:
    """Return the Vega-Lite layers of a series' values and 95% limits. `entries` is by season."""
    table, source = TABLES[series.table], catalogue.source(series)
    ceiling = {"percent": 100, "fraction": 1}.get(table.measure, inf)
    signed = table.measure == "number"
    bottom, top = _left_out_bounds(
        [e.value for e in entries.values() if not e.left_out], signed=signed
    )
    points = []
    for season, entry in sorted(entries.items()):
        margin, year = Z95 * _standard_error(entry), catalogue.year(Key(series, season))
        points.append(
            {
                "year": year,
                "end": entry.last_season or year,
                # What is left out must not flatten the rest.
                "value": min(max(entry.value, bottom), top) if entry.left_out else entry.value,
                "low": entry.value if signed else max(entry.value - margin, 0),
                "high": min(entry.value + margin, ceiling),
                "kind": "left_out" if entry.left_out else entry_state(entry),
            }
        )
    used = [point for point in points if point["kind"] != "left_out"]
    winter = winter_title(source.year_offset) if source and source.timing == "winter" else None
    x = years_axis(points[0]["year"] - 1, max(point["end"] for point in points) + 1, winter)
    title, largest = str(table.noun), max(point["value"] for point in points)
    y, low = (
        birds_axis(field, title, largest)
        if ceiling > 100
        else quantitative(field, axis={"title": title})
        for field in ("value", "low")
    )
    if signed:
        axis = {"title": str(catalogue.unit(series) or _("Value"))}
        y, low = (
            quantitative(field, axis=axis, scale={"zero": False}) for field in ("value", "low")
        )
    by_year = {point["year"]: point["value"] for point in used}
    line = [
        {"year": year, "value": by_year.get(year)}
        for year in range(points[0]["year"], points[-1]["year"] + 1)
    ]
    dots = {"type": "point", "color": ESTIMATE, "size": 45, "opacity": 1}
    marks = {
        FINAL: dots | {"filled": True},
        "provisional": dots | {"fill": "white"},
        "left_out": dots
        | {"color": INK, "shape": "cross", "angle": 45, "filled": True, "size": 90},
    }
    rule = {"type": "rule", "color": ESTIMATE}
    return [
        layer(used, rule | {"opacity": 0.35, "strokeWidth": 3}, x=x, y=low, y2={"field": "high"}),
        layer(used, rule | {"strokeWidth": 1.5}, x=x, x2={"field": "end"}, y=y),
        layer(line, {"type": "line", "color": ESTIMATE, "strokeWidth": 1.5}, x=x, y=y),
        *(
            layer([p for p in points if p["kind"] == kind], mark, x=x, y=y)
            for kind, mark in marks.items()
        ),
    ]


def _left_out_bounds(used: list[float], *, signed: bool) -> tuple[float, float]:
    """Return the lowest and highest position at which a value that is left out is drawn."""
    if not used:
        return -inf, inf
    low, high = min(used), max(used)
    margin = high - low or 1
    return (low - margin, high + margin) if signed else (0, 2 * high)


def _standard_error(entry: Entry) -> float:
    if size := entry.sample_size:
        return 100 * binomial_se(entry.value / 100 * size, size)
    return entry.se or 0.0
