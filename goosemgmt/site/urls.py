from django.urls import URLPattern, path

from goosemgmt.core.routes import POPULATION
from goosemgmt.site import views

page_patterns = [
    path("", views.home, name="home"),
    path(POPULATION + "files/", views.files, name="files"),
]
api_patterns: list[URLPattern] = []
