"""The home page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from goosemgmt.accounts.views import current_user
from goosemgmt.decisions.standing import population_statuses, with_change_stamp
from goosemgmt.display.pages import paginate
from goosemgmt.populations.access import may_create, visible_to

_SHOWN = 20


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    user = current_user(request)
    page = paginate(request, with_change_stamp(visible_to(user)), _SHOWN)
    context = {
        "page": page,
        "rows": population_statuses(user, page),
        "may_create": may_create(user),
    }
    return render(request, "decisions/home.html", context)
