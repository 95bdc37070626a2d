"""Writing a series or a datum's key as a query string, and reading it back."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import InputError, InputMessage, InputReport
from goosemgmt.monitoring.rows import RowReader
from goosemgmt.monitoring.tables import TABLES, DataTable
from goosemgmt.monitoring.values import Key, RowOrigin, Series
from goosemgmt.populations.constraints import LAST_YEAR


def series_query(series: Series) -> str:
    return urlencode({name: value for name, value in series._asdict().items() if value})


def key_query(key: Key, catalogue: Catalogue) -> str:
    return f"{series_query(key.series)}&year={catalogue.year(key)}&season={key.season}"


def series_url(slug: str, series: Series) -> str:
    return f"{reverse('series', args=[slug])}?{series_query(series)}"


def datum_url(slug: str, key: Key, catalogue: Catalogue) -> str:
    return f"{reverse('datum', args=[slug])}?{key_query(key, catalogue)}"


class KeyReader:
    """Parses many query strings, and indexes the population's names only once for them."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._readers: dict[DataTable, RowReader] = {}

    def read(self, query: Mapping[str, Any], year: str | None = None) -> Key:
        """Return the key that a query names, with `year` in place of its own if that is given.

        Raises `InputError` unless the population can have this datum.
        """
        if (table := TABLES.get(query.get("table", ""))) is None:
            raise InputError(InputMessage(_("there is no such table")))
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
            self._readers[table] = RowReader(table, self._catalogue, InputReport())
        reader = self._readers[table]
        reader.report.errors.clear()
        key = reader.key(RowOrigin("", table.columns), 0, cells | ({"year": year} if year else {}))
        if key is None:
            raise InputError(*reader.report.errors)
        if not year and query.get("season", str(key.season)) != str(key.season):
            raise InputError(InputMessage(_("its timing now puts this year in another season")))
        return key


def parse_key(query: Mapping[str, Any], catalogue: Catalogue, year: str | None = None) -> Key:
    """Return the key that one query names. Raises `InputError`, as `KeyReader.read` does."""
    return KeyReader(catalogue).read(query, year)


def parse_series(query: Mapping[str, Any], catalogue: Catalogue) -> Series:
    """Return the series that a query names. Raises `InputError`, as `KeyReader.read` does."""
    return parse_key(query, catalogue, str(LAST_YEAR)).series
