"""Every route. Each app lists its own in its `urls.py`: pages, and those under /api/v1/."""

from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from goosemgmt.accounts import urls as accounts
from goosemgmt.assessments import urls as assessments
from goosemgmt.assessments.diagnostics import urls as diagnostics
from goosemgmt.assessments.reviews import urls as reviews
from goosemgmt.assessments.strategies import urls as strategies
from goosemgmt.banding import urls as banding
from goosemgmt.banding.records import urls as records
from goosemgmt.decisions import urls as decisions
from goosemgmt.decisions.calendars import urls as calendars
from goosemgmt.jobs import urls as jobs
from goosemgmt.monitoring import urls as monitoring
from goosemgmt.monitoring.history import urls as history
from goosemgmt.monitoring.imports import urls as imports
from goosemgmt.monitoring.setups import urls as setups
from goosemgmt.populations import urls as populations
from goosemgmt.scenarios import urls as scenarios
from goosemgmt.site import urls as site
from goosemgmt.site.folders import urls as folders
from goosemgmt.site.reports import urls as reports

_APPS = [
    accounts,
    populations,
    jobs,
    monitoring,
    setups,
    imports,
    history,
    records,
    banding,
    assessments,
    reviews,
    diagnostics,
    strategies,
    decisions,
    calendars,
    scenarios,
    folders,
    reports,
    site,
]

_reference = SpectacularSwaggerSplitView.as_view(
    url_name="api:schema", template_name="site/api_reference.html"
)
_api_patterns = [
    path("", _reference, name="docs"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    *(pattern for app in _APPS for pattern in app.api_patterns),
]

urlpatterns = [
    *(pattern for app in _APPS for pattern in app.page_patterns),
    path("api/v1/", include((_api_patterns, "api"))),
]
