"""An evaluation's tables. Under each figure is twice its Monte Carlo standard error."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.strategies.services import FinishedEvaluation
from goosemgmt.assessments.strategies.text import (
    MONITORING_CHANGES,
    SCENARIOS,
    STRATEGIES,
    describe_scenario,
    format_points,
    format_risk,
)
from goosemgmt.core.figures import about, brief, exact, rough_percent, round_birds
from goosemgmt.core.tables import EMPTY_CELL, Cell, DisplayTable, Row
from modelling.checks.strategy.evaluation import ADVISED
from modelling.checks.strategy.measures import MEASURES_IN_BIRDS, Average
from modelling.checks.strategy.operating_models import ASSESSED

_POLICY_ROWS = 15
_SHADES = 5


@dataclass(frozen=True)
class PolicyRow:
    """A row of the policy table: a count, whether it is within the objective, and its cells."""

    count: str
    within: bool
    cells: list[tuple[str, int]]
    """A regulation's name, and its shade: darker for a heavier harvest."""


def _error(measure: str, mean: Average) -> str:
    if measure in MEASURES_IN_BIRDS:
        return f"± {about(2 * mean.error)}"
    return f"± {exact(round(200 * mean.error, 1))}"


def _cell(measure: str, measures: dict[str, Average], evaluation: FinishedEvaluation) -> Cell:
    if not (mean := measures.get(measure)):
        return EMPTY_CELL
    if measure == "risk":
        return format_risk(mean, evaluation), _error(measure, mean) if mean.error else ""
    formatter = about if measure in MEASURES_IN_BIRDS else rough_percent
    return formatter(mean.value), _error(measure, mean)


def _headings(*measures: str) -> list[str]:
    names = {
        "within": _("Years within the objective"),
        "below": _("Years under the objective"),
        "risk": _("Risk"),
        "harvest": _("Yearly harvest"),
        "quota": _("Yearly quota"),
        "closures": _("Years closed"),
        "quota_swing": _("Swing of the quota"),
        "harvest_swing": _("Swing of the harvest"),
        "changes": _("Years with a new regulation"),
    }
    return [names[measure] for measure in measures]


def strategies_table(evaluation: FinishedEvaluation) -> DisplayTable:
    """Return the performance of each strategy, if the model is right."""
    columns = ("within", "risk", "harvest", "closures", "quota_swing", "harvest_swing", "changes")
    performances = evaluation.result.truths[ASSESSED]
    return DisplayTable(
        [_("Strategy"), *_headings(*columns)],
        [
            [
                f"{n}. {name}",
                *(_cell(key, performances[slug].measures, evaluation) for key in columns),
            ]
            for n, (slug, name) in enumerate(STRATEGIES.items(), 1)
        ],
    )


def scenarios_table(evaluation: FinishedEvaluation) -> DisplayTable:
    """Return the years within the objective, and the risk, of each strategy in each scenario."""

    def cell(scenario: str, strategy: str) -> Cell:
        measures = evaluation.result.truths[scenario][strategy].measures
        risk = _("risk %(chance)s") % {"chance": format_risk(measures["risk"], evaluation)}
        return rough_percent(measures["within"].value), risk

    return DisplayTable(
        [_("The truth"), *map(str, STRATEGIES.values())],
        [
            [
                (str(name), describe_scenario(scenario)),
                *(cell(scenario, slug) for slug in STRATEGIES),
            ]
            for scenario, name in SCENARIOS.items()
        ],
    )


def monitoring_table(evaluation: FinishedEvaluation) -> DisplayTable:
    """Return the performance of the advice under each change of monitoring."""
    columns = ("within", "below", "risk", "quota", "quota_swing")
    usual = evaluation.result.truths[ASSESSED][ADVISED].measures
    rows: list[Row] = [[_("As now"), *(_cell(key, usual, evaluation)[0] for key in columns)]]
    for change, name in MONITORING_CHANGES.items():
        if changed := evaluation.result.monitoring.get(change):
            cells = [
                (
                    _cell(key, changed.measures, evaluation)[0],
                    _difference(key, changed.against_advised[key]),
                )
                for key in columns
            ]
            rows.append([str(name), *cells])
    return DisplayTable([_("Monitoring"), *_headings(*columns)], rows)


def _difference(measure: str, mean: Average) -> str:
    if mean.value == mean.error == 0:
        return ""
    if measure == "quota":
        sign = "−" if mean.value <= -0.5 else "+" if mean.value >= 0.5 else ""
        return f"{sign}{about(abs(mean.value))} {_error(measure, mean)}"
    return f"{format_points(mean.value)} {_error(measure, mean)}"


def policy_headings(evaluation: FinishedEvaluation) -> list[tuple[str, bool]]:
    """Return each share of young, and whether it is the nearest to an ordinary year's."""
    policy = evaluation.plan.policy
    usual = min(policy.young, key=lambda young: abs(young - policy.usual_young))
    return [(rough_percent(young), young == usual) for young in policy.young]


def policy_rows(record: Record, evaluation: FinishedEvaluation) -> list[PolicyRow]:
    """Return rows at round counts, from where hunting is heaviest down to where it is lightest."""
    policy, objective = evaluation.plan.policy, record.inputs.objective
    best, counts = np.array(policy.best), np.array(policy.counts)
    low = objective.low or objective.middle
    lightest = counts[(counts < low) & (best <= best[0].min()).all(axis=1)]
    heaviest = counts[(counts > objective.high) & (best >= best[-1].max()).all(axis=1)]
    ends = max(lightest, default=counts[0]) / 1.03, min(heaviest, default=counts[-1]) * 1.03
    spread = np.geomspace(*ends, _POLICY_ROWS)
    names, last = record.labels.regulation_names, max(len(policy.regulations) - 1, 1)
    return [
        PolicyRow(
            brief(count),
            objective.low <= count <= objective.high,
            [
                (names[policy.regulations[place]], round((_SHADES - 1) * place / last))
                for place in policy.choice(np.array(count), np.array(policy.young)).tolist()
            ],
        )
        for count in sorted({max(1, round_birds(count)) for count in spread}, reverse=True)
    ]
