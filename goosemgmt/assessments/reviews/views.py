"""The pages "Why it changed", "What if" and "Decision table", and their charts."""

from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from goosemgmt.assessments.changes import changes_between
from goosemgmt.assessments.context import heading_context
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews import bridges, charts, tables, text, what_if
from goosemgmt.assessments.reviews.bridges import AssessmentComparison
from goosemgmt.assessments.reviews.forms import WhatIfForm
from goosemgmt.assessments.text.changes import describe_change
from goosemgmt.assessments.views import get_assessment_or_404
from goosemgmt.core.pages import chart_response, query_inputs, to_query_inputs
from goosemgmt.jobs.views import job_context
from goosemgmt.monitoring.errors import InputError
from goosemgmt.monitoring.forms import add_errors

_MAX_EARLIER_OFFERED = 60
_MIN_SHARE_TAKEN = 0.98  # under this share of the requested harvest, there were not enough birds


def _comparison(request: HttpRequest, record: Record) -> AssessmentComparison | None:
    """Compare with the assessment that `?from=` names, or else with the default one."""
    if not (earlier := request.GET.get("from", "")):
        return bridges.compare(record)
    pk = int(earlier) if earlier.isdecimal() and len(earlier) < 18 else 0
    return bridges.compare(record, get_object_or_404(bridges.earlier_than(record.row), pk=pk))


def why_page(request: HttpRequest, pk: int) -> HttpResponse:
    """Show why the advice changed. A POST queues the job that computes the steps."""
    access, record = get_assessment_or_404(request, pk)
    context = heading_context(access, record)
    if comparison := _comparison(request, record):
        if request.method == "POST":
            bridges.queue_bridge(comparison.earlier.row, record.row)
            return redirect(request.get_full_path())
        earlier = comparison.earlier
        labels = record.labels.with_sources_of(earlier.labels)
        offered = bridges.earlier_than(record.row).values("pk", "season", "created_at")
        context |= {
            "comparison": comparison,
            "query": urlencode({"from": earlier.row.pk}),
            "offered": offered[:_MAX_EARLIER_OFFERED],
            "summary": text.bridge_summary(comparison),
            "check": text.describe_forecast_check(comparison),
            "table": tables.bridge_table(comparison),
            "changes": [
                describe_change(c, labels) for c in changes_between(earlier.inputs, record.inputs)
            ],
        }
        job = access.population.jobs.filter(kind=bridges.JOB_KIND).last()
        if job and comparison.queued and comparison.steps is None:
            context |= job_context(job)
    return render(request, "assessments/reviews/why.html", context)


@require_safe
def bridge_chart(request: HttpRequest, pk: int, name: str, width: str) -> HttpResponse:
    comparison = _comparison(request, get_assessment_or_404(request, pk)[1])
    if not (comparison and comparison.steps) or name not in charts.MEASURES:
        raise Http404
    return chart_response(
        charts.waterfall(comparison, name, 320 if width == "wide" else 130), width
    )


def _form_and_result(
    request: HttpRequest, record: Record
) -> tuple[WhatIfForm, what_if.WhatIfResult | None]:
    form = WhatIfForm(record, query_inputs(request))
    try:
        return form, what_if.run_what_if(record, **form.arguments()) if form.is_valid() else None
    except InputError as error:
        add_errors(form, error)
        return form, None


@require_safe
def what_if_page(request: HttpRequest, pk: int) -> HttpResponse:
    access, record = get_assessment_or_404(request, pk)
    form, answer = _form_and_result(request, record)
    context: dict[str, Any] = {
        "form": form,
        "answer": answer,
        "query": urlencode(to_query_inputs(form.data)),
    }
    if answer:
        names = record.labels.regulation_names
        context |= {
            "next": answer.projection.outlook[record.advice.season + 1],
            "regulation": names.get(answer.regulation or ""),
            "advised_name": answer.advised and names[answer.advised.regulation],
            "short": answer.projection.harvest.median
            < _MIN_SHARE_TAKEN * (answer.requested_harvest or 0),
            "table": tables.outlook_table(record, answer),
        }
    return render(
        request, "assessments/reviews/what_if.html", heading_context(access, record) | context
    )


@require_safe
def outlook_chart(request: HttpRequest, pk: int, width: str) -> HttpResponse:
    record = get_assessment_or_404(request, pk)[1]
    if not (answer := _form_and_result(request, record)[1]):
        raise Http404
    return chart_response(charts.outlook(record, answer), width)


@require_safe
def decision_table_page(request: HttpRequest, pk: int) -> HttpResponse:
    access, record = get_assessment_or_404(request, pk)
    table = tables.compute_decision_table(record)
    context = {
        "sizes": tables.cases_table(record, table, ("low", "middle", "high")),
        "years": tables.cases_table(record, table, ("failed", "good")),
    }
    return render(
        request,
        "assessments/reviews/decision_table.html",
        heading_context(access, record) | context,
    )
