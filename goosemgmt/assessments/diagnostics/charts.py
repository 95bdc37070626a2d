"""A chart for each check, in Vega-Lite. The page gives their legends and tables."""

from dataclasses import asdict

from django.utils.translation import gettext as _

from goosemgmt.assessments.diagnostics.text import change_name
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.terms import series_name
from goosemgmt.core.charts import (
    BAND,
    DOT,
    ESTIMATE,
    FORECAST,
    GREY,
    LINE,
    ROW_COLOUR,
    Spec,
    birds_axis,
    estimate_layers,
    layer,
    names_axis,
    quantitative,
    range_layer,
    winter_title,
    years_axis,
)
from modelling.arrays import Z95
from modelling.checks.diagnostics.priors import PriorCheck
from modelling.checks.diagnostics.residuals import Residuals, SeriesFit
from modelling.checks.diagnostics.retrospective import Retrospective
from modelling.checks.diagnostics.sensitivity import Sensitivity
from modelling.checks.diagnostics.skill import Skill

_HIGH = {"field": "high"}


def _label_width(width: str) -> int:
    return 320 if width == "wide" else 120


def _years_axis(rows: list[Spec], title: str | None) -> Spec:
    years = [row["year"] for row in rows]
    return years_axis(min(years) - 1, max(years) + 1, title)


def _year_title(record: Record, slug: str) -> str | None:
    source = record.labels.sources.get(slug)
    if source is None:
        return _("Season opening in")
    return winter_title(source.year_offset) if source.timing == "winter" else None


def residuals(result: Residuals, record: Record, width: str) -> list[Spec]:
    """Chart each error of prediction as a circle, by series and season."""
    rows: list[Spec] = [
        {
            "name": series_name(s.kind, s.subject, record.labels),
            "year": p.season,
            "size": min(abs(p.residual), 4),
            "colour": ESTIMATE if p.residual > 0 else FORECAST,
        }
        for s in result.series
        for p in s.points
    ]
    largest = 420 if width == "wide" else 90
    size = quantitative("size", scale={"domain": [0, 4], "range": [3, largest]}, legend=None)
    x, y = _years_axis(rows, _("Season opening in")), names_axis(_label_width(width), grid=True)
    return [layer(rows, {"type": "circle", "opacity": 0.8}, x=x, y=y, size=size, color=ROW_COLOUR)]


def series(fit: SeriesFit, record: Record) -> list[Spec]:
    """Chart one series' observed values over the model's estimates."""
    rows: list[Spec] = [
        {"year": record.labels.year(fit.subject, p.season), "observed": p.observed}
        | asdict(p.fitted)
        for p in fit.points
    ]
    x = _years_axis(rows, _year_title(record, fit.subject))
    if fit.kind in ("count", "harvest"):
        title = _("Geese counted") if fit.kind == "count" else _("Harvest")
        y = birds_axis("median", title, max(row["high"] for row in rows))
    else:
        y = quantitative("median", axis={"format": ".0%", "title": None, "tickCount": 5})
    return [*estimate_layers(rows, x, y), layer(rows, DOT, x=x, y=y | {"field": "observed"})]


def forecasts(result: Skill, record: Record, width: str) -> list[Spec]:
    """Chart past counts, the model's forecasts of them, and those of the best simple rule."""
    if not result.score:
        return []
    survey = record.inputs.objective.survey
    rows: list[Spec] = [
        {"year": record.labels.year(survey, f.season), "rival": rival} | asdict(f)
        for f, rival in zip(result.forecasts, result.score.rivals[0].forecasts, strict=True)
    ]
    x = _years_axis(rows, _year_title(record, survey))
    y = birds_axis("median", _("Geese counted"), max(row["high"] for row in rows))
    dashed = {"type": "line", "color": FORECAST, "strokeDash": [5, 3], "strokeWidth": 1.5}
    return [
        *estimate_layers(rows, x, y),
        layer(rows, dashed, x=x, y=y | {"field": "rival"}),
        layer(rows, DOT, x=x, y=y | {"field": "observed"}),
    ]


def peels(result: Retrospective, record: Record, width: str) -> list[Spec]:
    """Chart each past season's estimates over today's: the retrospective analysis."""
    if not result.peels:
        return []
    final: list[Spec] = [{"year": s} | asdict(e) for s, e in result.final.items()]
    paths: list[Spec] = [
        {"peel": p.season, "year": season, "median": size}
        for p in result.peels
        for season, size in p.path.items()
    ]
    x = _years_axis(final, None)
    y = birds_axis("median", _("Geese on 1 May"), max(row["high"] for row in final))
    y |= {"scale": {"zero": False}}
    thin = {"type": "line", "color": FORECAST, "strokeWidth": 1}
    ends = [row for row in paths if row["year"] == row["peel"]]
    return [
        range_layer(final, BAND, x, y),
        layer(paths, thin, x=x, y=y, detail={"field": "peel", "type": "nominal"}),
        layer(final, LINE, x=x, y=y),
        layer(ends, DOT | {"color": FORECAST, "size": 50}, x=x, y=y),
    ]


def sensitivity(result: Sensitivity, record: Record, width: str) -> list[Spec]:
    """Chart the quota in each trial, with the range of the harvest that meets the aim."""
    named = [
        (f"{place}. {change_name(trial.change, record.labels)}", trial.answer, ESTIMATE)
        for place, trial in enumerate(result.trials, 1)
    ]
    rows: list[Spec] = [
        {"name": name, "quota": answer.quota, "colour": colour} | asdict(answer.needed)
        for name, answer, colour in [(_("As advised"), result.advised, FORECAST), *named]
        if answer
    ]
    if len(rows) == 1:
        return []
    top = max(1, *(max(row["high"], row["quota"]) for row in rows))
    x, y = (
        birds_axis("quota", _("Quota"), top) | {"scale": {"domainMin": 0}},
        names_axis(_label_width(width)),
    )
    bar = {"type": "rule", "strokeWidth": 7, "opacity": 0.25}
    return [
        layer(rows, bar, x=x | {"field": "low"}, x2=_HIGH, y=y, color=ROW_COLOUR),
        layer(rows[:1], {"type": "rule", "color": FORECAST, "strokeDash": [4, 3]}, x=x),
        layer(rows, DOT | {"size": 80}, x=x, y=y, color=ROW_COLOUR),
    ]


def parameters(result: PriorCheck, record: Record, width: str) -> list[Spec]:
    """Chart each posterior, in standard deviations of its prior."""
    colours = {"nothing": GREY, "informed": ESTIMATE, "conflict": FORECAST}
    fitted = [(p.scores, colours[p.lesson]) for p in result.parameters if p.scores]
    rows: list[Spec] = [
        {"number": place, "colour": colour} | asdict(scores)
        for place, (scores, colour) in enumerate(fitted, 1)
    ]
    if not rows:
        return []
    axis = {"title": _("Parameter, by its number in the table"), "labelAngle": 0}
    x = {"field": "number", "type": "ordinal", "axis": axis | {"labelOverlap": True}}
    y = quantitative(
        "median", axis={"title": _("Standard deviations of the prior"), "tickCount": 6}
    )
    low, prior = y | {"field": "low"}, [{"low": -Z95, "high": Z95}]
    return [
        layer(prior, {"type": "rect", "color": GREY, "opacity": 0.15}, y=low, y2=_HIGH),
        layer(rows, {"type": "rule", "strokeWidth": 3}, x=x, y=low, y2=_HIGH, color=ROW_COLOUR),
        layer(rows, DOT | {"size": 60}, x=x, y=y, color=ROW_COLOUR),
    ]
