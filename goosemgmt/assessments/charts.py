"""The advice page's charts, in Vega-Lite. The page gives their legends and tables."""

from dataclasses import asdict
from functools import partial
from typing import Any

import vl_convert
from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record

Spec = dict[str, Any]

WIDTHS = {"wide": (900, 340), "narrow": (340, 260)}

# From Okabe and Ito's palette, which colour-blind readers can tell apart. site.css repeats them.
_ESTIMATE, _FORECAST, _OBJECTIVE, _INK = "#0072b2", "#d55e00", "#009e73", "#22282e"
_CONFIG = {
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "axis": {
        "labelFontSize": 12,
        "titleFontSize": 13,
        "titleFontWeight": "normal",
        "titlePadding": 10,
        "labelColor": "#4a545e",
        "titleColor": "#4a545e",
        "gridColor": "#e8ebee",
        "domainColor": "#aab3bb",
        "tickColor": "#aab3bb",
    },
}


def _number(field: str, **more: Any) -> Spec:
    return {"field": field, "type": "quantitative", **more}


def _layer(rows: list[Spec], mark: Spec, **encoding: Spec) -> Spec:
    return {"data": {"values": rows}, "mark": mark, "encoding": encoding}


def _birds(field: str, title: str, largest: float) -> Spec:
    """An axis in millions, thousands or birds, whichever keeps its labels short."""
    unit, form = next(
        choice
        for choice in (
            (1e6, _("%(title)s (millions)")),
            (1e3, _("%(title)s (thousands)")),
            (1, "%(title)s"),
        )
        if largest >= choice[0] or choice[0] == 1
    )
    axis = {
        "labelExpr": f"format(datum.value / {unit}, ',~f')",
        "tickCount": 6,
        "title": form % {"title": title},
    }
    return _number(field, axis=axis)


def population(record: Record) -> list[Spec]:
    advice, objective, labels = record.advice, record.inputs.objective, record.labels
    survey, year_of = labels.sources[objective.survey], partial(labels.year, objective.survey)
    estimates = [
        {"year": year_of(e.season), **asdict(e.in_survey_units)}
        for e in advice.history
        if e.in_survey_units
    ]
    forecast = {"year": year_of(advice.season + 1), **asdict(advice.recommended.next_count)}
    aim = {"year": forecast["year"], "median": advice.recommendation.aim}
    top = max(objective.high, *(row["high"] for row in [*estimates, forecast]))
    # A count that was set aside is drawn at the edge, so that it cannot flatten the rest.
    used, unused = (
        [
            {
                "year": year_of(e.season),
                "median": e.count if e.count_used else min(e.count, 1.1 * top),
            }
            for e in advice.history
            if e.count is not None and e.count_used == wanted
        ]
        for wanted in (True, False)
    )
    title = None
    if survey.timing == "winter":
        title = _("Winter ending in") if survey.year_offset else _("Winter beginning in")
    first, last = estimates[0]["year"] - 1, forecast["year"] + 1
    x = _number(
        "year",
        scale={"domain": [first, last], "nice": False},
        axis={
            "format": "d",
            "tickMinStep": 1,
            "tickCount": 8,
            "grid": False,
            "title": title,
            "labelOverlap": True,
            "labelSeparation": 8,
        },
    )
    y, low, high = (
        _birds("median", _("Geese counted"), top),
        _birds("low", _("Geese counted"), top),
        {"field": "high"},
    )
    band = [{"year": year, "low": objective.low, "high": objective.high} for year in (first, last)]
    return [
        _layer(band, {"type": "area", "color": _OBJECTIVE, "opacity": 0.18}, x=x, y=low, y2=high),
        _layer(
            estimates, {"type": "area", "color": _ESTIMATE, "opacity": 0.2}, x=x, y=low, y2=high
        ),
        _layer(estimates, {"type": "line", "color": _ESTIMATE, "strokeWidth": 2}, x=x, y=y),
        _layer(
            [estimates[-1], forecast],
            {"type": "line", "color": _FORECAST, "strokeDash": [4, 3], "strokeWidth": 1.5},
            x=x,
            y=y,
        ),
        _layer(used, {"type": "circle", "color": _INK, "size": 24, "opacity": 1}, x=x, y=y),
        _layer(unused, {"type": "point", "color": _INK, "size": 70, "opacity": 1}, x=x, y=y),
        _layer(
            [forecast],
            {"type": "rule", "color": _FORECAST, "strokeWidth": 2.5},
            x=x,
            y=low,
            y2=high,
        ),
        _layer([forecast], _DIAMOND, x=x, y=y),
        _layer(
            [aim],
            {
                "type": "tick",
                "orient": "horizontal",
                "color": _INK,
                "thickness": 2,
                "size": 18,
                "opacity": 1,
            },
            x=x,
            y=y,
        ),
    ]


def sliding_scale(record: Record) -> list[Spec]:
    advice = record.advice
    points = [{"autumn": p.autumn, **asdict(p.spring)} for p in advice.sliding_scale.points]
    autumn, spring = advice.autumn_and_spring
    largest = points[-1]["autumn"]
    x = _birds("autumn", _("Autumn and winter harvest"), largest)
    y, low = (_birds(field, _("Spring harvest"), largest) for field in ("median", "low"))
    return [
        _layer(
            points,
            {"type": "area", "color": _ESTIMATE, "opacity": 0.2},
            x=x,
            y=low,
            y2={"field": "high"},
        ),
        _layer(points, {"type": "line", "color": _ESTIMATE, "strokeWidth": 2}, x=x, y=y),
        _layer([{"autumn": autumn, "median": spring}], _DIAMOND, x=x, y=y),
    ]


_DIAMOND = {
    "type": "point",
    "shape": "diamond",
    "filled": True,
    "color": _FORECAST,
    "size": 170,
    "opacity": 1,
}

CHARTS = {"population": population, "scale": sliding_scale}


def svg(record: Record, name: str, width: str) -> str:
    size = dict(zip(("width", "height"), WIDTHS[width], strict=True))
    spec = {
        "layer": CHARTS[name](record),
        "autosize": {"type": "fit", "contains": "padding"},
        "config": _CONFIG,
        **size,
    }
    return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
