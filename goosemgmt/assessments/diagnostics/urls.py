from django.urls import path

from goosemgmt.diagnostics import views
from goosemgmt.diagnostics.api import DiagnosticsView

_ROOT = "assessments/<int:pk>/diagnostics/"

pages = [
    path(_ROOT, views.page, name="diagnostics"),
    path(_ROOT + "<slug:name>-<slug:width>.svg", views.chart, name="diagnostics-chart"),
    path(
        _ROOT + "<slug:name>/<int:series>-<slug:width>.svg",
        views.chart,
        name="diagnostics-series-chart",
    ),
]
api = [path(_ROOT, DiagnosticsView.as_view(), name="diagnostics")]
