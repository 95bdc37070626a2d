"""Finding a sheet's header, and the heading of each column."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.numbers import is_number_cell
from goosemgmt.core.spreadsheets.sheet import (
    MAX_CELLS,
    Line,
    Sheet,
    UnreadableFile,
    column_letters,
    is_error,
    too_many_cells,
)
from goosemgmt.core.spreadsheets.strings import fold_name, tidy
from goosemgmt.monitoring.imports.vocabulary import concepts_in, tokenize, unknown_tokens
from goosemgmt.populations.years import is_year

ANY_YEAR = "(each year)"
"""Stands for the year in the key of a heading, in a table with a column for each year."""
_MAX_HEADER_DEPTH = 60  # rows that are not blank
_MAX_LABEL_LENGTH = 200
_MARKED_YEAR = re.compile(r"^([\d–/-]{4,9}) ?(?:[*†‡]+|\(?p(?:r[eéo]\w*)?\.?\)?)$", re.IGNORECASE)
_YEAR_IN_LABEL = re.compile(r"(?<!\d)(?:18|19|20|21)\d\d(?: ?[-–—/] ?\d{2,4})?(?!\d)")


class Heading(NamedTuple):
    """One column's heading. `year` is empty unless the table has a column for each year."""

    index: int  # type: ignore[assignment]
    label: str
    key: str
    """The column's name in a mapping: the label, but shared by columns that differ only in year."""
    year: str


@dataclass(frozen=True)
class SheetLayout:
    """A sheet split into its `header`, the rows `above` that, and the `lines` below it."""

    sheet: Sheet
    header: list[Line]
    above: list[Line]
    headings: list[Heading]
    lines: list[Line]

    @cached_property
    def keys(self) -> dict[str, list[Heading]]:
        """The headings by key. A key has several headings if there is a column for each year."""
        keys: dict[str, list[Heading]] = {}
        for heading in self.headings:
            keys.setdefault(heading.key, []).append(heading)
        return keys

    def index_of(self, key: str) -> int:
        """Return the index of the first column with this key."""
        return self.keys[key][0].index

    @property
    def signature(self) -> list[str]:
        """The normalised keys, by which a later file of the same shape is recognised."""
        return sorted(map(fold_name, self.keys))

    @property
    def width(self) -> int:
        return max(len(line.cells) for line in self.header)

    @cached_property
    def titles(self) -> list[str]:
        """The text of the rows above the header: of very many, only the first and the last."""
        half = _MAX_HEADER_DEPTH // 2
        return [" ".join(line.cells) for line in self.above[:half] + self.above[half:][-half:]]

    @cached_property
    def titles_and_notes(self) -> list[str]:
        below = [line for line in self.lines[-15:] if not any(map(is_number_cell, line.cells))]
        return self.titles + [" ".join(line.cells) for line in below]


def tidy_sheet(sheet: Sheet) -> Sheet:
    """Tidy the text of every cell in place, and return the sheet."""
    for line in sheet.lines:
        line.cells[:] = map(tidy, line.cells)
    return sheet


def find_layout(sheet: Sheet, header_row: int | None, header_rows: int | None) -> SheetLayout:
    """Split a sheet at its header, which is detected unless its row and height are given.

    Raises `UnreadableFile` if there is no header, or there are too many cells.
    """
    lines = sheet.lines
    if header_row is None:
        start, height = _find_header(lines)
    else:
        start = next((n for n, line in enumerate(lines) if line.number == header_row), -1)
        if start < 0:
            raise UnreadableFile(
                _("row %(row)s is blank, so it is not the header") % {"row": header_row}
            )
        height = 1 + _has_second_row(lines, start)
    end = start + (header_rows or height)
    headings = _headings(lines[start:end])
    if len(headings) * (len(lines) - end) > MAX_CELLS:  # short rows are read to the header's width
        raise too_many_cells()
    return SheetLayout(sheet, lines[start:end], lines[:start], headings, lines[end:])


def _count_figures(line: Line) -> int:
    """Count a row's numbers. "2.5%" and "97.5%" are instead the headings of credible limits."""
    quantiles = {"2.5%", "97.5%"} <= set(line.cells) and not any(map(is_year, line.cells))
    return 0 if quantiles else sum(is_number_cell(cell) or is_year(cell) for cell in line.cells)


def _has_figures(line: Line) -> bool:
    return bool(_count_figures(line))


def _strip_year_mark(label: str) -> str:
    """Strip from a year the mark that calls it provisional, as in "2024*"."""
    return _MARKED_YEAR.sub(r"\1", label)


def _is_row_of_years(line: Line) -> bool:
    line = line._replace(cells=list(map(_strip_year_mark, line.cells)))
    years = [int(cell[:4]) for cell in line.cells if is_year(cell)]
    steps = [later - earlier for earlier, later in pairwise(years)]
    others = [cell for cell in line.cells if is_number_cell(cell) and not is_year(cell)]
    in_order = all(0 <= step <= 10 for step in steps) or all(-10 <= step <= 0 for step in steps)
    return len(set(years)) > 1 and in_order and not others and not is_year(line.cells[0])


def _find_header(lines: list[Line]) -> tuple[int, int]:
    """Return the index of the header's first line, and its number of lines."""
    top = lines[:_MAX_HEADER_DEPTH]

    def score(index: int) -> float:
        """Rate how much a line looks like the header: 0 if it cannot be."""
        line = top[index]
        named = [
            tokens
            for cell in line.cells
            if concepts_in(tokens := tokenize(cell)) and not unknown_tokens(tokens)
        ]
        names_year = any(concepts_in(tokens) & {"year", "bandedyear"} for tokens in named)
        if sum(map(bool, line.cells)) < 2:
            return 0
        if _is_row_of_years(line):
            return 2 + len(named) / 100
        if _has_figures(line):  # as in "Region, 2024"
            only_years = all(is_year(c) or not is_number_cell(c) for c in line.cells)
            return 0.5 if named and only_years else 0
        following = top[index + 1 : index + 3]
        return (
            2 * names_year
            + any(map(_has_figures, following))
            + len(named) / 100
            + index / 1e4 * (not names_year)
        )

    first_data = next(
        (n for n, line in enumerate(top) if n and _is_data(line, top[n - 1 :: -1])), len(top)
    )
    start = max(range(first_data), key=score)
    if not score(start):
        raise UnreadableFile(
            _("no row names the columns; put headings such as year and count above them")
        )
    if start and _is_upper_row(top[start - 1], top[start]):
        return start - 1, 2
    return start, 1 + _has_second_row(lines, start)


def _is_data(line: Line, before: list[Line]) -> bool:
    """Whether the data start at this line, so that the header cannot be further down."""
    figures = _count_figures(line)
    return figures > 1 and not _is_row_of_years(line) and any(len(b.cells) > 1 for b in before)


def _is_upper_row(upper: Line, lower: Line) -> bool:
    """Whether `upper` holds group headings. Unlike a title, they leave the first column empty."""
    first = next(n for n, cell in enumerate(lower.cells) if cell)
    if upper.cell(first) or upper.number != lower.number - 1 or len(upper.cells) > len(lower.cells):
        return False
    groups = [cell for cell in upper.cells if cell]
    return len(groups) > 1 or not unknown_tokens(tokenize(groups[0])) if groups else False


def _has_second_row(lines: list[Line], start: int) -> bool:
    """Whether the line after `start` is the header's second row."""
    if start + 1 >= len(lines):
        return False
    upper, lower = lines[start], lines[start + 1]
    if _has_figures(lower) or any(map(is_error, lower.cells)):
        return _is_row_of_years(lower) and not _has_figures(upper) and not lower.cells[0]
    same = list(map(fold_name, upper.cells)) == list(map(fold_name, lower.cells))
    first = next((n for n, cell in enumerate(upper.cells) if cell), 0)
    under_first = lower.cell(first)
    return (
        not same
        and len(lower.cells) > 1
        and (first > 0 or not under_first or _is_row_of_years(upper) or under_first[0] in "([")
    )


def _headings(header: list[Line]) -> list[Heading]:
    """Join the header's rows into a unique heading for each column."""
    labels, groups = [], [""] * len(header)
    for index in range(max(len(line.cells) for line in header)):
        for level, line in enumerate(header):
            if line.cell(index):  # a merged heading is stored in its first cell alone
                groups[level:] = [line.cell(index), *[""] * (len(header) - level - 1)]
        groups[-1] = header[-1].cell(index)
        given = any(line.cell(index) for line in header)
        joined = " ".join(filter(None, dict.fromkeys(groups))) if given else ""
        labels.append(joined[:_MAX_LABEL_LENGTH].strip())
        if not groups[-1]:
            groups = [""] * len(header)
    labels = list(map(_strip_year_mark, labels))
    patterns = [_YEAR_IN_LABEL.sub(ANY_YEAR, label, 1) for label in labels]
    repeated, seen, headings = Counter(patterns), Counter[tuple[str, str]](), []
    for index, (label, pattern) in enumerate(zip(labels, patterns, strict=True)):
        year = _YEAR_IN_LABEL.search(label)
        dated = year[0] if year and (repeated[pattern] > 1 or is_year(label)) else ""
        label = label or column_letters(index)
        key = (ANY_YEAR if is_year(label) else pattern) if dated else label
        seen[key, dated] += 1
        suffix = f" ({seen[key, dated]})" if seen[key, dated] > 1 else ""
        headings.append(Heading(index, label + suffix, key + suffix, dated))
    return headings
