from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.assessments import records
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.public import as_json


class AssessmentSerializer(serializers.BaseSerializer[Assessment]):
    def to_representation(self, instance: Assessment) -> dict[str, Any]:
        return as_json(records.read(instance))


class FilterSerializer(serializers.Serializer[Any]):
    population = serializers.SlugField(required=False, source="population__slug")
    season = serializers.IntegerField(required=False, min_value=0, max_value=9999)


class AssessmentViewSet(viewsets.ReadOnlyModelViewSet[Assessment]):
    queryset = Assessment.objects.all()
    serializer_class = AssessmentSerializer
    lookup_value_regex = r"\d+"

    def get_queryset(self) -> QuerySet[Assessment]:
        wanted = FilterSerializer(data=self.request.query_params)
        wanted.is_valid(raise_exception=True)
        return Assessment.objects.filter(**wanted.validated_data)

    @action(detail=True)
    def inputs(self, request: Request, pk: str) -> Response:
        """Everything that the assessment was computed from."""
        row = self.get_object()
        names = ("format_version", "season", "inputs_hash", "code_version", "settings", "inputs")
        return Response({name: getattr(row, name) for name in names})
