"""The pages of the records: their files, which of them count, and their table."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from goosemgmt.bands import services, wording
from goosemgmt.bands.forms import ConfirmForm, SettingsForm, UploadForm
from goosemgmt.bands.gathering import bands_of
from goosemgmt.display.figures import runs
from goosemgmt.display.pages import posted
from goosemgmt.jobs.services import enqueue
from goosemgmt.jobs.views import job_context
from goosemgmt.monitoring.pages import add_faults
from goosemgmt.monitoring.report import Rejected
from goosemgmt.populations.access import Access, needs
from goosemgmt.populations.models import Role
from goosemgmt.setups.document import BANDING, Pieces, document_of, pieces_of
from goosemgmt.setups.views import Changes, edit_page
from modelling import Banding
from modelling.banding.cohorts import pooled

_FILES_SHOWN = 30


@needs(Role.VIEWER)
def records(request: HttpRequest, access: Access) -> HttpResponse:
    form, population = UploadForm(**posted(request)), access.population
    if form.is_bound:
        access.require(Role.ANALYST)
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            draft = services.receive(access, file.name, file)
        except Rejected as rejection:
            add_faults(form, rejection)
        else:
            return redirect("band-file", population.slug, draft.pk)
    bands = bands_of(population)
    tallies = bands.selected.tallies if bands.selected else []
    files = services.files_for(access).select_related("user")[:_FILES_SHOWN]
    context = {
        "access": access,
        "form": form,
        "files": [(file, wording.KINDS[file.kind]) for file in files],
        "selected": bands.selected,
        "tallies": [
            (wording.RULES[tally.rule], tally)
            for tally in tallies
            if tally.bandings or tally.encounters or tally.rule == "counted"
        ],
        "warnings": list(wording.warnings(bands)),
    }
    return render(request, "bands/records.html", context)


@needs(Role.ANALYST)
def preview(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    population = access.population
    file = get_object_or_404(population.band_files, pk=pk)
    context: dict[str, Any] = {"access": access, "file": file}
    if file.edit_id:
        messages.info(request, _("This file has been imported already."))
        return redirect("change", population.slug, file.edit_id)
    if file.review is None:
        return render(request, "bands/preview.html", context | job_context(services.job_for(file)))
    found = services.preview(file)
    form = ConfirmForm(found, **posted(request))
    if form.is_valid():
        try:
            shown = request.POST.get("fingerprint", "")
            edit = services.confirm(access, file, shown=shown, **form.arguments())
        except Rejected as rejection:
            add_faults(form, rejection)
        else:
            unchanged = _("These records are in use already, so nothing has changed.")
            messages.success(request, _("The records were imported.") if edit else unchanged)
            return redirect("band-records", population.slug)
    context |= {
        "preview": found,
        "form": form,
        "kind": wording.KINDS[file.kind],
        "years": runs(found.review.years, str),
        "layout": wording.LAYOUTS.get(found.review.layout),
        "warnings": wording.file_warnings(found.review),
    }
    return render(request, "bands/preview.html", context)


@needs(Role.ANALYST)
def settings(request: HttpRequest, access: Access) -> HttpResponse:
    population = access.population
    bands, pieces = bands_of(population), pieces_of(document_of(population))
    form = SettingsForm(bands.settings.model_dump(), pieces, **posted(request))
    form.offer(bands.selected)

    def changes(now: Pieces) -> Changes:
        enqueue(population, services.ANALYSIS, user=access.user)
        return {BANDING: form.piece()}

    context = {
        "title": _("Banding settings"),
        "back": reverse("band-records" if bands.selected else "banding", args=[population.slug]),
        "selecting": bool(bands.selected),
    }
    return edit_page(request, access, form, [BANDING], changes, context, "bands/settings.html")


@require_safe
@needs(Role.VIEWER)
def table(request: HttpRequest, access: Access) -> HttpResponse:
    bands = bands_of(access.population)
    sites = list(dict.fromkeys(b.site for b in bands.bandings if b.banded))
    site = request.GET.get("site", "")
    site = site if site in sites else next(iter(sites), "")
    cohorts = pooled(b for b in bands.bandings if b.site == site)
    context = {
        "access": access,
        "sites": sites,
        "site": site,
        "tables": [
            _triangle(wording.GROUP_AGES[age], some)
            for age in ("adult", "young")
            if (some := [b for b in cohorts if b.age == age])
        ],
        "has_histories": any(s.site == site and s.histories for s in bands.followed),
    }
    return render(request, "bands/table.html", context)


def _triangle(title: object, cohorts: list[Banding]) -> dict[str, Any]:
    """By seasons since banding, up to the last in which any bird was recovered."""
    longest = max(n for b in cohorts for n, birds in enumerate(b.recovered, 1) if birds or n == 1)
    by_season = {b.season: b for b in cohorts}
    rows = []
    for season in range(cohorts[0].season, cohorts[-1].season + 1):
        cohort = by_season.get(season)
        cells = [*(cohort.recovered if cohort else ()), *[None] * longest][:longest]
        rows.append((season, cohort, cohort and sum(cohort.recovered), cells))
    return {"title": title, "seasons": range(1, longest + 1), "rows": rows}
