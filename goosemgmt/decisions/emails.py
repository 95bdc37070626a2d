"""Emails about advice and decisions. They are queued, so that no page waits for the mail server."""

from collections.abc import Callable, Iterable
from functools import cache

from django.conf import settings
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from goosemgmt.accounts.models import User
from goosemgmt.assessments import records
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.text.advice import describe_advice
from goosemgmt.core.stored_text import display_author
from goosemgmt.decisions.models import Decision, Note
from goosemgmt.decisions.text import describe_decision
from goosemgmt.jobs.mail import JOB_KIND
from goosemgmt.jobs.models import QueuedEmail
from goosemgmt.jobs.services import enqueue_or_repeat
from goosemgmt.populations.models import Population, Role
from goosemgmt.populations.services import locked
from goosemgmt.populations.years import season_label

_ANALYSTS_AND_MANAGERS = [Role.ANALYST, Role.MANAGER]


def queue_emails(
    population: Population, users: Iterable[User], compose: Callable[[], tuple[str, str]]
) -> int:
    """Queue an email to each active user who has an address, and return how many were queued.

    `compose` returns the subject and the body in the active language. Call this in the transaction
    that stores what the email is about, so that both are kept or neither is.
    """
    if not settings.SENDS_MAIL:
        return 0

    @cache
    def content_in(language: str) -> dict[str, str]:
        with translation.override(language):
            subject, body = compose()
            return {"subject": " ".join(subject.split()), "body": body.rstrip("\n") + "\n"}

    recipients = [user for user in dict.fromkeys(users) if user.is_active and user.email]
    emails = [
        QueuedEmail(population=population, user=u, **content_in(u.language)) for u in recipients
    ]
    if emails:
        with locked(population):
            QueuedEmail.objects.bulk_create(emails)
            enqueue_or_repeat(population, JOB_KIND)
    return len(emails)


def _announce(row: Assessment, roles: list[Role], event: Note | Decision | None = None) -> None:
    """Email the members who have one of `roles`, except the author of `event`."""
    members = row.population.memberships.filter(role__in=roles).select_related("user")
    recipients = (m.user for m in members if not (event and m.user == event.user))
    queue_emails(row.population, recipients, lambda: _compose(row, event))


def announce_advice(row: Assessment) -> None:
    """Tell analysts and managers that new advice is ready."""
    _announce(row, _ANALYSTS_AND_MANAGERS)


def announce_note(note: Note) -> None:
    """Tell every member of advice put forward, and analysts and managers of advice sent back."""
    if note.kind != Note.Kind.COMMENT:
        everyone = note.kind == Note.Kind.FORWARD
        _announce(note.assessment, list(Role) if everyone else _ANALYSTS_AND_MANAGERS, note)


def announce_decision(decision: Decision) -> None:
    _announce(decision.assessment, list(Role), decision)


def _compose(row: Assessment, event: Note | Decision | None) -> tuple[str, str]:
    """Return the subject and body for a note or a decision; with neither, for new advice."""
    record, page = records.read(row), "decide"
    if isinstance(event, Decision):
        subject = _("%(population)s: the decision for %(season)s")
        lines = [describe_decision(event), event.reason, display_author(event)]
    elif event and event.kind == Note.Kind.FORWARD:
        subject = _("%(population)s: please review the advice for %(season)s")
        lines = [describe_advice(record), event.text, display_author(event)]
    elif event:
        subject = _("%(population)s: the advice for %(season)s was sent back")
        lines = [event.text, display_author(event)]
    else:
        subject, page = _("%(population)s: the advice for %(season)s is ready"), "assessment"
        lines = [describe_advice(record), _("It is provisional.") if record.provisional else ""]
    names = {"population": record.labels.name, "season": season_label(record.advice.season)}
    link = settings.SITE_URL + reverse(page, args=[row.pk])
    return subject % names, "\n\n".join(filter(None, [*lines, link]))
