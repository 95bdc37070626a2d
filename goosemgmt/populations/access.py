"""The one rule for who may see and change what. Pages, the API and downloads all ask it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from goosemgmt.accounts.models import User
from goosemgmt.accounts.views import current_user
from goosemgmt.populations.models import PLACEHOLDER_PREFIX, Population, Role

View = Callable[..., HttpResponse]

_RANKS = {role: rank for rank, role in enumerate(Role)}


@dataclass(frozen=True)
class Access:
    """One person's role in one population. With no user, it is the server's own operator."""

    population: Population
    user: User | None = None
    role: Role = Role.MANAGER

    def has(self, role: Role) -> bool:
        """Return whether the person has this role or a higher one."""
        return _RANKS[self.role] >= _RANKS[role]

    def require(self, role: Role) -> None:
        """Raise `PermissionDenied` unless the person has this role or a higher one."""
        if not self.has(role):
            raise PermissionDenied(
                _("This needs the role “%(needed)s” in this population, and yours is “%(held)s”.")
                % {"needed": role.label, "held": self.role.label}
            )

    @property
    def contributes(self) -> bool:
        return self.has(Role.CONTRIBUTOR)

    @property
    def analyses(self) -> bool:
        return self.has(Role.ANALYST)

    @property
    def manages(self) -> bool:
        return self.has(Role.MANAGER)

    def may_change_data_of(self, agency: str | None) -> bool:
        """Return whether the person may change the data of a survey or hunt that `agency` runs.

        Data that belong to no agency are the analysts'.
        """
        own = self.user and self.user.agency and self.user.agency.name
        return self.analyses or (self.contributes and agency is not None and agency == own)

    def may_handle_files_of(self, user: User | None) -> bool:
        """Return whether the person may see and act on the files that `user` uploaded.

        A file can hold more than was imported from it, so it is not shown to everyone.
        """
        return self.analyses or (self.contributes and user == self.user)


def visible_to(user: User) -> QuerySet[Population]:
    """Return the populations that the user may see, with this request's token if it has one."""
    populations = Population.objects.exclude(slug__startswith=PLACEHOLDER_PREFIX)
    if user.confined_to is not None:
        populations = populations.filter(pk=user.confined_to)
    return populations if user.is_superuser else populations.filter(memberships__user=user)


def get_access(request: HttpRequest, slug: str, role: Role = Role.VIEWER) -> Access:
    """Return the signed-in user's access to a population, in which they need at least `role`.

    Raises `Http404` for an outsider, who thus cannot tell that it exists, and `PermissionDenied`
    for a member with a lower role.
    """
    user = current_user(request)
    population = get_object_or_404(visible_to(user), slug=slug)
    user_role = Role.MANAGER if user.is_superuser else population.memberships.get(user=user).role
    access = Access(population, user, Role(user_role))
    access.require(role)
    return access


def get_accesses(user: User, populations: Iterable[Population]) -> list[Access]:
    """Return the user's access to each population, in one query. All must be `visible_to` them."""
    roles = dict(user.memberships.values_list("population", "role"))
    return [
        Access(p, user, Role.MANAGER if user.is_superuser else Role(roles[p.pk]))
        for p in populations
    ]


def role_required(role: Role) -> Callable[[View], View]:
    """Make a view require a role, and give it the user's `Access` in place of the slug."""

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, slug: str, **arguments: Any) -> HttpResponse:
            return view(request, get_access(request, slug, role), **arguments)

        return guarded

    return guard


def may_create(user: User) -> bool:
    """Return whether the user may set up a new population."""
    if user.confined_to is not None:
        return False
    analyst_roles = user.memberships.filter(role__in=[Role.ANALYST, Role.MANAGER])
    return user.is_superuser or user.creates_populations or analyst_roles.exists()


def require_creator(user: User) -> None:
    """Raise `PermissionDenied` unless the user may set up a new population."""
    if not may_create(user):
        raise PermissionDenied(_("Only an analyst or an administrator can set up a population."))
