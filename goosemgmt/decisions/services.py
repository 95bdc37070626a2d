"""The rules for reviewing advice, and for adopting and publishing a decision."""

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
_ROLE_FOR_NOTE = {Note.Kind.FORWARD: Role.ANALYST, Note.Kind.SENT_BACK: Role.MANAGER}


def decisions_in_force(population: Population) -> QuerySet[Decision]:
    """Return the decisions that have not been superseded: one for each decided season."""
    return population.decisions.filter(successor=None)


def decision_in_force_on(row: Assessment) -> Decision | None:
    return decisions_in_force(row.population).filter(assessment=row).first()


def last_decision_on(row: Assessment) -> Decision | None:
    """Return the last decision made on this assessment, even if it has been superseded."""
    return row.decisions.first()


def decision_for_season(population: Population, season: int) -> Decision | None:
    return decisions_in_force(population).filter(season=season).first()


def review_stage(row: Assessment) -> str:
    """Return the review's stage: "forward", "sent_back", or "" if it was never put forward."""
    return row.notes.exclude(kind=Note.Kind.COMMENT).values_list("kind", flat=True).last() or ""


def _tidy_lines(text: str) -> str:
    return "\n".join(map(tidy, text.strip().splitlines()))


def _require_forward(row: Assessment) -> None:
    if review_stage(row) != Note.Kind.FORWARD:
        raise ConflictError(
            InputMessage(_("this advice is not before a manager; an analyst must put it forward"))
        )


def add_note(access: Access, row: Assessment, kind: Note.Kind, text: str = "") -> Note:
    """Put advice forward, comment on it or send it back, and email those concerned.

    Raises InputError if a comment or a sending back has no text, and ConflictError if the review's
    stage does not allow the note.
    """
    access.require(_ROLE_FOR_NOTE.get(kind, Role.VIEWER))
    if not (text := _tidy_lines(text)) and kind != Note.Kind.FORWARD:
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
    """Return whether a choice differs from the advice, when rounded as on the advice page."""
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
    """Store a manager's decision, record its regulation as data, and email the members.

    `quota_by_hunt` is in geese retrieved. `supersedes` is the id of the decision that the manager
    saw in force, so that nobody's decision is overruled unseen.

    Raises ConflictError if that is not the one in force, or the advice has not been put forward.
    Raises InputError for an invalid choice, or a missing reason or acknowledgement.
    """
    access.require(Role.MANAGER)
    population, season, reason = access.population, record.advice.season, _tidy_lines(reason)
    validate_hunts(record, dict(quota_by_hunt), "quota_by_hunt")
    with locked(population):
        _require_forward(record.row)
        in_force = decision_for_season(population, season)
        if supersedes != (in_force and in_force.pk):
            message = _(
                "another decision is in force for this season; read it before you supersede it"
            )
            raise ConflictError(
                InputMessage(
                    message if in_force else _("no decision is in force"), column="supersedes"
                )
            )
        current = assessments.current_inputs(population.pk)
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
            supersedes=in_force,
            user=access.user,
            author=monitoring.author_of(access),
        )
        if assessments.is_outdated(record, current):
            changes = assessments.changes_since(record, current[0])
            decision.acknowledged = list(map(stored_json.to_json, changes))
        if errors := _adoption_errors(decision, record, current[1].regulations, acknowledge):
            raise InputError(*errors)
        decision.save()
        _record_regulation(access, decision)
        emails.announce_decision(decision)
    return decision


def _adoption_errors(
    decision: Decision, record: Record, regulations: Mapping[str, str], acknowledge: bool
) -> list[InputMessage]:
    offered = [option.regulation for option in record.advice.options]
    errors = []
    if decision.regulation not in offered:
        errors.append(
            InputMessage(describe_invalid_choice(decision.regulation, offered), column="regulation")
        )
    elif decision.regulation not in regulations:
        errors.append(
            InputMessage(_("it has since been removed from the set-up"), column="regulation")
        )
    elif decision.departs:  # advice of format 1 can itself have a quota under a closure
        errors += _closed_hunt_errors(decision, record)
    if not decision.reason and decision.departs:
        errors.append(InputMessage(_("this departs from the advice, so say why"), column="reason"))
    elif not decision.reason and decision.supersedes:
        errors.append(InputMessage(_("this supersedes a decision, so say why"), column="reason"))
    if decision.acknowledged is not None and not acknowledge:
        message = _(
            "the data have changed since this advice; acknowledge that, or ask for new advice"
        )
        errors.append(InputMessage(message, column="acknowledge"))
    return errors


def _closed_hunt_errors(decision: Decision, record: Record) -> list[InputMessage]:
    """Return an error for each hunt that has a quota, but is closed by the regulation."""
    option = next(o for o in record.advice.options if o.regulation == decision.regulation)
    message = _("it does not open “%(hunt)s”; choose one that does, or give that hunt a quota of 0")
    return [
        InputMessage(message % {"hunt": record.labels.source(slug)}, column="regulation")
        for slug, birds in decision.quota_by_hunt.items()
        if birds and not option.harvest_by_hunt[slug].high
    ]


def _record_regulation(access: Access, decision: Decision) -> None:
    """Store the regulation in the season's monitoring data, where the next fit reads it."""
    reason = stored_text.DECISION % {"number": decision.pk}
    key, catalogue = Key(Series(REGULATIONS.name), decision.season), catalogue_of(access.population)
    with monitoring.editing(access, Edit.Via.DECISION, reason) as edit:
        proposal = exact_proposal(key, Entry(decision.regulation), catalogue.datum_title(key), None)
        monitoring.write_plan(
            edit, monitoring.plan_edit(access, [proposal], catalogue, InputReport())
        )


def current_publication(decision: Decision) -> Publication | None:
    return next((p for p in decision.publications.all() if not p.withdrawn_at), None)


def with_details(decisions: QuerySet[Decision]) -> QuerySet[Decision]:
    """Prefetch what a list of decisions shows, so that a longer list makes no more queries."""
    return decisions.select_related("successor").prefetch_related("publications")


def publish(access: Access, decision: Decision) -> Publication:
    """Give the decision a public page, or return the one that it has."""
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
