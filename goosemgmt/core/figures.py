"""Figures, rounded to what is known."""

import re
from collections.abc import Callable, Iterable
from itertools import groupby

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from modelling import Interval

_UNIT = re.compile(r"\s([^\W\d]+?)s?$")  # a word: in French, spaces also part the thousands


def exact(number: float) -> str:
    """For what someone entered: a datum or an objective."""
    text = (
        f"{number:.{10 + 5 * (number >= 1e10)}g}"
        if abs(number) >= 1e-4
        else f"{number:.6f}".rstrip("0").rstrip(".")
    )
    return number_format(text, force_grouping=True)


def _millions(shown: str, number: float) -> str:
    """French has 1,7 million but 2,3 millions."""
    form = ngettext("%(number)s million", "%(number)s million", int(number // 1e6))
    return form % {"number": shown}


def brief(number: float) -> str:
    """An exact figure, in millions where that is shorter."""
    if number >= 1e6 and number % 1e4 == 0:
        return _millions(exact(number / 1e6), number)
    return exact(number)


def round_birds(number: float) -> int:
    """Two significant figures: no estimate here is known better than to a few percent."""
    return round(float(f"{number:.2g}"))


def format_change(birds: float) -> str:
    """A change, to the hundred, so that a column of them can be seen to add up."""
    return ("−" if birds <= -50 else "+" if birds >= 50 else "") + exact(abs(round(birds, -2)))


def about(number: float) -> str:
    rounded = round_birds(number)
    if rounded >= 1e6:
        millions = number_format(rounded / 1e6, decimal_pos=int(rounded < 1e7))
        return _millions(millions, rounded)
    return exact(rounded)


def limits(interval: Interval, form: Callable[[float], str] = about) -> str:
    return format_range(interval.low, interval.high, form)


def format_range(low: float, high: float, form: Callable[[float], str]) -> str:
    """Both ends, naming a shared unit once: "1.4 to 1.6 million"."""
    first, last = form(low), form(high)
    units = [_UNIT.search(end) for end in (first, last)]
    if units[0] and units[1] and units[0][1] == units[1][1]:
        first = first[: units[0].start()]
    return _("%(low)s to %(high)s") % {"low": first, "high": last}


def ratio(number: float) -> str:
    return number_format(round(number, 2), decimal_pos=2)


def precise(number: float) -> str:
    return exact(float(f"{number:.2g}"))


def five_figures(number: float) -> str:
    return exact(float(f"{number:.5g}"))


def percent(fraction: float) -> str:
    return _("%(percent)s%%") % {"percent": exact(100 * fraction)}


def chance(probability: float) -> str:
    """Never 0% or 100%: a finite set of draws cannot show either."""
    whole = round(100 * probability)
    shown = "<1" if whole < 1 else ">99" if whole > 99 else whole
    return _("%(percent)s%%") % {"percent": shown}


def format_season_runs(seasons: Iterable[int], name: Callable[[int], str]) -> str:
    """Consecutive seasons joined up: "1969 to 2019, 2022, 2023"."""
    parts = []
    for _gap, group in groupby(enumerate(sorted(seasons)), lambda pair: pair[1] - pair[0]):
        run = [name(season) for _index, season in group]
        parts += (
            run if len(run) < 3 else [_("%(low)s to %(high)s") % {"low": run[0], "high": run[-1]}]
        )
    return ", ".join(parts)
