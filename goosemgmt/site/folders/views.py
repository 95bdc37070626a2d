"""The pages that set a population up from an exported file."""

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from goosemgmt.accounts.views import current_user
from goosemgmt.core.figures import exact
from goosemgmt.core.pages import form_page, post_data
from goosemgmt.jobs.models import Job
from goosemgmt.jobs.views import job_context, reload_once
from goosemgmt.monitoring.forms import showing_errors
from goosemgmt.populations.access import require_creator
from goosemgmt.site.folders import uploads
from goosemgmt.site.folders.files import read_archive, unpacked_size
from goosemgmt.site.folders.forms import LoadForm
from goosemgmt.site.folders.loading import load_files
from goosemgmt.site.folders.models import FolderUpload

_WARNINGS_SHOWN = 10


def _load_or_queue(request: HttpRequest, file: UploadedFile) -> HttpResponse:
    with uploads.open_upload(file) as (name, data):
        if unpacked_size(data) > uploads.MAX_BYTES_IN_REQUEST:
            upload = uploads.queue_upload(current_user(request), name, data)
            return redirect("folder-upload", upload.pk)
        loaded = load_files(read_archive(name, data), current_user(request))
    return _show_loaded(request, loaded.slug, loaded.tally["added"], loaded.warnings)


def _show_loaded(request: HttpRequest, slug: str, added: int, warnings: list[str]) -> HttpResponse:
    messages.success(request, _("Loaded, with %(added)s values.") % {"added": exact(added)})
    for warning in warnings[:_WARNINGS_SHOWN]:
        messages.warning(request, warning)
    if more := len(warnings[_WARNINGS_SHOWN:]):
        messages.warning(request, _("And %(number)s more.") % {"number": more})
    return redirect("setup", slug)


@require_safe
def upload_page(request: HttpRequest, pk: int) -> HttpResponse:
    """Show the progress of a large load to its sender, and then its errors or its population."""
    own = FolderUpload.objects.filter(user=current_user(request)).defer("content")
    job = get_object_or_404(
        Job, kind=uploads.JOB_KIND, population__folder_upload__in=own.filter(pk=pk)
    )
    if request.headers.get("HX-Request"):
        if not job.active:
            return reload_once()
        return render(request, "jobs/_progress.html", job_context(job))
    upload = own.get(pk=pk)  # after the job, so that it holds the outcome of one that has ended
    if upload.added is not None:
        return _show_loaded(
            request, upload.population.slug, upload.added, upload.warnings.splitlines()
        )
    context = {"upload": upload, "errors": upload.faults.splitlines()}
    return render(request, "site/folders/upload.html", context | job_context(job))


def load_page(request: HttpRequest) -> HttpResponse:
    """Take an exported population, and load it at once or, if it is large, as a job."""
    require_creator(current_user(request))
    form = LoadForm(**post_data(request))
    if form.is_valid():
        with showing_errors(form):
            return _load_or_queue(request, form.cleaned_data["file"])
    intro = _(
        "A whole population as this site exports it: one workbook, or a zip of its folder."
        " To copy one that is here already, first change the slug in its population.toml."
    )
    title = _("Load an exported population")
    return form_page(request, form, title, intro=intro, submit=_("Load"), back=reverse("home"))
