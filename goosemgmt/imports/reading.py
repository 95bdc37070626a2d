"""A laid-out sheet, read by its mapping, as proposals. No row or column is passed over untold."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import pairwise

from django.utils.translation import gettext as _

from goosemgmt.imports import vocabulary
from goosemgmt.imports.checking import beside, in_use, mapping_faults
from goosemgmt.imports.layout import Heading, Layout
from goosemgmt.imports.mapping import IDENTITY, Mapping
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.measures import PRECISIONS, Style
from goosemgmt.monitoring.names import TOTALS, find
from goosemgmt.monitoring.report import Report
from goosemgmt.monitoring.rows import Reader
from goosemgmt.monitoring.tables import COUNTS, TABLES
from goosemgmt.monitoring.values import FINAL, Origin, Proposal
from goosemgmt.populations.years import is_year
from goosemgmt.sheets.numbers import decimal_mark, error_cause, is_figure, is_unknown, split_figure
from goosemgmt.sheets.sheet import MOST_ROWS, Line, is_error
from goosemgmt.sheets.text import plain

_MOST_FAULTS = 1000
_SUMMARY = re.compile(
    r"(?:.*_)?(?:totals?|totaux|sum|somme|mean|average|avg|moyenne|median|mediane)(?![a-z]).*"
)
_NOTE = re.compile(r"[#*†‡]|(?:sources?|notes?|remarques?|n\.?b\.?) ?:", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"(?<!\d)(?:18|19|20)\d\d(?:[-–/]\d+)?\"?[;,| ]+\"?\d")
_NEARLY_A_YEAR = re.compile(r"(?=.*\d.*\d)\S{3,9}")
_TOTAL_SLACK = 0.001


@dataclass(frozen=True)
class _Strand:
    """One column of values, with all that its rows need."""

    indexes: list[tuple[str, int]]
    """Columns, by role."""
    fixed: dict[str, str]
    origin: Origin
    style: Style


@dataclass
class TableReader:
    layout: Layout
    mapping: Mapping
    catalogue: Catalogue
    report: Report
    name: str = ""
    """Of the file, where messages need it."""
    erases: bool = False
    adds_regions: bool = True
    filtered_out: int = 0

    def proposals(self) -> list[Proposal]:
        header = self.layout.header[0].number
        if faults := mapping_faults(self.layout, self.mapping, self.catalogue):
            for cause, column in faults:
                self.report.fault(cause, self.name, header, column)
            return []
        self.table = TABLES[self.mapping.table or ""]
        self._tell_of_unread()
        lines = list(self._data_lines(self._filtered()))
        self._refuse_mixed_species(lines)
        strands = self._strands(lines)
        if len(lines) * len(strands) > MOST_ROWS:
            self.report.fault(
                _("it has more than %(most)s values") % {"most": f"{MOST_ROWS:,}"}, self.name
            )
            return []
        return self._read(lines, strands)

    def _read(self, lines: list[Line], strands: list[_Strand]) -> list[Proposal]:
        reader = Reader(self.table, self.catalogue, self.report, self.erases, self.adds_regions)
        proposals, told = [], len(self.report.faults)
        for line in lines:
            row, before = [], len(self.report.faults)
            for strand in strands:
                cells = {role: line.cell(index) for role, index in strand.indexes} | strand.fixed
                if proposal := reader.read(strand.origin, line.number, cells, strand.style):
                    row.append(proposal)
            proposals += _without_sum(row) if len(strands) > 2 and self.table is COUNTS else row
            if len(self.report.faults) > before:  # a bad year is one fault, however wide the row
                self.report.faults[before:] = dict.fromkeys(self.report.faults[before:])
                if len(self.report.faults) - told > _MOST_FAULTS:
                    self.report.fault(
                        _("with so many faults, it was read no further"), self.name, line.number
                    )
                    break
        if self.mapping.status == FINAL:
            for proposal in proposals:
                proposal.given.setdefault("status", FINAL)
        self._tell_of_plus_minus(lines, strands)
        return proposals

    def _heading(self, key: str) -> Heading:
        return self.layout.keys[key][0]

    def _index(self, *roles: str) -> int | None:
        return next((self._heading(key).index for key in in_use(self.mapping, *roles)), None)

    def _tell_of_unread(self) -> None:
        layout, used = self.layout, {column.role for column in self.mapping.columns.values()}
        free = [name for role, name in self.table.columns.items() if role not in used]
        for key in in_use(self.mapping, "ignore"):
            index = self._heading(key).index
            if not self.mapping.filters.get(key) and any(line.cell(index) for line in layout.lines):
                cause = _("the column '%(name)s' was not read") % {"name": key}
                if near := get_close_matches(plain(key), free, 1, 0.7):
                    cause += _("; should it be %(name)s?") % {"name": near[0]}
                self.report.warn(cause, self.name, layout.header[0].number)
        for line in layout.above:
            if sum(is_figure(cell) or is_year(cell) for cell in line.cells) > 1:
                self.report.warn(
                    _("it is above the header, and was not read"), self.name, line.number
                )

    def _filtered(self) -> list[Line]:
        lines = self.layout.lines
        for key, text in self.mapping.filters.items():
            if not text:
                continue
            index, wanted = self._heading(key).index, plain(text)
            for line in lines:
                if cause := error_cause(line.cell(index)):
                    self.report.fault(cause, self.name, line.number, key)
            if blank := next((n for n in lines if not n.cell(index) and len(n.cells) > 1), None):
                cause = _("it is empty, so the filter drops this row and any like it")
                self.report.warn(cause, self.name, blank.number, key)
            kept = [line for line in lines if plain(line.cell(index)) == wanted]
            if not kept:
                self.report.fault(
                    _("no row has '%(text)s'") % {"text": text}, self.name, column=key
                )
            lines = kept
        self.filtered_out = len(self.layout.lines) - len(lines)
        return lines

    def _data_lines(self, lines: list[Line]) -> Iterator[Line]:
        """Without repeated headers, summaries and notes."""
        year, source = self._index("year", "banded_year"), self._index("source")
        headers = [list(map(plain, line.cells)) for line in self.layout.header]
        choices = self.catalogue.choices(self.table)
        for line in lines:
            first = line.cells[0]
            if not any(line.cells) or (first[:1] == "#" and not is_error(first)):
                continue
            if year is None or not is_year(line.cell(year)):
                if list(map(plain, line.cells)) in headers:
                    continue
                if cause := self._why_not_data(line, year):
                    self.report.warn(cause, self.name, line.number)
                    continue
            elif _NOTE.match(first):
                self.report.warn(_("it was taken for a note, and not read"), self.name, line.number)
                continue
            if (
                source is not None
                and plain(line.cell(source)) in TOTALS
                and not find(line.cell(source), choices)
            ):
                self.report.warn(
                    _("it is a total of other rows, and was not read"), self.name, line.number
                )
            elif self._fits(line):
                yield line

    def _why_not_data(self, line: Line, year: int | None) -> str | None:
        if year is not None:
            label = line.cell(year) or next(filter(None, line.cells))
            if _SUMMARY.fullmatch(plain(label)) and not any(map(is_year, line.cells[:year])):
                return _("it is a total or a mean, and was not read")
        text = " ".join(line.cells)
        figures = any(is_figure(cell) or is_error(cell) or is_year(cell) for cell in line.cells)
        # Where years run across, a row of empty cells is a region or a hunt that has not reported.
        awaited = (
            year is None
            and len(text) < 60
            and all(map(is_unknown, line.cells[1:]))
            and line.width > 1
        )
        mistyped = (
            year is not None and len(line.cells) > 1 and _NEARLY_A_YEAR.fullmatch(line.cell(year))
        )
        if _NOTE.match(line.cells[0]) or not (
            figures or awaited or mistyped or _RUN_TOGETHER.search(text)
        ):
            return _("it was taken for a note, and not read")
        return None

    def _fits(self, line: Line) -> bool:
        width, separator = len(self.layout.headings), self.layout.sheet.separator
        split = (
            separator == ","
            and line.width > max(header.width for header in self.layout.header)
            and any(re.fullmatch(r"\d{1,3},\d{3}", ",".join(pair)) for pair in pairwise(line.cells))
        )
        if not (split or any(line.cells[width:])):
            return True
        if not separator:
            self.report.warn(
                _("its cells beyond the last heading were not read"), self.name, line.number
            )
            return True
        cause = _("it has more cells than the header; put quotes round any that holds a '%(mark)s'")
        self.report.fault(cause % {"mark": separator}, self.name, line.number)
        return False

    def _refuse_mixed_species(self, lines: list[Line]) -> None:
        for key in in_use(self.mapping, "ignore"):
            if "species" in vocabulary.ideas(vocabulary.tokens(key)):
                index = self._heading(key).index
                if len(species := {plain(line.cell(index)) for line in lines} - {""}) > 1:
                    cause = _("the rows are of %(number)s species; filter them to one")
                    self.report.fault(cause % {"number": len(species)}, self.name, column=key)
                    lines.clear()

    def _strands(self, lines: list[Line]) -> list[_Strand]:
        mapping, keys = self.mapping, self.layout.keys
        shared = {
            column.role or "": keys[key][0]
            for key, column in mapping.columns.items()
            if column.role not in ("ignore", "value", *PRECISIONS)
        }
        strands = []
        for key, column in in_use(mapping, "value").items():
            own = {key: column} | beside(mapping, key)
            units = {c.role or "": c.unit or "" for c in own.values()}
            decimals = {
                c.role or "": self._decimal(k, c.role, units, lines) for k, c in own.items()
            }
            style = Style(decimals, units, mapping.beside or "", mapping.confidence or 95)
            fixed = {role: text for role in IDENTITY if (text := getattr(column, role))}
            for heading in keys[key]:
                used = shared | {
                    c.role or "": h
                    for k, c in own.items()
                    for h in keys[k]
                    if h.year == heading.year
                }
                labels = dict.fromkeys(("year", *IDENTITY), heading.label) | {
                    r: h.label for r, h in used.items()
                }
                strands.append(
                    _Strand(
                        [(role, h.index) for role, h in used.items()],
                        fixed | ({"year": heading.year} if heading.year else {}),
                        Origin(self.name, labels),
                        style,
                    )
                )
        return strands

    def _decimal(
        self, key: str, role: str | None, units: dict[str, str], lines: list[Line]
    ) -> str | None:
        separator, indexes = self.layout.sheet.separator, [h.index for h in self.layout.keys[key]]
        unit = units.get(role or "") or units["value"]
        large = role == "sample_size" or (role != "cv" and unit in ("birds", "thousands"))
        cells = (line.cell(index) for line in lines for index in indexes)
        if self.mapping.decimal and separator:  # a workbook's own numbers always have a point
            return self.mapping.decimal
        mark = decimal_mark(
            cells,
            large=large,
            commas_group=separator == "," or (separator != ";" and unit == "birds"),
        )
        return mark or self.mapping.decimal or None

    def _tell_of_plus_minus(self, lines: list[Line], strands: list[_Strand]) -> None:
        for strand in strands[:1] if not self.mapping.beside else ():
            index = dict(strand.indexes)["value"]
            if line := next((n for n in lines if split_figure(n.cell(index)).plus_minus), None):
                cause = _("the number after ± is read as a standard error, here and below")
                self.report.warn(cause, self.name, line.number, strand.origin.headings["value"])


def _without_sum(row: list[Proposal]) -> list[Proposal]:
    """A total that only adds up the regions beside it says nothing more, and may lack one."""

    def is_sum(total: Proposal) -> bool:
        (series, season), value = total.key, total.given["value"]
        parts = [
            p
            for p in row
            if p.key.series.part and (p.key.series.source, p.key.season) == (series.source, season)
        ]
        summed = sum(part.given["value"] for part in parts)
        return (
            bool(parts)
            and not total.given.get("se")
            and abs(summed - value) <= _TOTAL_SLACK * value
        )

    return [proposal for proposal in row if proposal.key.series.part or not is_sum(proposal)]
