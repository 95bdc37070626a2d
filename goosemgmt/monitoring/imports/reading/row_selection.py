"""Choosing which of a sheet's rows are data. The notes and totals that are skipped are reported."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.numbers import describe_error_cell, is_number_cell, is_unknown
from goosemgmt.core.spreadsheets.sheet import Line, is_error
from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import InputReport
from goosemgmt.monitoring.imports.layout import SheetLayout
from goosemgmt.monitoring.imports.mapping import Mapping
from goosemgmt.monitoring.imports.reading.hidden_cells import describe_hidden_rows
from goosemgmt.monitoring.imports.reading.summation import label_columns
from goosemgmt.monitoring.imports.validation import columns_with_role, is_known_name, known_names
from goosemgmt.monitoring.imports.vocabulary import concepts_in, tokenize
from goosemgmt.monitoring.names import AGE_WORDS, TOTAL_WORDS, NameIndex
from goosemgmt.monitoring.tables import COUNTS, TABLES
from goosemgmt.populations.years import is_year

_SUMMARY = re.compile(
    r"(?:.*_)?(?:sub)?(?:totals?|totaux|sum|somme|mean|average|avg|moyenne|median|mediane)"
    r"(?![a-z]).*",
    re.DOTALL,
)
_NOTE = re.compile(r"[#*†‡]|(?:sources?|notes?|remarques?|n\.?b\.?) ?:", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"(?<!\d)(?:18|19|20)\d\d(?:[-–/]\d+)?\"?[;,| ]+\"?\d")
_NEARLY_A_YEAR = re.compile(r"(?=.*\d.*\d)\S{3,9}")
_SPLIT, _SURELY_SPLIT = re.compile(r"\d{1,3},\d{3}"), re.compile(r"\d{1,3},000")
_ALL_BIRDS_WORDS = AGE_WORDS["all"] | {"both_sexes", "all_sexes", "combined", "les_deux"}
_MAX_SUBTITLE_WORDS = 4


@dataclass
class RowSelector:
    """Drops notes, totals and filtered rows, and fills in the labels of the rest."""

    layout: SheetLayout
    mapping: Mapping
    catalogue: Catalogue
    report: InputReport
    name: str
    """The file's name, for messages."""
    filtered_out: int = 0
    hidden: str = ""
    """After `lines` is called, the description of the data rows that the workbook hides."""

    def __post_init__(self) -> None:
        self._year = self._column("year", "banded_year")
        self._headers = [list(map(fold_name, line.cells)) for line in self.layout.header]

    def lines(self) -> list[Line]:
        """Return the rows to read: none if they mix species or sexes. Errors go to the report."""
        lines, chosen = list(self._without_notes()), self.mapping.active_filters
        for key, column in self.mapping.columns.items():
            keyed = column.role in ("source", "part", "age", "year", "banded_year")
            places = {"region", "site"} if self.mapping.sum else set()
            if keyed or key in chosen or concepts_in(tokenize(key)) & {"species", *places}:
                lines = self._filled_down(lines, key)
        unfiltered = lines
        lines = self._without_totals(self._renamed(self._filtered(lines)))
        self.hidden = describe_hidden_rows(self.layout, lines)
        # This comes late, since a hidden row may label those below it.
        if self.mapping.hidden == "skip":
            lines = [line for line in lines if line.number not in self.layout.sheet.hidden_rows]
        lines = list(filter(self._fits_header, lines))
        return lines if self._are_one_population(lines, unfiltered) else []

    def _column(self, *roles: str) -> int | None:
        return next(map(self.layout.index_of, columns_with_role(self.mapping, *roles)), None)

    def _warn(self, cause: str, line: Line, column: str = "") -> None:
        self.report.warn(cause, self.name, line.number, column)

    def _without_notes(self) -> Iterator[Line]:
        subtitle = None
        for line in self.layout.lines:
            first = line.cells[0]
            if not any(line.cells) or (first[:1] == "#" and not is_error(first)):
                continue
            dated = self._year is not None and is_year(line.cell(self._year))
            if not dated and list(map(fold_name, line.cells)) in self._headers:
                continue
            if not dated and self._is_summary(line):
                self._warn(_("it is a total or a mean, and was not read"), line)
            elif (_NOTE.match(first) and not is_error(first)) or not (
                dated or self._has_data(line)
            ):
                self._warn(_("it was taken for a note, and not read"), line)
                short = len(" ".join(line.cells).split()) <= _MAX_SUBTITLE_WORDS
                heading = any(cell and fold_name(cell) in self._headers[-1] for cell in line.cells)
                subtitle = subtitle or (
                    line if (short or heading) and not _NOTE.match(first) else None
                )
            elif subtitle:
                cause = _(
                    "it seems to begin another table; give each its own sheet or file, or"
                    " begin a note with #"
                )
                self.report.error(cause, self.name, subtitle.number)
                return
            else:
                yield line

    def _is_summary(self, line: Line) -> bool:
        if self._year is None or any(map(is_year, line.cells[: self._year])):
            return False
        label = line.cell(self._year) or next(filter(None, line.cells))
        return bool(_SUMMARY.fullmatch(fold_name(label)))

    def _has_data(self, line: Line) -> bool:
        text = " ".join(line.cells)
        if any(
            is_number_cell(c) or is_error(c) or is_year(c) for c in line.cells
        ) or _RUN_TOGETHER.search(text):
            return True
        if self._year is not None:
            return len(line.cells) > 1 and bool(_NEARLY_A_YEAR.fullmatch(line.cell(self._year)))
        # Where years run across, a row of empty cells is a region or a hunt that has not reported.
        return len(text) < 60 and all(map(is_unknown, line.cells[1:])) and line.width > 1

    def _filled_down(self, lines: list[Line], key: str) -> list[Line]:
        """Copy down a label that is merged, or is written only on the first row of its group.

        An empty region or age can also mean the whole, and does so in a row beside its parts.
        """
        index, year, source = self.layout.index_of(key), self._year, self._column("source")
        may_be_whole = self.mapping.columns[key].role in ("part", "age")

        def continues(above: Line, line: Line) -> bool:
            if line.cell(index) or not may_be_whole:
                return not line.cell(index)
            same_source = source is None or line.cell(source) in ("", above.cell(source))
            return same_source and (year is None or line.cell(year) != above.cell(year))

        labelled = [(line, following) for line, following in pairwise(lines) if line.cell(index)]
        opening = [following for line, following in labelled if continues(line, following)]
        if not opening:
            return lines
        if (
            len(opening) < len(labelled)
            or not lines[0].cell(index)
            or (index == year and len(opening) < 2)
        ):
            labels = Counter(line.cell(index) for line in lines if line.cell(index))
            if may_be_whole and max(labels.values()) == 1:
                cause = _("it is empty under a label; repeat that, or write total for the whole")
                self.report.error(cause, self.name, opening[0].number, key)
            return lines
        self._warn(_("it is empty, so the label above was used, here and below"), opening[0], key)
        filled, label = [], ""
        for line in lines:
            label = line.cell(index) or label
            filled.append(_with_cell(line, index, label))
        return filled

    def _filtered(self, lines: list[Line]) -> list[Line]:
        number = len(lines)
        for key, texts in self.mapping.active_filters.items():
            index, wanted = self.layout.index_of(key), set(map(fold_name, texts))
            for line in lines:
                if cause := describe_error_cell(line.cell(index)):
                    self.report.error(cause, self.name, line.number, key)
            if blank := next((line for line in lines if not line.cell(index)), None):
                self._warn(
                    _("it is empty, so the filter drops this row and any like it"), blank, key
                )
            lines = [line for line in lines if fold_name(line.cell(index)) in wanted]
        self.filtered_out = number - len(lines)
        for key, texts in self.mapping.active_filters.items():
            self._refuse_absent(key, texts, lines)
        return lines

    def _refuse_absent(self, key: str, texts: list[str], chosen: list[Line]) -> None:
        """Report each text of a filter that matches no row, since a sum would lack it unnoticed."""
        index = self.layout.index_of(key)
        found = {fold_name(line.cell(index)) for line in chosen}
        absent = [text for text in texts if fold_name(text) not in found]
        anywhere = {fold_name(line.cell(index)) for line in self.layout.lines} if absent else set()
        for text in absent:
            cause = (
                _("the other filters drop every row that has '%(text)s'")
                if fold_name(text) in anywhere
                else _("no row has '%(text)s'")
            )
            self.report.error(cause % {"text": text}, self.name, column=key)

    def _renamed(self, lines: list[Line]) -> list[Line]:
        """Replace the unknown names in the rows, as the mapping's `names` direct."""
        table = TABLES[self.mapping.table or ""]
        for key, column in self.mapping.columns.items() if self.mapping.names else ():
            index = self.layout.index_of(key)
            known = known_names(table, column.role, self.catalogue)
            spellings = NameIndex(known)
            meant = {
                fold_name(text): name
                for text, name in self.mapping.names.items()
                if name in known and not is_known_name(text, column.role, spellings)
            }
            if meant:
                lines = [
                    _with_cell(n, index, meant.get(fold_name(n.cell(index)), n.cell(index)))
                    for n in lines
                ]
        return lines

    def _without_totals(self, lines: list[Line]) -> list[Line]:
        """Drop the rows of totals and means. A count's plain "total" is kept, as the whole."""
        table, catalogue = TABLES[self.mapping.table or ""], self.catalogue
        parts = [*catalogue.sites, *(r for s in catalogue.sources.values() for r in s.regions)]
        for role, known in (
            ("source", catalogue.choices(table)),
            ("part", dict(zip(parts, parts, strict=True))),
        ):
            if (index := self._column(role)) is None:
                continue
            spellings = NameIndex(known)
            totals = {
                text
                for text in {line.cell(index) for line in lines}
                if (fold_name(text) in TOTAL_WORDS and role == "source")
                or _SUMMARY.fullmatch(fold_name(text))
                if not spellings.find(text)
                and not (role == "part" and table is COUNTS and fold_name(text) in TOTAL_WORDS)
            }
            lines = self._without_labels(lines, index, totals)
        labels = label_columns(self.layout, self.mapping, lines) if self.mapping.sum else {}
        for index in labels.values():
            texts = {line.cell(index) for line in lines}
            totals = {
                t
                for t in texts
                if fold_name(t) in _ALL_BIRDS_WORDS or _SUMMARY.fullmatch(fold_name(t))
            }
            lines = self._without_labels(lines, index, totals)
        return lines

    def _without_labels(self, lines: list[Line], index: int, totals: set[str]) -> list[Line]:
        for line in (line for line in lines if line.cell(index) in totals):
            self._warn(_("it is a total or a mean, and was not read"), line)
        return [line for line in lines if line.cell(index) not in totals]

    def _fits_header(self, line: Line) -> bool:
        """Whether the row's cells line up with the header, so that it can be read."""
        width, separator = self.layout.width, self.layout.sheet.separator
        wider = line.width > max(header.width for header in self.layout.header)
        # 68,800 with no quotes is two cells; and so surely is 753,000, whatever the row's width.
        thousands = _SPLIT if wider else _SURELY_SPLIT
        split = separator == "," and any(
            map(thousands.fullmatch, map(",".join, pairwise(line.cells)))
        )
        if not (split or any(line.cells[width:])):
            return True
        if not separator:
            self._warn(_("its cells beyond the last heading were not read"), line)
            return True
        cause = _("it has more cells than the header; put quotes round any that holds a '%(mark)s'")
        self.report.error(cause % {"mark": separator}, self.name, line.number)
        return False

    def _are_one_population(self, lines: list[Line], unfiltered: list[Line]) -> bool:
        """Whether the rows are of one species and one sex, or may be summed all the same.

        Species are summed only if the user names each, as for a goose's two colour morphs.
        """
        summed, chosen = self.mapping.sum, self.mapping.active_filters.items()
        named = [len(texts) for key, texts in chosen if "species" in concepts_in(tokenize(key))]
        for key in columns_with_role(self.mapping, "ignore"):
            index, concepts = self.layout.index_of(key), concepts_in(tokenize(key))
            species: set[str] = set()
            if "species" in concepts:  # one place may have only the wrong species
                among = lines if self._chooses_species(index, unfiltered) else unfiltered
                species = {fold_name(line.cell(index)) for line in among} - {""}
            if len(species) > (max(named, default=1) if summed else 1):
                cause = _("the rows are of %(number)s species; filter them to one")
                self.report.error(cause % {"number": len(species)}, self.name, column=key)
                return False
            if "sex" in concepts and not summed and len({line.cell(index) for line in lines}) > 1:
                cause = _("add the sexes together, or filter the rows to their total")
                self.report.error(cause, self.name, column=key)
                return False
        return True

    def _chooses_species(self, index: int, lines: list[Line]) -> bool:
        """Whether a filter is on this column of species, or on a twin such as their codes."""
        for key in self.mapping.active_filters:
            concepts, other = concepts_in(tokenize(key)), self.layout.index_of(key)
            pairs = {(fold_name(line.cell(other)), fold_name(line.cell(index))) for line in lines}
            is_code = len(pairs) == len(dict(pairs)) and not concepts & {"region", "site", "year"}
            if "species" in concepts or is_code:
                return True
        return False


def _with_cell(line: Line, index: int, cell: str) -> Line:
    cells = line.cells + [""] * (index + 1 - len(line.cells))
    cells[index] = cell
    return line._replace(cells=cells)
