"""The page of estimates, and its charts."""

from typing import Any

from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.records import Record
from goosemgmt.banding import charts, services, tables, wording
from goosemgmt.banding.services import Stored
from goosemgmt.bands.gathering import bands_of
from goosemgmt.bands.services import ANALYSIS
from goosemgmt.bands.wording import warnings
from goosemgmt.display.charts import WIDTHS, svg
from goosemgmt.jobs.services import enqueue
from goosemgmt.jobs.views import job_context
from goosemgmt.populations.access import Access, needs
from goosemgmt.populations.models import Role
from modelling.banding.mortality import YearOfDeaths

_CHARTS = ("survival", "kill", "natural", "hunting", "other")


@needs(Role.VIEWER)
def estimates(request: HttpRequest, access: Access) -> HttpResponse:
    population = access.population
    if request.method == "POST":
        access.require(Role.ANALYST)
        enqueue(population, ANALYSIS, user=access.user)
        return redirect("banding", population.slug)
    bands = bands_of(population)
    stored, job = services.latest(population, bands), population.jobs.filter(kind=ANALYSIS).last()
    context: dict[str, Any] = {"access": access, "bands": bands, "stored": stored}
    context["warnings"] = list(warnings(bands))
    if job and (job.active or job.error):
        context |= job_context(job)
    if stored:
        context["outdated"] = services.is_outdated(stored.row, bands)
        context["warnings"] += map(wording.worded, stored.findings.notices)
        context["corrections"] = [
            (hunt.name or hunt.slug, bands.settings.harvest_corrections.get(hunt.slug, 1))
            for hunt in population.hunts.all()
        ]
        context |= _findings(stored, request.GET.get("model", ""), assessments.latest(population))
    return render(request, "banding/estimates.html", context)


def _deaths(stored: Stored, model: str) -> list[YearOfDeaths]:
    fit = stored.fit(model)
    return stored.study.deaths(fit) if fit else stored.findings.deaths


def _findings(stored: Stored, model: str, record: Record | None) -> dict[str, Any]:
    findings, study, deaths = stored.findings, stored.study, _deaths(stored, model)
    ranking = findings.comparison.ranking if findings.comparison else []
    models = [(ranked, wording.model_name(ranked.model, study)) for ranked in ranking]
    context = {
        "findings": findings,
        "models": models,
        "shown": next(
            (m for m in models if m[0].model.name == model), models[0] if models else None
        ),
        "asked": model if any(ranked.model.name == model for ranked in ranking) else "",
        "drawn": [name for name in _CHARTS if charts.points(name, deaths, findings.causes)],
        "two_ages": any(year.survival.age == "young" for year in deaths),
        "bounded": any("boundary" in (y.survival.status, y.recovery.status) for y in deaths),
        "deaths": tables.deaths(deaths),
        "direct": tables.direct(findings, study),
        "vulnerability": wording.vulnerability(findings),
        "lincoln": tables.lincoln(findings, study, record),
        "lincoln_drawn": any(estimate.age == "adult" for estimate in findings.lincoln),
        "assessed": bool(record),
    }
    if causes := findings.causes:
        context["correlations"] = tables.correlations(causes)
        context["causes"] = tables.causes_by_year(causes)
        context["effects"] = list(map(wording.abundance_effect, causes.abundance_effects))
    return context


@require_safe
@needs(Role.VIEWER)
def chart(request: HttpRequest, access: Access, pk: int, name: str, width: str) -> HttpResponse:
    population, model = access.population, request.GET.get("model", "")
    row = get_object_or_404(population.band_analyses, pk=pk)

    def drawn() -> str:
        stored = services.read(row)
        if name == "lincoln":
            layers = charts.lincoln(stored.findings, stored.study, assessments.latest(population))
        else:
            found = charts.points(name, _deaths(stored, model), stored.findings.causes)
            layers = charts.rates(found) if found else []
        if not layers or width not in WIDTHS:
            raise Http404
        return svg(layers, width)

    advice = population.assessments.values_list("pk", flat=True).first()
    parts = (pk, row.study_hash, advice, name, width, model.encode().hex()[:80], get_language())
    image = cache.get_or_set(f"banding:{':'.join(map(str, parts))}", drawn, timeout=None)
    return HttpResponse(image, content_type="image/svg+xml")
