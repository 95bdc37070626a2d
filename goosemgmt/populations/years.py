"""Bare years, as people write them, and the seasons that they mean."""

import re
from datetime import date

from django.utils.translation import gettext as _

from goosemgmt.populations.constraints import FIRST_YEAR, LAST_YEAR

_YEAR = re.compile(r"(\d{4})(?:[.,]0+|\s*[-‐‑–—−/]\s*(\d{2}|\d{4}))?", re.ASCII)
_DATE = re.compile(
    r"\d+[-/.]\d+[-/.]\d+.*|(?:\d+[- ])?[^\W\d]{3,5}\.?-\d+|\d+-[^\W\d]{3,5}\.?|[34]\d{4}"
)


def year_offset(timing: str, *, is_hunt: bool, closing_year: bool = False) -> int:
    """Return how far a series' bare years run ahead of their seasons: 0 or 1.

    The spring hunt of 2019 closes season 2018, and the spring count of 2019 opens season 2019.
    """
    return int(timing == "spring" if is_hunt else timing == "winter" and closing_year)


def season_label(season: int) -> str:
    """Return a season's name, such as 2018-19 for 2018, with an en dash."""
    closing = season + 1
    return f"{season}–{closing % 100:02d}" if closing % 100 else f"{season}–{closing}"


def season_on(day: date) -> int:
    """Return the season in which a date falls. A season opens on 1 May."""
    return day.year - (day.month < 5)


def is_year(cell: str) -> bool:
    """Return whether a cell has the form of a year or a season."""
    match = _YEAR.fullmatch(cell)
    return bool(match and FIRST_YEAR <= int(match[1]) <= LAST_YEAR)


def is_bare_year(cell: str) -> bool:
    """Return whether a cell is a single year, such as 2018, and not a season such as 2018-19."""
    match = _YEAR.fullmatch(cell)
    return bool(match and match[2] is None)


def read_season(cell: str, offset: int = 0) -> int:
    """Return the season meant by 2018-19, or by a bare year that runs `offset` ahead of it.

    Raises ValueError, with a message for the user.
    """
    match = _YEAR.fullmatch(cell)
    if not match:
        message = _("'%(cell)s' is not a year such as 2018 or a season such as 2018-19")
        if _DATE.fullmatch(cell):
            message += _(
                " (a spreadsheet may have turned it into a date; write 2001-2002, as text)"
            )
        raise ValueError(message % {"cell": cell})
    year = int(match[1])
    if not FIRST_YEAR <= year <= LAST_YEAR:
        message = _("%(year)s is not a year from %(first)s to %(last)s")
        raise ValueError(message % {"year": year, "first": FIRST_YEAR, "last": LAST_YEAR})
    if match[2] is None:
        return year - offset
    if match[2] not in (str(year + 1), str(year + 1)[2:]):
        message = _("'%(cell)s' is not one season, such as %(season)s")
        raise ValueError(message % {"cell": cell, "season": f"{year}-{str(year + 1)[2:]}"})
    return year
