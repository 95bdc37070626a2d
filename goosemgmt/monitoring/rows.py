"""Writing a datum as a row of cells, and parsing one, for files, the grid and the API alike."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.form_numbers import input_decimal_mark, local_decimal_mark
from goosemgmt.core.spreadsheets.numbers import (
    describe_error_cell,
    is_unknown,
    number_text,
    split_number_cell,
)
from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.monitoring import names
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import InputReport, join_names
from goosemgmt.monitoring.measures import (
    PRECISION_ROLES,
    CellError,
    NumberStyle,
    read_measure,
    written_unit,
)
from goosemgmt.monitoring.tables import COUNTS, RECOVERIES, REGULATIONS, TABLES, DataTable
from goosemgmt.monitoring.values import Entry, Key, Proposal, RowOrigin, Series
from goosemgmt.populations.years import is_bare_year, read_season

MAX_NAME_LENGTH, MAX_NOTE_LENGTH = 200, 1000
_NO_TEXT = {"NA", "N/A", "NULL", "-", "–", "—"}


def cells_of(key: Key, entry: Entry | None, catalogue: Catalogue) -> dict[str, Any]:
    """Return a datum's cells by role, in the order of its columns. `RowReader` reads them back."""
    series = key.series
    cells = series._asdict() | {"banded_year": series.banded, "year": catalogue.year(key)}
    if entry:
        cells |= entry._asdict() | {"last_year": entry.last_season}
    return {role: cells.get(role) for role in TABLES[series.table].columns}


def cells_as_text(cells: dict[str, Any]) -> dict[str, str]:
    return {
        role: cell if isinstance(cell, str) else number_text(cell) for role, cell in cells.items()
    }


def table_rows(
    table: DataTable, data: Iterable[tuple[Key, Entry | None]], catalogue: Catalogue
) -> Iterator[list[Any]]:
    """Yield the header, then a row for each datum."""
    yield list(table.columns.values())
    for key, entry in data:
        yield list(cells_of(key, entry, catalogue).values())


def typed_number_style(table: DataTable, cells: Mapping[str, str]) -> NumberStyle:
    """Guess the decimal marks of a typed row: 68,800 is birds in English, and 12,5 a percentage."""
    large = {"sample_size": True}
    in_birds = table.measure in ("birds", "whole")
    if table.measure == "number":  # of any size, so 1,234 and 1.234 go by the typist's language
        large["value"] = local_decimal_mark() not in cells.get("value", "")
    return NumberStyle(
        {
            role: input_decimal_mark([cell], large=large.get(role, in_birds))
            for role, cell in cells.items()
            if role in ("value", *PRECISION_ROLES)
        }
    )


@dataclass
class RowReader:
    """Parses the rows of one table into proposals, adding errors and warnings to `report`."""

    table: DataTable
    catalogue: Catalogue
    report: InputReport
    erases: bool = False
    """Whether an empty cell clears what is stored. In a file it is only unknown."""
    adds_regions: bool = False
    """Whether a region that a survey lacks is added to the catalogue, or is an error."""
    _warned: set[tuple[str, str]] = field(default_factory=set)

    def __post_init__(self) -> None:
        # A large file repeats a few names and years many times.
        self._source, self._part = cache(self._read_source), cache(self._read_part)
        self._age, self._season = cache(self._read_age), cache(self._read_season)
        with translation.override("fr"):  # whoever reads the file
            in_french = self.catalogue.regulation_names
        self._regulations = [names.NameIndex(n) for n in (self.catalogue.regulations, in_french)]
        self._choices = self.catalogue.choices(self.table)
        self._sources = names.NameIndex(self._choices)
        self._regions: dict[str, names.NameIndex] = {}
        self._sites = {fold_name(site): site for site in self.catalogue.sites}

    def read(
        self, origin: RowOrigin, row: int, cells: Mapping[str, str], style: NumberStyle
    ) -> Proposal | None:
        """Parse one row, whose cells are by role. Return None for an unknown value or an error.

        Every cell that has an error is reported, and not only the first.
        """
        errors_before, attempt = len(self.report.errors), partial(self._attempt, origin, row)
        key = self._key(attempt, cells)
        given = attempt("value", self._measure, cells, style) or {}
        if last := cells.get("last_year"):
            given["last_season"] = attempt("last_year", self._last_season, last, key.season)
        if not is_unknown(cells.get("status", "")):
            given["status"] = attempt("status", self._read_status, cells["status"])
        for role in ("note", "left_out"):
            if cells.get(role):
                given[role] = attempt(role, _read_text, cells[role], MAX_NOTE_LENGTH)
        if key.series.source == "reporting_rate" and given.get("value") == 0:
            attempt("value", _refuse, _("a reporting rate must be above 0"))
        if len(self.report.errors) > errors_before:
            return None
        self._add_warnings(origin, row, cells, key, "value" in given)
        if "value" not in given:
            return None
        proposal = Proposal(
            key, self._cleared_fields(cells) | given if self.erases else given, origin, row
        )
        if self.table.measure in ("percent", "fraction"):
            proposal.unit = written_unit(self.table, split_number_cell(cells["value"]).main, style)
        return proposal

    def key(self, origin: RowOrigin, row: int, cells: Mapping[str, str]) -> Key | None:
        """Return the key of the datum that a row is about, or None after an error."""
        errors_before = len(self.report.errors)
        key = self._key(partial(self._attempt, origin, row), cells)
        return None if len(self.report.errors) > errors_before else key

    def _attempt(
        self, origin: RowOrigin, row: int, role: str, read: Callable[..., Any], *args: Any
    ) -> Any:
        """Return `read(*args)`; or report its `ValueError` at this cell, and return None."""
        try:
            return read(*args)
        except ValueError as error:
            column = origin.headings.get(error.role if isinstance(error, CellError) else role, "")
            self.report.error(str(error), origin.sheet, row, column)

    def _cleared_fields(self, cells: Mapping[str, str]) -> dict[str, Any]:
        empty = {"se": None, "sample_size": None, "note": "", "left_out": ""}
        erased = {role: nothing for role, nothing in empty.items() if role in cells}
        return erased | ({"last_season": None} if "last_year" in cells else {})

    def _key(self, attempt: Callable[..., Any], cells: Mapping[str, str]) -> Key:
        columns, source, part, age, banded = self.table.required, "", "", "", 0
        if "source" in columns:
            source = attempt("source", self._source, cells.get("source", "")) or ""
        if "part" in columns or (cells.get("part") and source):
            part = attempt("part", self._part, source, cells.get("part", ""))
        if "age" in columns or "age" in self.table.optional:
            age = attempt("age", self._age, cells.get("age", ""))
        season = attempt("year", self._season, source, cells.get("year", "")) or 0
        if self.table is RECOVERIES:
            banded = attempt("banded_year", self._season, "", cells.get("banded_year", "")) or 0
            if 0 < season < banded and not is_unknown(cells.get("value", "")):
                cause = _("%(year)s is before these birds were banded, in %(banded)s")
                attempt("year", _refuse, cause % {"year": season, "banded": banded})
        return Key(Series(self.table.name, source, part, age, banded), season)

    def _measure(self, cells: Mapping[str, str], style: NumberStyle) -> dict[str, Any]:
        cell = cells.get("value", "")
        if self.table is REGULATIONS:
            slug = next(filter(None, (index.find(cell) for index in self._regulations)), None)
            if not (slug or is_unknown(cell)):
                raise names.invalid_choice_error(cell, self.catalogue.regulations)
            return {"value": slug} if slug else {}
        if is_unknown(split_number_cell(cell).main):
            return {}
        return read_measure(self.table, cells, style)

    def _add_warnings(
        self, origin: RowOrigin, row: int, cells: Mapping[str, str], key: Key, known: bool
    ) -> None:
        def warn_once(role: str, cause: str) -> None:
            if (place := (origin.headings.get(role, ""), cause)) not in self._warned:
                self._warned.add(place)
                self.report.warn(cause, origin.sheet, row, place[0])

        if not known:
            if any(not is_unknown(cells.get(role, "")) for role in PRECISION_ROLES):
                cause = _("it is empty, so the precision beside it was not read")
                self.report.warn(cause, origin.sheet, row, origin.headings.get("value", ""))
            return
        if split_number_cell(cells["value"]).footnote:
            warn_once("value", _("footnote marks were set aside, here and in any rows below"))
        source = self.catalogue.source(key.series)
        if (
            source
            and source.timing == "spring"
            and not source.is_hunt
            and not is_bare_year(split_number_cell(cells["year"]).main)
        ):
            warn_once(
                "year", _("a season opens with its spring survey, so 2018-19 is the spring of 2018")
            )

    def _read_source(self, cell: str) -> str:
        if slug := self._sources.find(cell):
            return slug
        raise names.invalid_choice_error(cell, self._choices)

    def _read_part(self, source: str, cell: str) -> str:
        if self.table is not COUNTS:
            if not (site := _read_text(cell, MAX_NAME_LENGTH)) and "part" in self.table.required:
                raise ValueError(_("it is empty"))
            return self._sites.setdefault(fold_name(site), site)
        regions = self.catalogue.sources[source].regions
        if fold_name(cell) in names.TOTAL_WORDS or not _read_text(cell, MAX_NAME_LENGTH):
            return ""
        if source not in self._regions:
            self._regions[source] = names.NameIndex({region: region for region in regions})
        if region := self._regions[source].find(cell):
            return region
        if not self.adds_regions:
            cause = _(
                "'%(cell)s' is not a region of this survey (%(known)s); an analyst can add it"
            )
            raise ValueError(
                cause % {"cell": cell, "known": join_names(regions, 20) or _("it has none")}
            )
        regions.append(cell)
        self._regions[source].add(cell, cell)
        return cell

    def _read_age(self, cell: str) -> str:
        age = "all" if is_unknown(cell) else names.find_by_spelling(cell, names.AGE_WORDS)
        if age is None or age not in self.table.ages:
            raise names.invalid_choice_error(cell, self.table.ages)
        return age

    def _read_season(self, source: str, cell: str) -> int:
        if not cell:
            raise ValueError(_("it is empty"))
        if cause := describe_error_cell(cell):
            raise ValueError(cause)
        known = self.catalogue.source(Series(self.table.name, source))
        figure = split_number_cell(cell)
        return read_season(
            cell if figure.beside else figure.main, known.year_offset if known else 0
        )

    def _last_season(self, cell: str, season: int) -> int | None:
        last = season if is_unknown(cell) else self._season("", cell)
        if last < season:
            cause = _("%(last)s is before the year %(year)s")
            raise ValueError(cause % {"last": last, "year": season})
        return last if last > season else None

    def _read_status(self, cell: str) -> str:
        known = names.status_words(self.table)
        if status := names.find_by_spelling(cell, known):
            return status
        raise names.invalid_choice_error(cell, known)


def _refuse(cause: str) -> None:
    raise ValueError(cause)


def _read_text(cell: str, max_length: int) -> str:
    if len(cell) > max_length:
        raise ValueError(_("it is longer than %(most)s characters") % {"most": max_length})
    if "\ufffd" in cell:
        cause = _("'%(cell)s' has lost a letter; save the original as UTF-8")
        raise ValueError(cause % {"cell": cell})
    if error := describe_error_cell(cell):
        raise ValueError(error)
    return "" if cell in _NO_TEXT else cell
