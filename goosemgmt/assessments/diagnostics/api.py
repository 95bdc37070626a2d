from typing import Any

from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.assessments.api import AssessmentView
from goosemgmt.assessments.diagnostics.results import check_results
from goosemgmt.assessments.diagnostics.text import VERDICTS
from modelling.checks.diagnostics import CHECKS

_CHECK: dict[str, "serializers.Field[Any, Any, Any, Any]"] = {
    "name": serializers.CharField(help_text=f"One of {', '.join(CHECKS)}."),
    "title": serializers.CharField(),
    "verdict": serializers.CharField(help_text=f"One of {', '.join(VERDICTS)}."),
    "sentence": serializers.CharField(),
    "code_version": serializers.CharField(),
    "format_version": serializers.IntegerField(help_text="Of `result`."),
    "result": serializers.DictField(help_text="The check's figures. Times are seasons."),
}
_CHECKS = inline_serializer(
    "Diagnostics",
    {
        "checks": inline_serializer("Check", dict(_CHECK), many=True),
        "missing": serializers.ListField(child=serializers.CharField()),
    },
)


class DiagnosticsView(AssessmentView):
    @extend_schema(responses=_CHECKS, tags=["assessments"])
    def get(self, request: Request, pk: int) -> Response:
        """The checks that have been made, and the names of those that have not."""
        found = check_results(self.record)
        checks = [
            {key: getattr(finding, key) for key in ("name", "title", "verdict", "sentence")}
            | {
                key: getattr(finding.row, key)
                for key in ("code_version", "format_version", "result")
            }
            for finding in found
        ]
        made = {finding.name for finding in found}
        return Response(
            {"checks": checks, "missing": [name for name in CHECKS if name not in made]}
        )
