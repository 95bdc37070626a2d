"""Numbers formatted for the active language, and rounded to what is known.

Most of these functions are also template filters of the same name: `{{ count|about }}`.
"""

import re
from collections.abc import Callable, Iterable
from itertools import groupby

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from modelling import Interval

_UNIT = re.compile(r"\s([^\W\d]+?)s?$")  # a word: in French, spaces also part the thousands


def exact(number: float) -> str:
    """Format a number without rounding it, as for a datum or an objective: "1,234,567"."""
    text = (
        f"{number:.{10 + 5 * (number >= 1e10)}g}"
        if abs(number) >= 1e-4
        else f"{number:.6f}".rstrip("0").rstrip(".")
    )
    return number_format(text, force_grouping=True)


def _millions(text: str, number: float) -> str:
    """Add the word for millions, which French inflects: 1,7 million but 2,3 millions."""
    template = ngettext("%(number)s million", "%(number)s million", int(number // 1e6))
    return template % {"number": text}


def brief(number: float) -> str:
    """Format a number exactly, in millions where that is shorter: "1.25 million"."""
    if number >= 1e6 and number % 1e4 == 0:
        return _millions(exact(number / 1e6), number)
    return exact(number)


def round_birds(number: float) -> int:
    """Round to two significant figures: no estimate is known better than to a few percent."""
    return round(float(f"{number:.2g}"))


def format_change(birds: float) -> str:
    """Format a change with its sign, to the hundred, so that a column can be seen to add up."""
    return ("−" if birds <= -50 else "+" if birds >= 50 else "") + exact(abs(round(birds, -2)))


def about(number: float) -> str:
    """Format an estimated number of birds, to two significant figures: "1.2 million"."""
    rounded = round_birds(number)
    if rounded >= 1e6:
        millions = number_format(rounded / 1e6, decimal_pos=int(rounded < 1e7))
        return _millions(millions, rounded)
    return exact(rounded)


def limits(interval: Interval, formatter: Callable[[float], str] = about) -> str:
    """Format an interval's lower and upper limits: "1.4 to 1.6 million"."""
    return format_range(interval.low, interval.high, formatter)


def format_range(low: float, high: float, formatter: Callable[[float], str]) -> str:
    """Format both ends of a range, naming a shared unit once: "1.4 to 1.6 million"."""
    first, last = formatter(low), formatter(high)
    units = [_UNIT.search(end) for end in (first, last)]
    if units[0] and units[1] and units[0][1] == units[1][1]:
        first = first[: units[0].start()]
    return _("%(low)s to %(high)s") % {"low": first, "high": last}


def ratio(number: float) -> str:
    """Format a number to two decimals: "0.30"."""
    return number_format(round(number, 2), decimal_pos=2)


def two_figures(number: float) -> str:
    """Format a number to two significant figures: "0.012"."""
    return exact(float(f"{number:.2g}"))


def five_figures(number: float) -> str:
    """Format a number to five significant figures."""
    return exact(float(f"{number:.5g}"))


def percent(fraction: float) -> str:
    """Format a fraction as a percentage, without rounding it: "12.5%"."""
    return _("%(percent)s%%") % {"percent": exact(100 * fraction)}


def rough_percent(fraction: float, decimals: int = 0) -> str:
    """Format a fraction as a rounded percentage: "12%"."""
    return percent(round(fraction, 2 + decimals))


def chance(probability: float) -> str:
    """Format a probability as a whole percentage, but never 0% or 100%, which draws cannot show."""
    rounded = round(100 * probability)
    text = "<1" if rounded < 1 else ">99" if rounded > 99 else rounded
    return _("%(percent)s%%") % {"percent": text}


def format_season_runs(seasons: Iterable[int], name: Callable[[int], str]) -> str:
    """List seasons, with consecutive ones joined up: "1969 to 2019, 2022, 2023"."""
    parts = []
    for _gap, group in groupby(enumerate(sorted(seasons)), lambda pair: pair[1] - pair[0]):
        run = [name(season) for _index, season in group]
        parts += (
            run if len(run) < 3 else [_("%(low)s to %(high)s") % {"low": run[0], "high": run[-1]}]
        )
    return ", ".join(parts)
