"""Which data a calendar date needs, and which of them each agency has yet to enter."""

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
"""A reminder also asks for the data that calendar dates this far ahead will need."""


def season_for_date(population: Population, day: date) -> int:
    """Return the season that a date falls in. A historical population stays in its last."""
    return expected.current_season(population) if population.historical else season_on(day)


class DataChecklist:
    """Which of a population's expected data have been entered, even if left out of the fit."""

    def __init__(self, population: Population) -> None:
        self.population, self.catalogue = population, catalogue_of(population)
        self.history = expected.entries_by_series(read_versions(population.data.known()))

    def expected(self, season: int, table: str, *timings: str) -> list[Key]:
        """Return the values expected in a table, from sources of these timings, or of any."""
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
        """Return the values that an occasion on this day needs, and that are still missing."""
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
        return count + (ratios if self.missing(ratios) == ratios else [])  # one ratio is enough


def outstanding_by_agency(population: Population, today: date) -> dict[str, list[str]]:
    """Return, by agency, the names of the values that are overdue or will soon be needed."""
    outstanding: dict[str, dict[str, None]] = defaultdict(dict)
    with timezone.override(population.time_zone):
        for overdue in overdue_data(population):
            outstanding[overdue.agency] |= dict.fromkeys(overdue.data)
    checklist = DataChecklist(population)
    upcoming = population.dates.filter(next_on__lte=today + REMINDER_HORIZON)
    for row in upcoming.exclude(occasion=Occasion.REMINDER):
        season = season_for_date(population, row.next_on)
        keys = checklist.awaited(row.occasion, row.next_on)
        if row.occasion != Occasion.SPRING_UPDATE:
            keys += checklist.missing(checklist.expected(season, COVARIATES.name))
        for key in keys:
            outstanding[checklist.catalogue.agency(key.series) or ""][
                checklist.catalogue.datum_title(key)
            ] = None
    return {agency: list(names) for agency, names in sorted(outstanding.items())}
