"""The page "Long term"."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from goosemgmt.assessments.context import heading_context
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.strategies import charts, services, tables, text
from goosemgmt.assessments.strategies.forms import EvaluationSizeForm
from goosemgmt.assessments.views import get_assessment_or_404
from goosemgmt.core.figures import about, exact
from goosemgmt.core.pages import cached_chart_response, post_data
from goosemgmt.jobs.views import reload_once
from goosemgmt.populations.models import Role


def page(request: HttpRequest, pk: int) -> HttpResponse:
    """Show the assessment's evaluation of strategies. A POST starts a new one."""
    role = Role.ANALYST if request.method == "POST" else Role.VIEWER
    access, record = get_assessment_or_404(request, pk, role)
    form = EvaluationSizeForm(**post_data(request))
    if form.is_valid():
        services.start(access, record.row, **form.cleaned_data)
        return redirect("strategies", pk)
    context = heading_context(access, record) | {"form": form}
    if last := record.row.evaluations.first():
        context |= {"last": last, "evaluation_status": services.evaluation_status(last)}
    if finished := services.latest_finished(record.row):
        context |= _results_context(record, finished)
    return render(request, "assessments/strategies/strategies.html", context)


def _results_context(record: Record, finished: services.FinishedEvaluation) -> dict[str, Any]:
    return {
        "evaluation": finished.row,
        "replicates": exact(finished.row.replicates),
        "danger": about(finished.result.danger),
        "survey": record.labels.source(record.inputs.objective.survey),
        "headline": text.headline(finished),
        "results": text.describe_results(finished),
        "strategies": [
            (slug, name, text.describe_strategy(slug, record, finished))
            for slug, name in text.STRATEGIES.items()
        ],
        "strategies_table": tables.strategies_table(finished),
        "scenarios_table": tables.scenarios_table(finished),
        "policy_headings": tables.policy_headings(finished),
        "policy_rows": tables.policy_rows(record, finished),
        "monitoring": text.describe_monitoring(finished),
        "monitoring_table": tables.monitoring_table(finished),
    }


@require_POST
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    access, record = get_assessment_or_404(request, pk, Role.ANALYST)
    services.cancel(access, record.row)
    return redirect("strategies", pk)


@require_safe
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    """Return the progress bar that htmx polls; or reload the page once the evaluation stops."""
    last = get_assessment_or_404(request, pk)[1].row.evaluations.first()
    if not last or (status := services.evaluation_status(last)).status != "running":
        return reload_once()
    return render(request, "assessments/strategies/_progress.html", {"evaluation_status": status})


@require_safe
def chart(request: HttpRequest, pk: int, evaluation: int, name: str, width: str) -> HttpResponse:
    record = get_assessment_or_404(request, pk)[1]
    row = get_object_or_404(record.row.evaluations, pk=evaluation, result__isnull=False)
    if name not in charts.CHARTS:
        raise Http404
    key = f"strategies:{row.pk}:{row.created_at.timestamp()}:{name}"
    draw = charts.CHARTS[name]
    return cached_chart_response(key, width, lambda: draw(record, services.read(row)))
