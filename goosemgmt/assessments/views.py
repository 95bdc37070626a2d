from typing import Any, cast

from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language, gettext_lazy
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from goosemgmt.accounts.models import User
from goosemgmt.assessments import charts, records, services
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.page import advice_context
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.wording.advice import sentence
from goosemgmt.jobs.models import Job
from goosemgmt.jobs.services import enqueue
from goosemgmt.populations.models import Population

_STAGES = {
    "": gettext_lazy("Waiting to start"),
    "reading": gettext_lazy("Reading the data"),
    "fitting": gettext_lazy("Fitting the population model"),
    "projecting": gettext_lazy("Projecting each regulation"),
    "storing": gettext_lazy("Storing the advice"),
}
_EARLIER_SHOWN = 30


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    rows = []
    for population in Population.objects.select_related("objective"):
        record = services.latest(population)
        rows.append((population, record, record and sentence(record)))
    return render(request, "assessments/home.html", {"rows": rows})


@require_safe
def latest_advice(request: HttpRequest, slug: str) -> HttpResponse:
    population = get_object_or_404(Population, slug=slug)
    record, context = services.latest(population), {}
    job = population.jobs.filter(kind=services.JOB_KIND).last()
    if job and (
        job.active or (job.error and not (record and record.row.created_at > job.updated_at))
    ):
        context = _job_context(job)
    return _advice_page(request, population, record, context)


@require_safe
def stored_advice(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Assessment, pk=pk)
    superseded = row != row.population.assessments.first()
    return _advice_page(request, row.population, records.read(row), {"superseded": superseded})


def _advice_page(
    request: HttpRequest, population: Population, record: Record | None, context: dict[str, Any]
) -> HttpResponse:
    if record is None:
        return render(request, "assessments/no_advice.html", {"population": population, **context})
    others = population.assessments.exclude(pk=record.row.pk).values("pk", "season", "created_at")
    context |= {
        "population": population,
        "outdated": not context.get("superseded") and services.is_outdated(record),
        "others": others[:_EARLIER_SHOWN],
    }
    return render(request, "assessments/advice.html", context | advice_context(record))


@require_POST
def assess_now(request: HttpRequest, slug: str) -> HttpResponse:
    population = get_object_or_404(Population, slug=slug)
    enqueue(population, services.JOB_KIND, user=cast(User, request.user))
    return redirect("population", slug)


def _job_context(job: Job) -> dict[str, Any]:
    return {"job": job, "stage": _STAGES[job.stage]}


@require_safe
def job_progress(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    if not job.active:
        return HttpResponseClientRefresh()
    return render(request, "assessments/_progress.html", _job_context(job))


@require_safe
def chart(request: HttpRequest, pk: int, name: str, width: str) -> HttpResponse:
    if name not in charts.CHARTS or width not in charts.WIDTHS:
        raise Http404
    row = get_object_or_404(Assessment, pk=pk)
    key = f"chart:{pk}:{row.inputs_hash}:{name}:{width}:{get_language()}"
    image = cache.get_or_set(key, lambda: charts.svg(records.read(row), name, width), timeout=None)
    return HttpResponse(image, content_type="image/svg+xml")
