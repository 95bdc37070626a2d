"""Writing the audit log. Its facts are codes and names as they then were, and never a secret."""

from datetime import timedelta
from typing import Any

from django.utils import timezone

from goosemgmt.accounts import client_ip
from goosemgmt.accounts.models import Event, User


def record(kind: Event.Kind, user: User | None, by: User | None, **facts: Any) -> None:
    Event.objects.create(kind=kind, user=user, by=by, address=client_ip.address(), facts=facts)


def _standing(user: User) -> dict[str, Any]:
    """All that decides what an account may do, and who can sign in to it."""
    return {
        "email": user.email,
        "agency": user.agency.name if user.agency else "",
        "creates_populations": user.creates_populations,
        "is_administrator": user.is_superuser,
        "is_active": user.is_active,
    }


def record_account_change(user: User, before: User | None, by: User | None) -> None:
    old, new = _standing(before or User()), _standing(user)
    changes = {name: [old[name], new[name]] for name in new if old[name] != new[name]}
    if changes or not before:
        kind = Event.Kind.ACCOUNT_CHANGED if before else Event.Kind.ACCOUNT_MADE
        record(kind, user, by, changes=changes)


def record_role_change(
    user: User, population: str, old: str | None, new: str | None, by: User | None
) -> None:
    """`population` is its slug."""
    if old != new:
        record(Event.Kind.ROLE_CHANGED, user, by, population=population, role=[old, new])


def has_signed_in_from_here(user: User) -> bool:
    return user.events.filter(kind=Event.Kind.SIGNED_IN, address=client_ip.address()).exists()


def delete_old_refusals() -> None:
    """Anyone on the network can add these. Everything else is kept for good."""
    Event.objects.filter(kind=Event.Kind.REFUSED, at__lt=timezone.now() - timedelta(365)).delete()
