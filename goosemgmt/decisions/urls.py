from django.urls import path

from goosemgmt.core.routes import ASSESSMENT, POPULATION
from goosemgmt.decisions import allocating, api, publishing, views

page_patterns = [
    path(POPULATION + "decisions/", views.by_season, name="by-season"),
    path(POPULATION + "decisions/<int:pk>/publish/", publishing.publish, name="publish"),
    path(ASSESSMENT + "allocation/", allocating.allocation_page, name="allocation"),
    path(
        ASSESSMENT + "allocation/<slug:width>.svg",
        allocating.allocation_chart,
        name="allocation-chart",
    ),
    path(ASSESSMENT + "decide/", views.decide, name="decide"),
    path("public/<slug:key>/", publishing.public_page, name="public"),
    path(
        "public/<slug:key>/<slug:name>-<slug:width>.svg",
        publishing.public_chart,
        name="public-chart",
    ),
]
api_patterns = [
    path(POPULATION + "decisions/", api.DecisionsView.as_view(), name="decisions"),
    path(
        POPULATION + "decisions/<int:pk>/publication/",
        api.PublicationView.as_view(),
        name="publication",
    ),
    path(POPULATION + "record/", api.SeasonRecordsView.as_view(), name="by-season"),
    path(ASSESSMENT + "allocation/", api.AllocationView.as_view(), name="allocation"),
    path(ASSESSMENT + "notes/", api.NotesView.as_view(), name="notes"),
    path(ASSESSMENT + "adopt/", api.AdoptView.as_view(), name="adopt"),
    path("home/", api.HomeView.as_view(), name="home"),
]
