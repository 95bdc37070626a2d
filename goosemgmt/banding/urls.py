from django.urls import path

from goosemgmt.banding import api, views
from goosemgmt.core.routes import POPULATION

page_patterns = [
    path(POPULATION + "banding/", views.estimates, name="banding"),
    path(
        POPULATION + "banding/<int:pk>/<slug:name>-<slug:width>.svg",
        views.chart,
        name="banding-chart",
    ),
]
api_patterns = [
    path(POPULATION + "banding/", api.LatestAnalysis.as_view(), name="banding"),
    path(
        POPULATION + "banding/models/<slug:name>/",
        api.RecoveryModelDetail.as_view(),
        name="banding-model",
    ),
]
