"""An assessment's evaluation of strategies, as JSON."""

from dataclasses import asdict
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.assessments.api import AssessmentView
from goosemgmt.assessments.strategies import services
from goosemgmt.assessments.strategies.models import Evaluation
from goosemgmt.populations.models import Role

TAGS = ["assessments"]


class EvaluationSizeSerializer(serializers.Serializer[Any]):
    replicates = serializers.IntegerField(
        min_value=services.DEFAULT_REPLICATES, max_value=services.MAX_REPLICATES, default=1000
    )
    years = serializers.IntegerField(
        min_value=services.MIN_YEARS, max_value=services.MAX_YEARS, default=services.DEFAULT_YEARS
    )


def _size(row: Evaluation) -> dict[str, Any]:
    return {"id": row.pk, "replicates": row.replicates, "years": row.years}


def _result(found: services.FinishedEvaluation) -> dict[str, Any]:
    plan, names = found.plan, found.plan.policy.regulations
    return {
        **_size(found.row),
        "format_version": found.row.format_version,
        "code_version": found.row.code_version,
        **asdict(found.result),
        "rules": {
            "fixed-rate": plan.rate,
            "fixed-number": plan.number,
            "thresholds": {
                "counts": plan.thresholds.counts,
                "regulations": [names[step] for step in plan.thresholds.steps],
            },
        },
        "policy": {
            "counts": plan.policy.counts,
            "percent_young": [round(100 * young) for young in plan.policy.young],
            "regulations": [[names[place] for place in row] for row in plan.policy.best],
        },
    }


class StrategiesView(AssessmentView):
    writing_role = Role.ANALYST

    def shown(self) -> dict[str, Any]:
        last = self.record.row.evaluations.first()
        latest = last and _size(last) | asdict(services.evaluation_status(last))
        found = services.latest_finished(self.record.row)
        return {"latest": latest, "result": found and _result(found)}

    @extend_schema(responses=OpenApiTypes.OBJECT, tags=TAGS)
    def get(self, request: Request, pk: int) -> Response:
        """How far the `latest` evaluation has come, and the `result` of the last that finished."""
        return Response(self.shown())

    @extend_schema(
        request=EvaluationSizeSerializer, responses={202: OpenApiTypes.OBJECT}, tags=TAGS
    )
    def post(self, request: Request, pk: int) -> Response:
        """Start an evaluation, in place of any that is under way."""
        services.start(
            self.access, self.record.row, **self.checked(EvaluationSizeSerializer, request.data)
        )
        return Response(self.shown(), 202)

    @extend_schema(responses={200: OpenApiTypes.OBJECT}, tags=TAGS)
    def delete(self, request: Request, pk: int) -> Response:
        """Cancel the evaluation that is under way. Results are kept."""
        services.cancel(self.access, self.record.row)
        return Response(self.shown())
