"""The home page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from goosemgmt.accounts.views import user_of
from goosemgmt.assessments.wording.advice import sentence
from goosemgmt.decisions.standing import Standing, standing_of
from goosemgmt.decisions.wording import decision_told
from goosemgmt.populations.access import access_to, may_create, visible_to


def standings(request: HttpRequest) -> list[Standing]:
    slugs = visible_to(user_of(request)).values_list("slug", flat=True)
    return [standing_of(access_to(request, slug)) for slug in slugs]


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    rows = [
        (s, s.record and sentence(s.record), s.decision and decision_told(s.decision))
        for s in standings(request)
    ]
    context = {"rows": rows, "may_create": may_create(user_of(request))}
    return render(request, "decisions/home.html", context)
