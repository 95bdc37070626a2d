from django.urls import path

from goosemgmt.core.routes import POPULATION
from goosemgmt.monitoring.imports import api, views

page_patterns = [
    path(POPULATION + "files/<int:pk>/", views.preview, name="preview"),
]
api_patterns = [
    path(POPULATION + "imports/", api.ImportList.as_view(), name="imports"),
    path(POPULATION + "imports/<int:pk>/", api.ImportDetail.as_view(), name="import"),
    path(POPULATION + "imports/<int:pk>/confirm/", api.ImportConfirm.as_view(), name="confirm"),
    path(POPULATION + "imports/<int:pk>/file/", api.OriginalFile.as_view(), name="original"),
]
