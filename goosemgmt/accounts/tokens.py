"""API tokens: making and revoking one, knowing its user, and holding it to its scope."""

import hashlib
import secrets
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from goosemgmt.accounts import audit
from goosemgmt.accounts.models import Event, Token, User

# These routes take their inputs by POST, but store nothing.
_READ_ONLY_POSTS = ("api:ask", "api:what-if", "api:allocation")


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def issue_token(user: User, name: str, **scope: Any) -> str:
    """Create a token, and return its secret. `scope` sets `writes`, `population` or `last_day`."""
    secret = f"goose_{secrets.token_urlsafe(32)}"
    token = user.tokens.create(name=name, digest=_digest(secret), **scope)
    _log(Event.Kind.TOKEN_MADE, token, user)
    return secret


@transaction.atomic
def revoke_token(token: Token, by: User) -> None:
    _log(Event.Kind.TOKEN_REVOKED, token, by)
    token.delete()


def _log(kind: Event.Kind, token: Token, by: User) -> None:
    audit.record(
        kind,
        token.user,
        by,
        token=token.name,
        writes=token.writes,
        population=token.population.slug if token.population else None,
        last_day=token.last_day.isoformat() if token.last_day else None,
    )


class BearerAuthentication(TokenAuthentication):
    """Authenticates by our hashed tokens. DRF's own are stored in clear, and are one to a user."""

    keyword = "Bearer"

    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        """Authenticate, and apply the token's scope where no view's permissions can skip it."""
        user_and_token = super().authenticate(request)
        route = request.resolver_match and request.resolver_match.view_name
        if user_and_token and not (
            user_and_token[1].writes or request.method in SAFE_METHODS or route in _READ_ONLY_POSTS
        ):
            raise PermissionDenied(_("This token may only read."))
        return user_and_token

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        tokens = Token.objects.filter(digest=_digest(key), user__is_active=True)
        token = tokens.select_related("user__agency").first()
        if token is None:
            raise AuthenticationFailed(_("This token is unknown, or has been revoked."))
        if token.expired:
            raise AuthenticationFailed(
                _("This token has expired. Make one on your account’s page.")
            )
        if token.used_on != (today := timezone.localdate()):
            tokens.update(used_on=today)
        token.user.confined_to = token.population_id
        return token.user, token
