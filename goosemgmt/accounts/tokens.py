"""API tokens: making one, and knowing its user."""

import hashlib
import secrets

from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from goosemgmt.accounts.models import Token, User


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def issue_token(user: User, name: str) -> str:
    secret = f"goose_{secrets.token_urlsafe(32)}"
    user.tokens.create(name=name, digest=_digest(secret))
    return secret


class BearerAuthentication(TokenAuthentication):
    """DRF's own tokens are stored in clear, and a user can have only one."""

    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        tokens = Token.objects.filter(digest=_digest(key), user__is_active=True)
        token = tokens.select_related("user__agency").first()
        if token is None:
            raise AuthenticationFailed(_("This token is unknown, or has been revoked."))
        if token.used_on != (today := timezone.localdate()):
            tokens.update(used_on=today)
        return token.user, token
