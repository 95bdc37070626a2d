"""What differs from the previous assessment, and what has changed since this one."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from goosemgmt.assessments import services
from goosemgmt.assessments.changes import Change, changes_between
from goosemgmt.assessments.labels import Labels
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.wording.advice import change_told
from goosemgmt.display.figures import exact
from goosemgmt.reports.parts import Column, Part, Points, Section, Table, season_column

_MOST_PRINTED = 25


def what_changed(record: Record) -> Section:
    row, parts = record.row, list[Part]()
    if record.changes:
        parts += _told(_("Changed since the previous assessment"), record.changes, record.labels)
    elif row.population.assessments.filter(pk__lt=row.pk, season__lte=row.season).exists():
        parts.append(_("The data and the set-up are those of the previous assessment."))
    else:
        parts.append(_("There is no earlier assessment to compare this one with."))
    inputs, labels = services.present(row.population_id)
    if since := changes_between(record.inputs, inputs):
        labels = replace(labels, sources=record.labels.sources | labels.sources)
        parts += _told(_("Changed later, and not in this advice"), since, labels)
    return Section(_("What has changed"), parts)


def _told(title: str, changes: Sequence[Change], labels: Labels) -> list[Part]:
    lines, unit = [change_told(change, labels) for change in changes], _("in the datum’s own unit")
    table = Table(
        title,
        [
            Column(_("Change")),
            season_column(),
            Column(_("Before"), exact, unit),
            Column(_("After"), exact, unit),
        ],
        [[line, c.season, c.before, c.after] for line, c in zip(lines, changes, strict=True)],
        printed=False,
    )
    if len(lines) > _MOST_PRINTED + 1:
        more = _("And %(number)s more, which the workbook lists.")
        lines[_MOST_PRINTED:] = [more % {"number": exact(len(lines) - _MOST_PRINTED)}]
    return [Points(title, lines), table]
