"""What differs from the previous assessment, and what has changed since this one."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from goosemgmt.assessments import services
from goosemgmt.assessments.changes import Change
from goosemgmt.assessments.labels import Labels
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.changes import describe_change
from goosemgmt.core.figures import exact
from goosemgmt.site.reports.parts import (
    BulletList,
    Column,
    ReportPart,
    ReportSection,
    Table,
    season_column,
)
from goosemgmt.site.reports.sections.review import bridge_parts

_MAX_PRINTED = 25


def changes_section(record: Record, *, public: bool) -> ReportSection:
    row, parts = record.row, bridge_parts(record)
    # The previous assessment need not be the one that the steps above start from.
    previous = row.population.assessments.filter(pk__lt=row.pk, season__lte=row.season).first()
    if previous and record.changes:
        title = _("Changed since assessment %(id)s") % {"id": previous.pk}
        parts += _change_parts(title, record.changes, record.labels)
    parts = parts or [_("There is no earlier assessment to compare this one with.")]
    inputs, labels = services.current_inputs(row.population_id)
    # Publishing a decision does not publish the data that arrive after it.
    if not public and (since := services.changes_since(record, inputs)):
        labels = labels.with_sources_of(record.labels)
        parts += _change_parts(_("Changed later, and not in this advice"), since, labels)
    return ReportSection(_("What has changed"), parts)


def _change_parts(title: str, changes: Sequence[Change], labels: Labels) -> list[ReportPart]:
    lines = [describe_change(change, labels) for change in changes]
    unit = _("in the datum’s own unit")
    table = Table(
        title,
        [
            Column(_("Change")),
            season_column(),
            Column(_("Before"), exact, unit),
            Column(_("After"), exact, unit),
        ],
        [[line, c.season, c.before, c.after] for line, c in zip(lines, changes, strict=True)],
        in_pdf=False,
    )
    if len(lines) > _MAX_PRINTED + 1:
        more = _("And %(number)s more, which the workbook lists.")
        lines[_MAX_PRINTED:] = [more % {"number": exact(len(lines) - _MAX_PRINTED)}]
    return [BulletList(title, lines), table]
