"""Telling members by mail. Letters wait in the database, so that no page waits for the server."""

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

_DECIDERS = [Role.ANALYST, Role.MANAGER]


def queue_emails(
    population: Population, users: Iterable[User], word: Callable[[], tuple[str, str]]
) -> int:
    """Queue a letter to each who can get one, and say how many those are.

    `word` gives its subject and body, in the language then active.
    Call this in the transaction that records what the letter is about: both are kept, or neither.
    """
    if not settings.SENDS_MAIL:
        return 0

    @cache
    def worded(language: str) -> dict[str, str]:
        with translation.override(language):
            subject, body = word()
            return {"subject": " ".join(subject.split()), "body": body.rstrip("\n") + "\n"}

    readers = [user for user in dict.fromkeys(users) if user.is_active and user.email]
    if letters := [
        QueuedEmail(population=population, user=u, **worded(u.language)) for u in readers
    ]:
        with locked(population):
            QueuedEmail.objects.bulk_create(letters)
            enqueue_or_repeat(population, JOB_KIND)
    return len(letters)


def _announce(row: Assessment, roles: list[Role], about: Note | Decision | None = None) -> None:
    members = row.population.memberships.filter(role__in=roles).select_related("user")
    readers = (m.user for m in members if not (about and m.user == about.user))
    queue_emails(row.population, readers, lambda: _worded(row, about))


def announce_advice(row: Assessment) -> None:
    _announce(row, _DECIDERS)


def announce_note(note: Note) -> None:
    if note.kind != Note.Kind.COMMENT:
        everyone = note.kind == Note.Kind.FORWARD
        _announce(note.assessment, list(Role) if everyone else _DECIDERS, note)


def announce_decision(decision: Decision) -> None:
    _announce(decision.assessment, list(Role), decision)


def _worded(row: Assessment, about: Note | Decision | None) -> tuple[str, str]:
    record, page = records.read(row), "decide"
    if isinstance(about, Decision):
        subject = _("%(population)s: the decision for %(season)s")
        lines = [describe_decision(about), about.reason, display_author(about)]
    elif about and about.kind == Note.Kind.FORWARD:
        subject = _("%(population)s: please review the advice for %(season)s")
        lines = [describe_advice(record), about.text, display_author(about)]
    elif about:
        subject = _("%(population)s: the advice for %(season)s was sent back")
        lines = [about.text, display_author(about)]
    else:
        subject, page = _("%(population)s: the advice for %(season)s is ready"), "assessment"
        lines = [describe_advice(record), _("It is provisional.") if record.provisional else ""]
    names = {"population": record.labels.name, "season": season_label(record.advice.season)}
    link = settings.SITE_URL + reverse(page, args=[row.pk])
    return subject % names, "\n\n".join(filter(None, [*lines, link]))
