"""The look of every chart, and drawing Vega-Lite layers as SVG."""

from typing import Any

from django.utils.formats import get_format
from django.utils.translation import gettext as _

from goosemgmt.core import chart_engine

Spec = dict[str, Any]

WIDTHS = {"wide": (900, 340), "medium": (620, 280), "narrow": (340, 260), "small": (320, 220)}
"""Each size of chart, as its width and height in pixels."""

# From Okabe and Ito's palette, which colour-blind readers can tell apart. site.css repeats them.
ESTIMATE, FORECAST, OBJECTIVE, INK = "#0072b2", "#d55e00", "#009e73", "#22282e"
GREY = "#8a949e"

# The marks that mean the same in every chart.
DOT: Spec = {"type": "circle", "color": INK, "size": 24, "opacity": 1}
LINE: Spec = {"type": "line", "color": ESTIMATE, "strokeWidth": 2}
BAND: Spec = {"type": "area", "color": ESTIMATE, "opacity": 0.2}
OBJECTIVE_BAND: Spec = {"type": "area", "color": OBJECTIVE, "opacity": 0.18}
FORECAST_RANGE: Spec = {"type": "rule", "color": FORECAST, "strokeWidth": 2.5}
DIAMOND: Spec = {
    "type": "point",
    "shape": "diamond",
    "filled": True,
    "color": FORECAST,
    "size": 170,
    "opacity": 1,
}
AIM_DASH = DOT | {"type": "tick", "orient": "horizontal", "thickness": 2, "size": 18}

ROW_COLOUR: Spec = {"field": "colour", "type": "nominal", "scale": None}
"""The encoding that draws each row in its own `colour`."""

_CONFIG = {
    "font": "Helvetica, Arial, sans-serif",
    "aria": False,  # Vega's own descriptions are English; the page's text and table stand for them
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


def quantitative(field: str, **more: Any) -> Spec:
    """Return the Vega-Lite encoding of a numeric field."""
    return {"field": field, "type": "quantitative", **more}


def layer(rows: list[Spec], mark: Spec, **encoding: Spec) -> Spec:
    """Return a Vega-Lite layer that draws `rows` with one mark."""
    return {"data": {"values": rows}, "mark": mark, "encoding": encoding}


def range_layer(rows: list[Spec], mark: Spec, x: Spec, y: Spec) -> Spec:
    """Return a layer that spans each row's `low` to its `high`, on the axis `y`."""
    return layer(rows, mark, x=x, y=y | {"field": "low"}, y2={"field": "high"})


def estimate_layers(rows: list[Spec], x: Spec, y: Spec) -> list[Spec]:
    """Return a band from `low` to `high`, and a line through the field of `y`."""
    return [range_layer(rows, BAND, x, y), layer(rows, LINE, x=x, y=y)]


def names_axis(label_width: int, field: str = "name", **axis: Any) -> Spec:
    """Return an axis of names, in the rows' order, each cut to `label_width` pixels."""
    axis |= {"title": None, "labelLimit": label_width}
    return {"field": field, "type": "nominal", "sort": None, "axis": axis}


def birds_axis(field: str, title: str, largest: float) -> Spec:
    """Return an axis in millions, thousands or birds, whichever keeps its labels short."""
    unit: float = 1
    if largest >= 1e6:
        unit, title = 1e6, _("%(title)s (millions)") % {"title": title}
    elif largest >= 1e3:
        unit, title = 1e3, _("%(title)s (thousands)") % {"title": title}
    axis = {"labelExpr": f"format(datum.value / {unit}, ',~f')", "tickCount": 6, "title": title}
    return quantitative(field, axis=axis)


def years_axis(first: int, last: int, title: str | None) -> Spec:
    """Return an axis of the field `year`, from `first` to `last`."""
    axis = {
        "format": "d",
        "tickMinStep": 1,
        "tickCount": 8,
        "grid": False,
        "title": title,
        "labelOverlap": True,
        "labelSeparation": 8,
    }
    return quantitative("year", scale={"domain": [first, last], "nice": False}, axis=axis)


def winter_title(year_offset: int) -> str:
    """Return the title of a winter survey's axis, which says what its years stand for."""
    return _("Winter ending in") if year_offset else _("Winter beginning in")


def _number_locale() -> Spec:
    """Return the active language's number format, as d3-format takes it."""
    return {
        "decimal": get_format("DECIMAL_SEPARATOR"),
        "thousands": get_format("THOUSAND_SEPARATOR"),
        "grouping": [3],
        "currency": ["", ""],
        "percent": _("%(percent)s%%") % {"percent": ""},
    }


def render_svg(layers: list[Spec], width: str) -> str:
    """Draw the layers as SVG, in the site's style. `width` is a key of `WIDTHS`."""
    size = dict(zip(("width", "height"), WIDTHS[width], strict=True))
    spec = {
        "layer": layers,
        "autosize": {"type": "fit", "contains": "padding"},
        "config": _CONFIG | {"locale": {"number": _number_locale()}},
        **size,
    }
    return chart_engine.draw(spec)
