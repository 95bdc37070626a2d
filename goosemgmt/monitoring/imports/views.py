"""The preview page of an uploaded file. The upload form itself is in `site.views`."""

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
from goosemgmt.monitoring.errors import MAX_MESSAGES, InputError
from goosemgmt.monitoring.forms import add_errors
from goosemgmt.monitoring.imports import background, services
from goosemgmt.monitoring.imports.background import Confirmation
from goosemgmt.monitoring.imports.controls import apply_corrections
from goosemgmt.monitoring.imports.forms import ConfirmForm
from goosemgmt.monitoring.imports.models import Upload
from goosemgmt.monitoring.imports.services import ImportPreview
from goosemgmt.monitoring.imports.summary import PreviewSummary
from goosemgmt.monitoring.text import describe_tally
from goosemgmt.populations.access import Access, role_required
from goosemgmt.populations.models import Role


def get_upload_or_404(access: Access, pk: int) -> Upload:
    """Return one of the population's uploads. Raises `PermissionDenied` if it is another's."""
    upload = get_object_or_404(access.population.uploads, pk=pk)
    if not access.may_handle_files_of(upload.user):
        raise PermissionDenied(_("Only whoever uploaded this file, or an analyst, can open it."))
    return upload


@role_required(Role.CONTRIBUTOR)
def preview(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """Show the preview, or the progress of its job; on POST, correct or confirm the import."""
    upload, slug = get_upload_or_404(access, pk), access.population.slug
    if upload.confirmed:
        return _redirect_to_result(request, upload, (upload.result or {}).get("tally"))
    refusal, binding = [], post_data(request)
    if request.method == "POST":
        try:
            outcome = _handle_post(request, access, upload)
        except InputError as rejection:
            refusal = rejection.errors
        else:
            if isinstance(outcome, ImportPreview):
                return _redirect_to_result(request, upload, outcome.plan.tally)
            if outcome or not (request.POST.get("reason") or request.POST.get("note")):
                return redirect("preview", slug, pk)
    context: dict[str, Any] = {"access": access, "upload": upload}
    if isinstance(summary := background.preview(access, upload), Job):
        if upload.confirmed:
            return redirect("preview", slug, pk)
        for error in refusal:
            messages.error(request, f"{capfirst(str(error))}.")
        return render(request, "monitoring/imports/working.html", context | job_context(summary))
    if summary.refusal and upload.task and not binding:
        refusal, binding = summary.refusal, {"data": upload.task["agreed"]}
    form = ConfirmForm(queried=bool(summary.counts["queried"]), **binding)
    if refusal and form.is_valid():
        listed = set(summary.faults)
        add_errors(form, InputError(*(f for f in refusal[:MAX_MESSAGES] if f not in listed)))
    context |= {"preview": summary, "controls": summary.controls, "form": form}
    return render(
        request, "monitoring/imports/preview.html", context | _rows_context(request, summary)
    )


def _handle_post(
    request: HttpRequest, access: Access, upload: Upload
) -> ImportPreview | Job | None:
    """Save the posted corrections; or, only if there are none, confirm the import."""
    confirming, form = "confirm" in request.POST, ConfirmForm(data=request.POST)
    if (corrections := apply_corrections(upload.wishes, request.POST)) is not None:
        services.save_corrections(upload, corrections)
        if confirming:
            again = _("Nothing was imported yet: the file was read again with your corrections.")
            messages.warning(request, again)
    elif "retry" in request.POST:
        services.save_corrections(upload, upload.wishes)
    elif confirming and form.is_valid():
        confirmation = Confirmation(request.POST.get("fingerprint", ""), **form.cleaned_data)
        return background.confirm(access, upload, confirmation)
    return None


def _redirect_to_result(
    request: HttpRequest, upload: Upload, tally: dict[str, int] | None
) -> HttpResponse:
    if tally:
        messages.success(request, _("Imported: %(tally)s.") % {"tally": describe_tally(tally)})
    else:
        messages.info(request, _("This file has been imported already."))
    slug = upload.population.slug
    return redirect("change", slug, upload.edit_id) if upload.edit_id else redirect("files", slug)


def _rows_context(request: HttpRequest, summary: PreviewSummary) -> dict[str, Any]:
    """Return the context for the tabs of rows, and for one page of the chosen tab."""
    labels = {
        "faulty": _("Errors"),
        "queried": _("Improbable"),
        "changed": _("Changed"),
        "added": _("New"),
        "unchanged": _("Unchanged"),
    }
    show = request.GET.get("show", "")
    if show not in labels:
        show = next((kind for kind in labels if summary.counts[kind]), "added")
    rows = summary.faults if show == "faulty" else summary.steps.get(show, [])
    page = paginate(request, rows, 25)
    return {
        "tabs": [(kind, label, summary.counts[kind]) for kind, label in labels.items()],
        "show": show,
        "page": page,
        "steps": page,
        "listed": len(rows) if len(rows) < summary.counts[show] else None,
    }
