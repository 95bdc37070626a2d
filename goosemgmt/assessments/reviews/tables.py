"""The tables of a review. Pages and reports show the same ones."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.draws import load_projector
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews.bridges import AssessmentComparison
from goosemgmt.assessments.reviews.text import assessment_name, step_name
from goosemgmt.assessments.reviews.what_if import WhatIfResult
from goosemgmt.core.figures import about, chance, format_change, limits
from goosemgmt.core.tables import Cell, DisplayTable, Row, interval_cell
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
    """Return the next count under each candidate in each of `CASES`, from the stored draws."""
    return decision_table(load_projector(record))


def _outlook_cell(outlook: CountOutlook) -> Cell:
    note = _("%(range)s; %(chance)s within")
    count = outlook.count
    return about(count.median), note % {"range": limits(count), "chance": chance(outlook.p_within)}


def cases_table(record: Record, table: DecisionTable, cases: tuple[TableCase, ...]) -> DisplayTable:
    """Return the columns of the decision table that `cases` names."""

    def heading(case: TableCase) -> str:
        if case in ("failed", "good"):
            return _("%(case)s: %(share)s young") % {
                "case": CASES[case],
                "share": chance(table.cases[case]),
            }
        return _("%(case)s: %(birds)s") % {"case": CASES[case], "birds": about(table.cases[case])}

    advised = record.advice.recommendation.regulation
    return DisplayTable(
        [_("Regulation"), *map(heading, cases)],
        [
            [
                (record.labels.regulation_names[slug], _("Recommended") if slug == advised else ""),
                *(_outlook_cell(row[case]) for case in cases),
            ]
            for slug, row in table.rows.items()
        ],
    )


def outlook_table(record: Record, answer: WhatIfResult) -> DisplayTable:
    """Return each coming year's count, and its chances against the objective."""
    return DisplayTable(
        [_("Year"), _("Count"), _("Below"), _("Within"), _("Above")],
        [
            [
                record.labels.when(answer.objective.survey, season),
                interval_cell(p.count),
                *map(chance, (p.p_below, p.p_within, p.p_above)),
            ]
            for season, p in answer.projection.outlook.items()
        ],
    )


def bridge_table(comparison: AssessmentComparison) -> DisplayTable:
    """Return the two assessments' figures, with any computed steps between them."""

    def end(record: Record) -> Row:
        return [
            assessment_name(record),
            *(format_change(n).lstrip("+") for n in abundance_and_quota(record.advice)),
        ]

    steps: list[Row] = [
        [
            f"{number}. {step_name(step, comparison.later)}",
            format_change(step.abundance),
            format_change(step.quota),
        ]
        for number, step in enumerate(comparison.steps or (), 1)
    ]
    headings = [_("Step"), _("Geese on 1 May"), _("Quota")]
    return DisplayTable(headings, [end(comparison.earlier), *steps, end(comparison.later)])
