"""A laid-out sheet, read by its mapping, as proposals. No row or column is passed over untold."""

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
from goosemgmt.monitoring.imports.layout import Heading, SheetLayout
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

_MOST_FAULTS = 1000
_VALUES_PER_REPORT = 5000
_TOTAL_SLACK = 0.001


@dataclass(frozen=True)
class _Strand:
    """One column of values, with all that its rows need."""

    indexes: list[tuple[str, int]]
    """Columns, by role."""
    fixed: dict[str, str]
    origin: RowOrigin
    style: NumberStyle


@dataclass
class TableReader:
    layout: SheetLayout
    mapping: Mapping
    catalogue: Catalogue
    report: InputReport
    name: str = ""
    """Of the file, where messages need it."""
    erases: bool = False
    adds_regions: bool = True
    progress: Callable[[float], None] = lambda share: None
    """Called now and then with the share of the rows that has been read."""
    filtered_out: int = 0

    def proposals(self, doubts: list[MappingError]) -> list[Proposal]:
        header = self.layout.header[0].number
        if faults := doubts or mapping_errors(self.layout, self.mapping, self.catalogue):
            self._tell_of_hidden()
            for cause, column in faults:
                self.report.fault(cause, self.name, header, column)
            return []
        self.table = TABLES[self.mapping.table or ""]
        self._sources = NameIndex(self.catalogue.choices(self.table))
        self._tell_of_unread()
        selection = RowSelector(self.layout, self.mapping, self.catalogue, self.report, self.name)
        lines, self.filtered_out = selection.lines(), selection.filtered_out
        self.report.warnings += hidden_cells.merged_cell_warnings(
            self.layout, self.mapping, self.name
        )
        self._tell_of_hidden(selection.hidden)
        strands = self._strands(lines)
        if len(lines) * len(strands) > MAX_ROWS:
            self.report.fault(
                _("it has more than %(most)s values") % {"most": format_integer(MAX_ROWS)},
                self.name,
            )
            return []
        return self._read(lines, strands)

    def _read(self, lines: list[Line], strands: list[_Strand]) -> list[Proposal]:
        reader = RowReader(self.table, self.catalogue, self.report, self.erases, self.adds_regions)
        quiet = RowReader(
            self.table, self.catalogue, InputReport()
        )  # its faults have been told already
        proposals, unknown, told = [], [], len(self.report.faults)
        kinds = self._columns_of_kinds(lines)
        stride = max(_VALUES_PER_REPORT // max(len(strands), 1), 1)
        for done, line in enumerate(lines):
            if done % stride == 0:
                self.progress(done / len(lines))
            row, before = [], len(self.report.faults)
            for strand in strands:
                cells = {role: line.cell(index) for role, index in strand.indexes} | strand.fixed
                if proposal := reader.read(strand.origin, line.number, cells, strand.style):
                    row.append(proposal)
                    for key, index in kinds:
                        self._check_kind(proposal, line.cell(index), key)
                elif self.mapping.sum and (datum := quiet.key(strand.origin, line.number, cells)):
                    unknown.append(Proposal(datum, {"value": None}, strand.origin, line.number))
            proposals += _without_sum(row) if len(strands) > 2 and self.table is COUNTS else row
            if len(self.report.faults) > before:  # a bad year is one fault, however wide the row
                self.report.faults[before:] = dict.fromkeys(self.report.faults[before:])
                if len(self.report.faults) - told > _MOST_FAULTS:
                    self.report.fault(
                        _("with so many faults, it was read no further"), self.name, line.number
                    )
                    break
        if self.mapping.sum:
            parts = sorted(proposals + unknown, key=lambda part: part.row)
            sums = Summation(self.layout, self.mapping, self.catalogue, self.report, lines, parts)
            proposals = sums.totals() if len(self.report.faults) == told else []
        if self.mapping.status == FINAL:
            for proposal in proposals:
                proposal.given.setdefault("status", FINAL)
        self._tell_of_plus_minus(lines, strands)
        return proposals

    def _heading(self, key: str) -> Heading:
        return self.layout.keys[key][0]

    def _tell_of_hidden(self, rows: str = "") -> None:
        if any(places := [hidden_cells.describe_hidden_columns(self.layout, self.mapping), rows]):
            finding = InputMessage(
                hidden_cells.describe_hidden(places, self.mapping.hidden), self.name
            )
            (self.report.warnings if self.mapping.hidden else self.report.faults).insert(0, finding)

    def _tell_of_unread(self) -> None:
        chosen = self.mapping.chosen
        layout, used = self.layout, {column.role for column in self.mapping.columns.values()}
        free = [name for role, name in self.table.columns.items() if role not in used]
        for key in columns_with_role(self.mapping, "ignore"):
            index = self._heading(key).index
            if key not in chosen and any(line.cell(index) for line in layout.lines):
                cause = _("the column '%(name)s' was not read") % {"name": key}
                if fold_name(key) not in free and (
                    near := get_close_matches(fold_name(key), free, 1, 0.8)
                ):
                    cause += _("; should it be %(name)s?") % {"name": near[0]}
                self.report.warn(cause, self.name, layout.header[0].number)
        for line in layout.header:
            for error in filter(None, map(describe_error_cell, line.cells)):
                self.report.fault(error, self.name, line.number)
        for line in layout.above:
            if sum(is_number_cell(cell) or is_year(cell) for cell in line.cells) > 1:
                self.report.warn(
                    _("it is above the header, and was not read"), self.name, line.number
                )

    def _columns_of_kinds(self, lines: list[Line]) -> list[tuple[str, int]]:
        """Unread columns that give each row's series, time of year or age, with their indexes."""
        found, values = [], columns_with_role(self.mapping, "value").values()
        for key in columns_with_role(self.mapping, "ignore"):
            index = self._heading(key).index
            texts = {line.cell(index) for line in lines[:500]} - {""}
            both_ages = set(map(_kind, texts)) == {"adult", "young"}
            if (
                both_ages
                and self.mapping.sum
                and not any(c.age in ("adult", "young") for c in values)
            ):
                continue
            if texts and (all(map(_kind, texts)) or any(map(self._sources.find, texts))):
                found.append((key, index))
        return found

    def _check_kind(self, proposal: Proposal, cell: str, key: str) -> None:
        series, kind = proposal.key.series, _kind(cell)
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
            self.report.fault(cause % facts, self.name, proposal.row, key)

    def _strands(self, lines: list[Line]) -> list[_Strand]:
        mapping, keys = self.mapping, self.layout.keys
        shared = {
            column.role or "": keys[key][0]
            for key, column in mapping.columns.items()
            if column.role not in ("ignore", "value", *PRECISION_ROLES)
        }
        strands = []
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
                strands.append(
                    _Strand(
                        [(role, h.index) for role, h in used.items()],
                        fixed | ({"year": heading.year} if heading.year else {}),
                        RowOrigin(self.name, labels),
                        style,
                    )
                )
        return strands

    def _decimal(
        self, key: str, role: str | None, units: dict[str, str], lines: list[Line]
    ) -> str | None:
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

    def _tell_of_plus_minus(self, lines: list[Line], strands: list[_Strand]) -> None:
        for strand in strands[:1] if not self.mapping.beside else ():
            index = dict(strand.indexes)["value"]
            if line := next(
                (n for n in lines if split_number_cell(n.cell(index)).plus_minus), None
            ):
                cause = _("the number after ± is read as a standard error, here and below")
                self.report.warn(cause, self.name, line.number, strand.origin.headings["value"])


@lru_cache(maxsize=1000)
def _kind(cell: str) -> str | None:
    """The time of year or the age that the cell is, if it is one and no more."""
    found = vocabulary.tokenize(cell) if len(cell) < 20 else set()
    idea = vocabulary.CONCEPTS.get(found.pop()) if len(found) == 1 else None
    return idea if idea in (*vocabulary.TIMINGS, "adult", "young") else None


def _without_sum(row: list[Proposal]) -> list[Proposal]:
    """A total that only adds up the regions beside it says nothing more, and may lack one."""
    sums: dict[tuple[str, int], float] = {}
    for part in row:
        series, season = part.key
        if series.part:
            sums[series.source, season] = sums.get((series.source, season), 0) + part.given["value"]

    def is_sum(total: Proposal) -> bool:
        summed, value = sums.get((total.key.series.source, total.key.season)), total.given["value"]
        if summed is None or total.given.get("se"):
            return False
        return bool(abs(summed - value) <= _TOTAL_SLACK * value)

    return [proposal for proposal in row if proposal.key.series.part or not is_sum(proposal)]
