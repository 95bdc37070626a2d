from django.urls import path

from goosemgmt.core.routes import ASSESSMENT
from goosemgmt.site.reports import api, views

page_patterns = [path("public/<slug:key>/report.pdf", views.public_report, name="public-report")]
api_patterns = [
    path(ASSESSMENT + "report.pdf", api.ReportView.as_view(), name="report"),
    path(ASSESSMENT + "tables.xlsx", api.WorkbookView.as_view(), name="report-tables"),
    path(
        ASSESSMENT + "charts/<slug:name>.<slug:kind>",
        api.ChartFileView.as_view(),
        name="report-chart",
    ),
    path(ASSESSMENT + "archive.zip", api.ArchiveView.as_view(), name="archive"),
]
