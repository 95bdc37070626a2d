from django.urls import path

from goosemgmt.strategies import views
from goosemgmt.strategies.api import StrategiesView

_PAGE = "assessments/<int:pk>/strategies/"

pages = [
    path(_PAGE, views.page, name="strategies"),
    path(_PAGE + "cancel/", views.cancel, name="cancel-strategies"),
    path(_PAGE + "progress/", views.progress, name="strategies-progress"),
    path(
        _PAGE + "<int:evaluation>/<slug:name>-<slug:width>.svg",
        views.chart,
        name="strategies-chart",
    ),
]
api = [path(_PAGE, StrategiesView.as_view(), name="strategies")]
