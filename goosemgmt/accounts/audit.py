"""Writing the audit log. Its facts are codes and names as they then were, and never a secret."""

from datetime import timedelta
from typing import Any, TypedDict, Unpack

from django.utils import timezone

from goosemgmt.accounts import client_ip
from goosemgmt.accounts.models import Event, User


class EventFacts(TypedDict, total=False):
    """The details of an event. Which of them it has depends on its kind."""

    way: str  # how the person signed in, or tried to
    why: str  # why a sign-in was refused
    email: str  # the address that a provider of single sign-on gave
    mail_error: str  # why a password link could not be mailed
    changes: dict[str, list[str | bool]]  # each field's old and new value
    population: str | None  # the slug of a role's or a token's population
    role: list[str | None]  # the old and the new
    token: str  # a token's name; `writes` and `last_day` are its scope
    writes: bool
    last_day: str | None


def record(
    kind: Event.Kind, user: User | None, by: User | None, **facts: Unpack[EventFacts]
) -> None:
    """Add an event about `user`'s account, done by `by`, with the request's IP address."""
    Event.objects.create(kind=kind, user=user, by=by, address=client_ip.address(), facts=facts)


def _audited_fields(user: User) -> dict[str, Any]:
    """Return the fields that decide what an account may do, and who can sign in to it."""
    return {
        "email": user.email,
        "agency": user.agency.name if user.agency else "",
        "creates_populations": user.creates_populations,
        "is_administrator": user.is_superuser,
        "is_active": user.is_active,
    }


def record_account_change(user: User, before: User | None, by: User | None) -> None:
    """Log a new account, if `before` is None, or else any change to its audited fields."""
    old, new = _audited_fields(before or User()), _audited_fields(user)
    changes = {name: [old[name], new[name]] for name in new if old[name] != new[name]}
    if changes or not before:
        kind = Event.Kind.ACCOUNT_CHANGED if before else Event.Kind.ACCOUNT_MADE
        record(kind, user, by, changes=changes)


def record_role_change(
    user: User, population: str, old: str | None, new: str | None, by: User | None
) -> None:
    """Log a change of role, if there is one. `population` is a slug, and None means no role."""
    if old != new:
        record(Event.Kind.ROLE_CHANGED, user, by, population=population, role=[old, new])


def has_signed_in_from_here(user: User) -> bool:
    """Return whether the user has ever signed in from this request's IP address."""
    return user.events.filter(kind=Event.Kind.SIGNED_IN, address=client_ip.address()).exists()


def delete_old_refusals() -> None:
    """Delete refused sign-ins over a year old, since anyone can add them. Other events stay."""
    Event.objects.filter(kind=Event.Kind.REFUSED, at__lt=timezone.now() - timedelta(365)).delete()
