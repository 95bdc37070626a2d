"""The jobs pages, following one job from another page, undelivered mail, and the health routes."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HTMX_STOP_POLLING, HttpResponseClientRefresh

from goosemgmt.accounts.services import require_administrator
from goosemgmt.accounts.views import current_user
from goosemgmt.core.pages import is_local_path, paginate
from goosemgmt.jobs import groups, health, mail, text
from goosemgmt.jobs.models import Job, QueuedEmail
from goosemgmt.populations.access import Access, get_access, role_required
from goosemgmt.populations.models import Role


def get_job_or_404(request: HttpRequest, pk: int) -> tuple[Access, Job]:
    """Return the user's access to a job's population, and the job. An outsider gets 404."""
    job = get_object_or_404(Job, pk=pk)
    return get_access(request, job.population.slug), job


def job_context(job: Job) -> dict[str, Any]:
    """Return the context of `jobs/_progress.html`."""
    return {"job": job, "stage": text.STAGES[job.stage]}


def reload_once() -> HttpResponse:
    """Tell a page that polls a job to reload, and to stop polling while it does."""
    response = HttpResponseClientRefresh()
    response.status_code = HTMX_STOP_POLLING
    return response


@require_safe
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    """Show a job's progress to a page that polls it, or reload that page once the job has ended."""
    job = get_job_or_404(request, pk)[1]
    if not job.active:
        return reload_once()
    return render(request, "jobs/_progress.html", job_context(job))


def _list_context(request: HttpRequest, jobs: QuerySet[Job]) -> dict[str, Any]:
    show = request.GET.get("show", "")
    show = show if show in text.FILTERS else ""
    page = paginate(request, groups.group_rows(jobs, show), 25)
    job_groups = groups.load_groups(page)
    return {
        "page": page,
        "groups": job_groups,
        "busy": any(group.active for group in job_groups),
        "show": show,
        "filters": text.FILTERS.items(),
    }


@require_safe
@role_required(Role.VIEWER)
def population_jobs(request: HttpRequest, access: Access) -> HttpResponse:
    context = _list_context(request, access.population.jobs.all())
    stalled = context["busy"] and not health.run_checks(["worker"])[0].ok
    return render(request, "jobs/population.html", context | {"access": access, "stalled": stalled})


@require_safe
def all_jobs(request: HttpRequest) -> HttpResponse:
    require_administrator(current_user(request))
    context = _list_context(request, Job.objects.all())
    if not request.headers.get("HX-Request"):  # which refreshes the list alone
        unused = {"broker": not settings.CELERY_BROKER_URL, "mail": not settings.SENDS_MAIL}
        context["checks"] = [
            (text.CHECKS[check.name], check)
            for check in health.run_checks()
            if not (check.ok and unused.get(check.name))
        ]
        context["waiting_emails"] = QueuedEmail.objects.filter(failed_at=None).count()
        context["undelivered"] = mail.undelivered().count()
    return render(request, "jobs/site.html", context)


@require_POST
def apply_action(
    request: HttpRequest, pk: int, action: Callable[[Access, Job], None]
) -> HttpResponse:
    """Retry or cancel a job's group, and go back to the page that asked."""
    access, job = get_job_or_404(request, pk)
    try:
        action(access, job)
    except ValidationError as refusal:
        messages.error(request, refusal.messages[0])
    back = request.POST.get("next", "")
    if is_local_path(back):
        return redirect(back)
    return redirect("population-jobs", access.population.slug)


@require_safe
def undelivered_mail(request: HttpRequest) -> HttpResponse:
    require_administrator(current_user(request))
    return render(request, "jobs/mail.html", {"page": paginate(request, mail.undelivered(), 25)})


@require_POST
def resend_mail(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    require_administrator(current_user(request))
    number = mail.resend(mail.undelivered() if pk is None else mail.undelivered().filter(pk=pk))
    messages.success(request, _("Emails queued again: %(number)s.") % {"number": number})
    return redirect("undelivered-mail")


@require_POST
def discard_mail(request: HttpRequest, pk: int) -> HttpResponse:
    require_administrator(current_user(request))
    if mail.undelivered().filter(pk=pk).delete()[0]:
        messages.success(request, _("The email was discarded."))
    return redirect("undelivered-mail")


@login_not_required
@never_cache
@require_safe
def healthy(request: HttpRequest, name: str | None = None) -> HttpResponse:
    """Answer "ok" or "failing". The route is open to all, so it gives no reasons."""
    if name and name not in health.CHECKS:
        raise Http404
    ok = all(check.ok for check in health.run_checks([name] if name else health.CHECKS))
    return HttpResponse("ok\n" if ok else "failing\n", "text/plain", 200 if ok else 503)
