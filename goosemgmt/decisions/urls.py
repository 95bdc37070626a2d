from django.urls import path

from goosemgmt.core.routes import ASSESSMENT, POPULATION
from goosemgmt.decisions import api
from goosemgmt.decisions.views import allocation, public, review, seasons

page_patterns = [
    path(POPULATION + "decisions/", seasons.by_season, name="by-season"),
    path(POPULATION + "decisions/<int:pk>/publish/", public.publish, name="publish"),
    path(ASSESSMENT + "allocation/", allocation.allocation_page, name="allocation"),
    path(
        ASSESSMENT + "allocation/<slug:width>.svg",
        allocation.allocation_chart,
        name="allocation-chart",
    ),
    path(ASSESSMENT + "decide/", review.decide, name="decide"),
    path("public/<slug:key>/", public.public_page, name="public"),
    path(
        "public/<slug:key>/<slug:name>-<slug:width>.svg", public.public_chart, name="public-chart"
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
]
