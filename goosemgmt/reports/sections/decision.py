"""What a manager made of the advice."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.services import present
from goosemgmt.decisions import services
from goosemgmt.decisions.models import Decision, Note
from goosemgmt.decisions.wording import acknowledged_told, decision_told
from goosemgmt.display.figures import exact
from goosemgmt.display.stock import shown_author
from goosemgmt.reports.heading import moment
from goosemgmt.reports.parts import Column, Part, Points, Section, Table, Value, geese, under


def decision_shown(record: Record, published: Decision | None = None) -> Decision | None:
    """A public copy keeps to the one that it was published for, whatever has followed it."""
    return published or services.decision_on(record.row)


def summary(decision: Decision, *, public: bool = False) -> Points:
    """Its first line is the decision itself."""
    facts = {"time": moment(decision.created_at), "author": shown_author(decision)}
    told = [
        (_("Adopted %(time)s.") if public else _("Adopted %(time)s, by %(author)s.")) % facts,
        _("This departs from the advice.") if decision.departs else _("This follows the advice."),
    ]
    if decision.acknowledged is not None:
        told.append(_("It was made knowing that the data had changed since the advice."))
    title = _("Decision") if decision.in_force else _("Decision, since superseded")
    return Points(title, [decision_told(decision), " ".join(told)])


def undecided(record: Record) -> str:
    row = record.row
    if services.decision_for(row.population, row.season):
        return _("This is advice. The decision for this season rests on another assessment.")
    if services.stage(row) == Note.Kind.SENT_BACK:
        return _("A manager sent this advice back.")
    return _("This is advice, not yet a decision.")


def section(record: Record, published: Decision | None) -> Section:
    title, labels = _("The decision"), record.labels
    if not (decision := decision_shown(record, published)):
        return Section(title, [])
    parts: list[Part] = [decision_told(decision)]
    if not decision.in_force:
        parts.append(_("This decision has been superseded."))
    if decision.reason:
        parts.append(Points(_("Reason"), list(filter(None, decision.reason.splitlines()))))
    rows: list[list[Value]] = [
        [labels.source(slug), labels.agency(slug), decision.quota_by_hunt[slug], advised]
        for slug, advised in record.quota_by_hunt.items()
    ]
    rows.append([_("All hunts"), "", decision.quota, record.advice.recommendation.quota])
    columns = [
        Column(_("Hunt")),
        under(_("Agency")),
        geese(_("Quota adopted"), exact),
        geese(_("Quota advised")),
    ]
    parts.append(Table(_("The adopted quota"), columns, rows, marked=len(rows) - 1))
    if decision.acknowledged and not published:
        known = acknowledged_told(decision, present(record.row.population_id)[1])
        parts.append(Points(_("Changes that were acknowledged"), known))
    return Section(title, parts)
