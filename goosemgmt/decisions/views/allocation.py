"""The allocation page: the spring harvest that remains after a planned or known autumn harvest."""

from math import ceil
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from goosemgmt.assessments import charts
from goosemgmt.assessments.context import heading_context
from goosemgmt.assessments.draws import load_projector
from goosemgmt.assessments.views import get_assessment_or_404
from goosemgmt.core.figures import about
from goosemgmt.core.pages import chart_response, query_inputs, to_query_inputs
from goosemgmt.core.tables import DisplayTable, Row
from goosemgmt.decisions.allocation import CurrentQuota
from goosemgmt.decisions.forms import AutumnHarvestForm, SlidingScaleForm
from goosemgmt.decisions.services import decision_for_season
from modelling.advice.review.allocation import Allocation
from modelling.advice.sliding_scale import fitted_scale

_SLIDER_STEPS = 100


def _requested_allocation(
    request: HttpRequest, quota: CurrentQuota
) -> tuple[AutumnHarvestForm, Allocation, bool]:
    """Return the form, the allocation that the query asks for, and whether its harvest is known."""
    form, scale = AutumnHarvestForm(quota, query_inputs(request)), SlidingScaleForm(request.GET)
    if "autumn" not in request.GET and (taken := form.known_harvests()):
        return form, quota.reallocate(taken, form.cleaned_data["se"] or 0.0), True
    return form, quota.reallocate(scale.cleaned_data["autumn"] if scale.is_valid() else None), False


@require_safe
def allocation_page(request: HttpRequest, pk: int) -> HttpResponse:
    access, record = get_assessment_or_404(request, pk)
    quota, labels = CurrentQuota.of(record), record.labels
    form, allocation, harvest_known = _requested_allocation(request, quota)
    lowest, highest = allocation.offered
    step = 10 ** max(len(str(int((highest - lowest) / _SLIDER_STEPS))) - 1, 0)
    hunts: list[Row] = [
        [
            (labels.source(slug), labels.agency(slug)),
            about(birds),
            about(quota.by_hunt.get(slug, 0)),
        ]
        for slug, birds in allocation.by_hunt.items()
        if birds or slug in quota.by_hunt
    ]
    agencies: list[Row] = [
        [agency or "–", about(n)] for agency, n in quota.by_agency(allocation).items()
    ]
    context = {
        "quota": quota,
        "total": sum(quota.by_hunt.values()),
        "form": form,
        "allocation": allocation,
        "harvest_known": harvest_known,
        "beyond_reach": allocation.autumn < lowest - step,
        "partly_known": not harvest_known
        and any(form.data[field.name] for field in form.hunt_fields()),
        "in_force": decision_for_season(access.population, record.advice.season),
        "has_range": about(allocation.spring.low) != about(allocation.spring.high),
        "slider": {
            "min": ceil(lowest / step) * step,
            "max": int(highest // step * step),
            "step": step,
            "value": round(min(max(allocation.autumn, lowest), highest)),
        },
        "query": urlencode(
            to_query_inputs(form.data) if harvest_known else {"autumn": round(allocation.autumn)}
        ),
        "hunts": DisplayTable(
            [_("Hunt"), _("Geese"), _("Adopted") if quota.decision else _("Advised")], hunts
        ),
        "agencies": DisplayTable([_("Agency"), _("Geese")], agencies),
    }
    return render(request, "decisions/allocation.html", heading_context(access, record) | context)


@require_safe
def allocation_chart(request: HttpRequest, pk: int, width: str) -> HttpResponse:
    quota = CurrentQuota.of(record := get_assessment_or_404(request, pk)[1])
    if not any(quota.by_hunt.values()):
        raise Http404
    allocation = _requested_allocation(request, quota)[1]
    scale = record.advice.sliding_scale
    if quota.by_hunt != record.quota_by_hunt:
        scale = fitted_scale(load_projector(record), quota.by_hunt)
    return chart_response(
        charts.sliding_scale_at(scale, allocation.autumn, allocation.spring.median), width
    )
