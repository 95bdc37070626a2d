"""Guessing a whole mapping. The user's corrections take priority, and each guess is reported."""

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

_SAMPLE_ROWS = 300
_DISTINCTIVE_CONCEPT = {RECOVERIES: "bandedyear", COVARIATES: "covariate"}
"""For some tables, a concept that appears in no other table's headings."""


@dataclass
class MappingGuesser:
    """Completes a partial mapping from a file's headings, cells and titles.

    Call `mapping` once. It fills in `assumptions`, which are sentences for the preview, and
    `ambiguities`, which stop the import until the user settles them.
    """

    context: FileContext
    corrections: Mapping
    catalogue: Catalogue
    species: list[str] = field(default_factory=list)
    """Names by which a file of many species may know this population."""
    stored: Callable[[DataTable], dict[Key, Entry]] = lambda table: {}
    """Returns a table's stored values, by which a column that repeats them is recognised."""
    assumptions: list[str] = field(default_factory=list)
    ambiguities: list[MappingError] = field(default_factory=list)

    @property
    def layout(self) -> SheetLayout:
        return self.context.layout

    @cached_property
    def _column_corrections(self) -> dict[str, ColumnMapping]:
        return {self._key(name): column for name, column in self.corrections.columns.items()}

    def _value_corrections(self, key: str) -> ColumnMapping:
        """Return all that the user has stated about a value column."""
        return self._column_corrections.get(key, ColumnMapping()).with_defaults(
            self.corrections.values
        )

    def mapping(self) -> Mapping:
        """Return the completed mapping. Its table is None if nothing shows which table this is."""
        header = self.layout.header
        guessed = Mapping(
            sheet=self.layout.sheet.name, header_row=header[0].number, header_rows=len(header)
        )
        guessed.filters = {key: as_filter(texts) for key, texts in self._filters.items()}
        if table := TABLES.get(self.corrections.table or "") or self._guess_table():
            guesses = self._interpret_headings(table)
            guessed.table, guessed.columns = table.name, self._guess_columns(table, guesses)
            guessed.beside = next((g.beside for g in guesses.values() if g.beside), "")  # type: ignore[misc]
            if not guessed.beside and self.context.brackets_hold_se:
                guessed.beside = "se"
            if not guessed.beside and self.context.plus_minus_is_margin:
                guessed.beside = "margin"
                self._assume(_("The number after ± is read as a confidence margin."))
            guessed.confidence = self._guess_confidence(guessed)
            if self.corrections.sum and can_sum(table):
                self._assume(
                    _("The rows of each year are added, with their errors taken as independent.")
                )
            for text, name in self.corrections.names.items():
                self._assume(
                    _("“%(text)s” in the rows is read as “%(name)s”."), text=text, name=name
                )
            stated = {key: self._value_corrections(key) for key in guessed.columns}
            self.ambiguities += find_ambiguities(
                table, guessed, guesses, stated, self.context, self.catalogue
            )
        already_applied = {"columns": {}, "filters": {}, "values": ColumnMapping()}
        return self.corrections.model_copy(update=already_applied).with_defaults(guessed)

    @cached_property
    def _filters(self) -> dict[str, list[str]]:
        """The user's filters, and one for this population's species if they leave that open."""
        filters = {self._key(name): as_texts(one) for name, one in self.corrections.filters.items()}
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
        """Return a filter for this species, unless a filter on species has chosen it already."""
        ours = set(map(fold_name, self.species))
        lines = self._matching_lines(
            {k: t for k, t in filters.items() if "species" in concepts_in(tokenize(k))}
        )
        for heading in self.layout.headings:
            if heading.year or all(is_number_cell(line.cell(heading.index)) for line in lines[:5]):
                continue
            texts = {line.cell(heading.index) for line in lines} - {""}
            if len(texts) > len(named := sorted(t for t in texts if fold_name(t) in ours)) > 0:
                return {heading.key: named}
        return {}

    def _matching_lines(self, filters: dict[str, list[str]]) -> list[Line]:
        lines = self.layout.lines
        for key, texts in filters.items():
            if texts and key in self.layout.keys:
                index, wanted = self.layout.index_of(key), set(map(fold_name, texts))
                lines = [line for line in lines if fold_name(line.cell(index)) in wanted]
        return lines

    def _key(self, name: str) -> str:
        """Return the key of the heading that a correction names, whatever its letter case."""
        if name in self.layout.keys:
            return name
        return next((key for key in self.layout.keys if fold_name(key) == fold_name(name)), name)

    @cached_property
    def _sample(self) -> list[Line]:
        lines = self._matching_lines(self._filters) or self.layout.lines
        sample = lines[:: max(len(lines) // _SAMPLE_ROWS, 1)]
        return [line for line in sample if any(is_number_cell(c) or is_year(c) for c in line.cells)]

    def _sample_cells(self, key: str) -> list[str]:
        cells = [line.cell(h.index) for h in self.layout.keys[key] for line in self._sample]
        return cells[: 5 * _SAMPLE_ROWS]

    def _assume(self, sentence: str, column: str = "", **facts: object) -> None:
        self.assumptions.append(sentence % {"column": column, **facts})

    def _interpret_headings(self, table: DataTable) -> dict[str, HeadingGuess]:
        skipped = self.layout.sheet.hidden_columns if self.corrections.hidden == "skip" else ()
        return {
            key: HeadingGuess(ColumnMapping(role="ignore"))
            if headings[0].index in skipped
            else interpret_heading(key, self._sample_cells(key), table, self.catalogue)
            for key, headings in self.layout.keys.items()
        }

    def _guess_table(self) -> DataTable | None:
        """Return the table with the best evidence, or None if there is no clear winner."""
        labels = set(map(fold_name, self.layout.keys))
        texts = {
            cell for line in self._sample[:5] for cell in line.cells if not is_number_cell(cell)
        }
        title_concepts = [concepts_in(tokenize(text)) for text in self.context.titles]
        cell_concepts = [concepts_in(tokenize(text)) for text in texts]
        heading_concepts = concepts_in(tokenize(" , ".join(self.layout.keys)))

        def hints(table: DataTable, groups: list[set[str]]) -> bool:
            rated = table.measure != "fraction" and table.measure != "regulation"
            other = {"rate"} if rated else set()
            other |= {"ratio"} if table.measure == "birds" else set()
            return any(
                names_table_value(table, concepts) and not concepts & other for concepts in groups
            )

        def evidence(table: DataTable) -> tuple[bool, ...]:
            """Return the signs that the file holds this table, strongest first."""
            guesses = self._interpret_headings(table).values()
            values = [g for g in guesses if g.column.role == "value"]
            named = any(g.column.role == "source" for g in guesses) or any(
                any(g.column.series_labels[:2]) for g in values
            )
            choices = self.catalogue.choices(table)
            return (
                bool(values) and _DISTINCTIVE_CONCEPT.get(table) in heading_concepts,
                set(table.required.values()) <= labels,
                any(g.specific and not g.unknown_words for g in values),
                bool(values) and hints(table, title_concepts),
                any(g.specific for g in values),
                bool(values) and hints(table, cell_concepts),
                bool(values)
                and self.corrections.values.source in choices
                and table.measure != "percent",
                bool(values) and named and table.measure != "percent",
                hints(table, title_concepts),
                table in (COUNTS, COVARIATES)
                and bool(values)
                and any(
                    source_in(tokenize(text), table, self.catalogue) for text in self.context.titles
                ),
            )

        scores = {table: evidence(table) for table in reversed(TABLES.values())}
        best = max(scores.values())
        tied = [table for table, score in scores.items() if score == best]
        if len(tied) > 1 and self.corrections.values.source:
            tied = [
                table
                for table in tied
                if self.corrections.values.source in self.catalogue.choices(table)
            ]
        if len(tied) > 1 and RECOVERIES in tied and "banded" in heading_concepts:
            return RECOVERIES
        return tied[0] if len(tied) == 1 and any(best) else None

    def _guess_columns(
        self, table: DataTable, guesses: dict[str, HeadingGuess]
    ) -> dict[str, ColumnMapping]:
        """Settle each column's role, unit and series, with the user's corrections on top."""
        self._choose_values(table, guesses)
        self._choose_years(table, guesses)
        notes = [key for key, guess in guesses.items() if guess.column.role == "note"]
        for key in sorted(notes, key=lambda key: fold_name(key) != "note")[1:]:
            guesses[key].column = ColumnMapping(role="ignore")
        for guess in guesses.values() if self.corrections.sum and table is COUNTS else ():
            if guess.column.role == "part":  # the regions are the rows to be summed
                guess.column = ColumnMapping(role="ignore")
        corrected = self._column_corrections
        columns = {
            key: corrected.get(key, ColumnMapping()).with_defaults(g.column)
            for key, g in guesses.items()
        }
        by_row = {column.role for column in columns.values()}
        filled = {key for key in guesses if any(map(is_number_cell, self._sample_cells(key)))}
        owners = match_precision_columns(
            guesses, columns, filled, {k for k, c in corrected.items() if c.role}
        )
        for key, column in columns.items():
            if column.role == "value":
                columns[key] = column = self._value_corrections(key).with_defaults(column)
                if not self._value_corrections(key).unit:
                    self._guess_unit(table, key, column, guesses[key])
                if "source" in table.columns and "source" not in by_row and not column.source:
                    self._guess_source(table, key, columns, guesses[key])
            elif column.role == "cv" and not column.unit:
                # R turns the " (%)" of a heading into "..".
                is_percent = self.context.cv_is_percent or key.endswith("..")
                small = max(self._numbers(key), default=0) <= 1 and not is_percent
                column.unit = "fraction" if small else "percent"
                if not any(cell.endswith("%") for cell in self._sample_cells(key)):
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
            columns[key] = corrected.get(key, ColumnMapping()).with_defaults(
                named.with_defaults(columns[key])
            )
        return columns | {key: column for key, column in corrected.items() if key not in columns}

    def _choose_values(self, table: DataTable, guesses: dict[str, HeadingGuess]) -> None:
        """Keep the surest of the candidate value columns, and mark the others as ignored."""
        values = {key: g for key, g in guesses.items() if g.column.role == "value"}
        sure = {key: g for key, g in values.items() if not g.unknown_words}
        specific = [key for key, g in values.items() if g.specific]
        rivals = [
            key
            for key, g in guesses.items()
            if g.column.role in ("value", "ignore") and g.numeric and not g.unknown_words & NOT_DATA
            if not all(map(is_year, self._sample_cells(key)))
            and not g.concepts & {"year", "species", "region"}
        ]
        if not sure and len(specific) == 1 and set(rivals) <= set(specific):
            sure = {specific[0]: values[specific[0]]}
            if not any(column.role == "value" for column in self.corrections.columns.values()):
                self._assume(_("“%(column)s” is read as: %(what)s."), specific[0], what=table.noun)
        user_chose = any(column.role == "value" for column in self.corrections.columns.values())
        has_sources = (
            len({g.column.source for g in sure.values()} - {None}) > 0
            and table.measure != "fraction"
        )
        for key, guess in values.items():
            alike = (
                g for g in sure.values() if g.column.series_labels == guess.column.series_labels
            )
            # An "estimate" beside a "count" may be the better figure, so the user must choose.
            outranked = not (
                guess.specific or (table is COUNTS and "estimate" in guess.concepts)
            ) and any(g.specific for g in alike)
            spans_sources = (
                has_sources
                and not any(guess.column.series_labels)
                and not any(g.column.part for g in sure.values())
            )
            if (
                key not in sure
                or outranked
                or spans_sources
                or (user_chose and not any(guess.column.series_labels) and len(sure) == 1)
            ):
                guess.column = ColumnMapping(role="ignore")

    def _choose_years(self, table: DataTable, guesses: dict[str, HeadingGuess]) -> None:
        """Keep one column of years, found by its cells if no heading names it."""
        years = [key for key, g in guesses.items() if g.column.role == "year"]
        is_wide = any(ANY_YEAR in key and g.column.role == "value" for key, g in guesses.items())
        if any(column.role == "year" for column in self.corrections.columns.values()):
            chosen = []
        elif years or is_wide:
            chosen = sorted(years, key=lambda key: fold_name(key) != "year")[:1]
        else:
            unread = (key for key, g in guesses.items() if g.column.role == "ignore")
            chosen = [
                key for key in unread if (c := self._sample_cells(key)) and all(map(is_year, c))
            ][:1]
        for key in {*years, *chosen}:
            role = "banded_year" if is_wide and table is RECOVERIES else "year"
            guesses[key].column = ColumnMapping(role=role if key in chosen else "ignore")

    def _numbers(self, key: str) -> list[float]:
        cells = [
            split_number_cell(cell).main for cell in self._sample_cells(key) if is_number_cell(cell)
        ]
        decimal = decimal_mark(cells, large=False, commas_group=False) or "."
        return [read_number(cell, decimal) for cell in cells]

    def _guess_unit(
        self, table: DataTable, key: str, column: ColumnMapping, guess: HeadingGuess
    ) -> None:
        if not (units := UNITS_BY_MEASURE[table.measure]):
            return
        is_assumed = column.unit == "young_per_adult" and not {"young", "adult"} <= guess.concepts
        if is_assumed and (
            share := next(filter(None, map(proportion_unit_in, self.context.titles)), None)
        ):
            column.unit = share  # "age ratio" is used loosely for all three units
        if not column.unit:
            if table.measure == "birds":
                mentioned = list(map(scale_in, self.context.texts))
            else:
                mentioned = [_unit_in_title(text, table) for text in self.context.titles]
            stated = next((unit for unit in mentioned if unit in units), None)
            column.unit, is_assumed = stated or units[0], stated not in (None, units[0])
        if is_assumed:
            self._assume(_("“%(column)s” is read in %(unit)s."), key, unit=UNITS[column.unit or ""])

    def _guess_source(
        self, table: DataTable, key: str, columns: dict[str, ColumnMapping], guess: HeadingGuess
    ) -> None:
        year = next((k for k, column in columns.items() if column.role == "year"), None)
        pairs = [
            (
                heading.year or (line.cell(self.layout.index_of(year)) if year else ""),
                line.cell(heading.index),
            )
            for heading in self.layout.keys[key]
            for line in self._sample
            if not is_unknown(line.cell(heading.index))
        ]
        evidence = SourceEvidence(guess.concepts, self.context.titles, pairs, columns[key])
        if why := guess_source(table, evidence, self.catalogue, self.stored):
            name = self.catalogue.choices(table)[columns[key].source or ""]
            self._assume(
                _("“%(column)s” is taken to be “%(name)s”: %(why)s."), key, name=name, why=why
            )

    def _guess_confidence(self, mapping: Mapping) -> int:
        roles = ("lower", "upper", "margin", *(["value"] if mapping.beside == "margin" else []))
        limits = [key for key, column in mapping.columns.items() if column.role in roles]
        stated = next(filter(None, map(confidence_in, limits)), self.context.confidence)
        if limits and not (stated or self.corrections.confidence):
            self._assume(_("The confidence limits are taken to be 95%% limits."))
        return stated or 95


def _unit_in_title(title: str, table: DataTable) -> str | None:
    concepts = concepts_in(tokenize(title)) - {"%", "fraction"}
    return proportion_unit_in(title) or (
        unit_in(concepts, table) if table.measure == "percent" else None
    )
