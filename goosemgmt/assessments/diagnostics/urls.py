from django.urls import path

from goosemgmt.assessments.diagnostics import views
from goosemgmt.assessments.diagnostics.api import DiagnosticsView
from goosemgmt.core.routes import ASSESSMENT

_ROOT = ASSESSMENT + "diagnostics/"

page_patterns = [
    path(_ROOT, views.page, name="diagnostics"),
    path(_ROOT + "<slug:name>-<slug:width>.svg", views.chart, name="diagnostics-chart"),
    path(
        _ROOT + "<slug:name>/<int:series>-<slug:width>.svg",
        views.chart,
        name="diagnostics-series-chart",
    ),
]
api_patterns = [path(_ROOT, DiagnosticsView.as_view(), name="diagnostics")]
