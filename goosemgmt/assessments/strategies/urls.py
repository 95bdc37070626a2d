from django.urls import path

from goosemgmt.assessments.strategies import views
from goosemgmt.assessments.strategies.api import StrategiesView
from goosemgmt.core.routes import ASSESSMENT

_PAGE = ASSESSMENT + "strategies/"

page_patterns = [
    path(_PAGE, views.page, name="strategies"),
    path(_PAGE + "cancel/", views.cancel, name="cancel-strategies"),
    path(_PAGE + "progress/", views.progress, name="strategies-progress"),
    path(
        _PAGE + "<int:evaluation>/<slug:name>-<slug:width>.svg",
        views.chart,
        name="strategies-chart",
    ),
]
api_patterns = [path(_PAGE, StrategiesView.as_view(), name="strategies")]
