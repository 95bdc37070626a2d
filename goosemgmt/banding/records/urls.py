from django.urls import path

from goosemgmt.banding.records import api, views
from goosemgmt.core.routes import POPULATION

page_patterns = [
    path(POPULATION + "banding/table/", views.table, name="band-table"),
    path(POPULATION + "banding/records/", views.records, name="band-records"),
    path(POPULATION + "banding/records/<int:pk>/", views.preview, name="band-file"),
    path(POPULATION + "banding/settings/", views.settings, name="band-settings"),
]
api_patterns = [
    path(POPULATION + "band-files/", api.BandFileList.as_view(), name="band-files"),
    path(POPULATION + "band-files/<int:pk>/", api.BandFileDetail.as_view(), name="band-file"),
    path(
        POPULATION + "band-files/<int:pk>/confirm/",
        api.BandFileConfirm.as_view(),
        name="band-confirm",
    ),
    path(POPULATION + "bands/", api.Cohorts.as_view(), name="bands"),
    path(POPULATION + "bands/<slug:table>.inp", api.MarkExport.as_view(), name="mark-file"),
]
