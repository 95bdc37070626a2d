"""The API of assessments: reading them, queueing one, and settling a doubtful count."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.accounts.views import current_user
from goosemgmt.assessments import records, services
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.schemas import AssessmentSchema, Schema, assessment_json
from goosemgmt.assessments.views import get_assessment_or_404
from goosemgmt.core.api import ApiView
from goosemgmt.jobs.api import JobSerializer
from goosemgmt.jobs.services import enqueue
from goosemgmt.monitoring import corrections
from goosemgmt.monitoring.models import Edit
from goosemgmt.populations.access import Access, visible_to
from goosemgmt.populations.api import PopulationView
from goosemgmt.populations.constraints import FIRST_YEAR, LAST_YEAR, MAX_BIRDS
from goosemgmt.populations.models import Role
from modelling import Inputs, Settings


class AssessmentView(ApiView):
    """The base of the routes under one assessment. It checks the role, and sets `record`."""

    writing_role = Role.VIEWER
    access: Access
    record: records.Record

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        role = Role.VIEWER if request.method in SAFE_METHODS else self.writing_role
        self.access, self.record = get_assessment_or_404(request, self.kwargs["pk"], role)


class AssessmentFilterSerializer(serializers.Serializer[Any]):
    population = serializers.SlugField(required=False, source="population__slug")
    season = serializers.IntegerField(required=False, min_value=0, max_value=9999)


class Advice(AssessmentSchema):
    """An assessment and its advice: the JSON of `goosemgmt assess --json`, and `outdated`."""

    outdated: bool
    """Whether its data have changed since."""


class StoredInputs(Schema):
    """An assessment's inputs, exactly as stored. Times are seasons."""

    format_version: int
    season: int
    inputs_hash: str
    """SHA-256 of `inputs` as JSON, with sorted keys and no spaces."""
    code_version: str
    settings: Settings
    inputs: Inputs


def _visible_assessments(request: Request) -> QuerySet[Assessment]:
    return Assessment.objects.filter(population__in=visible_to(current_user(request)))


def _advice_json(rows: Iterable[Assessment]) -> list[dict[str, Any]]:
    current_inputs = cache(services.current_inputs)
    return [
        assessment_json(record)
        | {"outdated": services.is_outdated(record, current_inputs(record.row.population_id))}
        for record in map(records.read, rows)
    ]


class AssessmentList(ListModelMixin, ApiView):  # by the mixin, the schema shows a paginated list
    @extend_schema(
        parameters=[AssessmentFilterSerializer], responses=Advice, operation_id="assessments_list"
    )
    def get(self, request: Request) -> Response:
        """The assessments that you may see: the latest season first, and then the newest."""
        filters = self.validate_input(AssessmentFilterSerializer, self.filters)
        page = self.paginate_queryset(_visible_assessments(request).filter(**filters))
        return self.get_paginated_response(_advice_json(page or []))


class AssessmentDetail(ApiView):
    @extend_schema(responses=Advice)
    def get(self, request: Request, pk: int) -> Response:
        """One assessment. Its quota is `recommendation.quota`."""
        return Response(_advice_json([get_object_or_404(_visible_assessments(request), pk=pk)])[0])


class AssessmentInputs(ApiView):
    @extend_schema(responses=StoredInputs)
    def get(self, request: Request, pk: int) -> Response:
        """Everything that the assessment was computed from."""
        row = get_object_or_404(_visible_assessments(request), pk=pk)
        # Not through the model, which would add defaults to an older format and spoil its hash.
        return Response({name: getattr(row, name) for name in StoredInputs.model_fields})


def _queue_assessment(access: Access) -> Response:
    job = enqueue(access.population, services.JOB_KIND, user=access.user)
    return Response(JobSerializer(job).data, 202)


class QueueAssessment(PopulationView):
    @extend_schema(request=None, responses={202: JobSerializer}, tags=["assessments"])
    def post(self, request: Request, slug: str) -> Response:
        """Queue an assessment, and follow it at its job's route."""
        return _queue_assessment(self.access)


class CountDecisionSerializer(serializers.Serializer[Any]):
    survey = serializers.SlugField()
    season = serializers.IntegerField(min_value=FIRST_YEAR - 1, max_value=LAST_YEAR)
    total = serializers.FloatField(
        min_value=0,
        max_value=MAX_BIRDS,
        help_text="The count of all its regions, as you read it. Refused if it has since changed.",
    )
    reason = serializers.CharField(default="", allow_blank=True)


class ConfirmCount(PopulationView):
    @extend_schema(
        request=CountDecisionSerializer, responses={202: JobSerializer}, tags=["assessments"]
    )
    def post(self, request: Request, slug: str) -> Response:
        """Confirm a season's count, in all its regions, and queue an assessment."""
        count = self.validate_input(CountDecisionSerializer, request.data)
        corrections.confirm_count(self.access, **count, via=Edit.Via.API)
        return _queue_assessment(self.access)


class LeaveOutCount(PopulationView):
    @extend_schema(
        request=CountDecisionSerializer, responses={202: JobSerializer}, tags=["assessments"]
    )
    def post(self, request: Request, slug: str) -> Response:
        """Leave a season's count out of the fit, in all its regions, and queue an assessment."""
        count = self.validate_input(CountDecisionSerializer, request.data)
        corrections.leave_out_count(self.access, **count, via=Edit.Via.API)
        return _queue_assessment(self.access)
