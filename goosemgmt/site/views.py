"""The pages that span subjects: the home page, and the files of a population."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from goosemgmt.accounts.views import current_user
from goosemgmt.banding.records import services as bands
from goosemgmt.banding.records.stored_files import files_in_use
from goosemgmt.core.pages import paginate, post_data
from goosemgmt.decisions.status import population_statuses, with_change_stamp
from goosemgmt.monitoring.forms import showing_errors
from goosemgmt.monitoring.imports import background, services
from goosemgmt.monitoring.imports.forms import UploadForm
from goosemgmt.monitoring.tables import TABLES
from goosemgmt.populations.access import Access, may_create, role_required, visible_to
from goosemgmt.populations.models import Role

_PAGE_SIZE = 20
_MAX_UPLOADS = 15


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    user = current_user(request)
    page = paginate(request, with_change_stamp(visible_to(user)), _PAGE_SIZE)
    context = {
        "page": page,
        "statuses": population_statuses(user, page),
        "may_create": may_create(user),
    }
    return render(request, "site/home.html", context)


@role_required(Role.VIEWER)
def files(request: HttpRequest, access: Access) -> HttpResponse:
    """List uploads and exports, and send a new upload to the band or the table importer."""
    form = UploadForm(**post_data(request))
    if form.is_bound:
        access.require(Role.CONTRIBUTOR)
    if form.is_valid():
        file = form.cleaned_data["file"]
        with showing_errors(form):
            if bands.holds_band_records(file.name, file):
                draft = bands.create_draft(access, file.name, file)
                return redirect("band-file", access.population.slug, draft.pk)
            upload = background.read_upload(access, file.name, file)
            services.save_draft(upload)
            return redirect("preview", access.population.slug, upload.pk)
    uploads = services.uploads_for(access).select_related("user")[:_MAX_UPLOADS]
    context = {"access": access, "form": form, "uploads": uploads, "tables": TABLES.values()}
    context["has_band_records"] = files_in_use(access.population).exists()
    return render(request, "site/files.html", context)
