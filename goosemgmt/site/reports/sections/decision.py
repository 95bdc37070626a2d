"""The decision that was made on the advice, if any."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.services import current_inputs
from goosemgmt.core.figures import exact
from goosemgmt.core.stored_text import display_author
from goosemgmt.decisions import services
from goosemgmt.decisions.models import Decision, Note
from goosemgmt.decisions.text import describe_acknowledged_changes, describe_decision
from goosemgmt.site.reports.heading import format_local_time
from goosemgmt.site.reports.parts import (
    BulletList,
    Column,
    ReportPart,
    ReportSection,
    Table,
    Value,
    geese_column,
    note_column,
)


def reported_decision(record: Record, published: Decision | None = None) -> Decision | None:
    """Return the decision to report. A public report keeps its own, even once superseded."""
    return published or services.last_decision_on(record.row)


def summary(decision: Decision, *, public: bool = False) -> BulletList:
    """Return the first page's summary, whose first line is the decision itself."""
    facts = {"time": format_local_time(decision.created_at), "author": display_author(decision)}
    details = [
        (_("Adopted %(time)s.") if public else _("Adopted %(time)s, by %(author)s.")) % facts,
        _("This departs from the advice.") if decision.departs else _("This follows the advice."),
    ]
    if decision.acknowledged is not None:
        details.append(_("It was made knowing that the data had changed since the advice."))
    title = _("Decision") if decision.in_force else _("Decision, since superseded")
    return BulletList(title, [describe_decision(decision), " ".join(details)])


def describe_undecided(record: Record) -> str:
    row = record.row
    if services.decision_for_season(row.population, row.season):
        return _("This is advice. The decision for this season rests on another assessment.")
    if services.review_stage(row) == Note.Kind.SENT_BACK:
        return _("A manager sent this advice back.")
    return _("This is advice, not yet a decision.")


def decision_section(record: Record, published: Decision | None) -> ReportSection:
    title, labels = _("The decision"), record.labels
    if not (decision := reported_decision(record, published)):
        return ReportSection(title, [])
    parts: list[ReportPart] = [describe_decision(decision)]
    if not decision.in_force:
        parts.append(_("This decision has been superseded."))
    if decision.reason:
        parts.append(BulletList(_("Reason"), list(filter(None, decision.reason.splitlines()))))
    rows: list[list[Value]] = [
        [labels.source(slug), labels.agency(slug), decision.quota_by_hunt[slug], advised]
        for slug, advised in record.quota_by_hunt.items()
    ]
    rows.append([_("All hunts"), "", decision.quota, record.advice.recommendation.quota])
    columns = [
        Column(_("Hunt")),
        note_column(_("Agency")),
        geese_column(_("Quota adopted"), exact),
        geese_column(_("Quota advised")),
    ]
    parts.append(Table(_("The adopted quota"), columns, rows, highlighted=len(rows) - 1))
    if decision.acknowledged and not published:
        changes = describe_acknowledged_changes(
            decision, current_inputs(record.row.population_id)[1]
        )
        parts.append(BulletList(_("Changes that were acknowledged"), changes))
    return ReportSection(title, parts)
