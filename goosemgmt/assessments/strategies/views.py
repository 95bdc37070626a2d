"""The page "Long term"."""

from typing import Any

from django import forms
from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from goosemgmt.assessments.context import heading_context
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.strategies import charts, services, tables, text
from goosemgmt.assessments.views import get_assessment_or_404
from goosemgmt.core.charts import WIDTHS, render_svg
from goosemgmt.core.figures import about, exact
from goosemgmt.core.pages import post_data
from goosemgmt.jobs.views import reload_once
from goosemgmt.populations.models import Role


class EvaluationSizeForm(forms.Form):
    replicates = forms.TypedChoiceField(label=_("Simulated futures"), coerce=int, initial=1000)
    years = forms.TypedChoiceField(
        label=_("Years in each"), coerce=int, initial=services.DEFAULT_YEARS
    )

    def __init__(self, **binding: Any) -> None:
        super().__init__(**binding)
        offered = {
            "replicates": (services.DEFAULT_REPLICATES, 300, 1000, services.MAX_REPLICATES),
            "years": (services.MIN_YEARS, 10, 20, services.DEFAULT_YEARS, services.MAX_YEARS),
        }
        for name, numbers in offered.items():
            self.fields[name].choices = [(str(n), exact(n)) for n in numbers]  # type: ignore[attr-defined]


def page(request: HttpRequest, pk: int) -> HttpResponse:
    access, record = get_assessment_or_404(
        request, pk, Role.ANALYST if request.method == "POST" else Role.VIEWER
    )
    form = EvaluationSizeForm(**post_data(request))
    if form.is_valid():
        services.start(access, record.row, **form.cleaned_data)
        return redirect("strategies", pk)
    context = heading_context(access, record) | {"form": form}
    if last := record.row.evaluations.first():
        context |= {"last": last, "standing": services.evaluation_status(last)}
    if found := services.latest_finished(record.row):
        context |= _shown(record, found)
    return render(request, "assessments/strategies/strategies.html", context)


def _shown(record: Record, found: services.FinishedEvaluation) -> dict[str, Any]:
    return {
        "evaluation": found.row,
        "replicates": exact(found.row.replicates),
        "danger": about(found.result.danger),
        "survey": record.labels.source(record.inputs.objective.survey),
        "headline": text.headline(found),
        "findings": text.describe_results(found),
        "strategies": [
            (slug, name, text.describe_strategy(slug, record, found))
            for slug, name in text.STRATEGIES.items()
        ],
        "strategies_table": tables.strategies_table(found),
        "worlds_table": tables.scenarios_table(found),
        "policy_headings": tables.policy_headings(found),
        "policy_rows": tables.policy_rows(record, found),
        "monitoring": text.describe_monitoring(found),
        "monitoring_table": tables.monitoring_table(found),
    }


@require_POST
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    access, record = get_assessment_or_404(request, pk, Role.ANALYST)
    services.cancel(access, record.row)
    return redirect("strategies", pk)


@require_safe
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    last = get_assessment_or_404(request, pk)[1].row.evaluations.first()
    if not last or (standing := services.evaluation_status(last)).status != "running":
        return reload_once()
    return render(request, "assessments/strategies/_progress.html", {"standing": standing})


@require_safe
def chart(request: HttpRequest, pk: int, evaluation: int, name: str, width: str) -> HttpResponse:
    record = get_assessment_or_404(request, pk)[1]
    row = get_object_or_404(record.row.evaluations, pk=evaluation, result__isnull=False)
    if name not in charts.CHARTS or width not in WIDTHS:
        raise Http404
    key = f"strategies:{row.pk}:{row.created_at.timestamp()}:{name}:{width}:{get_language()}"
    image = cache.get_or_set(
        key,
        lambda: render_svg(charts.CHARTS[name](record, services.read(row)), width),
        timeout=None,
    )
    return HttpResponse(image, content_type="image/svg+xml")
