"""What an Excel number format makes of a cell's number, in xlsx and xls alike."""

import re
from datetime import datetime, time
from functools import lru_cache
from typing import NamedTuple

from goosemgmt.core.spreadsheets.numbers import workbook_number_text
from goosemgmt.core.spreadsheets.sheet import SCALED

POINTS_PER_CHARACTER = 5.25
"""Excel gives a column's width in characters of its default font."""
_MAX_FORMAT_LENGTH = 255  # as in Excel


class NumberFormat(NamedTuple):
    date: bool = False
    duration: bool = False
    percent: bool = False
    scaled: bool = False
    """Whether it shows thousands or millions."""

    def text(self, number: float, *, from_1904: bool) -> str:
        """Return the text of a cell in this format. `from_1904` is the workbook's date system."""
        if not self.date:
            return SCALED if self.scaled else workbook_number_text(number, percent=self.percent)
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        try:
            value = from_excel(number, MAC_EPOCH if from_1904 else WINDOWS_EPOCH, self.duration)
        except (OverflowError, ValueError):
            return "#VALUE!"
        return date_text(value)


def number_format(code: str) -> NumberFormat:
    """Parse a format code such as `0.0%` or `mmm-yy`."""
    return _parse_format(code[:_MAX_FORMAT_LENGTH])


@lru_cache(maxsize=1000)
def _parse_format(code: str) -> NumberFormat:
    from openpyxl.styles import numbers  # here, so that commands start without it

    bare = re.sub(r'"[^"]*"|\\.', "", code)  # quoted signs are only shown
    return NumberFormat(
        date=numbers.is_date_format(code),
        duration=numbers.is_timedelta_format(code),
        percent="%" in bare,
        scaled=bool(re.search(r"[0#],++(?![0#?])", bare)),
    )


def date_text(value: object) -> str:
    """Return a date, a time or a duration as text. Midnight is left off a date."""
    return str(value.date() if isinstance(value, datetime) and value.time() == time() else value)
