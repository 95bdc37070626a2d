"""Days that come each year, written as "07-01", and the time zones in which they fall."""

from calendar import isleap
from datetime import date, datetime, time
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django.utils import timezone

DAY_START = time(6)
"""When a day's work begins: after any change of the local clocks, and before offices open."""


@cache
def time_zones() -> frozenset[str]:
    """Return the names of the time zones, less those that only some systems have."""
    return frozenset(available_timezones() - {"localtime", "Factory"})


def date_in_year(day: str, year: int = 2000) -> date:
    """Return the date of a day such as "07-01" in a year. Raises ValueError for a bad day.

    29 February falls on the 28th in the years that lack it.
    """
    lacking = day == "02-29" and not isleap(year)
    return date.fromisoformat(f"{year}-{'02-28' if lacking else day}")


def start_of(day: date, zone: str) -> datetime:
    """Return the time at which a date's work begins in a time zone."""
    return datetime.combine(day, DAY_START, ZoneInfo(zone))


def next_after(day: str, zone: str, now: datetime) -> date:
    """Return the first date of a yearly day whose work begins after `now`."""
    dates = (date_in_year(day, now.year + years) for years in (-1, 0, 1, 2))
    return next(candidate for candidate in dates if start_of(candidate, zone) > now)


def last_before(day: str, zone: str, now: datetime) -> date:
    """Return the last date of a yearly day whose work had begun by `now`."""
    return date_in_year(day, next_after(day, zone, now).year - 1)


def local_date(zone: str) -> date:
    return timezone.localdate(timezone=ZoneInfo(zone))
