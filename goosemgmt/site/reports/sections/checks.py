"""The verdicts of the diagnostics that have been run on the assessment."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.diagnostics.results import check_results
from goosemgmt.assessments.records import Record
from goosemgmt.site.reports.parts import Column, ReportPart, ReportSection, Table, note_column
from modelling.checks.diagnostics import CHECKS


def diagnostics_section(record: Record) -> ReportSection:
    checks, parts = check_results(record), list[ReportPart]()
    if len(checks) < len(CHECKS):
        parts.append(_("The checks of this assessment have not all been made yet."))
    if checks:
        columns = [Column(_("Check")), note_column(_("Finding")), Column(_("Verdict"))]
        rows = [[f.title, f.sentence, f.verdict_name] for f in checks]
        note = _(
            "A failure is more than chance would explain: look into it before you decide. A caution"
            " is worth knowing, and sound assessments often have some."
        )
        parts.append(Table(_("Checks of the assessment"), columns, rows, note))
    return ReportSection(_("Diagnostics"), parts)
