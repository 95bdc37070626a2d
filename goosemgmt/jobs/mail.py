"""Sending the e-mails that wait in the database, and keeping those that could not be sent."""

import logging
from datetime import datetime, timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import send_mail
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.functional import lazy
from django.utils.translation import gettext as _

from goosemgmt.accounts.mail import describe_error, reply_code
from goosemgmt.jobs.models import Job, QueuedEmail
from goosemgmt.jobs.services import JobFailed, ProgressCallback, enqueue, enqueue_or_repeat, retry
from goosemgmt.populations.models import Population
from goosemgmt.populations.services import locked

logger = logging.getLogger(__name__)

JOB_KIND = "mail"
_MAX_PAUSE = timedelta(hours=1)
_MAX_AGE = timedelta(days=30)
_AUTHENTICATION_REQUIRED = 530


def run_job(job: Job, report: ProgressCallback) -> None:
    """Try to send each of a population's waiting e-mails. A refused one holds up no other."""
    emails = list(job.population.queued_emails.filter(failed_at=None).select_related("user"))
    members = set(job.population.memberships.values_list("user", flat=True))
    server_error: Exception | None = None
    waiting = failed = 0
    for number, email in enumerate(emails):
        report("mailing", 100 * number // len(emails))
        user = email.user
        if not (user.is_active and user.email and (user.is_superuser or user.pk in members)):
            email.delete()
        elif not settings.SENDS_MAIL:  # a restored site may have e-mails and no server
            waiting += 1
        elif error := server_error or _send(email):
            server_error = None if _concerns_one_email(error) else error
            if _record_failure(email, error):
                failed += 1
            else:
                waiting += 1
    if waiting or failed:
        raise JobFailed(lazy(_describe_outcome, str)(waiting, failed))


def _send(email: QueuedEmail) -> Exception | None:
    try:
        send_mail(email.subject, email.body, None, [email.user.email])
    except (OSError, ValueError) as error:
        logger.error("Mail to user %s could not be sent: %s", email.user_id, describe_error(error))
        return error
    email.delete()
    return None


def _concerns_one_email(error: Exception) -> bool:
    """Return whether an error is about this e-mail, and not the connection, sign-in or sender."""
    if isinstance(error, SMTPRecipientsRefused | SMTPDataError):
        return reply_code(error) != _AUTHENTICATION_REQUIRED
    return not isinstance(error, OSError)  # such as an address that cannot be encoded


def _record_failure(email: QueuedEmail, error: Exception) -> bool:
    """Store the error, and return whether it is final. Older e-mails are tried less often."""
    now = timezone.now()
    age = now - email.created_at
    is_final = (_concerns_one_email(error) and reply_code(error) >= 500) or age > _MAX_AGE
    if is_final:
        logger.error("Mail to user %s is given up on: %s", email.user_id, email.subject)
    QueuedEmail.objects.filter(pk=email.pk).update(
        address=email.user.email,
        error=describe_error(error),
        failed_at=now if is_final else None,
        due_at=now + min(age / 4, _MAX_PAUSE),
    )
    return is_final


def _describe_outcome(waiting: int, failed: int) -> str:
    sentences = [
        (waiting, _("Emails that the mail server did not take: %(number)s.")),
        (failed, _("Emails that failed for good: %(number)s. An administrator can see why.")),
    ]
    return " ".join(sentence % {"number": number} for number, sentence in sentences if number)


def tick(now: datetime) -> None:
    """Queue a job for the e-mails that are due. It reuses a failed one, so no rows pile up."""
    if settings.SENDS_MAIL:
        due = QueuedEmail.objects.filter(failed_at=None, due_at__lte=now)
        for population in Population.objects.filter(pk__in=due.values("population")):
            with locked(population):
                if due.filter(population=population).exists():
                    retry(population, population.jobs.filter(kind=JOB_KIND))
                    enqueue(population, JOB_KIND)


def undelivered() -> QuerySet[QueuedEmail]:
    """Return the e-mails that could not be sent: those that still wait, and those given up on."""
    return (
        QueuedEmail.objects.exclude(error="").select_related("population", "user").order_by("-pk")
    )


def resend(emails: QuerySet[QueuedEmail]) -> int:
    """Queue the e-mails as if new, to their recipients' present addresses, and return how many."""
    number = 0
    for population in Population.objects.filter(pk__in=emails.values("population")):
        with locked(population):
            now = timezone.now()
            own = emails.filter(population=population)
            number += own.update(error="", failed_at=None, created_at=now, due_at=now)
            enqueue_or_repeat(population, JOB_KIND)
    return number
