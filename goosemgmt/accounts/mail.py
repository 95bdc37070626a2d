"""The link by which a person sets a password, and the mail that carries it."""

import logging
from smtplib import SMTPRecipientsRefused, SMTPResponseException
from typing import NamedTuple

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.http import HttpRequest
from django.urls import reverse
from django.utils import translation
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from goosemgmt.accounts import audit
from goosemgmt.accounts.models import Event, User
from goosemgmt.core.spreadsheets.strings import tidy

logger = logging.getLogger(__name__)


class LinkOutcome(NamedTuple):
    link: str | None
    """The link, for an administrator to pass on. None if a mail server took it."""
    mail_error: str
    """Why the mail server did not take the link. Blank if it did, or if none was tried."""


def send_password_link(request: HttpRequest, user: User) -> LinkOutcome:
    """Make a link that works once, for `PASSWORD_RESET_TIMEOUT`, and try to mail it."""
    key = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    link, error = absolute_url(request, reverse("set-password", args=key)), ""
    if can_mail := settings.SENDS_MAIL and user.email:
        with translation.override(user.language):
            error = _send_link(user, link)
    by = request.user if isinstance(request.user, User) else None
    facts: audit.EventFacts = {"mail_error": error} if error else {}
    audit.record(Event.Kind.PASSWORD_LINK, user, by, **facts)
    return LinkOutcome(None if can_mail and not error else link, error)


def absolute_url(request: HttpRequest, path: str) -> str:
    """Return a path's full URL. If the site's address is set, no Host header can redirect it."""
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


def _send_link(user: User, link: str) -> str:
    """Mail the link, and return why that failed, or ""."""
    if user.has_usable_password():
        subject = _("Choose a new goosemgmt password")
        opening = _("A new password was asked for. If you do not want one, ignore this message.")
    else:
        subject = _("Your goosemgmt account")
        opening = _("You have an account on goosemgmt, for managing the harvest of geese.")
    body = _(
        "Hello %(name)s,\n\n%(opening)s\n\nChoose your password here, within three days:\n%(link)s"
        "\n\nThen sign in as %(email)s.\n"
    ) % {"name": user, "opening": opening, "link": link, "email": user.email}
    try:
        send_mail(subject, body, None, [user.email])
    except (OSError, ValueError) as error:
        logger.error("Mail to user %s could not be sent: %s", user.pk, describe_error(error))
        return describe_error(error)
    return ""


def _reply(error: Exception) -> tuple[int, bytes | str]:
    if isinstance(error, SMTPRecipientsRefused):  # each of our messages has one recipient
        return next(iter(error.recipients.values()))
    if isinstance(error, SMTPResponseException):
        return error.smtp_code, error.smtp_error
    return 0, str(error) or type(error).__name__


def reply_code(error: Exception) -> int:
    """Return the SMTP code, such as 550, behind a failure to send; 0 if the server gave none."""
    return _reply(error)[0]


def describe_error(error: Exception) -> str:
    """Describe a failure to send in one line: the server's code and words, or the system's."""
    code, reply = _reply(error)
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
    return tidy(f"{code or ''} {text}")[:1000]
