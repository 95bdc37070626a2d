import secrets
from typing import Any

from django.core import signing
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from goosemgmt.accounts import audit
from goosemgmt.accounts.models import Agency, Event, User
from goosemgmt.accounts.tokens import revoke_token
from goosemgmt.core.spreadsheets.strings import fold_name, tidy

_WELCOME = signing.TimestampSigner(salt="welcome")
_WELCOME_SECONDS = 24 * 3600


def require_administrator(user: User) -> None:
    """Raise `PermissionDenied` unless the user may act on the whole site."""
    if not user.administers:
        raise PermissionDenied(_("Only an administrator can do this."))


def get_or_create_agency(name: str) -> Agency:
    """Return the agency of this name, whatever its letter case and accents, or create it."""
    return similar_agency(name) or Agency.objects.get_or_create(name=tidy(name))[0]


def similar_agency(name: str) -> Agency | None:
    """Return the agency whose name differs from this at most in case, accents and spacing."""
    return next(
        (a for a in Agency.objects.all() if fold_name(a.name) == fold_name(tidy(name))), None
    )


def save_agency(agency: Agency) -> None:
    """Add or rename an agency. Raises `ValidationError` if another has a similar name."""
    if similar_agency(agency.name) not in (None, agency):
        raise ValidationError({"name": _("There is an agency of this name already.")})
    agency.name = tidy(agency.name)
    agency.full_clean()
    agency.save()


@transaction.atomic
def save_user(user: User, by: User) -> None:
    """Add or change an account. A new one has no password until its owner sets one.

    Raises `PermissionDenied` unless `by` is an administrator, and `ValidationError` for bad fields.
    """
    require_administrator(by)
    if user.pk == by.pk and not (user.is_active and user.is_superuser):
        raise ValidationError(_("Only another administrator can take away your own access."))
    if user.pk is None or (
        User.objects.filter(pk=user.pk, username__iexact=F("email")).exists() and user.email
    ):
        user.username = user.email.lower()
    if user.pk is None or not user.is_active:
        user.set_unusable_password()  # which also ends its sessions and links
    if user.email and User.objects.exclude(pk=user.pk).filter(email__iexact=user.email).exists():
        raise ValidationError({"email": _("Someone has this e-mail address already.")})
    try:
        user.full_clean()
    except ValidationError as error:  # the username is the address, and no form has a field for it
        raise ValidationError({"email": error.messages}) from error
    before = User.objects.filter(pk=user.pk).first()
    user.save()
    audit.record_account_change(user, before, by)
    if not user.is_active or (before and before.email.lower() != user.email.lower()):
        user.identities.all().delete()
    if not user.is_active:
        for token in user.tokens.all():
            revoke_token(token, by)


@transaction.atomic
def issue_password(username: str, **fields: Any) -> str:
    """Give the user, who is made if need be, a random password, and return it. It is not kept."""
    password = secrets.token_urlsafe(12)
    user = User.objects.filter(username=username).first() or User(username=username, **fields)
    user.set_password(password)
    user.full_clean()
    is_new = user.pk is None
    user.save()
    if is_new:
        audit.record_account_change(user, None, by=None)
    audit.record(Event.Kind.PASSWORD_SET, user, by=None)
    return password


def has_administrator() -> bool:
    return User.objects.filter(is_superuser=True, is_active=True).exists()


def welcome_key() -> str:
    """Return a key with which whoever started the server can make the first administrator."""
    return _WELCOME.sign("first")


def is_valid_welcome_key(key: str) -> bool:
    """Return whether the key is genuine and under a day old, and no administrator exists yet."""
    try:
        _WELCOME.unsign(key, max_age=_WELCOME_SECONDS)
    except signing.BadSignature:
        return False
    return not has_administrator()
