"""The link from each page of the site to the page of the manual that explains it."""

from django import template
from django.http import HttpRequest
from django.templatetags.static import static

register = template.Library()

ROUTES_BY_PAGE = {
    "how-to/contributor/enter-data": "season all-series series",
    "how-to/contributor/import-a-file": "files preview",
    "how-to/contributor/correct-a-value": "datum changes change",
    "how-to/analyst/set-up-a-population": (
        "new-population from-export folder-upload setup section piece priors shares"
    ),
    "how-to/analyst/check-an-assessment": "diagnostics",
    "how-to/analyst/analyse-bands": "banding band-table band-records band-file band-settings",
    "how-to/analyst/set-the-calendar": "calendar change-calendar",
    "how-to/manager/review-advice": "population assessment why",
    "how-to/manager/try-alternatives": "what-if decision-table allocation",
    "how-to/manager/adopt-a-decision": "decide by-season",
    "how-to/administrator/manage-users": "people person invite agency new-agency audit",
    "how-to/administrator/monitor-jobs": "population-jobs all-jobs undelivered-mail",
    "explanation/decision-rule": "working public",
    "explanation/strategies": "strategies",
    "explanation/published-methods": "questions question scenario compare validation",
    "reference/roles": "members",
    "reference/api": "docs",
    "tutorial/site": "welcome",
}
"""For each page of the manual, the names of the routes that link to it."""

_PAGES = {route: page for page, routes in ROUTES_BY_PAGE.items() for route in routes.split()}


@register.simple_tag
def help_url(request: HttpRequest) -> str:
    """Return the address of the manual's page for this request, or else of its first page."""
    route = request.resolver_match.url_name if request.resolver_match else None
    return static(f"manual/{_PAGES.get(route or '', 'index')}.html")
