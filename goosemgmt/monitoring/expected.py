"""Which data a season should have."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from django.db.models import Max
from django.utils import timezone

from goosemgmt.monitoring.catalogue import Catalogue, Source
from goosemgmt.monitoring.tables import (
    AGE_RATIOS,
    BANDINGS,
    COUNTS,
    COVARIATES,
    HARVEST,
    RECOVERIES,
    REGULATIONS,
    TABLES,
)
from goosemgmt.monitoring.values import FINAL, PROVISIONAL, Entry, Key, Series, StoredVersions
from goosemgmt.populations.models import Population
from goosemgmt.populations.years import season_on

EntriesBySeries = dict[Series, dict[int, Entry]]

_SEASONS_UNTIL_ENDED = 5  # seasons without a value after which a banding series counts as ended


def entries_by_series(stored: StoredVersions) -> EntriesBySeries:
    """Return the known entries by series and then by season, both in order."""
    history: EntriesBySeries = {}
    for (series, season), version in sorted(stored.items()):
        if version.entry:
            history.setdefault(series, {})[season] = version.entry
    return history


def current_season(population: Population) -> int:
    """Return today's season; or, for a historical population, the last that has data."""
    last = population.historical and population.data.known().aggregate(last=Max("season"))["last"]
    return last or season_on(timezone.localdate())


def possible_series(catalogue: Catalogue) -> Iterator[Series]:
    """Yield the series that the set-up implies. Rates and bandings begin with a first value."""
    for source in catalogue.sources.values():
        yield from _series_of(source)
    yield Series(REGULATIONS.name)


def _series_of(source: Source) -> Iterator[Series]:
    """Yield each series that a source can report, those of tables that it shares coming last."""
    for table in sorted(TABLES.values(), key=lambda table: len(table.source_kinds)):
        if source.kind in table.source_kinds:
            for part in [*source.regions, ""] if table is COUNTS else [""]:
                for age in table.ages or [""]:
                    yield Series(table.name, source.slug, part, age)


def _reported_before(source: Source, history: EntriesBySeries) -> Iterator[Series]:
    """Yield the source's series that have any data, but for its counts and its harvests."""
    for series in _series_of(source):
        if series.table not in (COUNTS.name, HARVEST.name) and series in history:
            yield series


@dataclass
class SeasonData:
    """The data that a season should have, and those that it could also have."""

    expected: list[Key] = field(default_factory=list)
    optional: list[Key] = field(default_factory=list)


def season_data(
    population: Population, catalogue: Catalogue, history: EntriesBySeries, season: int
) -> SeasonData:
    """Work out which data a season should have.

    What a survey or an open hunt has reported before is expected again, in the same parts.
    """
    in_force = history.get(Series(REGULATIONS.name), {}).get(season)
    efforts = _efforts_by_hunt(population, in_force.value) if in_force else {}
    due = {Series(REGULATIONS.name)}
    for source in catalogue.sources.values():
        if source.drives:
            hunt = catalogue.sources.get(source.hunt)
            if not hunt or _is_open(hunt, history, season, efforts.get(hunt.slug)):
                due.add(Series(COVARIATES.name, source.slug))
        elif not source.is_hunt:
            due.update(_due_from_survey(source, history, season))
        elif _is_open(source, history, season, efforts.get(source.slug)):
            due.update(_due_from_hunt(source, history, season))
    due.update(series for series, entries in history.items() if season in entries)
    data = SeasonData()
    for series in possible_series(catalogue):
        (data.expected if series in due else data.optional).append(Key(series, season))
    for series, entries in history.items():
        if catalogue.source(series) or series.table == REGULATIONS.name:
            continue
        if series.table == RECOVERIES.name:
            if season in entries and series.banded != season:
                data.expected.append(Key(series, season))
            continue
        ends = (entry.last_season or first for first, entry in entries.items() if first <= season)
        recent = max(ends, default=0) >= season - _SEASONS_UNTIL_ENDED
        spanned = any(first < season <= (e.last_season or 0) for first, e in entries.items())
        keys = [Key(series, season)]
        if series.table == BANDINGS.name:
            keys.append(Key(series._replace(table=RECOVERIES.name, banded=season), season))
        is_due = season in entries or (recent and not spanned)
        (data.expected if is_due else data.optional).extend(keys)
    return data


def _efforts_by_hunt(population: Population, slug: str) -> dict[str, float]:
    """Return the effort that a regulation sets for each hunt, where 0 is closed."""
    regulation = population.regulations.get(slug=slug)
    efforts = {
        hunt.slug: regulation.spring_effort if hunt.timing == "spring" else regulation.autumn_effort
        for hunt in population.hunts.all()
        if regulation.opens_new_hunts or not hunt.proposed
    }
    return efforts | dict(regulation.efforts.values_list("hunt__slug", "effort"))


def _is_open(hunt: Source, history: EntriesBySeries, season: int, effort: float | None) -> bool:
    if season < (hunt.first_season or 0):
        return False
    if effort is not None:
        return effort > 0
    harvests = (history.get(Series(HARVEST.name, hunt.slug, age=age), {}) for age in HARVEST.ages)
    return not hunt.proposed or any(e.value for h in harvests for s, e in h.items() if s < season)


def _total_or_parts(
    total: Series, parts: list[Series], history: EntriesBySeries, season: int, default: list[Series]
) -> list[Series]:
    """Return the total or its parts, whichever was reported last, up to this season."""
    seasons = [s for series in (total, *parts) for s in history.get(series, {}) if s <= season]
    if not seasons:
        return default
    return [total] if max(seasons) in history.get(total, {}) else parts


def _due_from_survey(survey: Source, history: EntriesBySeries, season: int) -> Iterator[Series]:
    total, ratio = Series(COUNTS.name, survey.slug), Series(AGE_RATIOS.name, survey.slug)
    parts = [total._replace(part=region) for region in survey.regions]
    counted = any(series in history for series in (total, *parts))
    if counted or ratio not in history:
        yield from _total_or_parts(total, parts, history, season, parts or [total])
    if not counted and survey.timing != "spring":
        yield ratio
    yield from _reported_before(survey, history)


def _due_from_hunt(hunt: Source, history: EntriesBySeries, season: int) -> Iterator[Series]:
    total, *ages = (Series(HARVEST.name, hunt.slug, age=age) for age in HARVEST.ages)
    yield from _total_or_parts(total, ages, history, season, [total])
    yield from _reported_before(hunt, history)


def entry_state(entry: Entry | None) -> str:
    """Return an entry's state: `missing`, `provisional` or `final`. A confirmed count is final."""
    if entry is None:
        return "missing"
    return FINAL if entry.is_final else PROVISIONAL
