"""The home page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from goosemgmt.accounts.views import user_of
from goosemgmt.decisions.standing import stamped, standings
from goosemgmt.display.pages import paged
from goosemgmt.populations.access import may_create, visible_to

_SHOWN = 20


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    page = paged(request, stamped(visible_to(user)), _SHOWN)
    context = {"page": page, "rows": standings(user, page), "may_create": may_create(user)}
    return render(request, "decisions/home.html", context)
