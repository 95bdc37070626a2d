"""The prefixes that the routes of several subjects share."""

POPULATION = "populations/<slug:slug>/"
ASSESSMENT = "assessments/<int:pk>/"
