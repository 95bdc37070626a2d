"""Errors that no view has handled: JSON under /api/, and 503 while the database is unavailable.

Django turns an exception into an HTML page at whichever middleware it is raised in, so none gets
as far as the outermost. That one rewrites the finished response, and learns its cause by a signal.
"""

import json
import sys
from collections.abc import Callable
from typing import Any

from django.contrib.sessions import middleware as sessions
from django.contrib.sessions.exceptions import SessionInterrupted
from django.core.signals import got_request_exception
from django.db import InterfaceError, OperationalError
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext_lazy as _

RETRY_AFTER_SECONDS = 30

_OUTAGE = "goosemgmt.database_unavailable"
_DETAIL_BY_STATUS = {
    400: _("The request is malformed, or names a host that this site does not serve."),
    404: _("There is no such route. They are listed at /api/v1/."),
    500: _("Something went wrong. The server’s log has the details."),
    503: _("The database is unavailable. Try again shortly."),
}


def middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Rewrite error responses as JSON under /api/, and as 503 if the database is unavailable.

    List it first. It must not touch the session or the user, which are in the database.
    """

    def with_errors_rewritten(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if outage := request.META.get(_OUTAGE):
            response.status_code = 503
            response["Retry-After"] = RETRY_AFTER_SECONDS
            add_never_cache_headers(response)
        if request.path.startswith("/api/"):
            if response.status_code >= 400 and response.get("Content-Type") != "application/json":
                _rewrite(request, response, "application/json")
        elif outage:
            _rewrite(request, response, "text/html; charset=utf-8")
        return response

    return with_errors_rewritten


class SessionMiddleware(sessions.SessionMiddleware):
    """Reports a database lost while the session is saved as an outage, where Django answers 400."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        try:
            return super().process_response(request, response)
        except SessionInterrupted as error:
            cause = error.__context__ and error.__context__.__context__
            if cause and _is_outage(cause):
                raise cause from cause.__cause__
            raise


def _rewrite(request: HttpRequest, response: HttpResponse, content_type: str) -> None:
    """Replace the response's body in place, so that other middleware's security headers stay."""
    with translation.override(language := translation.get_language_from_request(request)):
        is_json = content_type == "application/json"
        response.content = _as_json(response) if is_json else render_to_string("503.html")
    response["Content-Type"] = content_type
    response["Content-Language"] = language
    response["Content-Length"] = len(response.content)


def _as_json(response: HttpResponse) -> str:
    detail = _DETAIL_BY_STATUS.get(response.status_code, response.reason_phrase)
    # The schema and the reference page have DRF's refusal already, but render it in their own way.
    return json.dumps(getattr(response, "data", None) or {"detail": str(detail), "errors": []})


@receiver(got_request_exception)
def _note_outage(request: HttpRequest | None = None, **kwargs: Any) -> None:
    if request and _is_outage(sys.exception()):
        request.META[_OUTAGE] = True


def _is_outage(error: BaseException | None) -> bool:
    """Return whether the error means that the database is unavailable.

    Both drivers also raise `OperationalError` for some bad queries, which no wait will mend.
    """
    if not isinstance(error, OperationalError | InterfaceError):
        return False
    sqlite = getattr(error.__cause__, "sqlite_errorname", "")
    postgres = getattr(error.__cause__, "sqlstate", None) or ""
    return sqlite != "SQLITE_ERROR" and not postgres.startswith("54")  # program limit exceeded
