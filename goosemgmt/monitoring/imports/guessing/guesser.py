"""Working out a whole mapping. The user's wishes come first, and each guess is told."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.numbers import (
    decimal_mark,
    is_number_cell,
    is_unknown,
    read_number,
    split_number_cell,
)
from goosemgmt.core.spreadsheets.sheet import Line
from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import join_names
from goosemgmt.monitoring.imports.guessing.ambiguities import find_ambiguities
from goosemgmt.monitoring.imports.guessing.context import FileContext, proportion_unit_in, scale_in
from goosemgmt.monitoring.imports.guessing.headings import (
    HeadingGuess,
    interpret_heading,
    names_table_value,
    source_in,
    unit_in,
)
from goosemgmt.monitoring.imports.guessing.precision import match_precision_columns
from goosemgmt.monitoring.imports.guessing.sources import SourceEvidence, guess_source
from goosemgmt.monitoring.imports.layout import ANY_YEAR, SheetLayout
from goosemgmt.monitoring.imports.mapping import (
    SERIES_ROLES,
    ColumnMapping,
    Mapping,
    as_filter,
    as_texts,
)
from goosemgmt.monitoring.imports.validation import MappingError, can_sum
from goosemgmt.monitoring.imports.vocabulary import NOT_DATA, concepts_in, confidence_in, tokenize
from goosemgmt.monitoring.measures import UNITS, UNITS_BY_MEASURE
from goosemgmt.monitoring.tables import COUNTS, COVARIATES, RECOVERIES, TABLES, DataTable
from goosemgmt.monitoring.values import Entry, Key
from goosemgmt.populations.years import is_year

_SAMPLE = 300  # rows
_TELLING = {RECOVERIES: "bandedyear", COVARIATES: "covariate"}
"""The idea in a heading that only this table has."""


@dataclass
class MappingGuesser:
    context: FileContext
    wishes: Mapping
    catalogue: Catalogue
    species: list[str] = field(default_factory=list)
    """Names by which a file of many species may know this population."""
    stored: Callable[[DataTable], dict[Key, Entry]] = lambda table: {}
    assumptions: list[str] = field(default_factory=list)
    doubts: list[MappingError] = field(default_factory=list)

    @property
    def layout(self) -> SheetLayout:
        return self.context.layout

    @cached_property
    def _wished(self) -> dict[str, ColumnMapping]:
        return {self._key(name): column for name, column in self.wishes.columns.items()}

    def _said(self, key: str) -> ColumnMapping:
        """All that the user has stated of a column of values."""
        return self._wished.get(key, ColumnMapping()).over(self.wishes.values)

    def mapping(self) -> Mapping:
        """Its table is None if nothing says which it is."""
        header = self.layout.header
        found = Mapping(
            sheet=self.layout.sheet.name, header_row=header[0].number, header_rows=len(header)
        )
        found.filters = {key: as_filter(texts) for key, texts in self._filters.items()}
        if table := TABLES.get(self.wishes.table or "") or self._table():
            readings = self._readings(table)
            found.table, found.columns = table.name, self._columns(table, readings)
            found.beside = next((r.beside for r in readings.values() if r.beside), "")  # type: ignore[misc]
            if not found.beside and self.context.brackets_hold_se:
                found.beside = "se"
            if not found.beside and self.context.plus_minus_is_margin:
                found.beside = "margin"
                self._assume(_("The number after ± is read as a confidence margin."))
            found.confidence = self._confidence(found)
            if self.wishes.sum and can_sum(table):
                self._assume(
                    _("The rows of each year are added, with their errors taken as independent.")
                )
            for text, name in self.wishes.names.items():
                self._assume(
                    _("“%(text)s” in the rows is read as “%(name)s”."), text=text, name=name
                )
            said = {key: self._said(key) for key in found.columns}
            self.doubts += find_ambiguities(
                table, found, readings, said, self.context, self.catalogue
            )
        taken_in = {"columns": {}, "filters": {}, "values": ColumnMapping()}
        return self.wishes.model_copy(update=taken_in).over(found)

    @cached_property
    def _filters(self) -> dict[str, list[str]]:
        """The user's, and the choice of this population's species where they leave that open."""
        filters = {self._key(name): as_texts(one) for name, one in self.wishes.filters.items()}
        filters = self._species_filter(filters) | filters
        for key, texts in filters.items():
            if len(texts) == 1:
                sentence = _("Only the rows whose “%(column)s” is “%(text)s” are read.")
                self._assume(sentence, key, text=texts[0])
            elif texts:
                sentence = _(
                    "Only the rows whose “%(column)s” is one of these are read: %(texts)s."
                )
                self._assume(sentence, key, texts=join_names(texts, 20))
        return filters

    def _species_filter(self, filters: dict[str, list[str]]) -> dict[str, list[str]]:
        """A filter on another column of species, such as their codes, may have chosen already."""
        ours = set(map(fold_name, self.species))
        lines = self._matching(
            {k: t for k, t in filters.items() if "species" in concepts_in(tokenize(k))}
        )
        for heading in self.layout.headings:
            if heading.year or all(is_number_cell(line.cell(heading.index)) for line in lines[:5]):
                continue
            texts = {line.cell(heading.index) for line in lines} - {""}
            if len(texts) > len(named := sorted(t for t in texts if fold_name(t) in ours)) > 0:
                return {heading.key: named}
        return {}

    def _matching(self, filters: dict[str, list[str]]) -> list[Line]:
        lines, keys = self.layout.lines, self.layout.keys
        for key, texts in filters.items():
            if texts and key in keys:
                index, wanted = keys[key][0].index, set(map(fold_name, texts))
                lines = [line for line in lines if fold_name(line.cell(index)) in wanted]
        return lines

    def _key(self, name: str) -> str:
        """The heading that a wish means, whatever its letter case."""
        keys = self.layout.keys
        return (
            name
            if name in keys
            else next((key for key in keys if fold_name(key) == fold_name(name)), name)
        )

    @cached_property
    def _sample(self) -> list[Line]:
        lines = self._matching(self._filters) or self.layout.lines
        sample = lines[:: max(len(lines) // _SAMPLE, 1)]
        return [line for line in sample if any(is_number_cell(c) or is_year(c) for c in line.cells)]

    def _cells(self, key: str) -> list[str]:
        return [line.cell(h.index) for h in self.layout.keys[key] for line in self._sample][
            : 5 * _SAMPLE
        ]

    def _assume(self, sentence: str, column: str = "", **facts: object) -> None:
        self.assumptions.append(sentence % {"column": column, **facts})

    def _readings(self, table: DataTable) -> dict[str, HeadingGuess]:
        skipped = self.layout.sheet.hidden_columns if self.wishes.hidden == "skip" else ()
        return {
            key: HeadingGuess(ColumnMapping(role="ignore"))
            if headings[0].index in skipped
            else interpret_heading(key, self._cells(key), table, self.catalogue)
            for key, headings in self.layout.keys.items()
        }

    def _table(self) -> DataTable | None:
        labels = set(map(fold_name, self.layout.keys))
        texts = {
            cell for line in self._sample[:5] for cell in line.cells if not is_number_cell(cell)
        }
        said = [
            [concepts_in(tokenize(text)) for text in group]
            for group in (self.context.titles, texts)
        ]

        heard = concepts_in(tokenize(" , ".join(self.layout.keys)))

        def hints(table: DataTable, groups: list[set[str]]) -> bool:
            rated = table.measure != "fraction" and table.measure != "regulation"
            other = {"rate"} if rated else set()
            other |= {"ratio"} if table.measure == "birds" else set()
            return any(names_table_value(table, found) and not found & other for found in groups)

        def evidence(table: DataTable) -> tuple[bool, ...]:
            readings = self._readings(table).values()
            values = [r for r in readings if r.column.role == "value"]
            named = any(r.column.role == "source" for r in readings) or any(
                any(r.column.identity[:2]) for r in values
            )
            choices = self.catalogue.choices(table)
            return (
                bool(values) and _TELLING.get(table) in heard,
                set(table.required.values()) <= labels,
                any(r.specific and not r.strange for r in values),
                bool(values) and hints(table, said[0]),
                any(r.specific for r in values),
                bool(values) and hints(table, said[1]),
                bool(values)
                and self.wishes.values.source in choices
                and table.measure != "percent",
                bool(values) and named and table.measure != "percent",
                hints(table, said[0]),
                table in (COUNTS, COVARIATES)
                and bool(values)
                and any(
                    source_in(tokenize(text), table, self.catalogue) for text in self.context.titles
                ),
            )

        scores = {table: evidence(table) for table in reversed(TABLES.values())}
        best = max(scores.values())
        tied = [table for table, score in scores.items() if score == best]
        if len(tied) > 1 and self.wishes.values.source:
            tied = [
                table
                for table in tied
                if self.wishes.values.source in self.catalogue.choices(table)
            ]
        if len(tied) > 1 and RECOVERIES in tied and "banded" in heard:
            return RECOVERIES
        return tied[0] if len(tied) == 1 and any(best) else None

    def _columns(
        self, table: DataTable, readings: dict[str, HeadingGuess]
    ) -> dict[str, ColumnMapping]:
        self._choose_values(table, readings)
        self._choose_years(table, readings)
        notes = [key for key, reading in readings.items() if reading.column.role == "note"]
        for key in sorted(notes, key=lambda key: fold_name(key) != "note")[1:]:
            readings[key].column = ColumnMapping(role="ignore")
        for reading in readings.values() if self.wishes.sum and table is COUNTS else ():
            if reading.column.role == "part":  # it is these that are to be added
                reading.column = ColumnMapping(role="ignore")
        wished = self._wished
        columns = {
            key: wished.get(key, ColumnMapping()).over(r.column) for key, r in readings.items()
        }
        by_row = {column.role for column in columns.values()}
        filled = {key for key in readings if any(map(is_number_cell, self._cells(key)))}
        owners = match_precision_columns(
            readings, columns, filled, {k for k, c in wished.items() if c.role}
        )
        for key, column in columns.items():
            if column.role == "value":
                columns[key] = column = self._said(key).over(column)
                if not self._said(key).unit:
                    self._unit(table, key, column, readings[key])
                if "source" in table.columns and "source" not in by_row and not column.source:
                    self._source(table, key, columns, readings[key])
            elif column.role == "cv" and not column.unit:
                said = self.context.cv_is_percent or key.endswith("..")  # R's spelling of " (%)"
                small = max(self._numbers(key), default=0) <= 1 and not said
                column.unit = "fraction" if small else "percent"
                if not any(cell.endswith("%") for cell in self._cells(key)):
                    self._assume(
                        _("“%(column)s” is read as a %(unit)s."), key, unit=UNITS[column.unit]
                    )
        for key, owner in owners.items():
            if owner is None:
                columns[key] = ColumnMapping(role="ignore")
                continue
            named = ColumnMapping(
                **{name: getattr(columns[owner], name) or "" for name in SERIES_ROLES}
            )
            columns[key] = wished.get(key, ColumnMapping()).over(named.over(columns[key]))
        return columns | {key: column for key, column in wished.items() if key not in columns}

    def _choose_values(self, table: DataTable, readings: dict[str, HeadingGuess]) -> None:
        """Of the candidates for the values, keep those that are surest."""
        values = {key: r for key, r in readings.items() if r.column.role == "value"}
        sure = {key: r for key, r in values.items() if not r.strange}
        partly = [key for key, r in values.items() if r.specific]
        rivals = [
            key
            for key, r in readings.items()
            if r.column.role in ("value", "ignore") and r.numeric and not r.strange & NOT_DATA
            if not all(map(is_year, self._cells(key)))
            and not r.ideas & {"year", "species", "region"}
        ]
        if not sure and len(partly) == 1 and set(rivals) <= set(partly):
            sure = {partly[0]: values[partly[0]]}
            if not any(column.role == "value" for column in self.wishes.columns.values()):
                self._assume(_("“%(column)s” is read as: %(what)s."), partly[0], what=table.noun)
        chosen = any(column.role == "value" for column in self.wishes.columns.values())
        of_hunts = (
            len({r.column.source for r in sure.values()} - {None}) > 0
            and table.measure != "fraction"
        )
        for key, reading in values.items():
            alike = (r for r in sure.values() if r.column.identity == reading.column.identity)
            # An "estimate" beside a "count" may be the better figure, so the user must choose.
            outranked = not (
                reading.specific or (table is COUNTS and "estimate" in reading.ideas)
            ) and any(r.specific for r in alike)
            across = (
                of_hunts
                and not any(reading.column.identity)
                and not any(r.column.part for r in sure.values())
            )
            if (
                key not in sure
                or outranked
                or across
                or (chosen and not any(reading.column.identity) and len(sure) == 1)
            ):
                reading.column = ColumnMapping(role="ignore")

    def _choose_years(self, table: DataTable, readings: dict[str, HeadingGuess]) -> None:
        years = [key for key, r in readings.items() if r.column.role == "year"]
        across = any(ANY_YEAR in key and r.column.role == "value" for key, r in readings.items())
        if any(column.role == "year" for column in self.wishes.columns.values()):
            chosen = []
        elif years or across:
            chosen = sorted(years, key=lambda key: fold_name(key) != "year")[:1]
        else:
            unread = (key for key, r in readings.items() if r.column.role == "ignore")
            chosen = [key for key in unread if (c := self._cells(key)) and all(map(is_year, c))][:1]
        for key in {*years, *chosen}:
            role = "banded_year" if across and table is RECOVERIES else "year"
            readings[key].column = ColumnMapping(role=role if key in chosen else "ignore")

    def _numbers(self, key: str) -> list[float]:
        cells = [split_number_cell(cell).main for cell in self._cells(key) if is_number_cell(cell)]
        decimal = decimal_mark(cells, large=False, commas_group=False) or "."
        return [read_number(cell, decimal) for cell in cells]

    def _unit(
        self, table: DataTable, key: str, column: ColumnMapping, reading: HeadingGuess
    ) -> None:
        if not (units := UNITS_BY_MEASURE[table.measure]):
            return
        told = column.unit == "young_per_adult" and not {"young", "adult"} <= reading.ideas
        if told and (
            share := next(filter(None, map(proportion_unit_in, self.context.titles)), None)
        ):
            column.unit = share  # "age ratio" is said of all three
        if not column.unit:
            if table.measure == "birds":
                said = list(map(scale_in, self.context.texts))
            else:
                said = [_share_or_ratio(text, table) for text in self.context.titles]
            stated = next((unit for unit in said if unit in units), None)
            column.unit, told = stated or units[0], stated not in (None, units[0])
        if told:
            self._assume(_("“%(column)s” is read in %(unit)s."), key, unit=UNITS[column.unit or ""])

    def _source(
        self, table: DataTable, key: str, columns: dict[str, ColumnMapping], reading: HeadingGuess
    ) -> None:
        year = next((k for k, column in columns.items() if column.role == "year"), None)
        pairs = [
            (
                heading.year or (line.cell(self.layout.keys[year][0].index) if year else ""),
                line.cell(heading.index),
            )
            for heading in self.layout.keys[key]
            for line in self._sample
            if not is_unknown(line.cell(heading.index))
        ]
        evidence = SourceEvidence(reading.ideas, self.context.titles, pairs, columns[key])
        if why := guess_source(table, evidence, self.catalogue, self.stored):
            name = self.catalogue.choices(table)[columns[key].source or ""]
            self._assume(
                _("“%(column)s” is taken to be “%(name)s”: %(why)s."), key, name=name, why=why
            )

    def _confidence(self, found: Mapping) -> int:
        roles = ("lower", "upper", "margin", *(["value"] if found.beside == "margin" else []))
        limits = [key for key, column in found.columns.items() if column.role in roles]
        stated = next(filter(None, map(confidence_in, limits)), self.context.confidence)
        if limits and not (stated or self.wishes.confidence):
            self._assume(_("The confidence limits are taken to be 95%% limits."))
        return stated or 95


def _share_or_ratio(title: str, table: DataTable) -> str | None:
    found = concepts_in(tokenize(title)) - {"%", "fraction"}
    return proportion_unit_in(title) or (
        unit_in(found, table) if table.measure == "percent" else None
    )
