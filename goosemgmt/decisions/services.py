"""Putting forward, commenting, sending back, adopting and publishing."""

import secrets
from collections.abc import Mapping

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews.what_if import validate_hunts
from goosemgmt.core import stored_json, stored_text
from goosemgmt.core.figures import round_birds
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.decisions import emails
from goosemgmt.decisions.models import Decision, Note, Publication
from goosemgmt.monitoring import services as monitoring
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.monitoring.corrections import exact_proposal
from goosemgmt.monitoring.errors import (
    ConflictError,
    InputError,
    InputMessage,
    InputReport,
    describe_invalid_choice,
)
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.tables import REGULATIONS
from goosemgmt.monitoring.values import Entry, Key, Series
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population, Role
from goosemgmt.populations.services import locked

MAX_TEXT_LENGTH = 4000
_ROLES = {Note.Kind.FORWARD: Role.ANALYST, Note.Kind.SENT_BACK: Role.MANAGER}


def decisions_in_force(population: Population) -> QuerySet[Decision]:
    """One for each season that has been decided."""
    return population.decisions.filter(successor=None)


def decision_in_force_on(row: Assessment) -> Decision | None:
    return decisions_in_force(row.population).filter(assessment=row).first()


def last_decision_on(row: Assessment) -> Decision | None:
    """The last that was made on this assessment, which may since have been superseded."""
    return row.decisions.first()


def decision_for_season(population: Population, season: int) -> Decision | None:
    return decisions_in_force(population).filter(season=season).first()


def review_stage(row: Assessment) -> str:
    """`forward` or `sent_back`; or empty, if it has never been put forward."""
    return row.notes.exclude(kind=Note.Kind.COMMENT).values_list("kind", flat=True).last() or ""


def _paragraphs(text: str) -> str:
    return "\n".join(map(tidy, text.strip().splitlines()))


def _require_forward(row: Assessment) -> None:
    if review_stage(row) != Note.Kind.FORWARD:
        raise ConflictError(
            InputMessage(_("this advice is not before a manager; an analyst must put it forward"))
        )


def add_note(access: Access, row: Assessment, kind: Note.Kind, text: str = "") -> Note:
    access.require(_ROLES.get(kind, Role.VIEWER))
    if not (text := _paragraphs(text)) and kind != Note.Kind.FORWARD:
        raise InputError(InputMessage(_("it is empty"), column="text"))
    with locked(access.population):
        if kind == Note.Kind.FORWARD and review_stage(row) == kind:
            raise ConflictError(InputMessage(_("this advice has been put forward already")))
        if kind == Note.Kind.SENT_BACK:
            _require_forward(row)
            if decision_in_force_on(row):
                raise ConflictError(
                    InputMessage(_("it has been adopted; only another decision can undo that"))
                )
        note = row.notes.create(
            user=access.user, author=monitoring.author_of(access), kind=kind, text=text
        )
        emails.announce_note(note)
    return note


def departs_from_advice(
    record: Record, regulation: str, quota_by_hunt: Mapping[str, float]
) -> bool:
    """Figures that round to those shown on the advice page are no departure."""
    return regulation != record.advice.recommendation.regulation or any(
        round_birds(quota_by_hunt.get(slug, 0)) != round_birds(advised)
        for slug, advised in record.quota_by_hunt.items()
    )


def adopt(
    access: Access,
    record: Record,
    *,
    regulation: str,
    quota_by_hunt: Mapping[str, float],
    supersedes: int | None,
    reason: str = "",
    acknowledge: bool = False,
) -> Decision:
    """`supersedes` is the decision that the manager saw in force, so another's is never overruled
    unseen."""
    access.require(Role.MANAGER)
    population, season, reason = access.population, record.advice.season, _paragraphs(reason)
    validate_hunts(record, dict(quota_by_hunt), "quota_by_hunt")
    with locked(population):
        _require_forward(record.row)
        standing = decision_for_season(population, season)
        if supersedes != (standing and standing.pk):
            cause = _(
                "another decision is in force for this season; read it before you supersede it"
            )
            raise ConflictError(
                InputMessage(
                    cause if standing else _("no decision is in force"), column="supersedes"
                )
            )
        now = assessments.current_inputs(population.pk)
        decision = Decision(
            population=population,
            assessment=record.row,
            season=season,
            regulation=regulation,
            quota_by_hunt={
                slug: round(quota_by_hunt.get(slug, 0)) for slug in record.quota_by_hunt
            },
            departs=departs_from_advice(record, regulation, quota_by_hunt),
            reason=reason,
            supersedes=standing,
            user=access.user,
            author=monitoring.author_of(access),
        )
        if assessments.is_outdated(record, now):
            changes = assessments.changes_since(record, now[0])
            decision.acknowledged = list(map(stored_json.to_json, changes))
        if faults := _faults(decision, record, now[1].regulations, acknowledge):
            raise InputError(*faults)
        decision.save()
        _record_regulation(access, decision)
        emails.announce_decision(decision)
    return decision


def _faults(
    decision: Decision, record: Record, regulations: Mapping[str, str], acknowledge: bool
) -> list[InputMessage]:
    offered = [option.regulation for option in record.advice.options]
    faults = []
    if decision.regulation not in offered:
        faults.append(
            InputMessage(describe_invalid_choice(decision.regulation, offered), column="regulation")
        )
    elif decision.regulation not in regulations:
        faults.append(
            InputMessage(_("it has since been removed from the set-up"), column="regulation")
        )
    elif decision.departs:  # advice of format 1 can itself have a quota under a closure
        faults += _closed_with_quota(decision, record)
    if not decision.reason and decision.departs:
        faults.append(InputMessage(_("this departs from the advice, so say why"), column="reason"))
    elif not decision.reason and decision.supersedes:
        faults.append(InputMessage(_("this supersedes a decision, so say why"), column="reason"))
    if decision.acknowledged is not None and not acknowledge:
        cause = _(
            "the data have changed since this advice; acknowledge that, or ask for new advice"
        )
        faults.append(InputMessage(cause, column="acknowledge"))
    return faults


def _closed_with_quota(decision: Decision, record: Record) -> list[InputMessage]:
    option = next(o for o in record.advice.options if o.regulation == decision.regulation)
    cause = _("it does not open “%(hunt)s”; choose one that does, or give that hunt a quota of 0")
    return [
        InputMessage(cause % {"hunt": record.labels.source(slug)}, column="regulation")
        for slug, birds in decision.quota_by_hunt.items()
        if birds and not option.harvest_by_hunt[slug].high
    ]


def _record_regulation(access: Access, decision: Decision) -> None:
    """As that season's datum, which is what the next fit reads."""
    reason = stored_text.DECISION % {"number": decision.pk}
    key, catalogue = Key(Series(REGULATIONS.name), decision.season), catalogue_of(access.population)
    with monitoring.editing(access, Edit.Via.DECISION, reason) as edit:
        proposal = exact_proposal(key, Entry(decision.regulation), catalogue.named(key), None)
        monitoring.write_plan(
            edit, monitoring.plan_edit(access, [proposal], catalogue, InputReport())
        )


def current_publication(decision: Decision) -> Publication | None:
    return next((p for p in decision.publications.all() if not p.withdrawn_at), None)


def with_details(decisions: QuerySet[Decision]) -> QuerySet[Decision]:
    """For a list, which then makes the same queries however long it is."""
    return decisions.select_related("successor").prefetch_related("publications")


def publish(access: Access, decision: Decision) -> Publication:
    access.require(Role.MANAGER)
    with locked(access.population):
        return current_publication(decision) or decision.publications.create(
            key=secrets.token_hex(8), published_by=monitoring.author_of(access)
        )


def withdraw(access: Access, decision: Decision) -> None:
    access.require(Role.MANAGER)
    decision.publications.filter(withdrawn_at=None).update(
        withdrawn_at=timezone.now(), withdrawn_by=monitoring.author_of(access)
    )
