from django.urls import path

from goosemgmt.core.routes import POPULATION
from goosemgmt.populations import api, views

page_patterns = [
    path(POPULATION + "people/", views.members, name="members"),
]
api_patterns = [
    path(POPULATION + "members/", api.Members.as_view(), name="members"),
    path(POPULATION + "members/<str:username>/", api.Member.as_view(), name="member"),
]
