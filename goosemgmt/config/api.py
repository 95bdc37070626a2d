"""The routes under /api/v1/."""

from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from goosemgmt.accounts import api as accounts
from goosemgmt.assessments import api as assessments
from goosemgmt.banding import api as banding
from goosemgmt.bands import api as bands
from goosemgmt.calendars import urls as calendars_urls
from goosemgmt.decisions import api as decisions
from goosemgmt.diagnostics import urls as diagnostics_urls
from goosemgmt.folders import views as folders
from goosemgmt.history import api as history
from goosemgmt.imports import api as imports
from goosemgmt.jobs import urls as jobs_urls
from goosemgmt.monitoring import api as monitoring
from goosemgmt.monitoring import downloads
from goosemgmt.monitoring.tables import TABLES
from goosemgmt.populations import api as populations
from goosemgmt.reports import api as reports
from goosemgmt.reviews import api as reviews
from goosemgmt.scenarios import api as scenarios
from goosemgmt.setups import api as setups
from goosemgmt.strategies import urls as strategies_urls

app_name = "api"

_administration = SimpleRouter()
_administration.register("agencies", accounts.AgencyViewSet)
_administration.register("users", accounts.UserViewSet)

_of_a_population = [
    path("", setups.Setup.as_view(), name="setup"),
    path("priors/", setups.Priors.as_view(), name="priors"),
    path("members/", populations.Members.as_view(), name="members"),
    path("members/<str:username>/", populations.Member.as_view(), name="member"),
    path("seasons/<int:season>/", monitoring.Season.as_view(), name="season"),
    *(
        path(f"{name}/", monitoring.rows_view(table).as_view(), name=name)
        for name, table in TABLES.items()
    ),
    path("export.<slug:kind>", folders.Export.as_view(), name="export"),
    path("export/<slug:table>.<slug:kind>", downloads.TableFile.as_view(), name="table-file"),
    path("templates/<slug:table>.<slug:kind>", downloads.Template.as_view(), name="template"),
    path("imports/", imports.Imports.as_view(), name="imports"),
    path("imports/<int:pk>/", imports.Import.as_view(), name="import"),
    path("imports/<int:pk>/confirm/", imports.Confirm.as_view(), name="confirm"),
    path("imports/<int:pk>/file/", imports.Original.as_view(), name="original"),
    path("changes/", history.Changes.as_view(), name="changes"),
    path("changes/<int:pk>/", history.Change.as_view(), name="change"),
    path("changes/<int:pk>/undo/", history.Undo.as_view(), name="undo"),
    path("versions/", history.Versions.as_view(), name="versions"),
    path("versions/<int:pk>/restore/", history.Restore.as_view(), name="restore"),
    path("assess/", assessments.Assess.as_view(), name="assess"),
    path("confirm-count/", assessments.ConfirmCount.as_view(), name="confirm-count"),
    path("leave-out-count/", assessments.LeaveOutCount.as_view(), name="leave-out-count"),
    path("decisions/", decisions.Decisions.as_view(), name="decisions"),
    path("decisions/<int:pk>/publication/", decisions.Publication.as_view(), name="publication"),
    path("record/", decisions.BySeason.as_view(), name="by-season"),
    path("band-files/", bands.Files.as_view(), name="band-files"),
    path("band-files/<int:pk>/", bands.File.as_view(), name="band-file"),
    path("band-files/<int:pk>/confirm/", bands.Confirm.as_view(), name="band-confirm"),
    path("bands/", bands.Cohorts.as_view(), name="bands"),
    path("bands/<slug:table>.inp", bands.MarkFile.as_view(), name="mark-file"),
    path("banding/", banding.Analysis.as_view(), name="banding"),
    path("banding/models/<slug:name>/", banding.OneModel.as_view(), name="banding-model"),
    path("questions/<slug:name>/", scenarios.Ask.as_view(), name="ask"),
    path("scenarios/", scenarios.Scenarios.as_view(), name="scenarios"),
    path("scenarios/<int:pk>/", scenarios.OneScenario.as_view(), name="scenario"),
    path(
        "scenarios/<int:pk>/export.<slug:kind>",
        scenarios.ScenarioFile.as_view(),
        name="scenario-file",
    ),
]

_handouts = [
    path("report.pdf", reports.Report.as_view(), name="report"),
    path("tables.xlsx", reports.Tables.as_view(), name="report-tables"),
    path("charts/<slug:name>.<slug:kind>", reports.ChartFile.as_view(), name="report-chart"),
    path("archive.zip", reports.Archive.as_view(), name="archive"),
]

_reference = SpectacularSwaggerSplitView.as_view(
    url_name="api:schema", template_name="api/reference.html"
)

urlpatterns = [
    path("", _reference, name="docs"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    *_administration.urls,
    path("audit/", accounts.AuditLog.as_view(), name="audit"),
    path("load/", folders.Load.as_view(), name="load"),
    path("populations/", setups.Populations.as_view(), name="populations"),
    path("populations/<slug:slug>/", include(_of_a_population)),
    path("assessments/", assessments.Assessments.as_view(), name="assessments"),
    path("assessments/<int:pk>/", assessments.OneAssessment.as_view(), name="assessment"),
    path("assessments/<int:pk>/inputs/", assessments.Inputs.as_view(), name="assessment-inputs"),
    path("assessments/<int:pk>/bridge/", reviews.BridgeView.as_view(), name="bridge"),
    path("assessments/<int:pk>/what-if/", reviews.WhatIf.as_view(), name="what-if"),
    path(
        "assessments/<int:pk>/decision-table/",
        reviews.DecisionTable.as_view(),
        name="decision-table",
    ),
    path("assessments/<int:pk>/allocation/", decisions.Allocation.as_view(), name="allocation"),
    path("assessments/<int:pk>/notes/", decisions.Notes.as_view(), name="notes"),
    path("assessments/<int:pk>/adopt/", decisions.Adopt.as_view(), name="adopt"),
    path("home/", decisions.Home.as_view(), name="home"),
    path("jobs/<int:pk>/", assessments.JobStatus.as_view(), name="job"),
    path("assessments/<int:pk>/", include(_handouts)),
    *diagnostics_urls.api,
    *strategies_urls.api,
    *calendars_urls.api,
    *jobs_urls.api,
    path("questions/", scenarios.Questions.as_view(), name="questions"),
    path("reproduction/", scenarios.Reproduction.as_view(), name="reproduction"),
]
