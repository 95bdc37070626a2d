"""The page of estimates, and its charts."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from goosemgmt.banding import charts, services, signals, tables, text
from goosemgmt.banding.records.band_data import load_band_data
from goosemgmt.banding.records.services import ANALYSIS_JOB
from goosemgmt.banding.records.text import band_warnings
from goosemgmt.banding.services import StoredAnalysis
from goosemgmt.core.charts import Spec
from goosemgmt.core.pages import cached_chart_response
from goosemgmt.jobs.services import enqueue
from goosemgmt.jobs.views import job_context
from goosemgmt.populations.access import Access, role_required
from goosemgmt.populations.models import Role
from modelling import Advice
from modelling.banding.mortality import SeasonMortality

_CHARTS = ("survival", "kill", "natural", "hunting", "other")


@role_required(Role.VIEWER)
def estimates(request: HttpRequest, access: Access) -> HttpResponse:
    """Show the latest analysis, by its best model or by `?model=`; on POST, queue another."""
    population = access.population
    if request.method == "POST":
        access.require(Role.ANALYST)
        enqueue(population, ANALYSIS_JOB, user=access.user)
        return redirect("banding", population.slug)
    bands = load_band_data(population)
    stored = services.latest_analysis(population, bands)
    job = population.jobs.filter(kind=ANALYSIS_JOB).last()
    context: dict[str, Any] = {"access": access, "bands": bands, "stored": stored}
    context["warnings"] = list(band_warnings(bands))
    if job and (job.active or job.error):
        context |= job_context(job)
    if stored:
        context["outdated"] = services.is_outdated(stored.row, bands)
        context["warnings"] += map(text.describe_notice, stored.findings.notices)
        context["corrections"] = [
            (hunt.name or hunt.slug, bands.settings.harvest_corrections.get(hunt.slug, 1))
            for hunt in population.hunts.all()
        ]
        context |= _findings_context(
            stored, request.GET.get("model", ""), signals.latest_advice.ask(population=population)
        )
    return render(request, "banding/estimates.html", context)


def _deaths(stored: StoredAnalysis, model: str) -> list[SeasonMortality]:
    fit = stored.fit(model)
    return stored.study.deaths(fit) if fit else stored.findings.deaths


def _findings_context(stored: StoredAnalysis, model: str, advice: Advice | None) -> dict[str, Any]:
    findings, study, deaths = stored.findings, stored.study, _deaths(stored, model)
    ranking = findings.comparison.ranking if findings.comparison else []
    models = [(ranked, text.describe_model(ranked.model, study)) for ranked in ranking]
    context = {
        "findings": findings,
        "models": models,
        "shown_model": next(
            (m for m in models if m[0].model.name == model), models[0] if models else None
        ),
        "requested_model": model if any(ranked.model.name == model for ranked in ranking) else "",
        "charts": [name for name in _CHARTS if charts.rate_points(name, deaths, findings.causes)],
        "two_ages": any(year.survival.age == "young" for year in deaths),
        "bounded": any("boundary" in (y.survival.status, y.recovery.status) for y in deaths),
        "deaths": tables.mortality_table(deaths),
        "direct": tables.direct_recovery_table(findings, study),
        "vulnerability": text.describe_vulnerability(findings),
        "lincoln": tables.lincoln_table(findings, study, advice),
        "has_lincoln_chart": any(estimate.age == "adult" for estimate in findings.lincoln),
        "assessed": bool(advice),
    }
    if causes := findings.causes:
        context["correlations"] = tables.correlation_table(causes)
        context["causes"] = tables.causes_table(causes)
        context["effects"] = list(map(text.describe_abundance_effect, causes.abundance_effects))
    return context


@require_safe
@role_required(Role.VIEWER)
def chart(request: HttpRequest, access: Access, pk: int, name: str, width: str) -> HttpResponse:
    """Return one chart of an analysis as SVG, which is cached."""
    population, model = access.population, request.GET.get("model", "")
    row = get_object_or_404(population.band_analyses, pk=pk)

    def draw() -> list[Spec]:
        stored = services.load_analysis(row)
        if name == "lincoln":
            layers = charts.lincoln_layers(
                stored.findings, stored.study, signals.latest_advice.ask(population=population)
            )
        else:
            points = charts.rate_points(name, _deaths(stored, model), stored.findings.causes)
            layers = charts.rate_layers(points) if points else []
        if not layers:
            raise Http404
        return layers

    advice = population.assessments.values_list("pk", flat=True).first()
    key = f"banding:{pk}:{row.study_hash}:{advice}:{name}:{model.encode().hex()[:80]}"
    return cached_chart_response(key, width, draw)
