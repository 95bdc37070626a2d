"""What the advice assumes, and how to trace and repeat it."""

from django.utils import timezone
from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.advice import deadline
from goosemgmt.assessments.text.notice_sentences import SERIOUS_WARNINGS
from goosemgmt.assessments.text.notices import describe_notice, sort_notices
from goosemgmt.assessments.text.terms import parameter_name, prior_source
from goosemgmt.core.figures import exact, percent, two_figures
from goosemgmt.monitoring.setups.labels import LIFE_HISTORIES
from goosemgmt.site.reports.archive import fingerprint
from goosemgmt.site.reports.heading import format_local_time
from goosemgmt.site.reports.parts import (
    BulletList,
    Column,
    ReportPart,
    ReportSection,
    Table,
    geese_column,
    note_column,
)


def assumptions_section(record: Record, *, public: bool) -> ReportSection:
    intro = _(
        "The advice comes from a seasonal, age-structured model of one closed population, fitted to"
        " all the data at once. It looks one season ahead. Its"
        " life history is “%(name)s”."
    )
    parts: list[ReportPart] = [intro % {"name": LIFE_HISTORIES[record.inputs.life_history]}]
    objective = record.inputs.objective
    if objective.max_quota_change is not None:
        limit = (
            _("The quota may differ from last season’s by at most %(percent)s.")
            if record.is_format_1
            else _("The quota may differ from the last open season’s by at most %(percent)s.")
        )
        parts.append(limit % {"percent": percent(objective.max_quota_change)})
    if not record.is_format_1:
        limit = _("The count is planned to fall by at most %(most)s a year.")
        parts.append(limit % {"most": percent(objective.max_decline)})
    if minor := [n for n in sort_notices(record.advice.notices) if n.code not in SERIOUS_WARNINGS]:
        parts.append(
            BulletList(_("Also bear in mind"), [describe_notice(n, record.labels) for n in minor])
        )
    return ReportSection(
        _("Assumptions"), [*parts, _objective_table(record), _parameters_table(record, public)]
    )


def _objective_table(record: Record) -> Table:
    objective = record.inputs.objective
    of_quota = (
        _("fraction of last season’s")
        if record.is_format_1
        else _("fraction of the last open season’s")
    )
    return Table(
        _("Objective"),
        [
            Column(_("Survey")),
            *map(geese_column, (_("Low"), _("High"))),
            Column(_("To be reached by")),
            geese_column(_("Floor")),
            Column(_("Accepted risk"), percent, _("probability, 0 to 1")),
            Column(_("Largest change in the quota"), percent, of_quota),
            Column(_("Largest planned fall in a year"), percent, _("fraction of the count")),
        ],
        [
            [
                record.labels.source(objective.survey),
                *(objective.low, objective.high, deadline(record), objective.floor),
                objective.risk if objective.floor else None,
                objective.max_quota_change,
                None if record.is_format_1 else objective.max_decline,
            ]
        ],
        in_pdf=False,
    )


def _parameters_table(record: Record, public: bool) -> Table:
    # An analyst's note on a prior is a comment, and may name a colleague.
    withheld = {prior.source for prior in record.inputs.priors.values()} if public else set()
    return Table(
        _("Assumptions and fitted values"),
        [
            Column(_("Parameter")),
            note_column(_("Source")),
            Column(_("Assumed"), two_figures),
            Column(_("After the fit"), two_figures),
        ],
        [
            [
                parameter_name(p.key, record.labels),
                _("Set by an analyst")
                if p.source and p.source in withheld
                else prior_source(p.key, p.source, record),
                p.prior,
                p.posterior,
            ]
            for p in record.advice.parameters
        ],
        _("Where nothing is given after the fit, the data do not bear on the assumption."),
    )


def provenance_section(record: Record) -> ReportSection:
    row, settings = record.row, record.settings
    facts = [
        (_("Assessment"), str(row.pk)),
        (_("Made"), format_local_time(row.created_at)),
        (_("Last change to the data that it saw"), str(record.labels.last_change or "")),
        (_("Version of goosemgmt"), row.code_version),
        (_("Seed"), str(settings.seed)),
        (_("Draws"), exact(settings.draws)),
        (_("SHA-256 of the inputs"), row.inputs_hash),
        (_("SHA-256 of the archive’s contents"), fingerprint(row)),
        (_("This copy was made"), format_local_time(timezone.now())),
    ]
    intro = _(
        "This assessment is stored for good. Anyone who has its archive can repeat it, with the"
        " command “goosemgmt rerun”, and check the fingerprints that it prints against these."
    )
    columns, title = [Column(_("Item")), Column(_("Value"))], _("Provenance")
    return ReportSection(title, [intro, Table(title, columns, [fact for fact in facts if fact[1]])])
