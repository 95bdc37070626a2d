"""The home page, as JSON."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.accounts.views import current_user
from goosemgmt.core.api import ApiView
from goosemgmt.decisions.status import population_statuses, with_change_stamp
from goosemgmt.populations.access import visible_to


class OverdueDataSerializer(serializers.Serializer[Any]):
    agency = serializers.CharField()
    season = serializers.IntegerField()
    data = serializers.ListField(  # type: ignore[assignment]
        child=serializers.CharField(), help_text="The name of each missing value."
    )


class UserTaskSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="enter, assess, forward, review, decide or sent_back")
    text = serializers.CharField()
    link = serializers.CharField(help_text="The path of the page on which to do it.")


class PopulationStatusSerializer(serializers.Serializer[Any]):
    population = serializers.CharField(source="access.population.slug")
    assessment = serializers.IntegerField(source="summary.assessment", allow_null=True)
    advice = serializers.CharField(source="summary.advice", allow_null=True)
    outdated = serializers.BooleanField(source="summary.outdated")
    decision = serializers.IntegerField(source="summary.decision", allow_null=True)
    owed = OverdueDataSerializer(source="summary.owed", many=True)
    tasks = UserTaskSerializer(many=True)


class HomeSerializer(serializers.Serializer[Any]):
    populations = PopulationStatusSerializer(many=True)


class HomeView(ApiView):
    @extend_schema(responses=HomeSerializer, tags=["decisions"])
    def get(self, request: Request) -> Response:
        """Each of your populations: its advice, the data `owed`, and the `tasks` that await you."""
        user = current_user(request)
        statuses = population_statuses(user, with_change_stamp(visible_to(user)))
        return Response(HomeSerializer({"populations": statuses}).data)
