from django.urls import include, path

from goosemgmt.assessments import views as assessments
from goosemgmt.banding import views as banding
from goosemgmt.bands import views as bands
from goosemgmt.calendars import urls as calendars_urls
from goosemgmt.decisions import allocating, home, publishing
from goosemgmt.decisions import views as decisions
from goosemgmt.diagnostics import urls as diagnostics_urls
from goosemgmt.folders import views as folders
from goosemgmt.history import views as history
from goosemgmt.imports import views as imports
from goosemgmt.jobs import urls as jobs_urls
from goosemgmt.jobs import views as jobs
from goosemgmt.monitoring import views as monitoring
from goosemgmt.populations import views as populations
from goosemgmt.reports import views as reports
from goosemgmt.reviews import views as reviews
from goosemgmt.scenarios import views as scenarios
from goosemgmt.setups import views as setups
from goosemgmt.strategies import urls as strategies_urls

_of_a_population = [
    path("", assessments.latest_advice, name="population"),
    path("assess/", assessments.assess_now, name="assess-now"),
    path("confirm-count/", assessments.confirm_count, name="confirm-count"),
    path("leave-out-count/", assessments.leave_out_count, name="leave-out-count"),
    path("decisions/", decisions.by_season, name="by-season"),
    path("decisions/<int:pk>/publish/", publishing.publish, name="publish"),
    path("seasons/", monitoring.find_season, name="find-season"),
    path("seasons/<int:season>/", monitoring.season_page, name="season"),
    path("data/", monitoring.series_list, name="all-series"),
    path("data/series/", monitoring.series_page, name="series"),
    path("data/series/<slug:width>.svg", monitoring.series_chart_image, name="series-chart"),
    path("data/value/", history.datum_page, name="datum"),
    path("files/", imports.files, name="files"),
    path("files/<int:pk>/", imports.preview, name="preview"),
    path("history/", history.change_list, name="changes"),
    path("history/<int:pk>/", history.change_page, name="change"),
    path("setup/", setups.overview, name="setup"),
    path("setup/assumptions/", setups.priors_page, name="priors"),
    path("setup/shares/", setups.shares_page, name="shares"),
    path("setup/<slug:section>/", setups.piece_page, name="section"),
    path("setup/<slug:section>/<str:key>/", setups.piece_page, name="piece"),
    path("questions/", scenarios.question_list, name="questions"),
    path("questions/<slug:name>/", scenarios.question_page, name="question"),
    path(
        "questions/<slug:name>/<int:number>-<slug:width>.svg",
        scenarios.chart,
        name="question-chart",
    ),
    path("questions/<slug:name>/export.<slug:kind>", scenarios.export, name="question-export"),
    path("scenarios/compare/", scenarios.compare, name="compare"),
    path("scenarios/<int:pk>/", scenarios.scenario_page, name="scenario"),
    path("scenarios/<int:pk>/delete/", scenarios.delete_scenario, name="delete-scenario"),
    path("banding/", banding.estimates, name="banding"),
    path("banding/<int:pk>/<slug:name>-<slug:width>.svg", banding.chart, name="banding-chart"),
    path("banding/table/", bands.table, name="band-table"),
    path("banding/records/", bands.records, name="band-records"),
    path("banding/records/<int:pk>/", bands.preview, name="band-file"),
    path("banding/settings/", bands.settings, name="band-settings"),
    path("people/", populations.members, name="members"),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("", include("goosemgmt.accounts.urls")),
    path("new/", setups.new_population, name="new-population"),
    path("new/from-export/", folders.load_page, name="from-export"),
    path("new/from-export/<int:pk>/", folders.upload_page, name="folder-upload"),
    path("populations/<slug:slug>/", include(_of_a_population)),
    path("jobs/<int:pk>/progress/", jobs.progress, name="job-progress"),
    path("assessments/<int:pk>/", assessments.stored_advice, name="assessment"),
    path("assessments/<int:pk>/<slug:name>-<slug:width>.svg", assessments.chart, name="chart"),
    path("assessments/<int:pk>/why/", reviews.why_page, name="why"),
    path(
        "assessments/<int:pk>/why/<slug:name>-<slug:width>.svg",
        reviews.bridge_chart,
        name="bridge-chart",
    ),
    path("assessments/<int:pk>/what-if/", reviews.what_if_page, name="what-if"),
    path(
        "assessments/<int:pk>/what-if/<slug:width>.svg", reviews.outlook_chart, name="outlook-chart"
    ),
    path("assessments/<int:pk>/working/", assessments.working, name="working"),
    path("assessments/<int:pk>/table/", reviews.decision_table_page, name="decision-table"),
    path("assessments/<int:pk>/allocation/", allocating.allocation_page, name="allocation"),
    path(
        "assessments/<int:pk>/allocation/<slug:width>.svg",
        allocating.allocation_chart,
        name="allocation-chart",
    ),
    path("assessments/<int:pk>/decide/", decisions.decide, name="decide"),
    path("public/<slug:key>/report.pdf", reports.public_report, name="public-report"),
    path("public/<slug:key>/", publishing.public_page, name="public"),
    path(
        "public/<slug:key>/<slug:name>-<slug:width>.svg",
        publishing.public_chart,
        name="public-chart",
    ),
    path("validation/", scenarios.validation, name="validation"),
    *diagnostics_urls.pages,
    *strategies_urls.pages,
    *calendars_urls.pages,
    *jobs_urls.pages,
    path("api/v1/", include("goosemgmt.config.api")),
]
