"""A count in doubt, the rule with its working, and what the quota rests on."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.wording import doubts, grades
from goosemgmt.assessments.wording.rule import rule_told, working
from goosemgmt.reports import charts
from goosemgmt.reports.parts import Column, Part, Section, Table, Value, geese, under


def both_answers(record: Record) -> Section:
    names, title = record.labels.regulation_names, _("The advice either way")
    rows: list[list[Value]] = [
        [name, _("Advised") if advised else "", a.present, names[a.regulation], a.quota]
        if a
        else [name, "", None, _("No advice"), None]
        for name, a, advised in doubts.answers(record)
    ]
    columns = [
        Column(_("Reading")),
        under(_("Advice")),
        geese(_("Present estimate")),
        Column(_("Regulation")),
        geese(_("Quota")),
    ]
    parts: list[Part] = [Table(title, columns, rows)] if rows else []
    return Section(_("Is the latest count right?"), parts)


def rule(record: Record) -> Section:
    if not (points := record.advice.rule_curve):
        return Section(_("The rule"), [])
    steps = Table(
        _("How the quota was worked out"),
        [Column(_("Step")), under(_("How it is found")), Column(_("Value"))],
        working(record),
    )
    curve = Table(
        _("The rule"),
        [geese(_("Estimated count")), geese(_("Allowable harvest"))],
        [[point.count, point.allowable_harvest] for point in points],
        printed=False,
    )
    return Section(_("The rule"), [rule_told(), charts.rule(record), steps, curve])


def rests_on(record: Record) -> Section:
    title = _("What the quota rests on")
    rows = [[row.figure, row.grade_name, row.needs] for row in grades.graded(record)]
    columns = [Column(_("Figure")), Column(_("Grade")), Column(_("To be measured, it needs"))]
    table = Table(title, columns, rows, grades.grades_told())
    return Section(title, [grades.most_useful(record), table] if rows else [])
