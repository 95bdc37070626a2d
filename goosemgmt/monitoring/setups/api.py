"""API routes for populations and their set-ups, in the shape of population.toml."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from pydantic import Field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.accounts.views import current_user
from goosemgmt.core.api import ApiView
from goosemgmt.monitoring.errors import InputError, InputMessage
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.setups import services
from goosemgmt.monitoring.setups.document import document_of, fingerprint, join_pieces
from goosemgmt.monitoring.setups.priors import priors_in_force
from goosemgmt.monitoring.setups.sections import SetupSchema
from goosemgmt.monitoring.setups.validation import Document
from goosemgmt.populations.access import require_creator, visible_to
from goosemgmt.populations.api import PopulationView
from goosemgmt.populations.models import Population


class StoredSetup(SetupSchema):
    version: str = Field(description="Send it back with a change, to be told of another's.")


class SetupChange(SetupSchema):
    """Any of a set-up's keys. Each that is sent replaces the stored one, whole."""

    model_config = {"json_schema_extra": lambda schema: schema.pop("required")}
    version: str | None = None
    reason: str = Field("", description="Needed to revise a population that has data.")


class PopulationSerializer(serializers.ModelSerializer[Population]):
    class Meta:
        model = Population
        fields = ["slug", "name", "life_history", "description", "historical"]


class PriorInForceSerializer(serializers.Serializer[Any]):
    parameter = serializers.CharField()
    subject = serializers.CharField()
    meaning = serializers.CharField()
    low = serializers.FloatField(source="prior.low")
    high = serializers.FloatField(source="prior.high")
    source = serializers.CharField(source="prior.source")  # type: ignore[assignment]
    own = serializers.BooleanField()


def _setup_as_json(population: Population) -> Document:
    document = document_of(population)
    return document | {"version": fingerprint(document)}


def _json_object(request: Request) -> Document:
    if type(request.data) is not dict:
        raise InputError(InputMessage(_("send a JSON object")))
    return dict(request.data)


class PopulationListView(ApiView):
    @extend_schema(responses=PopulationSerializer(many=True), operation_id="populations_list")
    def get(self, request: Request) -> Response:
        """The populations in which you have a role."""
        page = self.paginate_queryset(visible_to(current_user(request)))
        return self.get_paginated_response(PopulationSerializer(page, many=True).data)

    @extend_schema(request={"application/json": SetupSchema}, responses={201: StoredSetup})
    def post(self, request: Request) -> Response:
        """Set up a population. You become its analyst."""
        require_creator(current_user(request))
        document = _json_object(request)
        document.pop("version", None)
        population = services.create_population(current_user(request), document, Edit.Via.API)
        return Response(_setup_as_json(population), 201)


class SetupView(PopulationView):
    @extend_schema(responses=StoredSetup)
    def get(self, request: Request, slug: str) -> Response:
        return Response(_setup_as_json(self.access.population))

    @extend_schema(request={"application/json": SetupChange}, responses=StoredSetup)
    def patch(self, request: Request, slug: str) -> Response:
        changes = _json_object(request)
        reason, seen = changes.pop("reason", None) or "", changes.pop("version", None)
        if changes.get("regulations") == []:  # which, in a new set-up, asks for the default five
            raise InputError(
                InputMessage(_("at least one regulation must be a candidate"), column="regulations")
            )
        if changes.get("slug", slug) != slug:
            raise InputError(InputMessage(_("it cannot be changed"), column="slug"))
        with services.revising(self.access, Edit.Via.API, str(reason)) as (edit, pieces):
            services.require_unchanged(join_pieces(pieces), seen)
            setup = services.validate_setup(join_pieces(pieces) | changes)
            services.store_setup(self.access, edit, setup)
        return self.get(request, slug)


class PriorListView(PopulationView):
    pagination_class = None

    @extend_schema(responses=PriorInForceSerializer(many=True))
    def get(self, request: Request, slug: str) -> Response:
        """Each prior in force, the life history's own included, with its 95% limits as stored."""
        rows = priors_in_force(document_of(self.access.population))
        return Response(PriorInForceSerializer(rows, many=True).data)
