"""The page "Long term"."""

from typing import Any

from django import forms
from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from goosemgmt.assessments.page import heading_context
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.views import opened
from goosemgmt.display.charts import WIDTHS, svg
from goosemgmt.display.figures import about, exact
from goosemgmt.display.pages import posted
from goosemgmt.jobs.views import reload_once
from goosemgmt.populations.models import Role
from goosemgmt.strategies import charts, services, tables, wording


class SizeForm(forms.Form):
    replicates = forms.TypedChoiceField(label=_("Simulated futures"), coerce=int, initial=1000)
    years = forms.TypedChoiceField(label=_("Years in each"), coerce=int, initial=services.YEARS)

    def __init__(self, **binding: Any) -> None:
        super().__init__(**binding)
        offered = {
            "replicates": (services.REPLICATES, 300, 1000, services.MOST_REPLICATES),
            "years": (services.FEWEST_YEARS, 10, 20, services.YEARS, services.MOST_YEARS),
        }
        for name, numbers in offered.items():
            self.fields[name].choices = [(str(n), exact(n)) for n in numbers]  # type: ignore[attr-defined]


def page(request: HttpRequest, pk: int) -> HttpResponse:
    access, record = opened(request, pk, Role.ANALYST if request.method == "POST" else Role.VIEWER)
    form = SizeForm(**posted(request))
    if form.is_valid():
        services.start(access, record.row, **form.cleaned_data)
        return redirect("strategies", pk)
    context = heading_context(access, record) | {"form": form}
    if last := record.row.evaluations.first():
        context |= {"last": last, "standing": services.standing(last)}
    if found := services.finished(record.row):
        context |= _shown(record, found)
    return render(request, "strategies/strategies.html", context)


def _shown(record: Record, found: services.Finished) -> dict[str, Any]:
    return {
        "evaluation": found.row,
        "replicates": exact(found.row.replicates),
        "danger": about(found.result.danger),
        "survey": record.labels.source(record.inputs.objective.survey),
        "headline": wording.headline(found),
        "findings": wording.findings(found),
        "strategies": [
            (slug, name, wording.strategy_told(slug, record, found))
            for slug, name in wording.STRATEGIES.items()
        ],
        "strategies_table": tables.strategies_table(found),
        "worlds_table": tables.worlds_table(found),
        "policy_headings": tables.policy_headings(found),
        "policy_rows": tables.policy_rows(record, found),
        "monitoring": wording.monitoring_told(found),
        "monitoring_table": tables.monitoring_table(found),
    }


@require_POST
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    access, record = opened(request, pk, Role.ANALYST)
    services.cancel(access, record.row)
    return redirect("strategies", pk)


@require_safe
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    last = opened(request, pk)[1].row.evaluations.first()
    if not last or (standing := services.standing(last)).status != "running":
        return reload_once()
    return render(request, "strategies/_progress.html", {"standing": standing})


@require_safe
def chart(request: HttpRequest, pk: int, evaluation: int, name: str, width: str) -> HttpResponse:
    record = opened(request, pk)[1]
    row = get_object_or_404(record.row.evaluations, pk=evaluation, result__isnull=False)
    if name not in charts.CHARTS or width not in WIDTHS:
        raise Http404
    key = f"strategies:{row.pk}:{row.created_at.timestamp()}:{name}:{width}:{get_language()}"
    image = cache.get_or_set(
        key, lambda: svg(charts.CHARTS[name](record, services.read(row)), width), timeout=None
    )
    return HttpResponse(image, content_type="image/svg+xml")
