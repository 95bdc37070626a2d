"""The parts that a report is made of. The PDF and the workbook each lay out the same parts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from django.utils.translation import gettext as _

from goosemgmt.core.charts import Spec
from goosemgmt.core.figures import about, chance
from modelling import Interval

Value = str | float | Interval | None
Shape = Literal["dot", "ring", "band", "area", "diamond", "dash", "bar", "block"]


@dataclass(frozen=True)
class Column:
    heading: str
    format: Callable[[float], str] | None = None
    """Formats a number for the PDF. None for a column of text."""
    unit: str = ""
    place: Literal["own", "under", "workbook"] = "own"
    """In the PDF: its own column, small type under the previous column, or left out."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    note: str = ""
    highlighted: int | None = None
    """The index of the row that stands out."""
    dense: bool = False
    """Whether each range goes beside its estimate, to keep a long table short."""
    in_pdf: bool = True
    """False for a table that only the workbook has."""


@dataclass(frozen=True)
class LegendEntry:
    shape: Shape
    colour: str
    label: str


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    description: str
    """The alternative text, for screen readers."""
    legend: Sequence[LegendEntry]
    layers: list[Spec]
    has_ranges: bool = True
    """Whether it draws 95% ranges, which its caption must then explain."""


@dataclass(frozen=True)
class BulletList:
    title: str
    lines: Sequence[str]


ReportPart = str | BulletList | Table | Chart


@dataclass(frozen=True)
class ReportSection:
    title: str
    parts: Sequence[ReportPart]


def geese_column(heading: str, format: Callable[[float], str] = about) -> Column:
    return Column(heading, format, _("geese"))


def probability_column(heading: str) -> Column:
    return Column(heading, chance, _("probability, 0 to 1"))


def note_column(heading: str) -> Column:
    """Return a column that the PDF prints in small type under the previous one."""
    return Column(heading, place="under")


def season_column() -> Column:
    """Return the workbook's column to sort and join by, whichever year a series gives a season."""
    return Column(_("Season"), str, _("year in which it opens"), "workbook")
