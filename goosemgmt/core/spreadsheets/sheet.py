"""The `Sheet` that every kind of file is read into, and the limits on a file's size."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.formats import number_format
from django.utils.translation import gettext as _

MAX_FILE_BYTES = 50_000_000
MAX_BAND_FILE_BYTES = 800_000_000
"""The limit for band records as text, which is higher because they are read as a stream."""
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 250_000
MAX_CELLS = 5_000_000
MAX_COLUMNS = 500
MAX_ROW_NUMBER = 1_048_576
"""Excel's last row."""
MAX_CELL_LENGTH = 32_767
"""The most characters that Excel allows in a cell."""
MAX_CHARACTERS = 100_000_000
"""The limit for all cells together. A workbook can store one text, and show it in any number."""
MAX_SHEETS = 250
MAX_ZIP_MEMBERS = 10_000

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that was saved with no result, or with a placeholder for one."""
SCALED = "#SCALED!"
"""Stands for a number that its format shows in thousands, so that either could be meant."""
_ERROR = re.compile(r"#(?:N/A|N/D|[A-Z/0_]+[!?])|Err:\d+|#{3,}")


class UnreadableFile(ValueError):
    """The whole file cannot be used, for the reason given."""


class Line(NamedTuple):
    """A row of a sheet that is not blank."""

    number: int
    """The row's number, from 1, as a spreadsheet shows it."""
    cells: list[str]
    width: int
    """How many cells it had, counting the empty ones at its end."""

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """A worksheet, or a text file, as cells of text."""

    name: str
    """The worksheet's name; empty for a text file."""
    lines: list[Line]
    """The rows that are not blank, each without the empty cells at its end."""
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
    """Return whether a cell holds a spreadsheet's error, such as #N/A, in place of a value."""
    return bool(_ERROR.fullmatch(cell))


def column_letters(index: int) -> str:
    """Return a spreadsheet's name for a column: "A" for 0, and "AA" for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def format_integer(number: int) -> str:
    """Format a whole number with the thousands marks of the active language."""
    return number_format(number, force_grouping=True)


def too_many_rows() -> UnreadableFile:
    message = _("it has more than %(most)s rows; split it, or remove the rows that are not needed")
    return UnreadableFile(message % {"most": format_integer(MAX_ROWS)})


def too_many_cells() -> UnreadableFile:
    return UnreadableFile(
        _("it has more than %(most)s cells") % {"most": format_integer(MAX_CELLS)}
    )


def too_many_columns(row: int) -> UnreadableFile:
    message = _("it has more than %(most)s columns, in row %(row)s")
    return UnreadableFile(message % {"most": MAX_COLUMNS, "row": row})


def cell_too_long(row: int, index: int) -> UnreadableFile:
    message = _("cell %(cell)s has more than %(most)s characters")
    cell = f"{column_letters(index)}{row}"
    return UnreadableFile(message % {"cell": cell, "most": format_integer(MAX_CELL_LENGTH)})


class SizeBudget:
    """How many more sheets, rows, cells and characters one file may hold."""

    def __init__(self) -> None:
        self.sheets, self.rows, self.cells = MAX_SHEETS, MAX_ROWS, MAX_CELLS
        self.characters = MAX_CHARACTERS

    def spend(self, rows: int = 0, cells: int = 0, characters: int = 0) -> None:
        """Raise `UnreadableFile`, naming the limit, if the file has now passed one."""
        self.rows -= rows
        self.cells -= cells
        self.characters -= characters
        if self.rows < 0:
            raise too_many_rows()
        if self.cells < 0:
            raise too_many_cells()
        if self.characters < 0:
            message = _("its cells hold more than %(most)s characters in all")
            raise UnreadableFile(message % {"most": format_integer(MAX_CHARACTERS)})

    def spend_sheet(self) -> None:
        self.sheets -= 1
        if self.sheets < 0:
            message = _("it has more than %(most)s sheets; save only the sheet that is needed")
            raise UnreadableFile(message % {"most": MAX_SHEETS})
