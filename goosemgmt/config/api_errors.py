"""Every error answer of the API has one shape: `detail`, and `errors` by row and field."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core import exceptions
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.response import Response
from rest_framework.serializers import as_serializer_error
from rest_framework.views import exception_handler

from goosemgmt.monitoring.errors import ConflictError, InputError, InputMessage, messages_as_json


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    """Turn an exception into the API's error answer. It is DRF's `EXCEPTION_HANDLER`."""
    if isinstance(error, ValidationError | exceptions.ValidationError):
        error = InputError(*_input_messages(as_serializer_error(error), ""))
    elif isinstance(error, exceptions.RequestDataTooBig):
        message = _("the request is over %(limit)s MB; send fewer rows at a time")
        megabytes = (settings.DATA_UPLOAD_MAX_MEMORY_SIZE or 0) // 10**6
        error = InputError(InputMessage(message % {"limit": megabytes}))
    elif isinstance(error, exceptions.TooManyFieldsSent | exceptions.TooManyFilesSent):
        message = _("the request has more than %(fields)s fields, or more than %(files)s files")
        fields = settings.DATA_UPLOAD_MAX_NUMBER_FIELDS
        files = settings.DATA_UPLOAD_MAX_NUMBER_FILES
        error = InputError(InputMessage(message % {"fields": fields, "files": files}))
    elif isinstance(error, Http404):  # Django's text is in English, with the name of a model
        error = NotFound()
    if isinstance(error, InputError):
        body = {"detail": str(error), "errors": messages_as_json(error.errors)}
        return Response(body, 409 if isinstance(error, ConflictError) else 400)
    if response := exception_handler(error, context):
        response.data["errors"] = []
    return response


def _input_messages(detail: Any, field: str) -> Iterator[InputMessage]:
    """Flatten DRF's nested errors into messages, each under its outermost field."""
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _input_messages(
                inner, field or ("" if name in ("non_field_errors", "__all__") else name)
            )
    elif isinstance(detail, list):
        for inner in detail:
            yield from _input_messages(inner, field)
    else:
        yield InputMessage(str(detail), column=field)
