"""A series or a datum in an address or a form, and back."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.report import Finding, Rejected, Report
from goosemgmt.monitoring.rows import Reader
from goosemgmt.monitoring.tables import TABLES, Table
from goosemgmt.monitoring.values import Key, Origin, Series
from goosemgmt.populations.constraints import LAST_YEAR
from goosemgmt.sheets.text import tidy


def series_query(series: Series) -> str:
    return urlencode({name: value for name, value in series._asdict().items() if value})


def key_query(key: Key, catalogue: Catalogue) -> str:
    return f"{series_query(key.series)}&year={catalogue.year(key)}&season={key.season}"


def series_link(slug: str, series: Series) -> str:
    return f"{reverse('series', args=[slug])}?{series_query(series)}"


def datum_link(slug: str, key: Key, catalogue: Catalogue) -> str:
    return f"{reverse('datum', args=[slug])}?{key_query(key, catalogue)}"


class KeyReader:
    """Reads many addresses, and indexes the population's names only once for them."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._readers: dict[Table, Reader] = {}

    def read(self, query: Mapping[str, Any], year: str | None = None) -> Key:
        """Raises Rejected unless the population can have this datum."""
        if (table := TABLES.get(query.get("table", ""))) is None:
            raise Rejected(Finding(_("there is no such table")))
        names = {
            "source": "source",
            "part": "part",
            "age": "age",
            "year": "year",
            "banded_year": "banded",
        }
        cells = {
            role: tidy(query.get(name, "")) for role, name in names.items() if role in table.columns
        }
        if table not in self._readers:
            self._readers[table] = Reader(table, self._catalogue, Report())
        reader = self._readers[table]
        reader.report.faults.clear()
        key = reader.key(Origin("", table.columns), 0, cells | ({"year": year} if year else {}))
        if key is None:
            raise Rejected(*reader.report.faults)
        if not year and query.get("season", str(key.season)) != str(key.season):
            raise Rejected(Finding(_("its timing now puts this year in another season")))
        return key


def key_from(query: Mapping[str, Any], catalogue: Catalogue, year: str | None = None) -> Key:
    """Raises Rejected unless the population can have this datum."""
    return KeyReader(catalogue).read(query, year)


def series_from(query: Mapping[str, Any], catalogue: Catalogue) -> Series:
    return key_from(query, catalogue, str(LAST_YEAR)).series
