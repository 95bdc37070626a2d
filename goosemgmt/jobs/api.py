from collections.abc import Callable
from typing import Any

from django.db.models import F, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.accounts.api import AdministratorView
from goosemgmt.accounts.services import require_administrator
from goosemgmt.accounts.views import current_user
from goosemgmt.core.api import ApiView
from goosemgmt.jobs import groups, health, mail, text
from goosemgmt.jobs.models import Job, QueuedEmail
from goosemgmt.jobs.views import get_job_or_404
from goosemgmt.populations.access import Access, visible_to


class JobSerializer(serializers.ModelSerializer[Job]):
    assessment = serializers.IntegerField(source="assessment.pk", allow_null=True)
    error = serializers.CharField(source="translated_error", allow_blank=True)

    class Meta:
        model = Job
        fields = ["id", "status", "progress", "error", "assessment"]


class ListedJobSerializer(serializers.ModelSerializer[Job]):
    population = serializers.SlugField(source="population.slug")
    status = serializers.CharField(help_text=", ".join(Job.Status.values))
    error = serializers.CharField(source="translated_error", allow_blank=True)
    requested_by = serializers.CharField(source="requested_by.username", allow_null=True)
    assessment = serializers.IntegerField(source="assessment_pk", allow_null=True)

    class Meta:
        model = Job
        fields = [
            *("id", "population", "kind", "subject", "status", "stage", "progress", "attempts"),
            *("error", "assessment", "requested_by", "created_at", "started_at", "updated_at"),
        ]


class JobFilterSerializer(serializers.Serializer[Any]):
    population = serializers.SlugField(required=False, source="population__slug")
    kind = serializers.ChoiceField(list(text.KINDS), required=False)
    status = serializers.ChoiceField(Job.Status.values, required=False)


class HealthCheckSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    ok = serializers.BooleanField()
    fault = serializers.CharField(allow_blank=True)


class UndeliveredEmailSerializer(serializers.ModelSerializer[QueuedEmail]):
    population = serializers.SlugField(source="population.slug")
    user = serializers.CharField(source="user.username")

    class Meta:
        model = QueuedEmail
        fields = [
            "id",
            "population",
            "user",
            "address",
            "subject",
            "error",
            "created_at",
            "failed_at",
        ]


class _JobView(ApiView):
    def visible_jobs(self) -> QuerySet[Job]:
        jobs = Job.objects.filter(population__in=visible_to(current_user(self.request)))
        return jobs.select_related("population", "requested_by").annotate(
            assessment_pk=F("assessment")
        )

    def apply_action(self, pk: int, action: Callable[[Access, Job], None]) -> Response:
        action(*get_job_or_404(self.request, pk))
        return Response(ListedJobSerializer(get_object_or_404(self.visible_jobs(), pk=pk)).data)


class Jobs(_JobView):
    @extend_schema(
        parameters=[JobFilterSerializer],
        responses=ListedJobSerializer(many=True),
        operation_id="jobs_list",
    )
    def get(self, request: Request) -> Response:
        """List the jobs of the populations that you can see, the newest first."""
        jobs = self.visible_jobs().filter(**self.validate_input(JobFilterSerializer, self.filters))
        page = self.paginate_queryset(jobs.order_by("-pk"))
        return self.get_paginated_response(ListedJobSerializer(page, many=True).data)


class Retry(_JobView):
    @extend_schema(request=None, responses=ListedJobSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Queue again a job that failed or was cancelled, with the other jobs of its group."""
        return self.apply_action(pk, groups.retry)


class Cancel(_JobView):
    @extend_schema(request=None, responses=ListedJobSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Cancel a job that is under way, with the other jobs of its group."""
        return self.apply_action(pk, groups.cancel)


class UndeliveredMail(AdministratorView):
    @extend_schema(responses=UndeliveredEmailSerializer(many=True), tags=["jobs"])
    def get(self, request: Request) -> Response:
        """For administrators: e-mails that were not sent. One with no `failed_at` still waits."""
        page = self.paginate_queryset(mail.undelivered())
        return self.get_paginated_response(UndeliveredEmailSerializer(page, many=True).data)


class ResendMail(AdministratorView):
    @extend_schema(request=None, responses={202: None}, tags=["jobs"])
    def post(self, request: Request, pk: int) -> Response:
        """Queue an undelivered e-mail again, to its recipient's present address."""
        if not mail.resend(mail.undelivered().filter(pk=pk)):
            raise Http404
        return Response(status=202)


class DiscardMail(AdministratorView):
    @extend_schema(responses={204: None}, tags=["jobs"])
    def delete(self, request: Request, pk: int) -> Response:
        """Discard an undelivered e-mail."""
        get_object_or_404(mail.undelivered(), pk=pk).delete()
        return Response(status=204)


class Health(ApiView):
    pagination_class = None

    @extend_schema(responses=HealthCheckSerializer(many=True), tags=["jobs"])
    def get(self, request: Request) -> Response:
        """Run each check behind `/health/`, and give the reason for any that fails."""
        require_administrator(current_user(request))
        return Response(HealthCheckSerializer(health.run_checks(), many=True).data)


class JobStatus(_JobView):
    @extend_schema(responses=JobSerializer, tags=["assessments"])
    def get(self, request: Request, pk: int) -> Response:
        """Get a job's status and progress, and the id of any assessment that it stored."""
        return Response(JobSerializer(get_object_or_404(self.visible_jobs(), pk=pk)).data)
