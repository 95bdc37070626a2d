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
    whole_percent,
)
from goosemgmt.core.figures import about, brief, exact, round_birds
from goosemgmt.core.tables import EMPTY_CELL, Cell, DisplayTable
from modelling.checks.strategy.evaluation import ADVISED
from modelling.checks.strategy.measures import MEASURES_IN_BIRDS, Average
from modelling.checks.strategy.operating_models import ASSESSED

_POLICY_ROWS = 15
_SHADES = 5


@dataclass(frozen=True)
class PolicyRow:
    count: str
    within: bool
    cells: list[tuple[str, int]]
    """A regulation's name, and its shade: darker for a heavier harvest."""


def _error(measure: str, mean: Average) -> str:
    if measure in MEASURES_IN_BIRDS:
        return f"± {about(2 * mean.error)}"
    return f"± {exact(round(200 * mean.error, 1))}"


def _cell(measure: str, measures: dict[str, Average], found: FinishedEvaluation) -> Cell:
    if not (mean := measures.get(measure)):
        return EMPTY_CELL
    if measure == "risk":
        return format_risk(mean, found), _error(measure, mean) if mean.error else ""
    form = about if measure in MEASURES_IN_BIRDS else whole_percent
    return form(mean.value), _error(measure, mean)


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


def strategies_table(found: FinishedEvaluation) -> DisplayTable:
    shown = ("within", "risk", "harvest", "closures", "quota_swing", "harvest_swing", "changes")
    performances = found.result.truths[ASSESSED]
    return DisplayTable(
        [_("Strategy"), *_headings(*shown)],
        [
            [
                (f"{n}. {name}", ""),
                *(_cell(key, performances[slug].measures, found) for key in shown),
            ]
            for n, (slug, name) in enumerate(STRATEGIES.items(), 1)
        ],
    )


def scenarios_table(found: FinishedEvaluation) -> DisplayTable:
    def cell(world: str, strategy: str) -> Cell:
        measures = found.result.truths[world][strategy].measures
        risk = _("risk %(chance)s") % {"chance": format_risk(measures["risk"], found)}
        return whole_percent(measures["within"].value), risk

    return DisplayTable(
        [_("The truth"), *map(str, STRATEGIES.values())],
        [
            [(str(name), describe_scenario(world)), *(cell(world, slug) for slug in STRATEGIES)]
            for world, name in SCENARIOS.items()
        ],
    )


def monitoring_table(found: FinishedEvaluation) -> DisplayTable:
    shown = ("within", "below", "risk", "quota", "quota_swing")
    usual = found.result.truths[ASSESSED][ADVISED].measures
    rows = [[(_("As now"), ""), *((_cell(key, usual, found)[0], "") for key in shown)]]
    for change, name in MONITORING_CHANGES.items():
        if changed := found.result.monitoring.get(change):
            cells = [
                (
                    _cell(key, changed.measures, found)[0],
                    _difference(key, changed.against_advised[key]),
                )
                for key in shown
            ]
            rows.append([(str(name), ""), *cells])
    return DisplayTable([_("Monitoring"), *_headings(*shown)], rows)


def _difference(measure: str, mean: Average) -> str:
    if mean.value == mean.error == 0:
        return ""
    if measure == "quota":
        sign = "−" if mean.value <= -0.5 else "+" if mean.value >= 0.5 else ""
        return f"{sign}{about(abs(mean.value))} {_error(measure, mean)}"
    return f"{format_points(mean.value)} {_error(measure, mean)}"


def policy_headings(found: FinishedEvaluation) -> list[tuple[str, bool]]:
    """Each share of young, and whether it is the nearest to an ordinary year's."""
    policy = found.plan.policy
    usual = min(policy.young, key=lambda young: abs(young - policy.usual_young))
    return [(whole_percent(young), young == usual) for young in policy.young]


def policy_rows(record: Record, found: FinishedEvaluation) -> list[PolicyRow]:
    """Round counts, downwards from all the heaviest hunting to all the lightest."""
    policy, objective = found.plan.policy, record.inputs.objective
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
