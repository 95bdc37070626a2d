"""The bridge, what if and the decision table, as JSON."""

from dataclasses import asdict
from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.assessments.api import AssessmentView
from goosemgmt.assessments.reviews import bridges, tables, text, what_if
from goosemgmt.populations.constraints import MAX_BIRDS
from modelling.advice.review.bridge import abundance_and_quota

TAGS = ["assessments"]


class BirdsField(serializers.FloatField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 0, "max_value": MAX_BIRDS} | options)

    def to_internal_value(self, data: Any) -> float:
        number = super().to_internal_value(data)
        if number != number:  # NaN passes every comparison with a limit
            self.fail("invalid")
        return number


def birds_by_hunt_field(**options: Any) -> serializers.DictField:
    return serializers.DictField(child=BirdsField(), **options)


class EarlierAssessmentSerializer(serializers.Serializer[Any]):
    earlier = serializers.IntegerField(
        required=False,
        min_value=0,
        max_value=2**62,
        help_text="By default, last season's adopted or last.",
    )


class WhatIfSerializer(serializers.Serializer[Any]):
    regulation = serializers.CharField(required=False, help_text="By default, that recommended.")
    harvest = birds_by_hunt_field(
        required=False, help_text="Birds by hunt, in place of a regulation."
    )
    percent_young = BirdsField(required=False, max_value=99)
    low = BirdsField(required=False)
    high = BirdsField(required=False, min_value=1)


class BridgeView(AssessmentView):
    def comparison(self, sent: Any) -> bridges.Comparison:
        row, pk = self.record.row, self.checked(EarlierAssessmentSerializer, sent).get("earlier")
        earlier = None if pk is None else get_object_or_404(bridges.earlier_than(row), pk=pk)
        if not (found := bridges.compare(self.record, earlier)):
            raise NotFound(_("There is no earlier assessment."))
        return found

    def shown(self, found: bridges.Comparison) -> dict[str, Any]:
        ends = {
            name: {"id": r.row.pk}
            | dict(zip(("abundance", "quota"), abundance_and_quota(r.advice), strict=True))
            for name, r in (("earlier", found.earlier), ("later", found.later))
        }
        steps = (
            None
            if found.steps is None
            else [
                asdict(step) | {"name": text.step_name(step, found.later)} for step in found.steps
            ]
        )
        return ends | {"steps": steps, "check": found.check and asdict(found.check)}

    @extend_schema(
        parameters=[EarlierAssessmentSerializer], responses=OpenApiTypes.OBJECT, tags=TAGS
    )
    def get(self, request: Request, pk: int) -> Response:
        """Why it changed. `steps` is null until they have been asked for and worked out."""
        return Response(self.shown(self.comparison(self.filters)))

    @extend_schema(
        request=EarlierAssessmentSerializer, responses={202: OpenApiTypes.OBJECT}, tags=TAGS
    )
    def post(self, request: Request, pk: int) -> Response:
        """Ask for the steps."""
        found = self.comparison(request.data)
        bridges.queue_bridge(found.earlier.row, self.record.row)
        return Response(self.shown(found), 202)


class WhatIfView(AssessmentView):
    @extend_schema(request=WhatIfSerializer, responses=OpenApiTypes.OBJECT, tags=TAGS)
    def post(self, request: Request, pk: int) -> Response:
        """Try another plan, breeding year or objective. Nothing is stored."""
        found = what_if.run_what_if(self.record, **self.checked(WhatIfSerializer, request.data))
        labels, advised = self.record.labels, found.advised
        body = asdict(found.trial) | {
            "regulation": found.regulation,
            "outlook": [
                {"year": labels.year(found.objective.survey, season), **asdict(prospect)}
                for season, prospect in found.trial.outlook.items()
            ],
            "advice": advised and {"regulation": advised.regulation, "quota": advised.quota},
        }
        return Response(body)


class DecisionTableView(AssessmentView):
    @extend_schema(responses=OpenApiTypes.OBJECT, tags=TAGS)
    def get(self, request: Request, pk: int) -> Response:
        """The next count under each candidate, in each of five `cases`."""
        return Response(asdict(tables.compute_decision_table(self.record)))
