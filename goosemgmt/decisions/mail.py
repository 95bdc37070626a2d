"""Telling members by mail. Letters wait in the database, so that no page waits for the server."""

import logging
from collections.abc import Callable

from django.conf import settings
from django.core.mail import send_mail
from django.urls import reverse
from django.utils import translation
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.accounts.models import User
from goosemgmt.assessments import records
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.wording.advice import sentence
from goosemgmt.decisions.models import Decision, Letter, Note
from goosemgmt.decisions.wording import decision_told
from goosemgmt.display.stock import restated
from goosemgmt.jobs.models import Job
from goosemgmt.jobs.services import JobFailed, enqueue_more
from goosemgmt.populations.models import Role
from goosemgmt.populations.years import season_label

logger = logging.getLogger(__name__)

JOB_KIND = "mail"
_DECIDERS = [Role.ANALYST, Role.MANAGER]


def _post(row: Assessment, roles: list[Role], by: User | None, **about: Note | Decision) -> None:
    if not settings.SENDS_MAIL:
        return
    members = row.population.memberships.filter(role__in=roles, user__is_active=True)
    readers = members.exclude(user__email="").exclude(user=by).values_list("user", flat=True)
    if Letter.objects.bulk_create(Letter(user_id=pk, assessment=row, **about) for pk in readers):
        enqueue_more(row.population, JOB_KIND)


def announce_advice(row: Assessment) -> None:
    _post(row, _DECIDERS, None)


def announce_note(note: Note) -> None:
    if note.kind != Note.Kind.COMMENT:
        everyone = note.kind == Note.Kind.FORWARD
        _post(note.assessment, list(Role) if everyone else _DECIDERS, note.user, note=note)


def announce_decision(decision: Decision) -> None:
    _post(decision.assessment, list(Role), decision.user, decision=decision)


def _worded(letter: Letter) -> tuple[str, str]:
    record, page = records.read(letter.assessment), "decide"
    if decision := letter.decision:
        subject = _("%(population)s: the decision for %(season)s")
        lines = [decision_told(decision), decision.reason, restated(decision.author)]
    elif (note := letter.note) and note.kind == Note.Kind.FORWARD:
        subject = _("%(population)s: please review the advice for %(season)s")
        lines = [sentence(record), note.text, restated(note.author)]
    elif note:
        subject = _("%(population)s: the advice for %(season)s was sent back")
        lines = [note.text, restated(note.author)]
    else:
        subject, page = _("%(population)s: the advice for %(season)s is ready"), "assessment"
        lines = [sentence(record), _("It is provisional.") if record.provisional else ""]
    names = {"population": record.labels.name, "season": season_label(record.advice.season)}
    link = settings.SITE_URL + reverse(page, args=[record.row.pk])
    return " ".join((subject % names).split()), "\n\n".join(filter(None, [*lines, link])) + "\n"


def run_job(job: Job, report: Callable[[str, int], None]) -> None:
    """A letter that cannot be sent waits for the next job."""
    letters = Letter.objects.filter(assessment__population=job.population).select_related("user")
    members, failed = set(job.population.memberships.values_list("user", flat=True)), 0
    for number, letter in enumerate(letters):
        report("mailing", 100 * number // len(letters))
        try:
            if letter.user.is_active and letter.user.pk in members:
                with translation.override(letter.user.language):
                    send_mail(*_worded(letter), None, [letter.user.email])
        except OSError as error:
            logger.error("Mail to user %s could not be sent: %s", letter.user_id, error)
            failed += 1
        else:
            letter.delete()
    if failed:
        told = gettext_lazy("Letters that the mail server did not take: %(number)s.")
        raise JobFailed(lazy(lambda: told % {"number": failed}, str)())
