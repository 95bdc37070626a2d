"""A builder of Vega-Lite charts for answers. The page draws their legends."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil, floor, isfinite, log10
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from goosemgmt.core.charts import (
    BAND,
    ESTIMATE,
    FORECAST,
    GREY,
    INK,
    LINE,
    OBJECTIVE,
    Spec,
    birds_axis,
    layer,
    names_axis,
    quantitative,
)
from goosemgmt.core.tables import EMPTY_CELL, Cell, DisplayTable
from goosemgmt.monitoring.tables import Text
from goosemgmt.scenarios.units import BIRDS, PERCENT, Unit

_PENS = [(ESTIMATE, [1, 0]), (FORECAST, [7, 3]), (OBJECTIVE, [2, 3]), (INK, [9, 3, 2, 3])]
"""The colour and dashes of each successive line. scenarios.css repeats them, as pen0 to pen3."""
_MAX_TABLE_POINTS = 20


class Axis(NamedTuple):
    title: Text
    unit: Unit
    log: bool = False


@dataclass
class AnswerChart:
    """A chart built by chained calls, each of which adds a mark and its legend entry."""

    title: Text
    x: Axis
    y: Axis
    legend: list[tuple[str, Text]] = field(default_factory=list)
    """The CSS class and the label of each legend entry."""
    _marks: list[tuple[Spec, list[Spec]]] = field(default_factory=list)
    _tabulated: list[tuple[Text, list[Spec]]] = field(default_factory=list)

    def _add(self, mark: Spec, key: str, label: Text, **columns: Iterable[Any]) -> "AnswerChart":
        rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
        self._marks.append(
            (mark, [{name: _plain_cell(cell) for name, cell in row.items()} for row in rows])
        )
        self.legend += [(key, label)] if label else []
        if key not in ("trace", "level"):  # sample paths and guide lines are not data
            self._tabulated.append((label, self._marks[-1][1]))
        return self

    def line(self, label: Text, x: Iterable[Any], y: Iterable[Any]) -> "AnswerChart":
        pen = sum(key.startswith("pen") for key, _label in self.legend) % len(_PENS)
        mark = LINE | {"color": _PENS[pen][0], "strokeDash": _PENS[pen][1]}
        return self._add(mark, f"pen{pen}", label, x=x, y=y)

    def trace(self, label: Text, x: Iterable[Any], y: Iterable[Any]) -> "AnswerChart":
        """Add a faint line, for one simulated path."""
        mark = {"type": "line", "color": INK, "strokeWidth": 0.7, "opacity": 0.45}
        return self._add(mark, "trace", label, x=x, y=y)

    def band(
        self, label: Text, x: Iterable[Any], low: Iterable[Any], high: Iterable[Any]
    ) -> "AnswerChart":
        mark = BAND | {"opacity": 0.16}
        return self._add(mark, "band", label, x=x, y=low, y2=high)

    def dots(self, label: Text, x: Iterable[Any], y: Iterable[Any]) -> "AnswerChart":
        mark = {"type": "point", "filled": True, "color": INK, "size": 40, "opacity": 1}
        return self._add(mark, "dot", label, x=x, y=y)

    def guide_line(self, label: Text, y: float) -> "AnswerChart":
        """Add a horizontal line at `y`."""
        return self._add({"type": "rule", "color": GREY}, "level", label, y=[y])

    def bars(self, heights: Mapping[Any, Any]) -> "AnswerChart":
        """Add horizontal bars, with their names along the y axis."""
        return self._add(
            {"type": "bar", "color": ESTIMATE}, "", "", y=map(str, heights), x=heights.values()
        )

    @property
    def description(self) -> str:
        """The alternative text, for screen readers."""
        see_tables = _("The tables below have the figures.")
        return f"{self.title}. {see_tables}"

    def table(self) -> DisplayTable:
        """Return the data as a table, for screen readers. A long line is given at even steps."""

        def cell(row: Spec, axis: Axis, *names: str) -> Cell:
            ends = [row[name] for name in names if row.get(name) is not None]
            texts = [end if isinstance(end, str) else axis.unit.format(end) for end in ends]
            if len(texts) == 2:
                return _("%(low)s to %(high)s") % {"low": texts[0], "high": texts[1]}, ""
            return (texts[0], "") if texts else EMPTY_CELL

        rows = [
            [(cell(row, self.x, "x")[0], str(label)), cell(row, self.y, "y", "y2")]
            for label, points in self._tabulated
            for row in [*points[: -1 : ceil(len(points) / _MAX_TABLE_POINTS) or 1], *points[-1:]]
        ]
        return DisplayTable([str(self.x.title), str(self.y.title or self.title)], rows)

    def layers(self) -> Sequence[Spec]:
        rows = [row for _mark, points in self._marks for row in points]
        axes = {
            "x": _encoding("x", self.x, rows),
            "y": _encoding("y", self.y, rows),
            "y2": {"field": "y2"},
        }
        return [
            layer(points, mark, **{name: axes[name] for name in points[0]})
            for mark, points in self._marks
            if points
        ]


def _plain_cell(cell: Any) -> str | float | None:
    if cell is None or isinstance(cell, str):
        return cell
    return float(cell) if isfinite(cell) else None


def _log_ticks(low: float, high: float) -> list[float]:
    """Return round ticks for a log axis. Vega thins its own to the likes of 0.09, 0.4 and 3."""
    powers = range(floor(log10(low)), ceil(log10(high)) + 1)
    steps = (1,) if high > 1e3 * low else (1, 2, 5) if high > 5 * low else (1, 1.5, 2, 3, 4, 5, 7)
    ticks = (step * 10.0**power for power in powers[:: 1 + len(powers) // 8] for step in steps)
    return [tick for tick in ticks if low <= tick <= high]


def _encoding(name: str, axis: Axis, rows: list[Spec]) -> Spec:
    cells: list[Any] = [
        row[key] for row in rows for key in row if key[0] == name and row[key] is not None
    ]
    if any(isinstance(cell, str) for cell in cells):
        return names_axis(150, name)
    title = str(axis.title)
    if axis.unit is BIRDS:
        encoding = birds_axis(name, title, max(cells, default=0))
    else:
        number_format = "~%" if axis.unit is PERCENT else "d" if axis.unit.is_integer else "~g"
        encoding = quantitative(
            name, axis={"title": title, "format": number_format, "tickCount": 6}
        )
        encoding["axis"] |= {"tickMinStep": 1} if axis.unit.is_integer else {}
    encoding["axis"] |= {"labelOverlap": True, "labelSeparation": 6}
    if axis.log and len(ticks := _log_ticks(min(cells), max(cells))) > 1:
        encoding["axis"] |= {"values": ticks, "tickCount": 100}
    zero = not axis.log and axis.unit is BIRDS and name == "y"
    scale = {"type": "log", "nice": False} if axis.log else {"zero": zero, "nice": name == "y"}
    bars = any(isinstance(row.get("y"), str) for row in rows)
    return encoding | ({} if bars else {"scale": scale})
