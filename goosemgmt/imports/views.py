"""Uploading a file, and its preview."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from goosemgmt.bands import services as bands
from goosemgmt.bands.holdings import files_in_use
from goosemgmt.display.pages import paged, posted
from goosemgmt.imports import services
from goosemgmt.imports.controls import Controls, corrected
from goosemgmt.imports.forms import ConfirmForm, UploadForm
from goosemgmt.imports.models import Upload
from goosemgmt.imports.services import Preview
from goosemgmt.monitoring.cells import compared, tally_told
from goosemgmt.monitoring.pages import add_faults
from goosemgmt.monitoring.report import Rejected, told
from goosemgmt.monitoring.tables import TABLES
from goosemgmt.populations.access import Access, needs
from goosemgmt.populations.models import Role
from goosemgmt.sheets.sheet import Sheet

_UPLOADS_SHOWN = 15


def upload_of(access: Access, pk: int) -> Upload:
    upload = get_object_or_404(access.population.uploads, pk=pk)
    if not access.may_handle_files_of(upload.user):
        raise PermissionDenied(_("Only whoever uploaded this file, or an analyst, can open it."))
    return upload


@needs(Role.VIEWER)
def files(request: HttpRequest, access: Access) -> HttpResponse:
    form = UploadForm(**posted(request))
    if form.is_bound:
        access.require(Role.CONTRIBUTOR)
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            if bands.holds_bands(file.name, file):
                draft = bands.receive(access, file.name, file)
                return redirect("band-file", access.population.slug, draft.pk)
            upload, _sheets = services.receive(access, file.name, file)
        except Rejected as rejection:
            add_faults(form, rejection)
        else:
            services.keep_draft(upload)
            return redirect("preview", access.population.slug, upload.pk)
    uploads = services.uploads_for(access).select_related("user")[:_UPLOADS_SHOWN]
    context = {"access": access, "form": form, "uploads": uploads, "tables": TABLES.values()}
    context["has_band_records"] = files_in_use(access.population).exists()
    return render(request, "imports/files.html", context)


@needs(Role.CONTRIBUTOR)
def preview(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    upload, slug = upload_of(access, pk), access.population.slug
    if upload.confirmed:
        messages.info(request, _("This file has been imported already."))
        return _to_result(upload)
    sheets, rejection = services.sheets_of(upload), None
    if request.method == "POST":
        try:
            if done := _act(request, access, upload, sheets):
                messages.success(
                    request, _("Imported: %(tally)s.") % {"tally": tally_told(done.plan.tally)}
                )
                return _to_result(upload)
            if not (request.POST.get("reason") or request.POST.get("note")):
                return redirect("preview", slug, pk)
        except Rejected as error:
            rejection = error
    found = services.preview(access, upload, sheets)
    form = ConfirmForm(queried=bool(found.plan.queried), **posted(request))
    if rejection and form.is_valid():
        add_faults(
            form, Rejected(*(f for f in rejection.faults if f not in found.plan.report.faults))
        )
    context = {"access": access, "upload": upload, "preview": found, "form": form}
    context |= {"controls": Controls(found), "warnings": told(found.plan.report.warnings)}
    return render(request, "imports/preview.html", context | _rows(request, found))


def _act(
    request: HttpRequest, access: Access, upload: Upload, sheets: list[Sheet]
) -> Preview | None:
    """Take the corrections; or, only if there are none, the confirmation."""
    confirming, form = "confirm" in request.POST, ConfirmForm(data=request.POST)
    if (wishes := corrected(upload.wishes, request.POST)) is not None:
        services.wish(upload, wishes)
        if confirming:
            again = _("Nothing was imported yet: the file was read again with your corrections.")
            messages.warning(request, again)
    elif confirming and form.is_valid():
        agreed = request.POST.get("fingerprint", "")
        return services.confirm(access, upload, sheets, shown=agreed, **form.cleaned_data)
    return None


def _to_result(upload: Upload) -> HttpResponse:
    slug = upload.population.slug
    return redirect("change", slug, upload.edit_id) if upload.edit_id else redirect("files", slug)


def _rows(request: HttpRequest, found: Preview) -> dict[str, Any]:
    plan, catalogue = found.plan, found.catalogue
    kinds: dict[str, tuple[str, Sequence[Any]]] = {
        "faulty": (_("Faulty"), plan.report.faults),
        "queried": (_("Queried"), plan.queried),
        **{
            kind: (label, [step for step in plan.steps.values() if step.kind == kind])
            for kind, label in (
                ("changed", _("Changed")),
                ("added", _("New")),
                ("unchanged", _("Unchanged")),
            )
        },
    }
    show = request.GET.get("show", "")
    if show not in kinds:
        show = next((kind for kind, (_label, rows) in kinds.items() if rows), "added")
    page = paged(request, kinds[show][1], 25)
    steps = [
        compared(step.proposal.key, step.before, step.after, catalogue)
        | {"row": step.proposal.row, "queries": step.queries}
        for step in (page if show != "faulty" else ())
    ]
    tabs = [(kind, label, len(rows)) for kind, (label, rows) in kinds.items()]
    return {"tabs": tabs, "show": show, "page": page, "steps": steps}
