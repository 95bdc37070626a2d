"""The list of changes, each change, and each datum's versions."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from goosemgmt.core.pages import paginate, post_data
from goosemgmt.monitoring import corrections, links
from goosemgmt.monitoring.catalogue import Catalogue, catalogue_of
from goosemgmt.monitoring.errors import InputError, join_names
from goosemgmt.monitoring.forms import showing_errors
from goosemgmt.monitoring.history import services
from goosemgmt.monitoring.history.forms import DatumForm, ReasonForm
from goosemgmt.monitoring.imports.models import Upload
from goosemgmt.monitoring.models import Datum, Edit
from goosemgmt.monitoring.setups.document import changed_pieces, document_of, pieces_of
from goosemgmt.monitoring.setups.text import describe_differences, piece_title
from goosemgmt.monitoring.text import comparison_context, describe_tally, entry_context
from goosemgmt.monitoring.timings import catalogue_before
from goosemgmt.populations.access import Access, role_required
from goosemgmt.populations.models import Role


@require_safe
@role_required(Role.VIEWER)
def change_list(request: HttpRequest, access: Access) -> HttpResponse:
    page = paginate(request, access.population.edits.prefetch_related("undos"))
    return render(request, "monitoring/history/changes.html", {"access": access, "page": page})


@role_required(Role.VIEWER)
def change_page(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """Show one change; or, on a POST, undo it."""
    population = access.population
    edit, form = get_object_or_404(population.edits, pk=pk), ReasonForm(**post_data(request))
    if form.is_valid():
        with showing_errors(form):
            undone = services.undo(access, edit, form.cleaned_data["reason"])
            messages.success(request, _("Change %(number)s was undone.") % {"number": pk})
            if undone.kept:
                warning = _("These have been changed again since, and were kept: %(names)s.")
                messages.warning(request, warning % {"names": join_names(undone.kept, 10, "; ")})
            return redirect("change", population.slug, undone.edit.pk)
    catalogue, pieces = catalogue_of(population), pieces_of(document_of(population))
    then = catalogue_before(population, edit.pk + 1)
    page = paginate(request, edit.data.select_related("replaces").order_by("pk"))
    upload = Upload.objects.filter(edit=edit).defer("content").first()
    context = {
        "access": access,
        "edit": edit,
        "form": form,
        "page": page,
        "upload": upload if upload and access.may_handle_files_of(upload.user) else None,
        "switches": edit.switches.select_related("file").defer("file__records"),
        "undoable": _may_undo(access, edit, catalogue),
        "steps": [_step_context(datum, population.slug, catalogue, then) for datum in page],
        "pieces": [
            (
                piece_title(piece, after or before or {}),
                before,
                after,
                describe_differences(piece, before, after, pieces),
            )
            for piece, before, after in changed_pieces(edit)
        ],
    }
    return render(request, "monitoring/history/change.html", context)


def _step_context(datum: Datum, slug: str, catalogue: Catalogue, then: Catalogue) -> dict[str, Any]:
    link = "" if catalogue.lacks(datum.key.series) else links.datum_url(slug, datum.key, catalogue)
    return comparison_context(datum.key, datum.before, datum.entry, then) | {"link": link}


def _may_undo(access: Access, edit: Edit, catalogue: Catalogue) -> bool:
    if services.is_creation(edit):
        return False
    sources = catalogue.sources
    touched = edit.data.values_list("source", flat=True).distinct()
    agencies = [sources[slug].agency if slug in sources else None for slug in touched]
    return access.analyses or (
        not (edit.setup_changes or edit.switches.exists())
        and all(map(access.may_change_data_of, agencies))
    )


@role_required(Role.VIEWER)
def datum_page(request: HttpRequest, access: Access) -> HttpResponse:
    """Show a datum's versions; or, on a POST, restore one or leave the value out of the fit."""
    population = access.population
    catalogue = catalogue_of(population)
    try:
        key = links.parse_key(request.GET, catalogue)
    except InputError as rejection:
        raise Http404 from rejection
    versions = population.data.of(key.series).filter(season=key.season).order_by("-pk")
    form = DatumForm(**post_data(request))
    if form.is_bound:
        access.require(Role.CONTRIBUTOR)
    if form.is_valid():
        with showing_errors(form):
            _correct(request, access, versions, form.cleaned_data)
            return redirect(request.get_full_path())
    rows = [(v, entry_context(key, v.entry, catalogue)) for v in versions.select_related("edit")]
    context = {
        "access": access,
        "title": catalogue.datum_title(key),
        "series_link": links.series_url(population.slug, key.series),
        "season": key.season,
        "rows": rows,
        "current": rows[0][0] if rows else None,
        "editable": access.may_change_data_of(catalogue.agency(key.series)),
        "form": form,
    }
    return render(request, "monitoring/history/datum.html", context)


def _correct(
    request: HttpRequest, access: Access, versions: QuerySet[Datum], cleaned: dict[str, Any]
) -> None:
    if cleaned["restore"]:
        version = get_object_or_404(versions, pk=cleaned["restore"])
        plan = corrections.restore(access, version, cleaned["seen"], cleaned["reason"])
    else:
        plan = corrections.leave_out(
            access, get_object_or_404(versions, pk=cleaned["seen"]), cleaned["left_out"]
        )
    messages.success(request, _("Saved: %(tally)s.") % {"tally": describe_tally(plan.tally)})
    for warning in plan.plausibility_warnings:
        messages.warning(request, str(warning))
