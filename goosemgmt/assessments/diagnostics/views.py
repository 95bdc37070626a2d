"""The page of an assessment's checks, and its charts."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from goosemgmt.assessments.context import heading_context
from goosemgmt.assessments.diagnostics import charts, services, tables
from goosemgmt.assessments.diagnostics.results import StoredCheck, check_results
from goosemgmt.assessments.text.terms import series_name
from goosemgmt.assessments.views import get_assessment_or_404
from goosemgmt.core.charts import Spec
from goosemgmt.core.pages import cached_chart_response
from goosemgmt.jobs.models import Job
from goosemgmt.jobs.views import job_context
from modelling.checks.diagnostics import CHECKS
from modelling.checks.diagnostics.residuals import Residuals
from modelling.checks.diagnostics.skill import Skill


@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest, pk: int) -> HttpResponse:
    """Show the assessment's checks. A POST queues those that are missing."""
    access, record = get_assessment_or_404(request, pk)
    if request.method == "POST":
        services.queue_checks(record.row, access.user)
        return redirect("diagnostics", pk)
    # Jobs first: one that ends between the two queries then leaves a page that refreshes.
    jobs = list(services.latest_jobs(record.row))
    checks = check_results(record)
    context: dict[str, Any] = {
        "sections": [{"check": check} | _details(check) for check in checks],
        "checks": len(CHECKS),
        "other_code": any(f.row.code_version != record.row.code_version for f in checks),
        "errors": sorted({job.translated_error for job in jobs if job.status == Job.Status.FAILED}),
    }
    if active := [job for job in jobs if job.active]:
        context |= job_context(min(active, key=lambda job: job.status != Job.Status.RUNNING))
    return render(
        request, "assessments/diagnostics/page.html", heading_context(access, record) | context
    )


def _details(check: StoredCheck) -> dict[str, Any]:
    """Return the further tables that the checks of residuals and of forecasts have."""
    result, record = check.result, check.record
    if isinstance(result, Residuals):
        series = [
            (series_name(s.kind, s.subject, record.labels), tables.series(s, record))
            for s in result.series
        ]
        return {"series": series}
    return {"forecasts": tables.forecasts(result, record)} if isinstance(result, Skill) else {}


@require_safe
def chart(
    request: HttpRequest, pk: int, name: str, width: str, series: int | None = None
) -> HttpResponse:
    """Return a check's chart; or, with `series`, the fit to the series at that index."""
    record = get_assessment_or_404(request, pk)[1]
    check = StoredCheck(record, get_object_or_404(record.row.diagnoses, name=name))
    if not (layers := _layers(check, width, series)):
        raise Http404
    key = f"check:{pk}:{check.row.created_at.timestamp()}:{name}:{series}"
    return cached_chart_response(key, width, lambda: layers)


def _layers(check: StoredCheck, width: str, series: int | None) -> list[Spec]:
    if series is None:
        return check.chart(width)
    result = check.result
    if isinstance(result, Residuals) and series < len(result.series):
        return charts.series(result.series[series], check.record)
    return []
