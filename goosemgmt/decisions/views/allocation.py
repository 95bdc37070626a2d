"""The allocation page: along the sliding scale, or after the autumn's harvest."""

from math import ceil
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from goosemgmt.assessments import charts
from goosemgmt.assessments.context import heading_context
from goosemgmt.assessments.draws import load_futures
from goosemgmt.assessments.views import get_assessment_or_404
from goosemgmt.core.figures import about
from goosemgmt.core.pages import chart_response, query_inputs, to_query_inputs
from goosemgmt.core.tables import DisplayTable
from goosemgmt.decisions.allocation import CurrentQuota
from goosemgmt.decisions.forms import AutumnHarvestForm, SlidingScaleForm
from goosemgmt.decisions.services import decision_for_season
from modelling.advice.review.allocation import Allocation
from modelling.advice.sliding_scale import fitted_scale

_STEPS = 100


def _asked(request: HttpRequest, quota: CurrentQuota) -> tuple[AutumnHarvestForm, Allocation, bool]:
    """And whether it follows a known harvest."""
    form, scale = AutumnHarvestForm(quota, query_inputs(request)), SlidingScaleForm(request.GET)
    if "autumn" not in request.GET and (taken := form.taken()):
        return form, quota.moved(taken, form.cleaned_data["se"] or 0.0), True
    return form, quota.moved(scale.cleaned_data["autumn"] if scale.is_valid() else None), False


@require_safe
def allocation_page(request: HttpRequest, pk: int) -> HttpResponse:
    access, record = get_assessment_or_404(request, pk)
    quota, labels = CurrentQuota.of(record), record.labels
    form, found, known = _asked(request, quota)
    least, most = found.offered
    step = 10 ** max(len(str(int((most - least) / _STEPS))) - 1, 0)
    hunts = [
        [
            (labels.source(slug), labels.agency(slug)),
            (about(birds), ""),
            (about(quota.by_hunt.get(slug, 0)), ""),
        ]
        for slug, birds in found.by_hunt.items()
        if birds or slug in quota.by_hunt
    ]
    agencies = [
        [(agency or "–", ""), (about(n), "")] for agency, n in quota.by_agency(found).items()
    ]
    context = {
        "quota": quota,
        "total": sum(quota.by_hunt.values()),
        "form": form,
        "found": found,
        "known": known,
        "beyond_reach": found.autumn < least - step,
        "partly_known": not known and any(form.data[field.name] for field in form.hunt_fields()),
        "standing": decision_for_season(access.population, record.advice.season),
        "ranged": about(found.spring.low) != about(found.spring.high),
        "slider": {
            "least": ceil(least / step) * step,
            "most": int(most // step * step),
            "step": step,
            "value": round(min(max(found.autumn, least), most)),
        },
        "query": urlencode(
            to_query_inputs(form.data) if known else {"autumn": round(found.autumn)}
        ),
        "hunts": DisplayTable(
            [
                _("Hunt"),
                _("Geese"),
                _("Adopted") if quota.decision else _("Advised"),
            ],
            hunts,
        ),
        "agencies": DisplayTable([_("Agency"), _("Geese")], agencies),
    }
    return render(request, "decisions/allocation.html", heading_context(access, record) | context)


@require_safe
def allocation_chart(request: HttpRequest, pk: int, width: str) -> HttpResponse:
    quota = CurrentQuota.of(record := get_assessment_or_404(request, pk)[1])
    if not any(quota.by_hunt.values()):
        raise Http404
    found = _asked(request, quota)[1]
    scale = record.advice.sliding_scale
    if quota.by_hunt != record.quota_by_hunt:
        scale = fitted_scale(load_futures(record), quota.by_hunt)
    return chart_response(charts.sliding_scale_at(scale, found.autumn, found.spring.median), width)
