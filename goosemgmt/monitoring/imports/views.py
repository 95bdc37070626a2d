"""The preview of an uploaded table."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from goosemgmt.core.pages import paginate, post_data
from goosemgmt.jobs.models import Job
from goosemgmt.jobs.views import job_context
from goosemgmt.monitoring.cells import describe_tally
from goosemgmt.monitoring.errors import MAX_MESSAGES, InputError
from goosemgmt.monitoring.forms import add_errors
from goosemgmt.monitoring.imports import background, services
from goosemgmt.monitoring.imports.background import Confirmation
from goosemgmt.monitoring.imports.controls import apply_corrections
from goosemgmt.monitoring.imports.forms import ConfirmForm
from goosemgmt.monitoring.imports.models import Upload
from goosemgmt.monitoring.imports.services import ImportPreview
from goosemgmt.monitoring.imports.summary import PreviewSummary
from goosemgmt.populations.access import Access, role_required
from goosemgmt.populations.models import Role


def get_upload_or_404(access: Access, pk: int) -> Upload:
    upload = get_object_or_404(access.population.uploads, pk=pk)
    if not access.may_handle_files_of(upload.user):
        raise PermissionDenied(_("Only whoever uploaded this file, or an analyst, can open it."))
    return upload


@role_required(Role.CONTRIBUTOR)
def preview(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    upload, slug = get_upload_or_404(access, pk), access.population.slug
    if upload.confirmed:
        return _to_result(request, upload, (upload.result or {}).get("tally"))
    refusal, binding = [], post_data(request)
    if request.method == "POST":
        try:
            done = _act(request, access, upload)
        except InputError as rejection:
            refusal = rejection.faults
        else:
            if isinstance(done, ImportPreview):
                return _to_result(request, upload, done.plan.tally)
            if done or not (request.POST.get("reason") or request.POST.get("note")):
                return redirect("preview", slug, pk)
    context: dict[str, Any] = {"access": access, "upload": upload}
    if isinstance(found := background.preview(access, upload), Job):
        if upload.confirmed:
            return redirect("preview", slug, pk)
        for fault in refusal:
            messages.error(request, f"{capfirst(str(fault))}.")
        return render(request, "monitoring/imports/working.html", context | job_context(found))
    if found.refusal and upload.task and not binding:
        refusal, binding = found.refusal, {"data": upload.task["agreed"]}
    form = ConfirmForm(queried=bool(found.counts["queried"]), **binding)
    if refusal and form.is_valid():
        told = set(found.faults)
        add_errors(form, InputError(*(f for f in refusal[:MAX_MESSAGES] if f not in told)))
    context |= {"preview": found, "controls": found.controls, "form": form}
    return render(request, "monitoring/imports/preview.html", context | _rows(request, found))


def _act(request: HttpRequest, access: Access, upload: Upload) -> ImportPreview | Job | None:
    """Take the corrections; or, only if there are none, the confirmation."""
    confirming, form = "confirm" in request.POST, ConfirmForm(data=request.POST)
    if (wishes := apply_corrections(upload.wishes, request.POST)) is not None:
        services.save_corrections(upload, wishes)
        if confirming:
            again = _("Nothing was imported yet: the file was read again with your corrections.")
            messages.warning(request, again)
    elif "retry" in request.POST:
        services.save_corrections(upload, upload.wishes)
    elif confirming and form.is_valid():
        agreed = Confirmation(request.POST.get("fingerprint", ""), **form.cleaned_data)
        return background.confirm(access, upload, agreed)
    return None


def _to_result(request: HttpRequest, upload: Upload, tally: dict[str, int] | None) -> HttpResponse:
    if tally:
        messages.success(request, _("Imported: %(tally)s.") % {"tally": describe_tally(tally)})
    else:
        messages.info(request, _("This file has been imported already."))
    slug = upload.population.slug
    return redirect("change", slug, upload.edit_id) if upload.edit_id else redirect("files", slug)


def _rows(request: HttpRequest, found: PreviewSummary) -> dict[str, Any]:
    labels = {
        "faulty": _("Faulty"),
        "queried": _("Queried"),
        "changed": _("Changed"),
        "added": _("New"),
        "unchanged": _("Unchanged"),
    }
    show = request.GET.get("show", "")
    if show not in labels:
        show = next((kind for kind in labels if found.counts[kind]), "added")
    rows = found.faults if show == "faulty" else found.steps.get(show, [])
    page = paginate(request, rows, 25)
    return {
        "tabs": [(kind, label, found.counts[kind]) for kind, label in labels.items()],
        "show": show,
        "page": page,
        "steps": page,
        "listed": len(rows) if len(rows) < found.counts[show] else None,
    }
