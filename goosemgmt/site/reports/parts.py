"""What a report is made of. The PDF and the workbook each lay out the same parts."""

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
    form: Callable[[float], str] | None = None
    """How the PDF rounds its numbers; None for text."""
    unit: str = ""
    place: Literal["own", "under", "workbook"] = "own"
    """In the PDF it has its own column, goes in small type under the one before, or is left out."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    note: str = ""
    marked: int | None = None
    """The row that stands out."""
    dense: bool = False
    """Whether each range goes beside its estimate, to keep a long table short."""
    printed: bool = True
    """False for one that only the workbook has."""


@dataclass(frozen=True)
class LegendEntry:
    """A line of a chart's legend."""

    shape: Shape
    colour: str
    label: str


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    description: str
    """For a reader who cannot see it."""
    legend: Sequence[LegendEntry]
    layers: list[Spec]
    ranges: bool = True
    """Whether it draws any."""


@dataclass(frozen=True)
class BulletList:
    title: str
    lines: Sequence[str]


Part = str | BulletList | Table | Chart


@dataclass(frozen=True)
class Section:
    title: str
    parts: Sequence[Part]


def geese_column(heading: str, form: Callable[[float], str] = about) -> Column:
    return Column(heading, form, _("geese"))


def probability_column(heading: str) -> Column:
    return Column(heading, chance, _("probability, 0 to 1"))


def note_column(heading: str) -> Column:
    return Column(heading, place="under")


def season_column() -> Column:
    """A number to sort and join by, whichever year a series gives to its season."""
    return Column(_("Season"), str, _("year in which it opens"), "workbook")
