from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.core.management import CommandError
from django.db import transaction
from django.utils.translation import gettext as _

from goosemgmt.accounts import audit
from goosemgmt.accounts.models import User
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import PLACEHOLDER_PREFIX, Population, Role


@contextmanager
def locked(population: Population) -> Iterator[None]:
    """Open a transaction that holds the population's lock, and refresh the population.

    Every writer takes the lock, so the tables that are read within the block agree.
    """
    with transaction.atomic():
        population.refresh_from_db(from_queryset=Population.objects.select_for_update())
        yield


def population_for_command(slug: str) -> Population:
    """Return the population with this slug, or raise `CommandError` listing those that exist."""
    populations = Population.objects.exclude(slug__startswith=PLACEHOLDER_PREFIX)
    if population := populations.filter(slug=slug).first():
        return population
    known = ", ".join(populations.values_list("slug", flat=True))
    hint = f"Choose from: {known}." if known else "Load one with 'load FOLDER', or run 'demo'."
    raise CommandError(f"There is no population '{slug}'. {hint}")


def set_role(access: Access, user: User, role: Role | None) -> None:
    """Give a user a role in the population, or with None remove them. It needs a manager."""
    access.require(Role.MANAGER)
    if user == access.user and not user.is_superuser and role != Role.MANAGER:
        raise ValidationError(_("Only another manager can take away your own role."))
    with locked(access.population):
        membership = access.population.memberships.filter(user=user)
        old = membership.values_list("role", flat=True).first()
        audit.record_role_change(user, access.population.slug, old, role, by=access.user)
        if role is None:
            membership.delete()
        else:
            access.population.memberships.update_or_create(user=user, defaults={"role": role})
