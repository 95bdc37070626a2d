"""All of a population's band data, from its files and its typed tables, as the models take them."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.core.cache import cache
from django.db.models import Q

from goosemgmt.banding.records.formats.mark import capture_histories
from goosemgmt.banding.records.models import BandFile
from goosemgmt.banding.records.selection import LAB_SITE, NamedRecords, Selection, select_records
from goosemgmt.banding.records.stored_files import current_records, files_in_use
from goosemgmt.monitoring.services import known_entries
from goosemgmt.monitoring.setups.document import banding_settings_of
from goosemgmt.monitoring.setups.sections import BandingSection
from goosemgmt.monitoring.tables import BANDINGS, RECOVERIES
from goosemgmt.populations.models import Population
from modelling import Banding, Rate
from modelling.banding import History, bandings_from, reporting_from_rewards
from modelling.inputs import BandedAge


@dataclass(frozen=True)
class RecaptureStudy:
    """Capture histories from one source, in which live recaptures could be recorded too."""

    site: str
    histories: list[History]
    last_season: int


@dataclass(frozen=True)
class BandData:
    """The cohorts that count, from all sources, with what is needed to explain them."""

    settings: BandingSection
    selection: Selection | None
    """What was selected from the laboratory's records. None if there are no such records."""
    bandings: list[Banding]
    studies: list[RecaptureStudy]
    reward_rates: list[Rate]
    """Reporting rates estimated from reward bands."""
    assumed_zeros: int
    """The number of cells that the typed table of recoveries lacks, which are taken as zero."""
    unused_seasons: list[int]
    """The seasons of typed cohorts that are not used, since their first season has no value."""

    def rates(self, entered: list[Rate]) -> tuple[Rate, ...]:
        """Add the reward bands' reporting rates, which replace any entered for their seasons."""
        measured = {rate.season for rate in self.reward_rates}
        return (
            *(
                rate
                for rate in entered
                if rate.quantity != "reporting_rate"
                or not measured.issuperset(range(rate.season, rate.end + 1))
            ),
            *self.reward_rates,
        )


def load_band_data(population: Population) -> BandData:
    """Return a population's band data. The part that comes from files is cached."""
    settings = banding_settings_of(population)
    # One list serves the key and the content, so a concurrent import cannot make them differ.
    files = list(files_in_use(population).defer("records"))
    state = repr([settings, *((file.pk, file.created_at) for file in files)])
    key = f"bands:{hashlib.sha256(state.encode()).hexdigest()}"
    if (cached := cache.get(key)) is None:  # a million records take seconds to select
        cache.set(key, cached := _read_files(files, settings), timeout=24 * 3600)
    selection, studies = cached
    bandings = [b for s in studies for b in bandings_from(s.histories, s.last_season, s.site)]
    typed = dict(_typed_cohorts(population))
    bandings += [b for b in typed if b.recovered]
    unused = sorted({b.season for b in typed if b.banded and not b.recovered})
    rates = []
    if selection:
        bandings += selection.bandings
        laboratory = RecaptureStudy(LAB_SITE, selection.histories, selection.last_season or 0)
        studies = [*studies, laboratory]
        rewarded = selection.controls, selection.rewards, settings.rewards_reported
        rates = reporting_from_rewards(*rewarded)
    bandings.sort(key=lambda b: (b.site, b.season, b.age))
    return BandData(settings, selection, bandings, studies, rates, sum(typed.values()), unused)


def _read_files(
    files: list[BandFile], settings: BandingSection
) -> tuple[Selection | None, list[RecaptureStudy]]:
    stored = current_records(files)
    sources = [
        NamedRecords(one.file.name, one.records)
        for one in stored
        if one.records.kind != "histories"
    ]
    studies = [
        RecaptureStudy(one.metadata.site, *capture_histories(one.records, one.metadata))
        for one in stored
        if one.records.kind == "histories"
    ]
    return select_records(sources, settings) if sources else None, studies


def _typed_cohorts(population: Population) -> Iterator[tuple[Banding, int]]:
    """Yield each cohort of the typed tables, with how many of its zeros were not entered.

    A table of recoveries seldom lists its zeros, yet an absent value may be unknown. So a site's
    cohorts are followed to the last season in which it has a recovery from an earlier year's birds.
    Up to then, a cohort that has any value has a zero wherever it has none. A value that an analyst
    has left out ends its cohort there.
    """
    data = known_entries(population, Q(table__in=[BANDINGS.name, RECOVERIES.name]))
    cells: dict[tuple[str, int, str], dict[int, int | None]] = defaultdict(dict)
    ends: dict[str, int] = {}
    for (series, season), entry in data.items():
        if series.table == RECOVERIES.name:
            value = None if entry.left_out else round(entry.value)
            cells[series.part, series.banded, series.age][season] = value
            if season > series.banded:
                ends[series.part] = max(season, ends.get(series.part, season))
    for (series, season), entry in data.items():
        if series.table == BANDINGS.name and not entry.left_out:
            given = cells.get((series.part, season, series.age), {season: None})
            followed = range(season, max(season, ends.get(series.part, season)) + 1)
            row = [*(given.get(year, 0) for year in followed), None]
            recovered = tuple(n or 0 for n in row[: row.index(None)])
            age: BandedAge = "young" if series.age == "young" else "adult"
            absent = sum(year not in given for year in followed[: len(recovered)])
            yield Banding(series.part, season, age, round(entry.value), recovered), absent
