"""Charts of rates through time with their limits, and of Lincoln estimates beside the counts."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from goosemgmt.core.charts import (
    ESTIMATE,
    FORECAST,
    INK,
    Spec,
    birds_axis,
    layer,
    quantitative,
    years_axis,
)
from modelling import Advice, Interval
from modelling.banding import Causes, Findings, Study
from modelling.banding.mortality import SeasonMortality

Point = tuple[str, int, Interval | None, float | None]
"""An age, a season, the estimate's interval and, if it has none, the bound on which it lies."""

_AGES = {"adult": (ESTIMATE, "circle", -0.12), "young": (FORECAST, "diamond", 0.12)}
"""The colour, shape and sideways shift of each age's points. banding.css repeats the colours."""


def rate_points(name: str, deaths: list[SeasonMortality], causes: Causes | None) -> list[Point]:
    """Return the points of the rate chart called `name`. There are none for an unknown name."""
    if name in ("hunting", "other"):
        informed = [year for year in causes.years if year.informed] if causes else []
        return [(y.age, y.season, getattr(y, name), None) for y in informed]
    points: list[Point] = []
    for year in deaths if name in ("survival", "kill", "natural") else ():
        survival = year.survival
        interval = survival.interval if name == "survival" else getattr(year, name)
        bound = {"survival": survival, "kill": year.recovery}.get(name)
        if (edge := bound.value if bound and not interval else None) is not None or interval:
            points.append((survival.age, survival.season, interval, edge))
    return points


def _error_bars(rows: list[Spec], colour: str, shape: str, x: Spec, y: Spec) -> list[Spec]:
    point = {"type": "point", "shape": shape, "color": colour, "size": 36, "opacity": 1}
    return [
        layer(
            rows,
            {"type": "rule", "color": colour, "opacity": 0.5, "clip": True},
            x=x,
            y=y | {"field": "low"},
            y2={"field": "high"},
        ),
        layer(rows, point | {"filled": True}, x=x, y=y),
    ]


def _year_axis(seasons: Iterable[int], title: str) -> Spec:
    seasons = list(seasons)
    return years_axis(min(seasons) - 1, max(seasons) + 1, title)


def rate_layers(points: list[Point]) -> list[Spec]:
    x = _year_axis((point[1] for point in points), _("Season opening in"))
    y = quantitative("median", axis={"format": "~%", "title": None, "tickCount": 5})
    layers = []
    for age, (colour, shape, shift) in _AGES.items():
        own = [(season + shift, *rest) for of, season, *rest in points if of == age]
        rows = [{"year": year, **vars(interval)} for year, interval, _edge in own if interval]
        edges = [{"year": year, "median": edge} for year, interval, edge in own if not interval]
        layers += _error_bars(rows, colour, shape, x, y)
        layers.append(layer(edges, {"type": "point", "color": colour, "size": 50}, x=x, y=y))
    return layers


def lincoln_layers(findings: Findings, study: Study, advice: Advice | None) -> list[Spec]:
    """Chart the Lincoln estimates of adults, beside the counts and the model's estimates.

    Young are left out. Adults in summer are the birds of 1 May, less a little mortality.
    """
    rows = [{"year": e.season, **vars(e.abundance)} for e in findings.lincoln if e.age == "adult"]
    if not rows:
        return []
    seasons = range(rows[0]["year"] - 3, rows[-1]["year"] + 4)
    counts = [{"year": s, "median": n} for s, n in study.abundance.items() if s in seasons]
    history = advice.history if advice else []
    fitted = [{"year": e.season, **vars(e.abundance)} for e in history if e.season in seasons]
    plotted = [*rows, *counts, *fitted]
    top = min(
        max(r.get("high", r["median"]) for r in plotted), 2 * max(r["median"] for r in plotted)
    )
    x = _year_axis((row["year"] for row in plotted), _("Year"))
    y = birds_axis("median", _("Birds"), top) | {"scale": {"domain": [0, top]}}
    band = {"type": "area", "color": ESTIMATE, "opacity": 0.16, "clip": True}
    return [
        layer(fitted, band, x=x, y=y | {"field": "low"}, y2={"field": "high"}),
        layer(fitted, {"type": "line", "color": ESTIMATE}, x=x, y=y),
        layer(counts, {"type": "point", "filled": True, "color": INK, "opacity": 1}, x=x, y=y),
        *_error_bars(rows, FORECAST, "diamond", x, y),
    ]
