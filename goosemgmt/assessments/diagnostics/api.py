"""An assessment's checks, as JSON."""

from drf_spectacular.utils import extend_schema
from pydantic import Field
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.assessments.api import AssessmentView
from goosemgmt.assessments.diagnostics.results import check_results
from goosemgmt.assessments.schemas import Schema
from modelling.checks.diagnostics import CHECKS, CheckResult
from modelling.checks.diagnostics.case import Verdict


class DiagnosticCheck(Schema):
    """One check of an assessment."""

    name: str = Field(description=f"One of {', '.join(CHECKS)}.")
    title: str
    verdict: Verdict
    sentence: str
    code_version: str
    format_version: int
    """The version of the form of `result`."""
    result: CheckResult
    """The check's figures, exactly as stored. Times are seasons."""


class AssessmentDiagnostics(Schema):
    """The checks that have been made, and the names of those that have not."""

    checks: list[DiagnosticCheck]
    missing: list[str]


class DiagnosticsView(AssessmentView):
    @extend_schema(responses=AssessmentDiagnostics, tags=["assessments"])
    def get(self, request: Request, pk: int) -> Response:
        """The checks that have been made, and the names of those that have not."""
        # Not through the models, which would add defaults to a result that an older release stored.
        checks = [
            {key: getattr(check, key) for key in ("name", "title", "verdict", "sentence")}
            | {key: getattr(check.row, key) for key in ("code_version", "format_version", "result")}
            for check in check_results(self.record)
        ]
        made = {check["name"] for check in checks}
        return Response({"checks": checks, "missing": [n for n in CHECKS if n not in made]})
