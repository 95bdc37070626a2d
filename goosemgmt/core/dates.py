"""Dates as each language writes them: "1 May 2026, 09:30 UTC", "1er mai 2026, 9 h 30 UTC"."""

from datetime import date, datetime

from django.utils import dateformat
from django.utils.translation import gettext as _
from django.utils.translation import pgettext


def day_of_year(when: date) -> str:
    """Format a date without its year: "1 May"."""
    number = pgettext("first day of a month", "1") if when.day == 1 else when.day
    return f"{number} {dateformat.format(when, 'F')}"


def day(when: date | None) -> str:
    """Format a date as "1 May 2026", and None as ""."""
    return f"{day_of_year(when)} {when.year}" if when else ""


def moment(when: datetime) -> str:
    """Format a date and time: "1 May 2026, 09:30 UTC"."""
    # Translators: a time of day, in the letters of Django's date filter.
    time_format = _("H:i e")
    return f"{day(when)}, {dateformat.format(when, time_format)}"
