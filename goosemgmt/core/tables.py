"""Tables of text, for `core/_table.html`. A cell is a figure and the small print under it."""

from collections.abc import Callable
from dataclasses import dataclass

from goosemgmt.core.figures import about, limits
from modelling import Interval

Cell = tuple[str, str]
EMPTY_CELL = ("–", "")


@dataclass(frozen=True)
class DisplayTable:
    headings: list[str]
    rows: list[list[Cell]]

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
    return formatter(interval.median), limits(
        interval, formatter
    ) if interval.low != interval.high else ""
