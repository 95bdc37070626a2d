"""The two ends of a single sign-on: leaving for the provider, and coming back."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from goosemgmt.accounts import audit, throttling
from goosemgmt.accounts.mail import absolute_url
from goosemgmt.accounts.models import Event
from goosemgmt.accounts.single_sign_on import SignOnRefused, authenticate, redirect_to_provider
from goosemgmt.accounts.text import SIGN_ON_REFUSALS
from goosemgmt.accounts.views import complete_sign_in
from goosemgmt.core.pages import is_local_path

_NEXT = "after single sign-on"  # the session's key for the page to open afterwards


@login_not_required
@never_cache
@require_GET
def begin(request: HttpRequest) -> HttpResponse:
    if not settings.SINGLE_SIGN_ON:
        raise Http404
    if refusal := throttling.throttle_single_sign_on():
        return _back_to_sign_in(request, refusal)
    next_path = request.GET.get("next", "")
    request.session[_NEXT] = next_path if is_local_path(next_path) else "/"
    callback = absolute_url(request, reverse("single-sign-on-callback"))
    try:
        return redirect_to_provider(request, callback)
    except SignOnRefused as error:
        return _back_to_sign_in(request, SIGN_ON_REFUSALS[error.why])


@login_not_required
@never_cache
@require_GET
def finish(request: HttpRequest) -> HttpResponse:
    if not settings.SINGLE_SIGN_ON:
        raise Http404
    if (next_path := request.session.pop(_NEXT, None)) is None:  # this browser began nothing
        return _back_to_sign_in(request, SIGN_ON_REFUSALS["provider"])
    try:
        user = authenticate(request)
    except SignOnRefused as error:
        audit.record(Event.Kind.REFUSED, error.user, None, **error.facts)
        return _back_to_sign_in(request, SIGN_ON_REFUSALS[error.why])
    complete_sign_in(request, user, "single_sign_on")
    return redirect(next_path)


def _back_to_sign_in(request: HttpRequest, message: Any) -> HttpResponse:
    messages.error(request, message)
    return redirect("sign-in")
