from django.urls import path

from goosemgmt.core.routes import POPULATION
from goosemgmt.site import api, views

page_patterns = [
    path("", views.home, name="home"),
    path(POPULATION + "files/", views.files, name="files"),
]
api_patterns = [path("home/", api.HomeView.as_view(), name="home")]
