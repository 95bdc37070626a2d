"""The API for notes, decisions, publication, allocation and past seasons."""

from dataclasses import dataclass
from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema, extend_schema_field
from pydantic import RootModel
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.assessments.api import AssessmentView
from goosemgmt.assessments.changes import Change
from goosemgmt.assessments.reviews.api import BirdsField, birds_by_hunt_field
from goosemgmt.core.api import stored_json_field
from goosemgmt.core.stored_json import to_json
from goosemgmt.decisions import services
from goosemgmt.decisions.allocation import CurrentQuota
from goosemgmt.decisions.models import Decision, Note
from goosemgmt.decisions.seasons import SeasonRecord, season_records
from goosemgmt.populations.api import PopulationView
from goosemgmt.populations.models import Role
from modelling import Interval
from modelling.advice.recommendation import Recommendation

_TAGS = ["decisions"]


def _text_field() -> serializers.CharField:
    return serializers.CharField(default="", allow_blank=True, max_length=services.MAX_TEXT_LENGTH)


class NoteSerializer(serializers.ModelSerializer[Note]):
    text = _text_field()

    class Meta:
        model = Note
        fields = ["id", "kind", "text", "author", "created_at"]
        read_only_fields = ["author"]


@dataclass(frozen=True)
class AcknowledgedChange(Change):
    """A change to the data or the set-up, made between the assessment and the decision."""


class AcknowledgedChanges(RootModel[list[AcknowledgedChange]]):
    """The changes that the manager acknowledged in adopting the advice."""


class DecisionSerializer(serializers.ModelSerializer[Decision]):
    quota = serializers.IntegerField()
    quota_by_hunt = serializers.DictField(
        child=serializers.IntegerField(), help_text="Geese retrieved, by hunt."
    )
    acknowledged = stored_json_field(AcknowledgedChanges, allow_null=True)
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
    reason = _text_field()
    acknowledge = serializers.BooleanField(
        default=False, help_text="Set it to adopt advice whose data have changed since."
    )
    supersedes = serializers.IntegerField(
        default=None, allow_null=True, help_text="The season's decision in force, if there is one."
    )


class AutumnHarvestSerializer(serializers.Serializer[Any]):
    autumn = BirdsField(
        default=None, help_text="A planned autumn and winter total. By default, the quota's."
    )
    taken = birds_by_hunt_field(
        default=None, help_text="The harvest of each autumn and winter hunt, in place of `autumn`."
    )
    se = BirdsField(default=0.0, help_text="The standard error of the total.")


@extend_schema_field({"$ref": "#/components/schemas/Interval"})
class _IntervalField(serializers.Field[Interval, Any, Any, Any]):
    """A median and its 95% limits, of the type that the pydantic answers give the schema."""

    def to_representation(self, value: Interval) -> Any:
        return to_json(value)


def _float_dict_field(help_text: str) -> serializers.DictField:
    return serializers.DictField(child=serializers.FloatField(), help_text=help_text)


class AllocationSerializer(serializers.Serializer[Any]):
    autumn = serializers.FloatField(help_text="Autumn and winter hunts together.")
    spring = _IntervalField()
    by_hunt = _float_dict_field("Geese by hunt, at the spring's median.")
    most_in_autumn = serializers.FloatField(help_text="The total that leaves nothing for spring.")
    offered = serializers.ListField(
        child=serializers.FloatField(),
        help_text="The lowest and the highest autumn total at which each hunt can take its share.",
    )
    overshoot = serializers.FloatField(help_text="How far `autumn` exceeds `most_in_autumn`.")
    by_agency = _float_dict_field("Geese by agency.")
    decision = serializers.IntegerField(
        allow_null=True, help_text="The decision whose quota was moved. Null for an advised quota."
    )


class SeasonAdviceSerializer(serializers.Serializer[Recommendation]):
    regulation = serializers.CharField()
    quota = serializers.SerializerMethodField()

    def get_quota(self, recommendation: Recommendation) -> int:
        return round(recommendation.quota)


class SeasonRecordSerializer(serializers.Serializer[SeasonRecord]):
    season = serializers.IntegerField(source="record.advice.season")
    assessment = serializers.IntegerField(source="record.row.pk")
    advice = SeasonAdviceSerializer(source="record.advice.recommendation")
    decision = DecisionSerializer(allow_null=True)
    harvest = serializers.DictField(
        child=serializers.FloatField(), source="harvest_by_hunt", help_text="As reported, by hunt."
    )
    unreported = serializers.ListField(
        child=serializers.CharField(), help_text="The open hunts that have no total harvest yet."
    )
    forecast = _IntervalField()
    forecast_for = serializers.CharField(help_text="The regulation that the forecast assumes.")
    count = serializers.FloatField(allow_null=True, help_text="The count that followed the season.")


class SeasonRecordsSerializer(serializers.Serializer[Any]):
    seasons = SeasonRecordSerializer(many=True)


class NotesView(AssessmentView):
    pagination_class = None

    @extend_schema(responses=NoteSerializer(many=True), tags=_TAGS)
    def get(self, request: Request, pk: int) -> Response:
        """The review notes on this assessment, oldest first."""
        return Response(NoteSerializer(self.record.row.notes.all(), many=True).data)

    @extend_schema(request=NoteSerializer, responses={201: NoteSerializer}, tags=_TAGS)
    def post(self, request: Request, pk: int) -> Response:
        """Add a note: `comment` by a member, `forward` by an analyst, `sent_back` by a manager."""
        body = self.validate_input(NoteSerializer, request.data)
        note = services.add_note(
            self.access, self.record.row, Note.Kind(body["kind"]), body["text"]
        )
        return Response(NoteSerializer(note).data, 201)


class AdoptView(AssessmentView):
    writing_role = Role.MANAGER

    @extend_schema(request=AdoptSerializer, responses={201: DecisionSerializer}, tags=_TAGS)
    def post(self, request: Request, pk: int) -> Response:
        """Adopt a regulation and a quota, on advice that has been put forward."""
        body = self.validate_input(AdoptSerializer, request.data)
        return Response(
            DecisionSerializer(services.adopt(self.access, self.record, **body)).data, 201
        )


class AllocationView(AssessmentView):
    @extend_schema(request=AutumnHarvestSerializer, responses=AllocationSerializer, tags=_TAGS)
    def post(self, request: Request, pk: int) -> Response:
        """The spring harvest that keeps the quota's effect. Nothing is stored."""
        body = self.validate_input(AutumnHarvestSerializer, request.data)
        quota = CurrentQuota.of(self.record)
        autumn = body["autumn"] if body["taken"] is None else body["taken"]
        allocation = quota.reallocate(autumn, body["se"])
        answer = vars(allocation) | {
            "overshoot": allocation.overshoot,
            "by_agency": quota.by_agency(allocation),
            "decision": quota.decision and quota.decision.pk,
        }
        return Response(AllocationSerializer(answer).data)


class DecisionsView(PopulationView):
    @extend_schema(responses=DecisionSerializer(many=True), tags=_TAGS)
    def get(self, request: Request, slug: str) -> Response:
        """The population's decisions, latest first, with those that were superseded."""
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
        """Withdraw the decision's public page. Its address never works again."""
        services.withdraw(self.access, get_object_or_404(self.access.population.decisions, pk=pk))
        return Response(status=204)


class SeasonRecordsView(PopulationView):
    @extend_schema(responses=SeasonRecordsSerializer, tags=_TAGS)
    def get(self, request: Request, slug: str) -> Response:
        """Advice, decision, harvest, forecast and count, for each season that was assessed."""
        seasons = season_records(self.access.population)
        return Response(SeasonRecordsSerializer({"seasons": seasons}).data)
