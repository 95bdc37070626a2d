"""The pages of accounts, and the two functions that other views share."""

from typing import cast

from django.contrib.auth import login
from django.http import HttpRequest

from goosemgmt.accounts import audit, languages, throttling
from goosemgmt.accounts.models import Event, User


def current_user(request: HttpRequest) -> User:
    """Return the signed-in user. The middleware and DRF have turned anyone else away."""
    return cast(User, request.user)


def complete_sign_in(request: HttpRequest, user: User, way: str) -> None:
    """Start the user's session, and log it. `way` is "password", "link" or "single_sign_on".

    Every way of signing in ends here. Being rare, it is also when stale rows are cleared.
    """
    languages.settle_at_sign_in(request, user)
    login(request, user)
    audit.record(Event.Kind.SIGNED_IN, user, user, way=way)
    request.session.clear_expired()
    throttling.delete_full_buckets()
    audit.delete_old_refusals()
