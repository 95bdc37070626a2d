from django.urls import path

from goosemgmt.core.routes import POPULATION
from goosemgmt.monitoring.setups import api, views

page_patterns = [
    path(POPULATION + "setup/", views.overview, name="setup"),
    path(POPULATION + "setup/assumptions/", views.priors_page, name="priors"),
    path(POPULATION + "setup/shares/", views.shares_page, name="shares"),
    path(POPULATION + "setup/<slug:section>/", views.piece_page, name="section"),
    path(POPULATION + "setup/<slug:section>/<str:key>/", views.piece_page, name="piece"),
    path("new/", views.new_population, name="new-population"),
]
api_patterns = [
    path(POPULATION, api.SetupView.as_view(), name="setup"),
    path(POPULATION + "priors/", api.PriorListView.as_view(), name="priors"),
    path("populations/", api.PopulationListView.as_view(), name="populations"),
]
