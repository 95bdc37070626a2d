"""The season's grid, the list of series, and each series' page."""

from collections import Counter
from operator import countOf
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from goosemgmt.core.figures import format_season_runs
from goosemgmt.core.pages import chart_response, paginate
from goosemgmt.monitoring import expected, links, services
from goosemgmt.monitoring.catalogue import Catalogue, catalogue_of
from goosemgmt.monitoring.charts import series_chart
from goosemgmt.monitoring.errors import InputError
from goosemgmt.monitoring.grid import MAX_ROWS, Grid
from goosemgmt.monitoring.tables import QUANTITIES, RATES, REGULATIONS, TABLES
from goosemgmt.monitoring.text import describe_tally, format_value
from goosemgmt.monitoring.values import FINAL, NO_VERSION, PROVISIONAL, Key, Series
from goosemgmt.populations.access import Access, role_required
from goosemgmt.populations.constraints import FIRST_YEAR, LAST_YEAR
from goosemgmt.populations.models import Role
from goosemgmt.populations.years import read_season

_RECENT_VALUES = 3
_NEW_SERIES_SEASONS = 15


def _save_grid(request: HttpRequest, grid: Grid) -> bool:
    """Save the grid if it was posted, and return whether it was saved."""
    if request.method != "POST":
        return False
    grid.access.require(Role.CONTRIBUTOR)
    if (plan := grid.save(request.POST)) is None:
        return False
    if plan.changes:
        messages.success(request, _("Saved: %(tally)s.") % {"tally": describe_tally(plan.tally)})
    else:
        messages.info(request, _("Nothing was changed."))
    for warning in plan.report.warnings:
        messages.warning(request, warning.cause)
    return True


def _requested_season(request: HttpRequest, name: str, default: int, offset: int = 0) -> int:
    """Return the season of the year in a query parameter, or `default` if it has none."""
    try:
        return read_season(request.GET.get(name, "").strip() or str(default + offset), offset)
    except ValueError as error:
        messages.warning(request, str(error))
        return default


@require_safe
@role_required(Role.VIEWER)
def find_season(request: HttpRequest, access: Access) -> HttpResponse:
    """Redirect to the season of `?year=`, or to the current one."""
    season = _requested_season(request, "year", expected.current_season(access.population))
    return redirect("season", access.population.slug, season)


@role_required(Role.VIEWER)
def season_page(request: HttpRequest, access: Access, season: int) -> HttpResponse:
    """Show and save the grid of one season's data, with who owes what."""
    if not FIRST_YEAR <= season < LAST_YEAR:
        raise Http404
    population = access.population
    catalogue = catalogue_of(population)
    stored = services.read_versions(population.data.filter(current=True))
    history = expected.entries_by_series(stored)
    data = expected.season_data(population, catalogue, history, season)
    grid = Grid(access, catalogue, stored)
    optional = [k for k in data.optional if access.may_change_data_of(catalogue.agency(k.series))]
    page = paginate(request, [*data.expected, *optional], MAX_ROWS)
    for key in page:
        grid.row(key)
    if _save_grid(request, grid):
        return redirect(request.get_full_path())
    for key, row in grid.rows.items():
        earlier = [(s, e) for s, e in history.get(key.series, {}).items() if s < season]
        row.display = {
            "label": catalogue.title(key.series),
            "when": catalogue.when(key),
            "link": links.series_url(population.slug, key.series),
            "history": links.datum_url(population.slug, key, catalogue),
            "agency": catalogue.agency(key.series) or _("Analysts"),
            "recent": [
                (catalogue.when(Key(key.series, s)), format_value(key, entry, catalogue))
                for s, entry in reversed(earlier[-_RECENT_VALUES:])
            ],
        }
    listed = set(data.expected)
    others = [
        row for key, row in grid.rows.items() if key not in listed and (row.editable or row.edited)
    ]
    states = {key: expected.entry_state(stored.get(key, NO_VERSION).entry) for key in data.expected}
    owing = Counter(
        catalogue.agency(key.series) or _("Analysts") for key in states if states[key] == "missing"
    )
    context = {
        "access": access,
        "season": season,
        "grid": grid,
        "page": page,
        "owed": [row for key, row in grid.rows.items() if key in listed],
        "others": others,
        "others_edited": any(row.edited for row in others),
        "states": {s: countOf(states.values(), s) for s in (FINAL, PROVISIONAL, "missing")},
        "owing": sorted(owing.items()),
    }
    return render(request, "monitoring/season.html", context)


@require_safe
@role_required(Role.VIEWER)
def series_list(request: HttpRequest, access: Access) -> HttpResponse:
    population = access.population
    catalogue = catalogue_of(population)
    history = expected.entries_by_series(services.read_versions(population.data.known()))
    season = expected.season_data(
        population, catalogue, history, expected.current_season(population)
    )
    listed = {*history, *(key.series for key in season.expected if not key.series.banded)}
    order = list(TABLES)
    page = paginate(request, sorted(listed, key=lambda s: (order.index(s.table), s)), 100)
    rows = [
        {
            "title": catalogue.title(series),
            "link": links.series_url(population.slug, series),
            "agency": catalogue.agency(series) or _("Analysts"),
            "years": _format_years(series, history, catalogue),
            "number": len(history.get(series, {})),
        }
        for series in page
    ]
    empty_series = [
        (catalogue.title(series), links.series_url(population.slug, series))
        for series in expected.possible_series(catalogue)
        if series not in listed and access.may_change_data_of(catalogue.agency(series))
    ]
    context = {"access": access, "rows": rows, "page": page, "empty_series": empty_series}
    return render(request, "monitoring/all_series.html", context | {"quantities": QUANTITIES})


def _format_years(series: Series, history: expected.EntriesBySeries, catalogue: Catalogue) -> str:
    entries = history.get(series, {}).items()
    seasons = {s for first, e in entries for s in range(first, (e.last_season or first) + 1)}
    return format_season_runs(seasons, lambda season: catalogue.when(Key(series, season)))


@role_required(Role.VIEWER)
def series_page(request: HttpRequest, access: Access) -> HttpResponse:
    """Show and save the grid of all the years of one series."""
    population = access.population
    catalogue = catalogue_of(population)
    try:
        series = links.parse_series(request.GET, catalogue)
    except InputError as error:
        messages.warning(request, _("There is no such series: %(cause)s") % {"cause": error})
        return redirect("all-series", population.slug)
    stored = services.read_versions(population.data.of(series).filter(current=True))
    seasons = [key.season for key, version in stored.items() if version.entry]
    last = max([expected.current_season(population), *seasons])
    first = min(seasons, default=last - _NEW_SERIES_SEASONS)
    offset = catalogue.year(Key(series, 0))
    first = max(
        min(_requested_season(request, "from", first, offset), last), series.banded, FIRST_YEAR
    )
    grid = Grid(access, catalogue, stored)
    for season in range(first, last + 1):
        grid.row(Key(series, season))
    if _save_grid(request, grid):
        return redirect(request.get_full_path())
    for key, row in grid.rows.items():
        row.display = {
            "label": catalogue.when(key),
            "year": catalogue.year(key),
            "history": links.datum_url(population.slug, key, catalogue),
        }
    context: dict[str, Any] = {
        "access": access,
        "grid": grid,
        "rows": [
            row for row in grid.rows.values() if row.editable or row.edited or row.stored.entry
        ],
        "series": series._asdict(),
        "query": links.series_query(series),
        "title": catalogue.title(series),
        "agency": catalogue.agency(series) or _("Analysts"),
        "table": TABLES[series.table],
        "unit": catalogue.unit(series),
        "spans": series.table == RATES.name,
        "charted": bool(seasons) and series.table != REGULATIONS.name,
        "first_year": first + offset,
    }
    return render(request, "monitoring/series.html", context)


@require_safe
@role_required(Role.VIEWER)
def series_chart_image(request: HttpRequest, access: Access, width: str) -> HttpResponse:
    catalogue = catalogue_of(access.population)
    try:
        series = links.parse_series(request.GET, catalogue)
    except InputError as error:
        raise Http404 from error
    known = services.known_entries(access.population, **series._asdict())
    entries = {key.season: entry for key, entry in known.items()}
    if not entries or series.table == REGULATIONS.name:
        raise Http404
    return chart_response(series_chart(series, entries, catalogue), width)
