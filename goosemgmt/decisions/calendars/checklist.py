"""The data that a date of the calendar needs, and those that each agency is reminded of."""

from collections import defaultdict
from datetime import date, timedelta

from django.utils import timezone

from goosemgmt.decisions.status import overdue_data
from goosemgmt.monitoring import expected
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.monitoring.services import read_versions
from goosemgmt.monitoring.tables import AGE_RATIOS, COUNTS, COVARIATES, HARVEST
from goosemgmt.monitoring.values import Key
from goosemgmt.populations.models import Occasion, Population
from goosemgmt.populations.years import season_on

REMINDER_HORIZON = timedelta(days=60)
"""A reminder also asks for what the dates within this time will need."""


def season_for_date(population: Population, day: date) -> int:
    return expected.current_season(population) if population.historical else season_on(day)


class DataChecklist:
    """Which of a population's expected data are in. One that is left out of the fit is in."""

    def __init__(self, population: Population) -> None:
        self.population, self.catalogue = population, catalogue_of(population)
        self.history = expected.entries_by_series(read_versions(population.data.known()))

    def expected(self, season: int, table: str, *timings: str) -> list[Key]:
        keys = expected.season_data(self.population, self.catalogue, self.history, season).expected
        return [
            key
            for key in keys
            if key.series.table == table
            and (not timings or self.catalogue.sources[key.series.source].timing in timings)
        ]

    def missing(self, keys: list[Key]) -> list[Key]:
        return [key for key in keys if key.season not in self.history.get(key.series, {})]

    def awaited(self, occasion: str, day: date) -> list[Key]:
        season = season_for_date(self.population, day)
        if occasion == Occasion.SPRING_UPDATE:
            return self.missing(self.expected(season, HARVEST.name, "autumn", "winter"))
        survey = self.catalogue.sources[self.population.objective.survey.slug]
        # A midwinter count belongs to the season before the hunts that it informs.
        just_made = day.month in (2, 3, 4) and not self.population.historical
        counts = self.expected(season - (survey.timing == "winter" and not just_made), COUNTS.name)
        count = self.missing([key for key in counts if key.series.source == survey.slug])
        if occasion == Occasion.PRELIMINARY:
            return count if survey.timing in ("spring", "winter") else []
        ratios = [
            key
            for key in self.expected(season, AGE_RATIOS.name, "breeding", "autumn")
            if not self.catalogue.sources[key.series.source].is_hunt
        ]
        return count + (ratios if self.missing(ratios) == ratios else [])  # any one will do


def outstanding_by_agency(population: Population, today: date) -> dict[str, list[str]]:
    """The names of the values that are late, and of those that the coming dates will need."""
    owed: dict[str, dict[str, None]] = defaultdict(dict)
    with timezone.override(population.time_zone):
        for debt in overdue_data(population):
            owed[debt.agency] |= dict.fromkeys(debt.data)
    ledger = DataChecklist(population)
    coming = population.dates.filter(next_on__lte=today + REMINDER_HORIZON)
    for row in coming.exclude(occasion=Occasion.REMINDER):
        season = season_for_date(population, row.next_on)
        keys = ledger.awaited(row.occasion, row.next_on)
        if row.occasion != Occasion.SPRING_UPDATE:
            keys += ledger.missing(ledger.expected(season, COVARIATES.name))
        for key in keys:
            owed[ledger.catalogue.agency(key.series) or ""][ledger.catalogue.named(key)] = None
    return {agency: list(names) for agency, names in sorted(owed.items())}
