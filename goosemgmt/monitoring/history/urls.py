from django.urls import path

from goosemgmt.core.routes import POPULATION
from goosemgmt.monitoring.history import api, views

page_patterns = [
    path(POPULATION + "data/value/", views.datum_page, name="datum"),
    path(POPULATION + "history/", views.change_list, name="changes"),
    path(POPULATION + "history/<int:pk>/", views.change_page, name="change"),
]
api_patterns = [
    path(POPULATION + "changes/", api.ChangeListView.as_view(), name="changes"),
    path(POPULATION + "changes/<int:pk>/", api.ChangeDetailView.as_view(), name="change"),
    path(POPULATION + "changes/<int:pk>/undo/", api.UndoView.as_view(), name="undo"),
    path(POPULATION + "versions/", api.VersionListView.as_view(), name="versions"),
    path(POPULATION + "versions/<int:pk>/restore/", api.RestoreView.as_view(), name="restore"),
]
