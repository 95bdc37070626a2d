"""What the routes under one population share, and its members."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from rest_framework import generics, serializers
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.accounts.models import User
from goosemgmt.core.api import ApiView
from goosemgmt.populations.access import Access, get_access
from goosemgmt.populations.models import Membership, Role
from goosemgmt.populations.services import set_role


class PopulationView(ApiView):
    reading_role = Role.VIEWER
    writing_role = Role.ANALYST
    access: Access

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        role = self.reading_role if request.method in SAFE_METHODS else self.writing_role
        self.access = get_access(request, self.kwargs["slug"], role)


class RoleSerializer(serializers.Serializer[Any]):
    role = serializers.ChoiceField(Role.choices)


class MemberSerializer(RoleSerializer):
    username = serializers.CharField(source="user.username")
    name = serializers.CharField(source="user.name")
    agency = serializers.CharField(source="user.agency", allow_null=True)


class Members(PopulationView, generics.ListAPIView[Membership]):
    serializer_class = MemberSerializer

    def get_queryset(self) -> QuerySet[Membership]:
        return self.access.population.memberships.select_related("user__agency")


class Member(PopulationView):
    serializer_class = RoleSerializer
    writing_role = Role.MANAGER

    def put(self, request: Request, slug: str, username: str) -> Response:
        """Give a person a role."""
        values = self.validate_input(RoleSerializer, request.data)
        set_role(self.access, self._user(username), Role(values["role"]))
        return Response(values)

    def delete(self, request: Request, slug: str, username: str) -> Response:
        """Take a person out of the population."""
        set_role(self.access, self._user(username), None)
        return Response(status=204)

    def _user(self, username: str) -> User:
        if "\0" in username:  # which PostgreSQL cannot even look for
            raise Http404
        return get_object_or_404(User, username__iexact=username)
