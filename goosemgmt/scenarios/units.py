"""The units of inputs and results. A page shows a fraction as a percentage; the API does not."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.formats import number_format
from django.utils.translation import gettext_lazy as _

from goosemgmt.core.figures import brief, exact
from goosemgmt.monitoring.tables import Text


def _three(number: float) -> float:
    return float(f"{number:.3g}")


def _birds(number: float) -> str:
    """Nothing in these models limits growth, so a long run can reach any number."""
    return str(_("over a trillion")) if number > 1e12 else brief(round(_three(number)))


def _decimals(places: int) -> Callable[[float], str]:
    return lambda number: number_format(round(number, places), places, force_grouping=True)


@dataclass(frozen=True)
class Unit:
    key: str
    name: Text
    """As a form shows it."""
    show: Callable[[float], str]
    scale: float = 1
    """What a form shows, over what is stored."""
    whole: bool = False


BIRDS = Unit("birds", _("birds"), _birds)
EGGS = Unit("eggs", _("eggs"), BIRDS.show)
NESTS = Unit("nests", "", BIRDS.show)
INTEGER = Unit("whole", "", exact, whole=True)
PERCENT = Unit(
    "fraction",
    _("percent"),
    lambda n: _("%(percent)s%%") % {"percent": exact(_three(100 * n))},
    100,
)
GROWTH = Unit("growth", _("times a year; 1 is stable"), _decimals(3))
MULTIPLIER = Unit("times", _("times"), _decimals(2))
YOUNG_PER_BIRD = Unit("young_per_bird", _("young per bird"), _decimals(2))
DECIMAL = Unit("number", "", _decimals(3))
P_VALUE = Unit("number", "", lambda p: DECIMAL.show(p) if p >= 0.001 else "<" + DECIMAL.show(0.001))
SCORE = Unit("score", "", _decimals(2))
DECIMAL_YEARS = Unit("years", _("years"), _decimals(1))
YEARS = Unit("whole_years", _("years"), exact, whole=True)
YEAR = Unit("year", "", lambda year: str(int(year)), whole=True)
TEXT = Unit("text", "", str)
