"""What every kind of file is read into, and the limits on how much."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.formats import number_format
from django.utils.translation import gettext as _

LARGEST_FILE = 50_000_000
LARGEST_EXPORT = 800_000_000
"""Of band records as text, which are read as a stream."""
LARGEST_UNPACKED = 200_000_000
MOST_ROWS = 250_000
MOST_CELLS = 5_000_000
MOST_COLUMNS = 500

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula whose result was never saved."""
SCALED = "#SCALED!"
"""Stands for a number that its format shows in thousands, so that either could be meant."""
_ERROR = re.compile(r"#(?:N/A|N/D|[A-Z/0_]+[!?])|Err:\d+|#{3,}")


class Unreadable(ValueError):
    """The whole file cannot be used, for the reason given."""


class Line(NamedTuple):
    number: int
    """As a spreadsheet numbers it."""
    cells: list[str]
    width: int
    """Its cells, with the empty ones at its end."""

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    name: str
    """Empty for a text file."""
    lines: list[Line]
    """Without the blank ones, nor the empty cells that end a line."""
    separator: str = ""
    hidden: bool = False
    """Whether the workbook hides the whole sheet."""
    hidden_rows: frozenset[int] = frozenset()
    """The numbers of those `lines` that are hidden, filtered out or collapsed."""
    hidden_columns: frozenset[int] = frozenset()
    """The indexes, from 0, of the hidden columns that hold anything."""
    covered: tuple[tuple[int, int], ...] = ()
    """Row number and column index of each value under a merged cell. `lines` leaves it out."""


def is_error(cell: str) -> bool:
    """Whether a spreadsheet shows this in place of a value."""
    return bool(_ERROR.fullmatch(cell))


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def too_many_rows() -> Unreadable:
    cause = _("it has more than %(most)s rows; split it, or remove the rows that are not needed")
    return Unreadable(cause % {"most": number_format(MOST_ROWS, force_grouping=True)})


def too_many_columns() -> Unreadable:
    return Unreadable(_("it has more than %(most)s columns") % {"most": MOST_COLUMNS})


class Allowance:
    """The rows and cells that one file, with all its sheets, may still have."""

    def __init__(self) -> None:
        self.rows, self.cells = MOST_ROWS, MOST_CELLS

    def lines(self, rows: Iterable[tuple[int, list[str]]]) -> list[Line]:
        lines = []
        for number, cells in rows:
            width = len(cells)
            self.cells -= width
            while cells and not cells[-1].strip():
                cells.pop()
            if cells:
                self.rows -= 1
                lines.append(Line(number, cells, width))
            if self.rows < 0:
                raise too_many_rows()
            if len(cells) > MOST_COLUMNS:
                raise too_many_columns()
            if self.cells < 0:
                raise Unreadable(
                    _("it has more than %(most)s cells")
                    % {"most": number_format(MOST_CELLS, force_grouping=True)}
                )
        return lines
