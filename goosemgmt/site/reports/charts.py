"""An assessment's charts, each with its title and legend."""

from dataclasses import asdict

from django.utils.translation import gettext as _

from goosemgmt.assessments import charts
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews import bridges
from goosemgmt.assessments.reviews.charts import waterfall
from goosemgmt.assessments.text.advice import next_count_time
from goosemgmt.assessments.text.learning import describe_hypotheses
from goosemgmt.core.charts import (
    AIM_DASH,
    DIAMOND,
    DOT,
    ESTIMATE,
    FORECAST,
    FORECAST_RANGE,
    INK,
    OBJECTIVE,
    OBJECTIVE_BAND,
    Spec,
    birds_axis,
    estimate_layers,
    layer,
    range_layer,
    years_axis,
)
from goosemgmt.site.reports.parts import Chart, LegendEntry


def report_charts(record: Record) -> list[Chart]:
    """Return every chart that this assessment's report has."""
    drawn = [population(record), harvest(record), options(record)]
    if record.advice.rule_curve:
        drawn.append(rule(record))
    if len(record.advice.sliding_scale.points) > 1:
        drawn.append(scale(record))
    if record.advice.learning.questions:
        drawn.append(weights(record))
    if (comparison := bridges.compare(record)) and comparison.steps:
        drawn += waterfalls(comparison)
    return drawn


def _see_table(title: str) -> str:
    return _("The table “%(title)s” has the figures.") % {"title": title}


def population(record: Record) -> Chart:
    any_left_out = any(e.count is not None and not e.count_used for e in record.advice.history)
    return Chart(
        "population",
        _("Counts, estimates and the forecast, against the objective"),
        _see_table(_("Counts and estimates")),
        [
            LegendEntry("dot", INK, _("Count")),
            *[LegendEntry("ring", INK, _("Count left out (may be off the chart)"))] * any_left_out,
            LegendEntry("band", ESTIMATE, _("Estimate and range")),
            LegendEntry("diamond", FORECAST, _("Forecast under the recommended regulation")),
            LegendEntry("dash", INK, _("Aim")),
            LegendEntry("area", OBJECTIVE, _("Objective")),
        ],
        charts.population(record),
    )


def harvest(record: Record) -> Chart:
    advice = record.advice
    past = [{"year": e.season, **asdict(e.harvest)} for e in advice.history if e.harvest]
    expected = [{"year": advice.season, **asdict(advice.recommended.harvest)}]
    quota = [{"year": advice.season, "median": advice.recommendation.quota}]
    top = max(advice.recommendation.quota, *(row["high"] for row in past + expected))
    x = years_axis(advice.history[0].season - 1, advice.season + 1, _("Season opening in"))
    y = birds_axis("median", _("Harvest"), top)
    return Chart(
        "harvest",
        _("The harvest in all hunts, and the quota"),
        _see_table(_("Harvest and breeding")),
        [
            LegendEntry("band", ESTIMATE, _("Estimate and range")),
            LegendEntry("diamond", FORECAST, _("Expected under the recommended regulation")),
            LegendEntry("dash", INK, _("Quota advised")),
        ],
        [
            *estimate_layers(past, x, y),
            range_layer(expected, FORECAST_RANGE, x, y),
            layer(expected, DIAMOND, x=x, y=y),
            layer(quota, AIM_DASH, x=x, y=y),
        ],
    )


def options(record: Record) -> Chart:
    advice, objective = record.advice, record.inputs.objective
    # Numbered, so that two regulations of one name keep a row each.
    rows: list[Spec] = [
        {"name": f"{n:03} {record.labels.regulation_names[o.regulation]}", **asdict(o.next_count)}
        for n, o in enumerate(advice.options)
    ]
    chosen = [rows.pop(advice.options.index(advice.recommended))]
    top = max(objective.high, *(option.next_count.high for option in advice.options))
    title = _("%(next_time)s count") % {"next_time": next_count_time(record)}
    x, low = (birds_axis(f, title, top) | {"scale": {"zero": False}} for f in ("median", "low"))
    names = {"labelExpr": "slice(datum.value, 4)", "labelLimit": 220, "ticks": False}
    y = {"field": "name", "type": "nominal", "title": None, "axis": names | {"labelPadding": 8}}
    span = {"x": low, "x2": {"field": "high"}}
    band = [{"low": objective.low, "high": objective.high}]
    aim = [{"median": advice.recommendation.aim}]
    return Chart(
        "options",
        _("The next count under each candidate regulation"),
        _see_table(_("The candidate regulations")),
        [
            LegendEntry("diamond", FORECAST, _("Recommended")),
            *[LegendEntry("dot", ESTIMATE, _("Other candidates"))] * bool(rows),
            LegendEntry("bar", INK, _("Aim")),
            LegendEntry("area", OBJECTIVE, _("Objective")),
        ],
        [
            layer(band, OBJECTIVE_BAND | {"type": "rect"}, **span),
            layer(aim, {"type": "rule", "color": INK, "strokeWidth": 1.5}, x=x),
            layer(rows, {"type": "rule", "color": ESTIMATE, "strokeWidth": 2}, y=y, **span),
            layer(rows, DOT | {"color": ESTIMATE, "size": 70}, x=x, y=y),
            layer(chosen, FORECAST_RANGE, y=y, **span),
            layer(chosen, DIAMOND, x=x, y=y),
        ],
    )


def rule(record: Record) -> Chart:
    return Chart(
        "rule",
        _("The allowable harvest against the estimated count"),
        _see_table(_("How the quota was worked out")),
        [
            LegendEntry("dash", ESTIMATE, _("Allowable harvest")),
            LegendEntry("diamond", FORECAST, _("This season")),
            LegendEntry("area", OBJECTIVE, _("Objective")),
        ],
        charts.rule(record),
        has_ranges=False,
    )


def scale(record: Record) -> Chart:
    return Chart(
        "scale",
        _("The spring harvest that remains for each autumn and winter harvest"),
        _see_table(_("The sliding scale")),
        [
            LegendEntry("band", ESTIMATE, _("Same effect, and range")),
            LegendEntry("diamond", FORECAST, _("Recommended split")),
        ],
        charts.sliding_scale(record),
    )


def weights(record: Record) -> Chart:
    return Chart(
        "weights",
        _("The weight of each hypothesis after each season"),
        _see_table(_("Hypotheses")),
        [
            LegendEntry("dash", charts.HYPOTHESIS_LINES[f.question][0], f.claim)
            for f in describe_hypotheses(record)
        ],
        charts.weights(record),
        has_ranges=False,
    )


def waterfalls(comparison: bridges.AssessmentComparison) -> list[Chart]:
    titles = {"quota": _("The quota, step by step"), "abundance": _("The population, step by step")}
    return [
        Chart(
            f"{measure}-steps",
            title,
            _see_table(_("Step by step")),
            [
                LegendEntry("block", ESTIMATE, _("Raises it")),
                LegendEntry("block", FORECAST, _("Lowers it")),
            ],
            waterfall(comparison, measure, 290),
            has_ranges=False,
        )
        for measure, title in titles.items()
    ]
