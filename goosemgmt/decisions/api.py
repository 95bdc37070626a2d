"""Notes, decisions, publications, the allocation, the record by season and the home page."""

from dataclasses import asdict
from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.assessments.api import AssessmentView
from goosemgmt.assessments.reviews.api import BirdsField, birds_by_hunt_field
from goosemgmt.decisions import services
from goosemgmt.decisions.allocation import CurrentQuota
from goosemgmt.decisions.models import Decision, Note
from goosemgmt.decisions.seasons import season_records
from goosemgmt.populations.api import PopulationView
from goosemgmt.populations.models import Role

_TAGS = ["decisions"]


def _text() -> serializers.CharField:
    return serializers.CharField(default="", allow_blank=True, max_length=services.MAX_TEXT_LENGTH)


class NoteSerializer(serializers.ModelSerializer[Note]):
    text = _text()

    class Meta:
        model = Note
        fields = ["id", "kind", "text", "author", "created_at"]
        read_only_fields = ["author"]


class DecisionSerializer(serializers.ModelSerializer[Decision]):
    quota = serializers.IntegerField()
    in_force = serializers.BooleanField()
    public_path = serializers.SerializerMethodField()

    class Meta:
        model = Decision
        fields = [
            *("id", "season", "assessment", "regulation", "quota", "quota_by_hunt", "departs"),
            *("reason", "acknowledged", "supersedes", "in_force", "author", "created_at"),
            "public_path",
        ]

    def get_public_path(self, decision: Decision) -> str | None:
        publication = services.current_publication(decision)
        return reverse("public", args=[publication.key]) if publication else None


class AdoptSerializer(serializers.Serializer[Any]):
    regulation = serializers.CharField()
    quota_by_hunt = birds_by_hunt_field(help_text="A hunt that is not named gets none.")
    reason = _text()
    acknowledge = serializers.BooleanField(default=False, help_text="That its data have changed.")
    supersedes = serializers.IntegerField(
        default=None, allow_null=True, help_text="The season's decision in force, if there is one."
    )


class AllocationSerializer(serializers.Serializer[Any]):
    autumn = BirdsField(default=None, help_text="A point on the scale; by default, the quota's.")
    taken = birds_by_hunt_field(default=None, help_text="Or what each autumn and winter hunt took.")
    se = BirdsField(default=0.0, help_text="Of their sum.")


class NotesView(AssessmentView):
    pagination_class = None

    @extend_schema(responses=NoteSerializer(many=True), tags=_TAGS)
    def get(self, request: Request, pk: int) -> Response:
        return Response(NoteSerializer(self.record.row.notes.all(), many=True).data)

    @extend_schema(request=NoteSerializer, responses={201: NoteSerializer}, tags=_TAGS)
    def post(self, request: Request, pk: int) -> Response:
        """Any member may `comment`. `forward` needs an analyst, and `sent_back` a manager."""
        body = self.checked(NoteSerializer, request.data)
        note = services.add_note(
            self.access, self.record.row, Note.Kind(body["kind"]), body["text"]
        )
        return Response(NoteSerializer(note).data, 201)


class AdoptView(AssessmentView):
    writing_role = Role.MANAGER

    @extend_schema(request=AdoptSerializer, responses={201: DecisionSerializer}, tags=_TAGS)
    def post(self, request: Request, pk: int) -> Response:
        body = self.checked(AdoptSerializer, request.data)
        return Response(
            DecisionSerializer(services.adopt(self.access, self.record, **body)).data, 201
        )


class AllocationView(AssessmentView):
    @extend_schema(request=AllocationSerializer, responses=OpenApiTypes.OBJECT, tags=_TAGS)
    def post(self, request: Request, pk: int) -> Response:
        """The spring harvest that keeps the quota's effect. Nothing is stored."""
        body, quota = self.checked(AllocationSerializer, request.data), CurrentQuota.of(self.record)
        found = quota.moved(body["autumn"] if body["taken"] is None else body["taken"], body["se"])
        more = {"overshoot": found.overshoot, "by_agency": quota.by_agency(found)}
        return Response(asdict(found) | more | {"decision": quota.decision and quota.decision.pk})


class DecisionsView(PopulationView):
    @extend_schema(responses=DecisionSerializer(many=True), tags=_TAGS)
    def get(self, request: Request, slug: str) -> Response:
        page = self.paginate_queryset(services.with_details(self.access.population.decisions.all()))
        return self.get_paginated_response(DecisionSerializer(page, many=True).data)


class PublicationView(PopulationView):
    writing_role = Role.MANAGER

    @extend_schema(request=None, responses=DecisionSerializer, tags=_TAGS)
    def put(self, request: Request, slug: str, pk: int) -> Response:
        """Give the decision a public page."""
        decision = get_object_or_404(self.access.population.decisions, pk=pk)
        services.publish(self.access, decision)
        return Response(DecisionSerializer(decision).data)

    @extend_schema(responses={204: None}, tags=_TAGS)
    def delete(self, request: Request, slug: str, pk: int) -> Response:
        services.withdraw(self.access, get_object_or_404(self.access.population.decisions, pk=pk))
        return Response(status=204)


class SeasonRecordsView(PopulationView):
    @extend_schema(responses=OpenApiTypes.OBJECT, tags=_TAGS)
    def get(self, request: Request, slug: str) -> Response:
        """Advice, decision, harvest, forecast and count, for each season that was assessed."""
        rows = [
            {
                "season": s.record.advice.season,
                "assessment": s.record.row.pk,
                "advice": {
                    "regulation": s.record.advice.recommendation.regulation,
                    "quota": round(s.record.advice.recommendation.quota),
                },
                "decision": s.decision and DecisionSerializer(s.decision).data,
                "harvest": {hunt: harvest.harvest for hunt, harvest in s.taken.items()},
                "unreported": s.unreported,
                "forecast": asdict(s.forecast),
                "forecast_for": s.forecast_for,
                "count": s.count,
            }
            for s in season_records(self.access.population)
        ]
        return Response({"seasons": rows})
