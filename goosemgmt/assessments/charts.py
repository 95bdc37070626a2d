"""The advice page's charts, in Vega-Lite. The page gives their legends and tables."""

from dataclasses import asdict
from functools import partial

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.core.charts import (
    AIM_DASH,
    DIAMOND,
    DOT,
    ESTIMATE,
    FORECAST,
    FORECAST_RANGE,
    INK,
    LINE,
    OBJECTIVE,
    OBJECTIVE_BAND,
    Spec,
    birds_axis,
    estimate_layers,
    layer,
    quantitative,
    range_layer,
    winter_title,
    years_axis,
)
from modelling.advice.sliding_scale import SlidingScale
from modelling.fit.estimates import present_count


def population(record: Record) -> list[Spec]:
    """Chart the counts, their estimates, the objective, and the forecast of the next count."""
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
            if e.count is not None and e.count_used == is_used
        ]
        for is_used in (True, False)
    )
    first, last = estimates[0]["year"] - 1, forecast["year"] + 1
    x = years_axis(
        first, last, winter_title(survey.year_offset) if survey.timing == "winter" else None
    )
    y = birds_axis("median", _("Geese counted"), top)
    band = [{"year": year, "low": objective.low, "high": objective.high} for year in (first, last)]
    dashed = {"type": "line", "color": FORECAST, "strokeDash": [4, 3], "strokeWidth": 1.5}
    return [
        range_layer(band, OBJECTIVE_BAND, x, y),
        *estimate_layers(estimates, x, y),
        layer([estimates[-1], forecast], dashed, x=x, y=y),
        layer(used, DOT, x=x, y=y),
        layer(unused, DOT | {"type": "point", "size": 70}, x=x, y=y),
        range_layer([forecast], FORECAST_RANGE, x, y),
        layer([forecast], DIAMOND, x=x, y=y),
        layer([aim], AIM_DASH, x=x, y=y),
    ]


def rule(record: Record) -> list[Spec]:
    """Chart the allowable harvest against the count. Format 1 stored only the present point."""
    advice, objective = record.advice, record.inputs.objective
    advised = advice.recommendation
    today = {
        "count": present_count(advice.history),
        "allowable_harvest": advised.allowable_harvest or advised.quota,
    }
    points = list(map(asdict, advice.rule_curve)) or [today]
    scale = {"scale": {"zero": False, "nice": False}}
    x = birds_axis("count", _("Estimated count"), points[-1]["count"]) | scale
    most = max(point["allowable_harvest"] for point in points)
    y = birds_axis("allowable_harvest", _("Allowable harvest"), most)
    band = [{"count": max(objective.low, points[0]["count"]), "high": objective.high}]
    return [
        layer(band, OBJECTIVE_BAND | {"type": "rect"}, x=x, x2={"field": "high"}),
        layer(points, LINE | {"strokeWidth": 2.5}, x=x, y=y),
        layer([today], DIAMOND, x=x, y=y),
    ]


def sliding_scale(record: Record) -> list[Spec]:
    return sliding_scale_at(record.advice.sliding_scale, *record.advice.autumn_and_spring)


def sliding_scale_at(scale: SlidingScale, autumn: float, spring: float) -> list[Spec]:
    """Chart a sliding scale, with a mark at these autumn and spring harvests."""
    points = [{"autumn": p.autumn, **asdict(p.spring)} for p in scale.points]
    largest = points[-1]["autumn"]
    x = birds_axis("autumn", _("Autumn and winter harvest"), largest)
    y = birds_axis("median", _("Spring harvest"), largest)
    mark = layer([{"autumn": autumn, "median": spring}], DIAMOND, x=x, y=y)
    return [*estimate_layers(points, x, y), mark]


HYPOTHESIS_LINES = {
    "additivity": (ESTIMATE, [1, 0]),
    "satiation": (FORECAST, [7, 4]),
    "density_dependence": (OBJECTIVE, [2, 3]),
}
"""The colour and the dashes of each hypothesis's line. site.css repeats them."""


def weights(record: Record) -> list[Spec]:
    """Chart the weight of each hypothesis after each season."""
    learning = record.advice.learning
    seasons = [learning.seasons[0] - 1, *learning.seasons]
    x = years_axis(seasons[0], seasons[-1], _("Season opening in"))
    axis = {"format": ".0%", "values": [0, 0.25, 0.5, 0.75, 1], "title": _("Weight")}
    y = quantitative("weight", scale={"domain": [0, 1]}, axis=axis)
    even = layer([{"weight": 0.5}], {"type": "rule", "color": INK, "opacity": 0.4}, y=y)
    return [even] + [
        layer(
            [
                {"year": season, "weight": weight}
                for season, weight in zip(seasons, [0.5, *learning.support(question)], strict=True)
            ],
            {"type": "line", "color": colour, "strokeDash": dashes, "strokeWidth": 2.5},
            x=x,
            y=y,
        )
        for question, (colour, dashes) in HYPOTHESIS_LINES.items()
        if question in learning.questions
    ]


CHARTS = {"population": population, "rule": rule, "scale": sliding_scale, "weights": weights}
