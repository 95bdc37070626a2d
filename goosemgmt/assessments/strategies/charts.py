"""The trade-offs between strategies, and where each takes the count."""

from collections.abc import Callable
from functools import partial

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.strategies.services import FinishedEvaluation
from goosemgmt.assessments.strategies.text import STRATEGIES
from goosemgmt.core.charts import (
    BAND,
    ESTIMATE,
    GREY,
    LINE,
    OBJECTIVE_BAND,
    ROW_COLOUR,
    Spec,
    birds_axis,
    layer,
    quantitative,
    range_layer,
    years_axis,
)
from modelling.checks.strategy.evaluation import ADVISED
from modelling.checks.strategy.operating_models import ASSESSED
from modelling.model.calendar import season_before

_OTHER = "#56616c"


def _share(field: str, title: str) -> Spec:
    return quantitative(field, axis={"format": ".0%", "title": title, "tickCount": 5})


def _trade_off(
    evaluation: FinishedEvaluation, across: str, up: str, x: Spec, y: Spec
) -> list[Spec]:
    """Chart a numbered dot for each strategy, with bars of two Monte Carlo errors each way."""
    rows: list[Spec] = []
    for n, name in enumerate(STRATEGIES, 1):
        row: Spec = {"n": n, "colour": ESTIMATE if name == ADVISED else _OTHER}
        for axis, measure in (("x", across), ("y", up)):
            mean = evaluation.result.truths[ASSESSED][name].measures[measure]
            low, high = max(0.0, mean.value - 2 * mean.error), mean.value + 2 * mean.error
            row |= {axis: mean.value, f"{axis}_low": low, f"{axis}_high": high}
        rows.insert(0, row)
    scale = {"padding": 14, "nice": False}
    x, y = x | {"scale": scale | {"zero": False}}, y | {"scale": scale | {"zero": True}}
    bar = {"type": "rule", "color": GREY}
    dot = {"type": "circle", "size": 330, "opacity": 1, "stroke": "#fff"}
    number = {"type": "text", "color": "#fff", "fontWeight": "bold"}
    layers = [
        layer(rows, bar, x=x | {"field": "x_low"}, x2={"field": "x_high"}, y=y),
        layer(rows, bar, x=x, y=y | {"field": "y_low"}, y2={"field": "y_high"}),
    ]
    for row in rows:
        layers.append(layer([row], dot, x=x, y=y, color=ROW_COLOUR))
        layers.append(layer([row], number, x=x, y=y, text={"field": "n"}))
    return layers


def harvest(record: Record, evaluation: FinishedEvaluation) -> list[Spec]:
    """Chart each strategy's risk against its yearly harvest."""
    most = max(p.measures["harvest"].value for p in evaluation.result.truths[ASSESSED].values())
    x, y = birds_axis("x", _("Yearly harvest"), most), _share("y", _("Risk"))
    return _trade_off(evaluation, "harvest", "risk", x, y)


def swings(record: Record, evaluation: FinishedEvaluation) -> list[Spec]:
    """Chart each strategy's years within the objective against the swing of its harvest."""
    x, y = _share("x", _("Swing of the harvest")), _share("y", _("Years within the objective"))
    return _trade_off(evaluation, "harvest_swing", "within", x, y)


def fan(strategy: str, record: Record, evaluation: FinishedEvaluation) -> list[Spec]:
    """Chart the counts to come under one strategy. Every strategy's chart has the same scale."""
    objective, present = record.inputs.objective, evaluation.plan.present
    counted = season_before(record.inputs.survey(objective.survey), record.advice.season)
    first, counts = record.labels.year(objective.survey, counted), evaluation.result.fans[strategy]
    points = [
        (present, present, present),
        *zip(counts.median, counts.low, counts.high, strict=True),
    ]
    rows = [
        {"year": year, "median": median, "low": low, "high": high}
        for year, (median, low, high) in enumerate(points, first)
    ]
    top = 2 * max(objective.high, present)
    last = first + evaluation.plan.years
    x = years_axis(first, last, None)
    y = birds_axis("median", _("Geese counted"), top) | {
        "scale": {"domain": [0, top], "nice": False}
    }
    band = [{"year": year, "low": objective.low, "high": objective.high} for year in (first, last)]
    return [
        range_layer(rows, BAND | {"clip": True}, x, y),
        range_layer(band, OBJECTIVE_BAND | {"opacity": 0.3}, x, y),
        layer(rows, LINE | {"clip": True}, x=x, y=y),
    ]


CHARTS: dict[str, Callable[[Record, FinishedEvaluation], list[Spec]]] = {
    "harvest": harvest,
    "swings": swings,
    **{strategy: partial(fan, strategy) for strategy in STRATEGIES},
}
