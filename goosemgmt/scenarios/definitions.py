"""The types that define a question. Its form, page, export and API route are built from them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import isfinite
from typing import Any

from goosemgmt.assessments.records import Record
from goosemgmt.monitoring.tables import Text
from goosemgmt.scenarios.charts import AnswerChart
from goosemgmt.scenarios.units import TEXT, Unit
from modelling import Interval

Values = dict[str, Any]
"""A question's inputs, by name."""


@dataclass(frozen=True)
class Input:
    """One input of a question: a number, or a table with a row for each year."""

    name: str
    label: Text
    unit: Unit = TEXT
    minimum: float = 0
    maximum: float = 1
    """Both limits are in the stored unit, so a percentage is a fraction."""
    hint: Text = ""
    columns: Sequence["Input"] = ()
    """Given for a table. The first column is the year, and any other cell may be empty."""


@dataclass(frozen=True)
class Preset:
    """Starting values for a question's inputs, from a paper or from an assessment."""

    label: Text
    values: Values
    note: Text = ""


@dataclass(frozen=True)
class Result:
    """One headline figure of an answer, with its 95% limits if it has any."""

    key: str
    label: Text
    value: Any
    """A number. None or infinity means that there is no answer."""
    unit: Unit
    low: float | None = None
    high: float | None = None

    @classmethod
    def from_interval(cls, key: str, label: Text, interval: Interval, unit: Unit) -> "Result":
        return cls(key, label, interval.median, unit, interval.low, interval.high)


@dataclass(frozen=True)
class AnswerTable:
    title: Text
    columns: Sequence[tuple[str, Text, Unit]]
    """Each column's key in the API, heading and unit."""
    rows: Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Answer:
    sentence: str
    results: Sequence[Result]
    charts: Sequence[AnswerChart]
    tables: Sequence[AnswerTable]
    cautions: Sequence[Text] = ()


@dataclass(frozen=True)
class Question:
    """A published method, with its inputs, their presets, and the function that answers it."""

    slug: str
    title: Text
    source: str
    assumptions: Text
    inputs: Sequence[Input]
    paper_presets: Mapping[str, Preset]
    assessment_preset: Callable[[Record], Preset]
    """An Interval among its values fills in the median, and its limits are shown beside it."""
    answer: Callable[[Values], Answer]
    """Raises NoAnswer if the inputs have none."""


def plain_value(value: Any) -> str | float | None:
    """Convert a NumPy number or lazy text to a JSON value. Infinity and NaN become None."""
    if value is None or type(value) is int:
        return value
    try:
        return float(value) if isfinite(value) else None
    except TypeError:
        return str(value)
