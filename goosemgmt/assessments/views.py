"""The advice page, its charts, and its buttons."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from goosemgmt.assessments import charts, records, services
from goosemgmt.assessments.context import advice_context, describe_changes_since, heading_context
from goosemgmt.assessments.forms import CountDecisionForm
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text import rule
from goosemgmt.core.pages import cached_chart_response
from goosemgmt.jobs.services import enqueue
from goosemgmt.jobs.views import job_context
from goosemgmt.monitoring import corrections
from goosemgmt.monitoring.errors import InputError
from goosemgmt.populations.access import Access, get_access, role_required
from goosemgmt.populations.models import Role

_MAX_OTHERS_LISTED = 30


def get_assessment_or_404(
    request: HttpRequest, pk: int, role: Role = Role.VIEWER
) -> tuple[Access, Record]:
    """Return the user's access and the assessment, if the user has `role` in its population."""
    row = get_object_or_404(Assessment, pk=pk)
    return get_access(request, row.population.slug, role), records.read(row)


@require_safe
@role_required(Role.VIEWER)
def latest_advice(request: HttpRequest, access: Access) -> HttpResponse:
    """Show the latest advice, with any assessment that is under way or has since failed."""
    population = access.population
    record, context = services.latest(population), {}
    job = population.jobs.filter(kind=services.JOB_KIND).last()
    if job and (
        job.active or (job.error and not (record and record.row.created_at > job.updated_at))
    ):
        context = job_context(job)
    return _advice_page(request, access, record, context)


@require_safe
def stored_advice(request: HttpRequest, pk: int) -> HttpResponse:
    """Show one assessment, whether or not it is the latest."""
    access, record = get_assessment_or_404(request, pk)
    return _advice_page(request, access, record, {"superseded": services.is_superseded(record.row)})


@require_safe
def working(request: HttpRequest, pk: int) -> HttpResponse:
    """Show the calculation from the present estimate to the quota, step by step."""
    access, record = get_assessment_or_404(request, pk)
    if not (steps := rule.calculation_steps(record)):
        raise Http404
    context = heading_context(access, record) | {"working": steps}
    return render(request, "assessments/working.html", context)


def _advice_page(
    request: HttpRequest, access: Access, record: Record | None, context: dict[str, Any]
) -> HttpResponse:
    population = access.population
    context |= {"access": access, "population": population}
    if record is None:
        return render(request, "assessments/no_advice.html", context)
    now = services.current_inputs_for(record)
    others = population.assessments.exclude(pk=record.row.pk).values("pk", "season", "created_at")
    context |= {
        "outdated": services.is_outdated(record, now),
        "changed_since": describe_changes_since(record, now),
        "others": others[:_MAX_OTHERS_LISTED],
    }
    return render(request, "assessments/advice.html", context | advice_context(record))


@require_POST
@role_required(Role.ANALYST)
def assess_now(request: HttpRequest, access: Access) -> HttpResponse:
    enqueue(access.population, services.JOB_KIND, user=access.user)
    return redirect("population", access.population.slug)


@require_POST
@role_required(Role.ANALYST)
def confirm_count(request: HttpRequest, access: Access) -> HttpResponse:
    success = _("The count is confirmed. A new assessment is on its way.")
    return _settle_count(request, access, corrections.confirm_count, success)


@require_POST
@role_required(Role.ANALYST)
def leave_out_count(request: HttpRequest, access: Access) -> HttpResponse:
    success = _("The count is left out of the fit. A new assessment is on its way.")
    return _settle_count(request, access, corrections.leave_out_count, success)


def _settle_count(
    request: HttpRequest, access: Access, correct: Callable[..., object], success: str
) -> HttpResponse:
    """Confirm or leave out the posted count by calling `correct`, and queue an assessment."""
    form = CountDecisionForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("The page did not say which count it meant. Try again."))
    else:
        try:
            correct(access, **form.cleaned_data)
        except InputError as error:
            messages.error(request, f"{error}.")
        else:
            enqueue(access.population, services.JOB_KIND, user=access.user)
            messages.success(request, success)
    return redirect("population", access.population.slug)


@require_safe
def chart(request: HttpRequest, pk: int, name: str, width: str) -> HttpResponse:
    row = get_object_or_404(Assessment, pk=pk)
    get_access(request, row.population.slug)
    return advice_chart_response(row, name, width)


def advice_chart_response(row: Assessment, name: str, width: str) -> HttpResponse:
    """Return one of the advice page's charts. The caller checks who may see it."""
    if name not in charts.CHARTS:
        raise Http404
    key = f"chart:{row.pk}:{row.inputs_hash}:{name}"
    return cached_chart_response(key, width, lambda: charts.CHARTS[name](records.read(row)))
