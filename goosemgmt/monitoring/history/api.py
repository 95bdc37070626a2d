"""API routes that list changes and versions, undo a change, and restore a version."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from pydantic import BaseModel, Field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.core.api import stored_json_field
from goosemgmt.monitoring import corrections
from goosemgmt.monitoring.api import (
    AnyRowField,
    EditOutcomeSerializer,
    outcome_as_json,
    row_as_json,
)
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.monitoring.history import services
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.setups.sections import AnySection
from goosemgmt.monitoring.tables import TABLES
from goosemgmt.monitoring.values import Version
from goosemgmt.populations.api import PopulationView
from goosemgmt.populations.models import Role

_TAGS = ["history"]


class SetupPieceChange(BaseModel):
    """One piece of a set-up, such as a survey, before and after a change."""

    section: str
    key: str = Field(description="Which one of a list; empty if the section is not a list.")
    before: AnySection | None = Field(description="Null if the change added it.")
    after: AnySection | None = Field(description="Null if the change removed it.")


class ChangeSerializer(serializers.ModelSerializer[Edit]):
    setup_changes = serializers.ListField(child=stored_json_field(SetupPieceChange))

    class Meta:
        model = Edit
        fields = [
            *("id", "author", "created_at", "via", "reason", "undoes"),
            *("added", "changed", "removed", "setup_changes"),
        ]


class ChangeFilterSerializer(serializers.Serializer[Any]):
    via = serializers.ChoiceField(Edit.Via.values, required=False)
    since = serializers.DateField(required=False, source="created_at__date__gte")


class VersionSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    change = serializers.IntegerField()
    table = serializers.CharField()
    current = serializers.BooleanField()
    before = AnyRowField(help_text="A row of the table. Its value is null if unknown.")
    after = AnyRowField()


class VersionFilterSerializer(serializers.Serializer[Any]):
    change = serializers.IntegerField(required=False, min_value=0, max_value=2**62, source="edit")
    table = serializers.ChoiceField(list(TABLES), required=False)
    source = serializers.CharField(required=False)  # type: ignore[assignment]
    season = serializers.IntegerField(required=False, min_value=0, max_value=9999)


class ReasonSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(default="", allow_blank=True)


class RestoreSerializer(ReasonSerializer):
    version = serializers.IntegerField(default=None, help_text="The current one, as you read it.")


class UndoOutcomeSerializer(EditOutcomeSerializer):
    kept = serializers.ListField(
        child=serializers.CharField(), help_text="What has been changed again since."
    )


class ChangeListView(PopulationView):
    @extend_schema(
        parameters=[ChangeFilterSerializer],
        responses=ChangeSerializer(many=True),
        tags=_TAGS,
        operation_id="changes_list",
    )
    def get(self, request: Request, slug: str) -> Response:
        """Every save, import and load, the newest first."""
        filters = self.validate_input(ChangeFilterSerializer, self.filters)
        page = self.paginate_queryset(self.access.population.edits.filter(**filters))
        return self.get_paginated_response(ChangeSerializer(page, many=True).data)


class ChangeDetailView(PopulationView):
    @extend_schema(responses=ChangeSerializer, tags=_TAGS)
    def get(self, request: Request, slug: str, pk: int) -> Response:
        edit = get_object_or_404(self.access.population.edits, pk=pk)
        return Response(ChangeSerializer(edit).data)


class UndoView(PopulationView):
    writing_role = Role.CONTRIBUTOR

    @extend_schema(request=ReasonSerializer, responses=UndoOutcomeSerializer, tags=_TAGS)
    def post(self, request: Request, slug: str, pk: int) -> Response:
        edit = get_object_or_404(self.access.population.edits, pk=pk)
        reason = self.validate_input(ReasonSerializer, request.data)["reason"]
        undone = services.undo(self.access, edit, reason)
        return Response(outcome_as_json(undone.plan, undone.edit) | {"kept": undone.kept})


class VersionListView(PopulationView):
    @extend_schema(
        parameters=[VersionFilterSerializer], responses=VersionSerializer(many=True), tags=_TAGS
    )
    def get(self, request: Request, slug: str) -> Response:
        """Every value that was ever written, with the one that it replaced, the newest first."""
        population = self.access.population
        rows = population.data.filter(**self.validate_input(VersionFilterSerializer, self.filters))
        page = self.paginate_queryset(rows.select_related("replaces").order_by("-pk")) or []
        catalogue = catalogue_of(population)
        return self.get_paginated_response(
            [
                {
                    "id": datum.pk,
                    "change": datum.edit_id,
                    "table": datum.table,
                    "current": datum.current,
                    "before": row_as_json(
                        datum.key, Version(datum.replaces_id or 0, datum.before), catalogue
                    ),
                    "after": row_as_json(datum.key, Version(datum.pk, datum.entry), catalogue),
                }
                for datum in page
            ]
        )


class RestoreView(PopulationView):
    writing_role = Role.CONTRIBUTOR

    @extend_schema(request=RestoreSerializer, responses=EditOutcomeSerializer, tags=_TAGS)
    def post(self, request: Request, slug: str, pk: int) -> Response:
        """Make this version the current one again."""
        data = self.access.population.data
        datum = get_object_or_404(data, pk=pk)
        body = self.validate_input(RestoreSerializer, request.data)
        plan = corrections.restore(self.access, datum, body["version"], body["reason"])
        current = data.of(datum.key.series).get(season=datum.season, current=True)
        return Response(outcome_as_json(plan, current.edit if plan.changes else None))
