"""Turning a sheet into proposals by its mapping. Skipped rows and columns are reported."""

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.numbers import (
    decimal_mark,
    describe_error_cell,
    is_number_cell,
    split_number_cell,
)
from goosemgmt.core.spreadsheets.sheet import MAX_ROWS, Line, format_integer
from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import InputMessage, InputReport
from goosemgmt.monitoring.imports import vocabulary
from goosemgmt.monitoring.imports.layout import SheetLayout
from goosemgmt.monitoring.imports.mapping import SERIES_ROLES, Mapping
from goosemgmt.monitoring.imports.reading import hidden_cells
from goosemgmt.monitoring.imports.reading.row_selection import RowSelector
from goosemgmt.monitoring.imports.reading.summation import Summation
from goosemgmt.monitoring.imports.validation import (
    MappingError,
    columns_with_role,
    mapping_errors,
    precision_columns,
)
from goosemgmt.monitoring.measures import PRECISION_ROLES, NumberStyle
from goosemgmt.monitoring.names import NameIndex, distinctive_words
from goosemgmt.monitoring.rows import RowReader
from goosemgmt.monitoring.tables import COUNTS, TABLES
from goosemgmt.monitoring.values import FINAL, Proposal, RowOrigin
from goosemgmt.populations.years import is_year

_MAX_ERRORS = 1000
_VALUES_PER_REPORT = 5000
_TOTAL_TOLERANCE = 0.001


@dataclass(frozen=True)
class _ValueColumn:
    """One value column, with the other columns and settings that are needed to read it."""

    indexes: list[tuple[str, int]]
    """The role and the index of each column that is read with it."""
    fixed: dict[str, str]
    """By role, what its heading or the mapping gives for every row, such as the year."""
    origin: RowOrigin
    style: NumberStyle


@dataclass
class TableReader:
    """Reads one sheet. `erases` and `adds_regions` are passed on to `RowReader`."""

    layout: SheetLayout
    mapping: Mapping
    catalogue: Catalogue
    report: InputReport
    name: str = ""
    """The file's name, for messages."""
    erases: bool = False
    adds_regions: bool = True
    progress: Callable[[float], None] = lambda share: None
    """Called now and then with the share of the rows that has been read."""
    filtered_out: int = 0

    def proposals(self, ambiguities: list[MappingError]) -> list[Proposal]:
        """Return the proposals: none if the mapping is invalid. Errors go to the report."""
        header = self.layout.header[0].number
        if errors := ambiguities or mapping_errors(self.layout, self.mapping, self.catalogue):
            self._report_hidden()
            for cause, column in errors:
                self.report.error(cause, self.name, header, column)
            return []
        self.table = TABLES[self.mapping.table or ""]
        self._sources = NameIndex(self.catalogue.choices(self.table))
        self._report_unread()
        selection = RowSelector(self.layout, self.mapping, self.catalogue, self.report, self.name)
        lines, self.filtered_out = selection.lines(), selection.filtered_out
        self.report.warnings += hidden_cells.merged_cell_warnings(
            self.layout, self.mapping, self.name
        )
        self._report_hidden(selection.hidden)
        value_columns = self._value_columns(lines)
        if len(lines) * len(value_columns) > MAX_ROWS:
            cause = _("it has more than %(most)s values") % {"most": format_integer(MAX_ROWS)}
            self.report.error(cause, self.name)
            return []
        return self._read(lines, value_columns)

    def _read(self, lines: list[Line], value_columns: list[_ValueColumn]) -> list[Proposal]:
        reader = RowReader(self.table, self.catalogue, self.report, self.erases, self.adds_regions)
        quiet = RowReader(self.table, self.catalogue, InputReport())  # `reader` reports the errors
        proposals, unknown, earlier_errors = [], [], len(self.report.errors)
        label_columns = self._unread_label_columns(lines)
        stride = max(_VALUES_PER_REPORT // max(len(value_columns), 1), 1)
        for done, line in enumerate(lines):
            if done % stride == 0:
                self.progress(done / len(lines))
            row, before = [], len(self.report.errors)
            for column in value_columns:
                cells = {role: line.cell(index) for role, index in column.indexes} | column.fixed
                if proposal := reader.read(column.origin, line.number, cells, column.style):
                    row.append(proposal)
                    for key, index in label_columns:
                        self._check_label(proposal, line.cell(index), key)
                elif self.mapping.sum and (datum := quiet.key(column.origin, line.number, cells)):
                    unknown.append(Proposal(datum, {"value": None}, column.origin, line.number))
            if len(value_columns) > 2 and self.table is COUNTS:
                row = _without_redundant_totals(row)
            proposals += row
            if len(self.report.errors) > before:  # a bad year is one error, however wide the row
                self.report.errors[before:] = dict.fromkeys(self.report.errors[before:])
                if len(self.report.errors) - earlier_errors > _MAX_ERRORS:
                    self.report.error(
                        _("with so many errors, it was read no further"), self.name, line.number
                    )
                    break
        if self.mapping.sum:
            parts = sorted(proposals + unknown, key=lambda part: part.row)
            sums = Summation(self.layout, self.mapping, self.catalogue, self.report, lines, parts)
            proposals = sums.totals() if len(self.report.errors) == earlier_errors else []
        if self.mapping.status == FINAL:
            for proposal in proposals:
                proposal.given.setdefault("status", FINAL)
        self._report_plus_minus(lines, value_columns)
        return proposals

    def _report_hidden(self, rows: str = "") -> None:
        if any(places := [hidden_cells.describe_hidden_columns(self.layout, self.mapping), rows]):
            message = InputMessage(
                hidden_cells.describe_hidden(places, self.mapping.hidden), self.name
            )
            (self.report.warnings if self.mapping.hidden else self.report.errors).insert(0, message)

    def _report_unread(self) -> None:
        chosen = self.mapping.active_filters
        layout, used = self.layout, {column.role for column in self.mapping.columns.values()}
        free = [name for role, name in self.table.columns.items() if role not in used]
        for key in columns_with_role(self.mapping, "ignore"):
            index = self.layout.index_of(key)
            if key not in chosen and any(line.cell(index) for line in layout.lines):
                cause = _("the column '%(name)s' was not read") % {"name": key}
                if fold_name(key) not in free and (
                    near := get_close_matches(fold_name(key), free, 1, 0.8)
                ):
                    cause += _("; should it be %(name)s?") % {"name": near[0]}
                self.report.warn(cause, self.name, layout.header[0].number)
        for line in layout.header:
            for error in filter(None, map(describe_error_cell, line.cells)):
                self.report.error(error, self.name, line.number)
        for line in layout.above:
            if sum(is_number_cell(cell) or is_year(cell) for cell in line.cells) > 1:
                self.report.warn(
                    _("it is above the header, and was not read"), self.name, line.number
                )

    def _unread_label_columns(self, lines: list[Line]) -> list[tuple[str, int]]:
        """Return the key and index of each unread column that names a series, timing or age."""
        found, values = [], columns_with_role(self.mapping, "value").values()
        for key in columns_with_role(self.mapping, "ignore"):
            index = self.layout.index_of(key)
            texts = {line.cell(index) for line in lines[:500]} - {""}
            both_ages = set(map(_timing_or_age, texts)) == {"adult", "young"}
            if (
                both_ages
                and self.mapping.sum
                and not any(c.age in ("adult", "young") for c in values)
            ):
                continue
            if texts and (all(map(_timing_or_age, texts)) or any(map(self._sources.find, texts))):
                found.append((key, index))
        return found

    def _check_label(self, proposal: Proposal, cell: str, key: str) -> None:
        """Report a row whose unread cell contradicts the series that the row would go to."""
        series, kind = proposal.key.series, _timing_or_age(cell)
        source = self.catalogue.source(series)
        if not kind and (named := self._sources.find(cell)):
            ours = self.catalogue.choices(self.table)[series.source]
            agrees = named == series.source or distinctive_words(cell) <= distinctive_words(ours)
        elif kind in ("adult", "young"):
            agrees = kind in (series.age, series.source.partition("_")[0])
        else:
            own = source and {
                source.timing,
                *vocabulary.concepts_in(vocabulary.tokenize(source.name)),
            }
            agrees = not (kind and own) or kind in own or {kind, *own} >= {"autumn", "winter"}
        if not agrees:
            cause = _(
                "it says '%(cell)s', but the row would go to “%(series)s”; filter the rows, and"
                " say what they hold"
            )
            facts = {"cell": cell, "series": self.catalogue.title(series)}
            self.report.error(cause % facts, self.name, proposal.row, key)

    def _value_columns(self, lines: list[Line]) -> list[_ValueColumn]:
        mapping, keys = self.mapping, self.layout.keys
        shared = {
            column.role or "": keys[key][0]
            for key, column in mapping.columns.items()
            if column.role not in ("ignore", "value", *PRECISION_ROLES)
        }
        value_columns = []
        for key, column in columns_with_role(mapping, "value").items():
            own = {key: column} | precision_columns(mapping, key)
            units = {c.role or "": c.unit or "" for c in own.values()}
            decimals = {
                c.role or "": self._decimal(k, c.role, units, lines) for k, c in own.items()
            }
            style = NumberStyle(decimals, units, mapping.beside or "", mapping.confidence or 95)
            fixed = {role: text for role in SERIES_ROLES if (text := getattr(column, role))}
            for heading in keys[key]:
                used = shared | {
                    c.role or "": h
                    for k, c in own.items()
                    for h in keys[k]
                    if h.year == heading.year
                }
                labels = dict.fromkeys(("year", *SERIES_ROLES), heading.label) | {
                    r: h.label for r, h in used.items()
                }
                value_columns.append(
                    _ValueColumn(
                        [(role, h.index) for role, h in used.items()],
                        fixed | ({"year": heading.year} if heading.year else {}),
                        RowOrigin(self.name, labels),
                        style,
                    )
                )
        return value_columns

    def _decimal(
        self, key: str, role: str | None, units: dict[str, str], lines: list[Line]
    ) -> str | None:
        """Return a column's decimal mark, or None if nothing shows which it is."""
        separator, indexes = self.layout.sheet.separator, [h.index for h in self.layout.keys[key]]
        unit = units.get(role or "") or units["value"]
        any_size = self.table.measure == "number"
        large = role == "sample_size" or (role != "cv" and unit in ("birds", "thousands"))
        cells = (line.cell(index) for line in lines for index in indexes)
        if self.mapping.decimal and separator:  # a workbook's own numbers always have a point
            return self.mapping.decimal
        mark = decimal_mark(
            cells,
            large=large or any_size,
            commas_group=separator == "," or (separator != ";" and unit == "birds"),
        )
        return mark or self.mapping.decimal or ("." if any_size and separator == "," else None)

    def _report_plus_minus(self, lines: list[Line], value_columns: list[_ValueColumn]) -> None:
        for column in value_columns[:1] if not self.mapping.beside else ():
            index = dict(column.indexes)["value"]
            if line := next(
                (n for n in lines if split_number_cell(n.cell(index)).plus_minus), None
            ):
                cause = _("the number after ± is read as a standard error, here and below")
                self.report.warn(cause, self.name, line.number, column.origin.headings["value"])


@lru_cache(maxsize=1000)
def _timing_or_age(cell: str) -> str | None:
    """Return the time of year or the age that the cell names, if it says nothing else."""
    found = vocabulary.tokenize(cell) if len(cell) < 20 else set()
    concept = vocabulary.CONCEPTS.get(found.pop()) if len(found) == 1 else None
    return concept if concept in (*vocabulary.TIMINGS, "adult", "young") else None


def _without_redundant_totals(row: list[Proposal]) -> list[Proposal]:
    """Drop a total that only sums the regions beside it: it adds nothing, and may lack a region."""
    sums: dict[tuple[str, int], float] = {}
    for part in row:
        series, season = part.key
        if series.part:
            sums[series.source, season] = sums.get((series.source, season), 0) + part.given["value"]

    def is_sum(total: Proposal) -> bool:
        summed, value = sums.get((total.key.series.source, total.key.season)), total.given["value"]
        if summed is None or total.given.get("se"):
            return False
        return bool(abs(summed - value) <= _TOTAL_TOLERANCE * value)

    return [proposal for proposal in row if proposal.key.series.part or not is_sum(proposal)]
