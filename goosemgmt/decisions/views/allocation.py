"""The allocation page: along the sliding scale, or after the autumn's harvest."""

from collections import defaultdict
from dataclasses import dataclass
from math import ceil, hypot
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from goosemgmt.assessments import charts
from goosemgmt.assessments.context import heading_context
from goosemgmt.assessments.draws import load_futures
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews.what_if import BirdsByHuntForm
from goosemgmt.assessments.services import current_inputs_for
from goosemgmt.assessments.views import get_assessment_or_404
from goosemgmt.core.figures import about
from goosemgmt.core.pages import chart_response, query_inputs, to_query_inputs
from goosemgmt.core.tables import DisplayTable
from goosemgmt.decisions.models import Decision
from goosemgmt.decisions.seasons import harvests_by_hunt
from goosemgmt.decisions.services import decision_for_season, decision_in_force_on
from goosemgmt.monitoring.errors import InputError, InputMessage
from goosemgmt.monitoring.setups.fields import NumberField
from modelling.advice.review.allocation import Allocation, allocate
from modelling.advice.sliding_scale import fitted_scale

_STEPS = 100


@dataclass(frozen=True)
class CurrentQuota:
    """That which is being moved: the decision's, while one on this assessment is in force."""

    record: Record
    decision: Decision | None

    @classmethod
    def of(cls, record: Record) -> "CurrentQuota":
        return cls(record, decision_in_force_on(record.row))

    @property
    def by_hunt(self) -> dict[str, float]:
        return self.decision.quota_by_hunt if self.decision else self.record.quota_by_hunt

    @property
    def autumn_hunts(self) -> list[str]:
        return [hunt.slug for hunt in self.record.advice.hunts if hunt.timing != "spring"]

    @property
    def autumn(self) -> float:
        return sum(self.by_hunt.get(slug, 0.0) for slug in self.autumn_hunts)

    def moved(self, autumn: float | dict[str, float] | None, se: float = 0.0) -> Allocation:
        if isinstance(autumn, dict) and autumn.keys() != set(self.autumn_hunts):
            cause = gettext("give the harvest of each of these hunts: %(known)s")
            raise InputError(
                InputMessage(cause % {"known": ", ".join(self.autumn_hunts)}, column="taken")
            )
        autumn = self.autumn if autumn is None else autumn
        return allocate(load_futures(self.record), self.by_hunt, autumn, se)

    def by_agency(self, found: Allocation) -> dict[str, float]:
        birds: dict[str, float] = defaultdict(float)
        for slug, number in found.by_hunt.items():
            birds[self.record.labels.agency(slug)] += number
        return {agency: number for agency, number in birds.items() if agency or number}


class SlidingScaleForm(forms.Form):
    autumn = forms.IntegerField(min_value=0, max_value=10**10, required=False)


class AutumnHarvestForm(BirdsByHuntForm):
    se = NumberField(label=_("SE of their sum"), required=False)

    def __init__(self, quota: CurrentQuota, typed: dict[str, Any]) -> None:
        """It starts from the harvests that agencies have entered."""
        super().__init__({})
        record = quota.record
        entered = harvests_by_hunt(current_inputs_for(record)[0], record.advice.season)
        known = [entered[slug] for slug in quota.autumn_hunts if slug in entered]
        birds = dict.fromkeys(quota.autumn_hunts) | {h.hunt: h.harvest for h in known}
        self.add_hunts(record, birds, required=False)
        self.fields["se"].initial = round(hypot(*(h.se or 0 for h in known))) or None
        self.fill(typed)

    def taken(self) -> dict[str, float] | None:
        return self.by_hunt() if self.is_valid() and None not in self.by_hunt().values() else None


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
                gettext("Hunt"),
                gettext("Geese"),
                gettext("Adopted") if quota.decision else gettext("Advised"),
            ],
            hunts,
        ),
        "agencies": DisplayTable([gettext("Agency"), gettext("Geese")], agencies),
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
