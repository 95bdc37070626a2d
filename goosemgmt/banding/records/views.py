"""The pages of band records: their files, the settings that select them, and the recovery table."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from goosemgmt.banding.records import services, text
from goosemgmt.banding.records.band_data import load_band_data
from goosemgmt.banding.records.forms import BandConfirmForm, BandingSettingsForm, BandUploadForm
from goosemgmt.core.figures import format_season_runs
from goosemgmt.core.pages import post_data
from goosemgmt.jobs.services import enqueue
from goosemgmt.jobs.views import job_context
from goosemgmt.monitoring.forms import showing_errors
from goosemgmt.monitoring.setups.document import BANDING, Pieces, document_of, pieces_of
from goosemgmt.monitoring.setups.views import Changes, edit_page
from goosemgmt.populations.access import Access, role_required
from goosemgmt.populations.models import Role
from modelling import Banding
from modelling.banding.cohorts import pool_sites

_FILES_SHOWN = 30


@role_required(Role.VIEWER)
def records(request: HttpRequest, access: Access) -> HttpResponse:
    """List the files and what each rule dropped; on POST, upload a file."""
    form, population = BandUploadForm(**post_data(request)), access.population
    if form.is_bound:
        access.require(Role.ANALYST)
    if form.is_valid():
        file = form.cleaned_data["file"]
        with showing_errors(form):
            draft = services.create_draft(access, file.name, file)
            return redirect("band-file", population.slug, draft.pk)
    bands = load_band_data(population)
    tallies = bands.selection.tallies if bands.selection else []
    files = services.files_for(access).select_related("user")[:_FILES_SHOWN]
    context = {
        "access": access,
        "form": form,
        "files": [(file, text.KINDS[file.kind]) for file in files],
        "selection": bands.selection,
        "tallies": [
            (text.RULES[tally.rule], tally)
            for tally in tallies
            if tally.bandings or tally.encounters or tally.rule == "counted"
        ],
        "warnings": list(text.band_warnings(bands)),
    }
    return render(request, "banding/records/records.html", context)


@role_required(Role.ANALYST)
def preview(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """Show an uploaded file's summary, or its job's progress; on POST, import it."""
    population = access.population
    file = get_object_or_404(population.band_files, pk=pk)
    context: dict[str, Any] = {"access": access, "file": file}
    if file.edit_id:
        messages.info(request, _("This file has been imported already."))
        return redirect("change", population.slug, file.edit_id)
    if file.review is None:
        context |= job_context(services.checking_job(file))
        return render(request, "banding/records/preview.html", context)
    result = services.preview(file)
    form = BandConfirmForm(result, **post_data(request))
    if form.is_valid():
        with showing_errors(form):
            fingerprint = request.POST.get("fingerprint", "")
            edit = services.confirm(access, file, fingerprint=fingerprint, **form.arguments())
            unchanged = _("These records are in use already, so nothing has changed.")
            messages.success(request, _("The records were imported.") if edit else unchanged)
            return redirect("band-records", population.slug)
    context |= {
        "preview": result,
        "form": form,
        "kind": text.KINDS[file.kind],
        "years": format_season_runs(result.summary.years, str),
        "layout": text.LAYOUTS.get(result.summary.layout),
        "warnings": text.file_warnings(result.summary),
    }
    return render(request, "banding/records/preview.html", context)


@role_required(Role.ANALYST)
def settings(request: HttpRequest, access: Access) -> HttpResponse:
    population = access.population
    bands, pieces = load_band_data(population), pieces_of(document_of(population))
    form = BandingSettingsForm(bands.settings.model_dump(), pieces, **post_data(request))
    form.offer_codes(bands.selection)

    def changes(current: Pieces) -> Changes:
        enqueue(population, services.ANALYSIS_JOB, user=access.user)
        return {BANDING: form.piece()}

    context = {
        "title": _("Banding settings"),
        "back": reverse("band-records" if bands.selection else "banding", args=[population.slug]),
        "selecting": bool(bands.selection),
    }
    return edit_page(
        request, access, form, [BANDING], changes, context, "banding/records/settings.html"
    )


@require_safe
@role_required(Role.VIEWER)
def table(request: HttpRequest, access: Access) -> HttpResponse:
    """Show one site's releases and recoveries, in a table for each age."""
    bands = load_band_data(access.population)
    sites = list(dict.fromkeys(b.site for b in bands.bandings if b.banded))
    site = request.GET.get("site", "")
    site = site if site in sites else next(iter(sites), "")
    cohorts = pool_sites(b for b in bands.bandings if b.site == site)
    context = {
        "access": access,
        "sites": sites,
        "site": site,
        "tables": [
            _recovery_table(text.GROUP_AGES[age], of_age)
            for age in ("adult", "young")
            if (of_age := [b for b in cohorts if b.age == age])
        ],
        "has_histories": any(s.site == site and s.histories for s in bands.studies),
    }
    return render(request, "banding/records/table.html", context)


def _recovery_table(title: object, cohorts: list[Banding]) -> dict[str, Any]:
    """Lay out cohorts by seasons since banding, up to the last in which any bird was recovered."""
    longest = max(n for b in cohorts for n, birds in enumerate(b.recovered, 1) if birds or n == 1)
    by_season = {b.season: b for b in cohorts}
    rows = []
    for season in range(cohorts[0].season, cohorts[-1].season + 1):
        cohort = by_season.get(season)
        cells = [*(cohort.recovered if cohort else ()), *[None] * longest][:longest]
        rows.append((season, cohort, cohort and sum(cohort.recovered), cells))
    return {"title": title, "seasons": range(1, longest + 1), "rows": rows}
