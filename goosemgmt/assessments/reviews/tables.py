"""The tables and sentences of a review. Pages and reports show the same ones."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.draws import load_futures
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews.bridges import Comparison
from goosemgmt.assessments.reviews.text import assessment_name, step_name
from goosemgmt.assessments.reviews.what_if import WhatIfResult
from goosemgmt.core.figures import about, chance, format_change, limits
from goosemgmt.core.tables import Cell, DisplayTable, interval_cell
from modelling.advice.review.bridge import abundance_and_quota
from modelling.advice.review.what_if import CountOutlook, DecisionTable, TableCase, decision_table

CASES = {
    "low": gettext_lazy("Low population"),
    "middle": gettext_lazy("Middle population"),
    "high": gettext_lazy("High population"),
    "failed": gettext_lazy("Failed breeding"),
    "good": gettext_lazy("Good breeding"),
}


def compute_decision_table(record: Record) -> DecisionTable:
    return decision_table(load_futures(record))


def _prospect(prospect: CountOutlook) -> Cell:
    told = _("%(range)s; %(chance)s within")
    count = prospect.count
    return about(count.median), told % {"range": limits(count), "chance": chance(prospect.p_within)}


def cases_table(record: Record, found: DecisionTable, cases: tuple[TableCase, ...]) -> DisplayTable:
    """Some of the decision table's columns."""

    def heading(case: TableCase) -> str:
        if case in ("failed", "good"):
            return _("%(case)s: %(share)s young") % {
                "case": CASES[case],
                "share": chance(found.cases[case]),
            }
        return _("%(case)s: %(birds)s") % {"case": CASES[case], "birds": about(found.cases[case])}

    advised = record.advice.recommendation.regulation
    return DisplayTable(
        [_("Regulation"), *map(heading, cases)],
        [
            [
                (record.labels.regulation_names[slug], _("Recommended") if slug == advised else ""),
                *(_prospect(row[case]) for case in cases),
            ]
            for slug, row in found.rows.items()
        ],
    )


def outlook_table(record: Record, answer: WhatIfResult) -> DisplayTable:
    return DisplayTable(
        [_("Year"), _("Count"), _("Below"), _("Within"), _("Above")],
        [
            [
                (record.labels.when(answer.objective.survey, season), ""),
                interval_cell(p.count),
                *((chance(share), "") for share in (p.p_below, p.p_within, p.p_above)),
            ]
            for season, p in answer.projection.outlook.items()
        ],
    )


def bridge_table(comparison: Comparison) -> DisplayTable:
    """Of one that has its steps."""

    def end(record: Record) -> list[Cell]:
        return [
            (assessment_name(record), ""),
            *((format_change(n).lstrip("+"), "") for n in abundance_and_quota(record.advice)),
        ]

    steps = [
        [
            (f"{number}. {step_name(step, comparison.later)}", ""),
            (format_change(step.abundance), ""),
            (format_change(step.quota), ""),
        ]
        for number, step in enumerate(comparison.steps or (), 1)
    ]
    headings = [_("Step"), _("Geese on 1 May"), _("Quota")]
    return DisplayTable(headings, [end(comparison.earlier), *steps, end(comparison.later)])
