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
    path("", setups.SetupView.as_view(), name="setup"),
    path("priors/", setups.PriorListView.as_view(), name="priors"),
    path("members/", populations.Members.as_view(), name="members"),
    path("members/<str:username>/", populations.Member.as_view(), name="member"),
    path("seasons/<int:season>/", monitoring.SeasonDataView.as_view(), name="season"),
    *(
        path(f"{name}/", monitoring.rows_view(table).as_view(), name=name)
        for name, table in TABLES.items()
    ),
    path("export.<slug:kind>", folders.ExportView.as_view(), name="export"),
    path("export/<slug:table>.<slug:kind>", downloads.TableFileView.as_view(), name="table-file"),
    path(
        "templates/<slug:table>.<slug:kind>", downloads.TableTemplateView.as_view(), name="template"
    ),
    path("imports/", imports.ImportList.as_view(), name="imports"),
    path("imports/<int:pk>/", imports.ImportDetail.as_view(), name="import"),
    path("imports/<int:pk>/confirm/", imports.ImportConfirm.as_view(), name="confirm"),
    path("imports/<int:pk>/file/", imports.OriginalFile.as_view(), name="original"),
    path("changes/", history.ChangeListView.as_view(), name="changes"),
    path("changes/<int:pk>/", history.ChangeDetailView.as_view(), name="change"),
    path("changes/<int:pk>/undo/", history.UndoView.as_view(), name="undo"),
    path("versions/", history.VersionListView.as_view(), name="versions"),
    path("versions/<int:pk>/restore/", history.RestoreView.as_view(), name="restore"),
    path("assess/", assessments.QueueAssessment.as_view(), name="assess"),
    path("confirm-count/", assessments.ConfirmCount.as_view(), name="confirm-count"),
    path("leave-out-count/", assessments.LeaveOutCount.as_view(), name="leave-out-count"),
    path("decisions/", decisions.DecisionsView.as_view(), name="decisions"),
    path(
        "decisions/<int:pk>/publication/", decisions.PublicationView.as_view(), name="publication"
    ),
    path("record/", decisions.SeasonRecordsView.as_view(), name="by-season"),
    path("band-files/", bands.BandFileList.as_view(), name="band-files"),
    path("band-files/<int:pk>/", bands.BandFileDetail.as_view(), name="band-file"),
    path("band-files/<int:pk>/confirm/", bands.BandFileConfirm.as_view(), name="band-confirm"),
    path("bands/", bands.Cohorts.as_view(), name="bands"),
    path("bands/<slug:table>.inp", bands.MarkExport.as_view(), name="mark-file"),
    path("banding/", banding.LatestAnalysis.as_view(), name="banding"),
    path(
        "banding/models/<slug:name>/", banding.RecoveryModelDetail.as_view(), name="banding-model"
    ),
    path("questions/<slug:name>/", scenarios.AnswerView.as_view(), name="ask"),
    path("scenarios/", scenarios.ScenariosView.as_view(), name="scenarios"),
    path("scenarios/<int:pk>/", scenarios.ScenarioView.as_view(), name="scenario"),
    path(
        "scenarios/<int:pk>/export.<slug:kind>",
        scenarios.ScenarioExportView.as_view(),
        name="scenario-file",
    ),
]

_handouts = [
    path("report.pdf", reports.ReportView.as_view(), name="report"),
    path("tables.xlsx", reports.WorkbookView.as_view(), name="report-tables"),
    path("charts/<slug:name>.<slug:kind>", reports.ChartFileView.as_view(), name="report-chart"),
    path("archive.zip", reports.ArchiveView.as_view(), name="archive"),
]

_reference = SpectacularSwaggerSplitView.as_view(
    url_name="api:schema", template_name="api/reference.html"
)

urlpatterns = [
    path("", _reference, name="docs"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    *_administration.urls,
    path("audit/", accounts.AuditLog.as_view(), name="audit"),
    path("load/", folders.LoadView.as_view(), name="load"),
    path("populations/", setups.PopulationListView.as_view(), name="populations"),
    path("populations/<slug:slug>/", include(_of_a_population)),
    path("assessments/", assessments.AssessmentList.as_view(), name="assessments"),
    path("assessments/<int:pk>/", assessments.AssessmentDetail.as_view(), name="assessment"),
    path(
        "assessments/<int:pk>/inputs/",
        assessments.AssessmentInputs.as_view(),
        name="assessment-inputs",
    ),
    path("assessments/<int:pk>/bridge/", reviews.BridgeView.as_view(), name="bridge"),
    path("assessments/<int:pk>/what-if/", reviews.WhatIfView.as_view(), name="what-if"),
    path(
        "assessments/<int:pk>/decision-table/",
        reviews.DecisionTableView.as_view(),
        name="decision-table",
    ),
    path("assessments/<int:pk>/allocation/", decisions.AllocationView.as_view(), name="allocation"),
    path("assessments/<int:pk>/notes/", decisions.NotesView.as_view(), name="notes"),
    path("assessments/<int:pk>/adopt/", decisions.AdoptView.as_view(), name="adopt"),
    path("home/", decisions.HomeView.as_view(), name="home"),
    path("jobs/<int:pk>/", assessments.JobStatus.as_view(), name="job"),
    path("assessments/<int:pk>/", include(_handouts)),
    *diagnostics_urls.api,
    *strategies_urls.api,
    *calendars_urls.api,
    *jobs_urls.api,
    path("questions/", scenarios.QuestionsView.as_view(), name="questions"),
    path("reproduction/", scenarios.ReproductionView.as_view(), name="reproduction"),
]
