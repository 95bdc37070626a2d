from django.urls import path

from goosemgmt.core.routes import POPULATION
from goosemgmt.site.folders import api, views

page_patterns = [
    path("new/from-export/", views.load_page, name="from-export"),
    path("new/from-export/<int:pk>/", views.upload_page, name="folder-upload"),
]
api_patterns = [
    path(POPULATION + "export.<slug:kind>", api.ExportView.as_view(), name="export"),
    path("load/", api.LoadView.as_view(), name="load"),
]
