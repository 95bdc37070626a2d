"""The sections on a doubtful count, the decision rule, and the grades of the quota's evidence."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text import doubtful_counts, grades
from goosemgmt.assessments.text.rule import calculation_steps, describe_rule_chart
from goosemgmt.site.reports import charts
from goosemgmt.site.reports.parts import (
    Column,
    ReportPart,
    ReportSection,
    Table,
    Value,
    geese_column,
    note_column,
)


def doubtful_count_section(record: Record) -> ReportSection:
    """Return the advice with and without a doubtful latest count."""
    names, title = record.labels.regulation_names, _("The advice either way")
    rows: list[list[Value]] = [
        [name, _("Advised") if advised else "", a.present, names[a.regulation], a.quota]
        if a
        else [name, "", None, _("No advice"), None]
        for name, a, advised in doubtful_counts.advice_either_way(record)
    ]
    columns = [
        Column(_("Reading")),
        note_column(_("Advice")),
        geese_column(_("Present estimate")),
        Column(_("Regulation")),
        geese_column(_("Quota")),
    ]
    parts: list[ReportPart] = [Table(title, columns, rows)] if rows else []
    return ReportSection(_("Is the latest count right?"), parts)


def rule_section(record: Record) -> ReportSection:
    if not (points := record.advice.rule_curve):
        return ReportSection(_("The rule"), [])
    steps = Table(
        _("How the quota was worked out"),
        [Column(_("Step")), note_column(_("How it is found")), Column(_("Value"))],
        calculation_steps(record),
    )
    curve = Table(
        _("The rule"),
        [geese_column(_("Estimated count")), geese_column(_("Allowable harvest"))],
        [[point.count, point.allowable_harvest] for point in points],
        in_pdf=False,
    )
    return ReportSection(_("The rule"), [describe_rule_chart(), charts.rule(record), steps, curve])


def grades_section(record: Record) -> ReportSection:
    title = _("What the quota rests on")
    rows = [[row.figure, row.grade_name, row.needs] for row in grades.graded_figures(record)]
    columns = [Column(_("Figure")), Column(_("Grade")), Column(_("To be measured, it needs"))]
    table = Table(title, columns, rows, grades.describe_grades())
    return ReportSection(title, [grades.describe_most_useful_datum(record), table] if rows else [])
