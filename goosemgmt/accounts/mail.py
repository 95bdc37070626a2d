"""The link by which a person sets a password, and the mail that carries it."""

import logging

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

logger = logging.getLogger(__name__)


def password_link(request: HttpRequest, user: User) -> str:
    """It works once, and for `PASSWORD_RESET_TIMEOUT`."""
    key = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    by = request.user if isinstance(request.user, User) else None
    audit.record(Event.Kind.PASSWORD_LINK, user, by)
    return absolute(request, reverse("set-password", args=key))


def absolute(request: HttpRequest, path: str) -> str:
    """Where the site's address is set, a request's Host header cannot send a link elsewhere."""
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


def send_link(user: User, link: str) -> bool:
    """Whether a mail server took it."""
    if not (settings.SENDS_MAIL and user.email):
        return False
    with translation.override(user.language):
        return _send_link(user, link)


def _send_link(user: User, link: str) -> bool:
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
    except OSError as error:
        logger.error("Mail to user %s could not be sent: %s", user.pk, error)
        return False
    return True
