from django.urls import path

from goosemgmt.core.routes import POPULATION
from goosemgmt.scenarios import api, views

page_patterns = [
    path(POPULATION + "questions/", views.question_list, name="questions"),
    path(POPULATION + "questions/<slug:name>/", views.question_page, name="question"),
    path(
        POPULATION + "questions/<slug:name>/<int:number>-<slug:width>.svg",
        views.chart,
        name="question-chart",
    ),
    path(
        POPULATION + "questions/<slug:name>/export.<slug:kind>",
        views.export,
        name="question-export",
    ),
    path(POPULATION + "scenarios/compare/", views.compare, name="compare"),
    path(POPULATION + "scenarios/<int:pk>/", views.scenario_page, name="scenario"),
    path(POPULATION + "scenarios/<int:pk>/delete/", views.delete_scenario, name="delete-scenario"),
    path("validation/", views.validation, name="validation"),
]
api_patterns = [
    path(POPULATION + "questions/<slug:name>/", api.AnswerView.as_view(), name="ask"),
    path(POPULATION + "scenarios/", api.ScenariosView.as_view(), name="scenarios"),
    path(POPULATION + "scenarios/<int:pk>/", api.ScenarioView.as_view(), name="scenario"),
    path(
        POPULATION + "scenarios/<int:pk>/export.<slug:kind>",
        api.ScenarioExportView.as_view(),
        name="scenario-file",
    ),
    path("questions/", api.QuestionsView.as_view(), name="questions"),
    path("reproduction/", api.ReproductionView.as_view(), name="reproduction"),
]
