"""Builds a `Sheet` from a workbook's cells, within the size limits, whatever the file's format."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.sheet import (
    MAX_CELL_LENGTH,
    MAX_COLUMNS,
    MAX_ROW_NUMBER,
    MAX_ROWS,
    UNCALCULATED,
    Line,
    Sheet,
    SizeBudget,
    UnreadableFile,
    cell_too_long,
    format_integer,
    too_many_columns,
)

MIN_VISIBLE_POINTS = 2
"""A row or a column that is thinner than this shows nothing, and counts as hidden."""
MAX_MERGED_RANGES = MAX_ROWS
"""The most merged ranges that one sheet may have."""


class CellRange(NamedTuple):
    """Row numbers from 1 and column indexes from 0, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


class SheetBuilder:
    """Collects cells in any order. Its work depends on their number, not on how far apart."""

    def __init__(self, name: str, budget: SizeBudget, *, hidden: bool) -> None:
        budget.spend_sheet()
        self._name, self._budget, self._hidden = name, budget, hidden
        self._rows: dict[int, list[str]] = {}
        self._widths: dict[int, int] = {}
        self._hidden_rows: set[int] = set()
        self._hidden_columns = bytearray(MAX_COLUMNS)
        self._merged: list[CellRange] = []

    def put(self, row: int, index: int, text: str) -> None:
        """Set one cell. Raise `UnreadableFile` if that takes the file past a limit."""
        if not text or text.isspace():
            self._budget.spend(characters=len(text))
            return
        if index >= MAX_COLUMNS:
            raise too_many_columns(row)
        if len(text) > MAX_CELL_LENGTH:
            raise cell_too_long(row, index)
        if (cells := self._rows.get(row)) is None:
            _check_row_number(row)
            self._budget.spend(rows=1)
            cells = self._rows[row] = []
        added = index + 1 - len(cells)
        self._budget.spend(0, max(added, 1), len(text))
        cells += [""] * added
        cells[index] = text

    def mark_uncalculated(self, filled: CellRange) -> None:
        """Mark each cell that a formula fills: its own, or the whole range of an array formula."""
        for row in range(filled.top, filled.bottom + 1):
            for index in range(filled.left, filled.right + 1):
                self.put(row, index, UNCALCULATED)

    def get(self, row: int, index: int) -> str:
        cells = self._rows.get(row, ())
        return cells[index] if index < len(cells) else ""

    def has_row(self, row: int) -> bool:
        return row in self._rows

    def has_at_least(self, rows: int | None) -> bool:
        """Return whether at least `rows` rows hold something. None stands for no limit."""
        return rows is not None and len(self._rows) >= rows

    def set_row_layout(self, row: int, *, hidden: bool, width: int = 0) -> None:
        """Record a row's visibility, after putting its cells. `width` counts empty, styled ones."""
        if row in self._rows:
            self._widths[row] = width
            if hidden:
                self._hidden_rows.add(row)

    def set_column_layout(self, first: int, last: int, *, hidden: bool) -> None:
        """Record the visibility of columns `first` to `last`, from 0. They may lie far out."""
        span = slice(max(first, 0), max(last + 1, 0))
        self._hidden_columns[span] = bytes([hidden]) * len(self._hidden_columns[span])

    def merge(self, merged: CellRange) -> None:
        """Record a merged range. Only its first cell is shown, so only that one will be read."""
        if merged[:2] != merged[2:]:
            self._merged.append(merged)
        if len(self._merged) > MAX_MERGED_RANGES:
            message = _("a sheet has more than %(most)s merged cells; unmerge them")
            raise UnreadableFile(message % {"most": format_integer(MAX_MERGED_RANGES)})

    def build(self) -> Sheet:
        numbers = sorted(self._rows)
        covered = self._remove_covered(numbers)
        lines = []
        for number in numbers:
            cells = self._rows[number]
            width = max(len(cells), self._widths.get(number, 0))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                lines.append(Line(number, cells, width))
        hidden = self._hidden_columns
        columns = (i for line in lines for i, cell in enumerate(line.cells) if cell and hidden[i])
        return Sheet(
            self._name,
            lines,
            hidden=self._hidden,
            hidden_rows=frozenset(number for number in self._hidden_rows if self._rows[number]),
            hidden_columns=frozenset(columns if any(hidden) else ()),
            covered=tuple(sorted(covered)),
        )

    def _remove_covered(self, numbers: list[int]) -> list[tuple[int, int]]:
        """Empty the cells that merged ranges cover, and return the row and column of each."""
        width = max(map(len, self._rows.values()), default=0)
        clipped = [
            (top, left, rows, columns)
            for top, left, bottom, right in self._merged
            if (rows := range(bisect_left(numbers, top), bisect_right(numbers, bottom)))
            and (columns := range(left, min(right + 1, width)))
        ]
        # Ranges may overlap, so their cells count towards the limit before any is looked at.
        self._budget.spend(
            cells=sum(len(rows) * len(columns) for *_first, rows, columns in clipped)
        )
        covered = []
        for top, left, rows, columns in clipped:
            for row in numbers[rows.start : rows.stop]:
                for index in columns:
                    if self.get(row, index) and (row, index) != (top, left):
                        covered.append((row, index))
                        self._rows[row][index] = ""
        return covered


def _check_row_number(row: int) -> None:
    if row < 1:
        raise ValueError(f"row {row}")
    if row > MAX_ROW_NUMBER:
        message = _("it has a cell in row %(row)s; the last row that can be read is %(most)s")
        raise UnreadableFile(
            message % {"row": format_integer(row), "most": format_integer(MAX_ROW_NUMBER)}
        )
