"""Every refusal by the API has one shape: `detail`, and `errors` by row and field."""

from collections.abc import Iterator
from typing import Any

from django.core import exceptions
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response
from rest_framework.serializers import as_serializer_error
from rest_framework.views import exception_handler

from goosemgmt.monitoring.report import Conflict, Finding, Rejected, as_errors


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, ValidationError | exceptions.ValidationError):
        error = Rejected(*_findings(as_serializer_error(error), ""))
    elif isinstance(error, exceptions.RequestDataTooBig):
        error = Rejected(Finding(_("the request is too large; send fewer rows at a time")))
    if isinstance(error, Rejected):
        body = {"detail": str(error), "errors": as_errors(error.faults)}
        return Response(body, 409 if isinstance(error, Conflict) else 400)
    if response := exception_handler(error, context):
        response.data["errors"] = []
    return response


def _findings(detail: Any, field: str) -> Iterator[Finding]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _findings(
                inner, field or ("" if name in ("non_field_errors", "__all__") else name)
            )
    elif isinstance(detail, list):
        for inner in detail:
            yield from _findings(inner, field)
    else:
        yield Finding(str(detail), column=field)
