"""What a question is made of. Its page, its form, its export and its API route are made from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from math import isfinite
from typing import Any

from goosemgmt.assessments.records import Record
from goosemgmt.monitoring.tables import Text
from goosemgmt.scenarios.charts import Chart
from goosemgmt.scenarios.units import TEXT, Unit
from modelling import Interval

Values = dict[str, Any]


@dataclass(frozen=True)
class Input:
    name: str
    label: Text
    unit: Unit = TEXT
    least: float = 0
    most: float = 1
    """Both in the stored unit."""
    hint: Text = ""
    columns: Sequence["Input"] = ()
    """With these it is a table, by year. Any other cell may be empty."""


@dataclass(frozen=True)
class Preset:
    """Values to start from."""

    label: Text
    values: Values
    note: Text = ""


@dataclass(frozen=True)
class Result:
    key: str
    label: Text
    value: Any
    """None, or infinite, where there is none."""
    unit: Unit
    low: float | None = None
    high: float | None = None

    @classmethod
    def ranged(cls, key: str, label: Text, interval: Interval, unit: Unit) -> "Result":
        return cls(key, label, interval.median, unit, interval.low, interval.high)


@dataclass(frozen=True)
class AnswerTable:
    title: Text
    columns: Sequence[tuple[str, Text, Unit]]
    """Each with its key in the API, and its heading."""
    rows: Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Answer:
    sentence: str
    results: Sequence[Result]
    charts: Sequence[Chart]
    tables: Sequence[AnswerTable]
    cautions: Sequence[str] = field(default_factory=list)


@dataclass(frozen=True)
class Question:
    slug: str
    title: Text
    source: str
    assumes: Text
    inputs: Sequence[Input]
    papers: Mapping[str, Preset]
    own: Callable[[Record], Preset]
    """An Interval among its values gives the median, and its limits are shown beside it."""
    answer: Callable[[Values], Answer]


def plain_value(value: Any) -> str | float | None:
    """A cell or a result, whatever NumPy made of it."""
    if value is None or type(value) is int:
        return value
    try:
        return float(value) if isfinite(value) else None
    except TypeError:
        return str(value)
