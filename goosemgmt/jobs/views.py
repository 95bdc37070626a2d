"""Following a job from a page."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from goosemgmt.jobs.models import Job
from goosemgmt.populations.access import access_to

_STAGES = {
    "": _("Waiting to start"),
    "reading": _("Reading the data"),
    "fitting": _("Fitting the population model"),
    "projecting": _("Projecting each regulation"),
    "storing": _("Storing the advice"),
    "bridging": _("Refitting, one change at a time"),
    "diagnosing": _("Checking the assessment"),
    "simulating": _("Simulating years of management"),
    "mailing": _("Sending mail"),
    "checking": _("Checking the records"),
    "models": _("Comparing models of the recoveries"),
    "causes": _("Separating hunting from other causes of death"),
}


def job_context(job: Job) -> dict[str, Any]:
    return {"job": job, "stage": _STAGES[job.stage]}


@require_safe
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    access_to(request, job.population.slug)
    if not job.active:
        return HttpResponseClientRefresh()
    return render(request, "jobs/_progress.html", job_context(job))
