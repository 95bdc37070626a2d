"""Parsing a value and its precision from cells in any accepted unit, into the stored unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.core.spreadsheets.numbers import (
    NumberCell,
    is_unknown,
    read_number,
    round_for_storage,
    split_number_cell,
)
from goosemgmt.monitoring.tables import DataTable
from goosemgmt.populations.constraints import MAX_BIRDS

UNITS = {
    "birds": gettext_lazy("birds"),
    "thousands": gettext_lazy("thousands of birds"),
    "millions": gettext_lazy("millions of birds"),
    "percent": gettext_lazy("percent (25)"),
    "fraction": gettext_lazy("fraction (0.25)"),
    "young_per_adult": gettext_lazy("young per adult (0.33)"),
}
UNITS_BY_MEASURE = {
    "birds": ["birds", "thousands", "millions"],
    "whole": ["birds"],
    "percent": ["percent", "fraction", "young_per_adult"],
    "fraction": ["fraction", "percent"],
    "number": [],
    "regulation": [],
}
"""The units in which each measure can be written, the stored unit first."""
SPREAD_ROLES = ("se", "margin", "lower", "upper")
"""The roles of the columns that are in the value's own unit, unless they are given another."""
PRECISION_ROLES = (*SPREAD_ROLES, "cv", "sample_size")

_SIZES = {"birds": 1, "thousands": 1e3, "millions": 1e6, "percent": 0.01, "fraction": 1}
_LIMITS = re.compile(r"(.*?[\d%])\s*+(?:[-–—;]|to|à|, )\s*+(\d.*)", re.DOTALL)
_MAX_INTEGER = 10**9


class CellError(ValueError):
    """Raised for a cell that cannot be read. `role` says which column it is in."""

    def __init__(self, role: str, cause: str) -> None:
        super().__init__(cause)
        self.role = role


@dataclass(frozen=True)
class NumberStyle:
    """How one series' numbers are written."""

    decimals: Mapping[str, str | None] = field(default_factory=dict)
    """The decimal mark, by role."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The key in `UNITS`, by role, where a unit has been stated."""
    beside: str = ""
    """The role of a number after ± or in brackets, where that has been stated."""
    confidence: int = 95
    """The level of any margin or confidence limits, in percent."""


def written_unit(table: DataTable, number: str, style: NumberStyle) -> str:
    """Return the key in `UNITS` of a value's unit. A % sign overrules the style's unit."""
    if number.endswith("%") and "percent" in UNITS_BY_MEASURE[table.measure]:
        return "percent"
    return style.units.get("value") or UNITS_BY_MEASURE[table.measure][0]


def read_measure(table: DataTable, cells: Mapping[str, str], style: NumberStyle) -> dict[str, Any]:
    """Return `value` in the stored unit, and `se` or `sample_size` if the cells give one.

    `cells` is by role. Raises `CellError`.
    """
    figure = split_number_cell(cells["value"])
    if table.measure == "number":
        if figure.beside and style.beside != "ignore":
            cause = _("a covariate takes one number; leave out the '%(beside)s' beside it")
            raise CellError("value", cause % {"beside": figure.beside})
        return {
            "value": round_for_storage(
                _read_signed("value", figure.main, style.decimals.get("value"))
            )
        }
    unit = written_unit(table, figure.main, style)
    value = _in_stored_unit(table, "value", figure.main, unit, style.decimals.get("value"))
    if table.measure == "whole":
        value = _require_integer("value", figure.main, value)
    if figure.main.endswith("%"):
        _refuse_bare_fractions(cells, style)
    extras = {
        role: cells[role]
        for role in PRECISION_ROLES
        if role in cells and not is_unknown(cells[role])
    }
    if limits := _LIMITS.fullmatch(extras.get("margin", "").strip("()[]")):
        del extras["margin"]  # a column headed "95% CI" can hold both limits
        figure = NumberCell(figure.main, limits[0])
    if figure.beside and style.beside != "ignore" and not is_unknown(figure.beside):
        inside = _cells_beside(table, figure, style.beside)
        within = dict.fromkeys(inside, style.decimals.get("value"))
        own = NumberStyle({**style.decimals, **within}, style.units, "", style.confidence)
        try:
            return {"value": value} | _read_precision(table, value, unit, extras | inside, own)
        except CellError as error:
            raise CellError("value" if error.role in inside else error.role, str(error)) from error
    return {"value": value} | (_read_precision(table, value, unit, extras, style) if extras else {})


def _refuse_bare_fractions(cells: Mapping[str, str], style: NumberStyle) -> None:
    """Refuse an SE such as 0.02 beside 83%: one of 2 is in percent, but this may be a fraction."""
    for role in SPREAD_ROLES:
        if re.fullmatch(r"0?[.,][01]\d*", cell := cells.get(role, "")) and not style.units.get(
            role
        ):
            cause = _(
                "'%(cell)s' could be a fraction or a percentage; write it with %% like its value"
            )
            raise CellError(role, cause % {"cell": cell})


def _cells_beside(table: DataTable, figure: NumberCell, stated: str) -> dict[str, str]:
    """Return what follows a value, after ± or in brackets, as cells by role."""
    if not figure.plus_minus and (limits := _LIMITS.fullmatch(figure.beside)):
        return {"lower": limits[1], "upper": limits[2]}
    relative = table.measure == "birds" and figure.beside.endswith("%")  # a CV, or a margin
    role = stated or ("se" if figure.plus_minus and not relative else "")
    if not role and table.precision == "sample_size" and not figure.beside.endswith("%"):
        role = "sample_size"
    if not (role and table.precision):
        cause = _("the '%(beside)s' beside the value could be an SE, a CV or a margin; say which")
        raise CellError("value", cause % {"beside": figure.beside})
    return {role: figure.beside}


def _read_signed(role: str, cell: str, decimal: str | None) -> float:
    try:
        number = read_number(cell, decimal)
    except ValueError as error:
        raise CellError(role, str(error)) from error
    if abs(number) > MAX_BIRDS:
        raise CellError(role, _("'%(cell)s' is over ten billion") % {"cell": cell})
    return number


def _read_unsigned(role: str, cell: str, decimal: str | None) -> float:
    if (number := _read_signed(role, cell, decimal)) < 0:
        raise CellError(role, _("'%(cell)s' is negative") % {"cell": cell})
    return number


def _in_stored_unit(
    table: DataTable, role: str, cell: str, unit: str, decimal: str | None
) -> float:
    number, units = _read_unsigned(role, cell, decimal), UNITS_BY_MEASURE[table.measure]
    if cell.endswith("%"):
        if "percent" not in units:
            cause = _("'%(cell)s' is a percentage, and this column is in birds")
            raise CellError(role, cause % {"cell": cell})
        unit = "percent"
    if unit == "young_per_adult":
        return round_for_storage(100 * number / (1 + number))
    number = round_for_storage(number * _SIZES[unit] / _SIZES[units[0]])
    if "percent" in units and number * _SIZES[units[0]] > 1:
        cause = (
            _("'%(cell)s' is over 100 percent")
            if unit == "percent"
            else _("'%(cell)s' is over 1; write it as a fraction, 0.83, or as a percentage, 83%%")
        )
        raise CellError(role, cause % {"cell": cell})
    if number > MAX_BIRDS:
        raise CellError(
            role, _("'%(cell)s' is over ten billion birds in this unit") % {"cell": cell}
        )
    return number


def _require_integer(role: str, cell: str, number: float) -> int:
    if number % 1 or number > _MAX_INTEGER or cell.endswith("%"):
        raise CellError(role, _("'%(cell)s' is not a whole number of birds") % {"cell": cell})
    return int(number)


def _read_precision(
    table: DataTable, value: float, unit: str, cells: dict[str, str], style: NumberStyle
) -> dict[str, Any]:
    """Return the SE or the sample size, whichever the table stores, from any form of precision."""
    cells = {
        role: split_number_cell(cell).main if "*" in cell else cell for role, cell in cells.items()
    }
    if table.precision == "sample_size" and (cell := cells.get("sample_size")):
        size = _require_integer(
            "sample_size",
            cell,
            _read_unsigned("sample_size", cell, style.decimals.get("sample_size")),
        )
        if not size:
            cause = _("a sample has at least one bird; leave it empty if it is unknown")
            raise CellError("sample_size", cause)
        return {"sample_size": size}
    se = _standard_error(table, value, unit, cells, style)
    if se is None:
        return {}
    if table.precision == "se":
        if se > (1 if table.measure == "fraction" else MAX_BIRDS):
            raise CellError(next(iter(cells)), _("this error is larger than any value can be"))
        return {"se": round_for_storage(se)}
    if not (se and 0 < value < 100):
        return {}
    # The size of the simple random sample that would have this error.
    return {"sample_size": min(max(round(value * (100 - value) / se**2), 1), _MAX_INTEGER)}


def _standard_error(
    table: DataTable, value: float, unit: str, cells: dict[str, str], style: NumberStyle
) -> float | None:
    """Return the SE, from itself, a CV, a margin or confidence limits, preferred in that order."""
    adults = 1 - value / 100  # for a ratio r, percent young changes by 100 / (1 + r)² per unit

    def read(role: str) -> float:
        cell, own = cells[role].removeprefix("±").strip(), style.units.get(role) or unit
        if (
            table.measure == "birds"
            and role in ("se", "margin")
            and (cell.endswith("%") or own == "percent")
        ):
            return value * _read_unsigned(role, cell, style.decimals.get(role)) / 100
        if own == "young_per_adult" and role in ("se", "margin") and not cell.endswith("%"):
            return 100 * adults**2 * _read_unsigned(role, cell, style.decimals.get(role))
        return _in_stored_unit(table, role, cell, own, style.decimals.get(role))

    if "se" in cells:
        return read("se")
    if cell := cells.get("cv"):
        in_percent = cell.endswith("%") or style.units.get("cv") != "fraction"
        cv = _read_unsigned("cv", cell, style.decimals.get("cv")) / (100 if in_percent else 1)
        return cv * value * (adults if unit == "young_per_adult" else 1)
    z = NormalDist().inv_cdf(0.5 + style.confidence / 200)
    if "margin" in cells:
        return read("margin") / z
    limits = [role for role in ("lower", "upper") if role in cells]
    if not limits:
        return None
    if len(limits) == 1:
        raise CellError(limits[0], _("it is one confidence limit, and the other is missing"))
    low, high = read("lower"), read("upper")
    if not low <= value <= high:
        cause = _("the limits '%(lower)s' and '%(upper)s' do not enclose the value")
        raise CellError("lower" if low > value else "upper", cause % cells)
    return (high - low) / (2 * z)
