from dataclasses import replace
from typing import Any

from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language
from django.views.decorators.http import require_POST, require_safe

from goosemgmt.accounts.views import user_of
from goosemgmt.assessments import charts, records, services
from goosemgmt.assessments.changes import changes_between
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.page import advice_context
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.wording.advice import change_told, sentence
from goosemgmt.display.charts import WIDTHS, svg
from goosemgmt.jobs.services import enqueue
from goosemgmt.jobs.views import job_context
from goosemgmt.populations.access import Access, access_to, may_create, needs, visible_to
from goosemgmt.populations.models import Role

_EARLIER_SHOWN = 30


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    rows, user = [], user_of(request)
    for population in visible_to(user).select_related("objective"):
        record = services.latest(population)
        outdated = record and services.is_outdated(record)
        rows.append((population, record, record and sentence(record), outdated))
    return render(request, "assessments/home.html", {"rows": rows, "may_create": may_create(user)})


@require_safe
@needs(Role.VIEWER)
def latest_advice(request: HttpRequest, access: Access) -> HttpResponse:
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
    row = get_object_or_404(Assessment, pk=pk)
    access = access_to(request, row.population.slug)
    superseded = row != row.population.assessments.first()
    return _advice_page(request, access, records.read(row), {"superseded": superseded})


def _advice_page(
    request: HttpRequest, access: Access, record: Record | None, context: dict[str, Any]
) -> HttpResponse:
    population = access.population
    context |= {"access": access, "population": population}
    if record is None:
        return render(request, "assessments/no_advice.html", context)
    inputs, labels = now = services.present(population.pk)
    labels = replace(labels, sources=record.labels.sources | labels.sources)
    others = population.assessments.exclude(pk=record.row.pk).values("pk", "season", "created_at")
    context |= {
        "outdated": services.is_outdated(record, now),
        "changed_since": [change_told(c, labels) for c in changes_between(record.inputs, inputs)],
        "others": others[:_EARLIER_SHOWN],
    }
    return render(request, "assessments/advice.html", context | advice_context(record))


@require_POST
@needs(Role.ANALYST)
def assess_now(request: HttpRequest, access: Access) -> HttpResponse:
    enqueue(access.population, services.JOB_KIND, user=access.user)
    return redirect("population", access.population.slug)


@require_safe
def chart(request: HttpRequest, pk: int, name: str, width: str) -> HttpResponse:
    if name not in charts.CHARTS or width not in WIDTHS:
        raise Http404
    row = get_object_or_404(Assessment, pk=pk)
    access_to(request, row.population.slug)
    key = f"chart:{pk}:{row.inputs_hash}:{name}:{width}:{get_language()}"
    image = cache.get_or_set(
        key, lambda: svg(charts.CHARTS[name](records.read(row)), width), timeout=None
    )
    return HttpResponse(image, content_type="image/svg+xml")
