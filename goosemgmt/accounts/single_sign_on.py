"""Signing in through an OpenID Connect provider. It admits invited people, and makes no account."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from goosemgmt.accounts.audit import EventFacts
from goosemgmt.accounts.models import Identity, User
from goosemgmt.core.spreadsheets.strings import tidy

logger = logging.getLogger(__name__)

_VERIFIED_CLAIMS = ("email_verified", "xms_edov")  # the standard's claim, and Microsoft Entra's


class SignOnRefused(Exception):
    """The sign-on failed. `why` is a key of `text.SIGN_ON_REFUSALS`; `facts` are for the log."""

    def __init__(self, why: str, user: User | None = None, *, email: str | None = None) -> None:
        self.why, self.user = why, user
        self.facts: EventFacts = {"way": "single_sign_on", "why": why}
        if email is not None:
            self.facts["email"] = email


def _provider() -> Any:
    """Return a new Authlib client, since the provider can change its keys and its addresses."""
    from authlib.integrations.django_client import OAuth  # here, so that commands start without it

    config = settings.SINGLE_SIGN_ON
    provider = OAuth().register(
        "provider",
        client_id=config["client_id"],
        client_secret=config["client_secret"],
        server_metadata_url=config["issuer"].rstrip("/") + "/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid email",
            "code_challenge_method": "S256",
            "default_timeout": 10,
        },
    )
    issuer = provider.load_server_metadata()["issuer"]
    if issuer.rstrip("/") != config["issuer"].rstrip("/"):
        raise ValueError(
            f"the provider calls itself {issuer}, which GOOSEMGMT_OIDC_ISSUER does not"
        )
    return provider


def redirect_to_provider(request: HttpRequest, callback: str) -> HttpResponse:
    """Send the browser to the provider, who returns it to `callback`. Raises `SignOnRefused`."""
    with _refusing_on_error("The provider of single sign-on cannot be used"):
        response: HttpResponse = _provider().authorize_redirect(request, callback)
    return response


def authenticate(request: HttpRequest) -> User:
    """Return the user whom the provider's callback vouches for. Raises `SignOnRefused`."""
    return _find_user(_claims(request))


def _claims(request: HttpRequest) -> dict[str, Any]:
    """Return the ID token's claims, completed from the userinfo endpoint if need be.

    Authlib checks the state, and the token's signature, issuer, audience, age and nonce.
    """
    with _refusing_on_error():
        provider = _provider()
        required = {
            "iss": {"essential": True, "values": [provider.server_metadata["issuer"]]},
            "aud": {"essential": True, "values": [provider.client_id]},
        }
        token = provider.authorize_access_token(request, claims_options=required)
        # Without an ID token, "userinfo" would be whatever the provider's answer held, unchecked.
        claims = dict(token["id_token"] and token["userinfo"])
    if (_email(claims) and _verified_flags(claims)) or _identity(claims):
        return claims
    with _refusing_on_error():
        has_userinfo = "userinfo_endpoint" in provider.server_metadata
        return _with_userinfo(claims, provider.userinfo(token=token) if has_userinfo else {})


@contextmanager
def _refusing_on_error(
    message: str = "The answer of the provider of single sign-on was refused",
) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # a provider fails in too many ways to list
        logger.error("%s: %r", message, error)
        raise SignOnRefused("provider") from error


def _with_userinfo(claims: dict[str, Any], userinfo: Mapping[str, Any]) -> dict[str, Any]:
    """Complete an ID token that lacks the address, or as Okta's does, whether it is verified.

    The userinfo answer is not signed. It counts only if it is of the same person and address,
    and it cannot overrule a token that says "unverified".
    """
    if (
        userinfo.get("sub") != claims["sub"]
        or _email(claims).lower() not in ("", _email(userinfo).lower())
        or not all(_verified_flags(claims))
    ):
        return claims
    return claims | {name: userinfo.get(name) for name in ("email", *_VERIFIED_CLAIMS)}


def _email(claims: Mapping[str, Any]) -> str:
    return tidy(str(claims.get("email") or ""))[:254]


def _verified_flags(claims: Mapping[str, Any]) -> list[bool]:
    """Whether the address is verified, by each claim that says. Some providers send it as text."""
    stated = (claims[name] for name in _VERIFIED_CLAIMS if claims.get(name) is not None)
    return [str(value).lower() in ("true", "1") for value in stated]


def _identity(claims: Mapping[str, Any]) -> Identity | None:
    return Identity.objects.filter(issuer=claims["iss"], subject=str(claims["sub"])).first()


def _find_user(claims: Mapping[str, Any]) -> User:
    """Find the user by a verified address the first time, and by the provider's id after that."""
    issuer, subject, email = claims["iss"], str(claims["sub"]), _email(claims)
    if identity := _identity(claims):
        user = identity.user
    else:
        if not email or set(_verified_flags(claims)) != {True}:
            raise SignOnRefused("unverified", email=email)
        # A database may take a dotless i for an i, and so a stranger's address for a member's.
        alike = User.objects.filter(email__iexact=email)
        if not (same := [user for user in alike if user.email.lower() == email.lower()]):
            raise SignOnRefused("unknown", email=email)
        user = same[0]
    if not user.is_active:
        raise SignOnRefused("deactivated", user)
    linked = user.identities.get_or_create(issuer=issuer, defaults={"subject": subject})[0]
    if linked.subject != subject:
        raise SignOnRefused("other_identity", user)
    return user
