"""Tables of text, for `core/_table.html`. A cell is a figure and the small print under it."""

from collections.abc import Callable, Iterable, Sequence

from goosemgmt.core.figures import about, limits
from modelling import Interval

Cell = tuple[str, str]
Row = Sequence[Cell | str]
"""A row as it is given: a plain string is a cell with no small print."""
EMPTY_CELL = ("–", "")


class DisplayTable:
    def __init__(self, headings: list[str], rows: Iterable[Row]) -> None:
        self.headings = headings
        self.rows = [[c if isinstance(c, tuple) else (c, "") for c in row] for row in rows]

    @property
    def labelled_rows(self) -> list[list[tuple[str, str, str]]]:
        """The rows with each cell's heading before it, for a table that stacks on a phone."""
        return [
            [(h, *cell) for h, cell in zip(self.headings, row, strict=True)] for row in self.rows
        ]


def interval_cell(interval: Interval | None, formatter: Callable[[float], str] = about) -> Cell:
    """Return a cell that shows the median, with the limits under it if they differ."""
    if interval is None:
        return EMPTY_CELL
    note = limits(interval, formatter) if interval.low != interval.high else ""
    return formatter(interval.median), note
