from django.urls import path

from goosemgmt.core.routes import POPULATION
from goosemgmt.monitoring import api, downloads, views
from goosemgmt.monitoring.tables import TABLES

page_patterns = [
    path(POPULATION + "seasons/", views.find_season, name="find-season"),
    path(POPULATION + "seasons/<int:season>/", views.season_page, name="season"),
    path(POPULATION + "data/", views.series_list, name="all-series"),
    path(POPULATION + "data/series/", views.series_page, name="series"),
    path(
        POPULATION + "data/series/<slug:width>.svg", views.series_chart_image, name="series-chart"
    ),
]
api_patterns = [
    path(POPULATION + "seasons/<int:season>/", api.SeasonDataView.as_view(), name="season"),
    *(
        path(POPULATION + f"{name}/", api.rows_view(table).as_view(), name=name)
        for name, table in TABLES.items()
    ),
    path(
        POPULATION + "export/<slug:table>.<slug:kind>",
        downloads.TableFileView.as_view(),
        name="table-file",
    ),
    path(
        POPULATION + "templates/<slug:table>.<slug:kind>",
        downloads.TableTemplateView.as_view(),
        name="template",
    ),
]
