"""The units of inputs and results. A page shows a fraction as a percentage; the API does not."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.formats import number_format
from django.utils.translation import gettext_lazy as _

from goosemgmt.core.figures import brief, exact
from goosemgmt.monitoring.tables import Text


def _three_figures(number: float) -> float:
    return float(f"{number:.3g}")


def _format_birds(number: float) -> str:
    """Round a number of birds. Growth is unlimited in these models, so it can be any size."""
    return str(_("over a trillion")) if number > 1e12 else brief(round(_three_figures(number)))


def _decimals(places: int) -> Callable[[float], str]:
    return lambda number: number_format(round(number, places), places, force_grouping=True)


@dataclass(frozen=True)
class Unit:
    key: str
    """The unit's name in the API."""
    name: Text
    """The unit's name in a form's label."""
    format: Callable[[float], str]
    scale: float = 1
    """The factor from a stored value to the one that a form shows."""
    is_integer: bool = False


BIRDS = Unit("birds", _("birds"), _format_birds)
EGGS = Unit("eggs", _("eggs"), BIRDS.format)
NESTS = Unit("nests", "", BIRDS.format)
INTEGER = Unit("whole", "", exact, is_integer=True)
PERCENT = Unit(
    "fraction",
    _("percent"),
    lambda n: _("%(percent)s%%") % {"percent": exact(_three_figures(100 * n))},
    100,
)
GROWTH = Unit("growth", _("times a year; 1 is stable"), _decimals(3))
MULTIPLIER = Unit("times", _("times"), _decimals(2))
YOUNG_PER_BIRD = Unit("young_per_bird", _("young per bird"), _decimals(2))
DECIMAL = Unit("number", "", _decimals(3))
P_VALUE = Unit(
    "number", "", lambda p: DECIMAL.format(p) if p >= 0.001 else "<" + DECIMAL.format(0.001)
)
SCORE = Unit("score", "", _decimals(2))
DECIMAL_YEARS = Unit("years", _("years"), _decimals(1))
YEARS = Unit("whole_years", _("years"), exact, is_integer=True)
YEAR = Unit("year", "", lambda year: str(int(year)), is_integer=True)
TEXT = Unit("text", "", str)
