"""The bridge as a waterfall, and the outlook as a fan."""

from dataclasses import asdict
from functools import partial
from itertools import accumulate, pairwise

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews.bridges import AssessmentComparison
from goosemgmt.assessments.reviews.text import assessment_name, step_name
from goosemgmt.assessments.reviews.what_if import WhatIfResult
from goosemgmt.core.charts import (
    BAND,
    DOT,
    ESTIMATE,
    FORECAST,
    GREY,
    INK,
    LINE,
    OBJECTIVE_BAND,
    ROW_COLOUR,
    Spec,
    birds_axis,
    layer,
    names_axis,
    range_layer,
    winter_title,
    years_axis,
)
from modelling.advice.review.bridge import abundance_and_quota

MEASURES = ("abundance", "quota")
_PAST_SEASONS = 10  # seasons before the outlook


def waterfall(comparison: AssessmentComparison, measure: str, label_width: int = 320) -> list[Spec]:
    """Chart a bridge's steps in one of `MEASURES`. `label_width` is in pixels."""
    earlier, later, steps = comparison.earlier, comparison.later, comparison.steps or []
    start = abundance_and_quota(earlier.advice)[MEASURES.index(measure)]
    levels = list(accumulate((getattr(step, measure) for step in steps), initial=start))
    rows = [
        {"name": assessment_name(earlier), "from": 0, "to": start, "colour": GREY},
        *(
            {
                "name": f"{n}. {step_name(step, later)}",
                "from": a,
                "to": b,
                "colour": ESTIMATE if b >= a else FORECAST,
            }
            for n, (step, (a, b)) in enumerate(zip(steps, pairwise(levels), strict=True), 1)
        ),
        {"name": assessment_name(later), "from": 0, "to": levels[-1], "colour": GREY},
    ]
    title = _("Quota") if measure == "quota" else _("Geese on 1 May")
    x, y = birds_axis("from", title, max(levels)), names_axis(label_width)
    return [
        layer(rows, {"type": "bar"}, x=x, x2={"field": "to"}, y=y, color=ROW_COLOUR),
        layer(rows, {"type": "tick", "color": INK}, x=x | {"field": "to"}, y=y),
    ]


def outlook(record: Record, answer: WhatIfResult) -> list[Spec]:
    """Chart the recent counts, and those projected under a "what if"."""
    objective, labels = answer.objective, record.labels
    survey, year_of = labels.sources[objective.survey], partial(labels.year, objective.survey)
    past = [e for e in record.advice.history if e.in_survey_units][-_PAST_SEASONS:]
    fitted: list[Spec] = [
        {"year": year_of(e.season), "median": e.in_survey_units.median}
        for e in past
        if e.in_survey_units
    ]
    counts: list[Spec] = [
        {"year": year_of(e.season), "median": e.count} for e in past if e.count_used
    ]
    ahead = [{"year": year_of(s), **asdict(p.count)} for s, p in answer.projection.outlook.items()]
    middle = max(objective.high, *(row["median"] or 0 for row in [*fitted, *counts, *ahead]))
    top = min(max(1.1 * middle, *(row["high"] for row in ahead)), 2 * middle)
    first, last = year_of(past[0].season), ahead[-1]["year"]
    x = years_axis(
        first, last, winter_title(survey.year_offset) if survey.timing == "winter" else None
    )
    y = birds_axis("median", _("Geese counted"), top) | {"scale": {"domain": [0, top]}}
    band = [{"year": year, "low": objective.low, "high": objective.high} for year in (first, last)]
    dashed = {"type": "line", "color": FORECAST, "strokeDash": [5, 3]}
    return [
        range_layer(band, OBJECTIVE_BAND, x, y),
        range_layer(ahead, BAND | {"color": FORECAST, "opacity": 0.16, "clip": True}, x, y),
        layer(fitted, LINE, x=x, y=y),
        layer([fitted[-1], *ahead], dashed, x=x, y=y),
        layer(counts, DOT, x=x, y=y),
    ]
