"""The season of each encounter, and the encounters that contradict others.

The codes are those of the Bird Banding Laboratory's manual. A month over 12 is a part of the year,
and a day from 51 to 81 is that of the finder's letter, not of the encounter.
"""

from datetime import date

import numpy as np

from goosemgmt.banding.records.arrays import BLANK, BandRecords, IntArray, Mask
from goosemgmt.populations.constraints import FIRST_YEAR

SHOT = 1
_DEAD, _ALIVE = [3, 4, 5], range(6, 15)
_SPANS = {82: (6, 9), 83: (3, 6), 92: (0, 15), 93: (9, 12), 94: (9, 15)}
"""The first and last month of summer, spring, winter, autumn and "the hunting season".

A winter spans both that end and that begin in its year. The laboratory's manual means the first,
and its count of seasons survived the second.
"""
_OPENING, _CLOSING = [8, 9, 10, 11, 12, 92, 93, 94], [1, 2, 3, 4, 5, 6, 7, 83]
_NOT_COUNTED = 98
"""From this on, the number of seasons survived is a code that says why it was not worked out."""


def is_dated(years: IntArray) -> Mask:
    """Mark the years that are real: not blank, a code, or in the future."""
    return (years >= FIRST_YEAR) & (years <= date.today().year)


def is_dead(records: BandRecords) -> Mask:
    """Mark the recoveries: birds reported dead, or shot and not reported alive."""
    shot = (records["how"] == SHOT) & ~is_alive(records)
    return np.asarray(np.isin(records["condition"], _DEAD) | shot)


def is_alive(records: BandRecords) -> Mask:
    return np.isin(records["condition"], _ALIVE)


def is_dated_by_letter(records: BandRecords) -> Mask:
    return (records["met_day"] >= 51) & (records["met_day"] <= 81)


def hunting_seasons(records: BandRecords) -> IntArray:
    """Return each encounter's hunting season, by its opening year, or `BLANK` if it is unknown.

    A bird shot from January to July lived through the summer before and no later one, so it belongs
    to the season that opened then. That keeps May's spring harvest with the rest of its hunt. The
    laboratory's count of seasons survived comes first, unless the date contradicts it.
    """
    counted = _season_by_count(records)
    season = np.where(
        (counted == BLANK) | has_disputed_season(records), _season_by_date(records), counted
    )
    return np.where(season == BLANK, BLANK, np.maximum(season, records["year"]))


def has_disputed_season(records: BandRecords) -> Mask:
    """Mark the records whose count of seasons survived contradicts their date."""
    year, counted = records["met_year"], _season_by_count(records)
    exact = np.isin(records["met_month"], range(1, 13))
    fits = np.where(
        exact, counted == _season_by_date(records), (counted == year) | (counted + 1 == year)
    )
    return np.asarray((counted != BLANK) & ~fits)


def _season_by_date(records: BandRecords) -> IntArray:
    year, month = records["met_year"], records["met_month"]
    placed = is_dated(year) & np.isin(month, _OPENING + _CLOSING)
    return np.where(placed, year - np.isin(month, _CLOSING), BLANK)


def _season_by_count(records: BandRecords) -> IntArray:
    """Return each encounter's season by its count of seasons survived, or `BLANK`.

    The laboratory counts the season that opens in the year of banding as the first.
    """
    survived, dated = records["seasons_survived"], is_dated(records["year"])
    known = (survived >= 0) & (survived < _NOT_COUNTED) & dated & is_dated(records["met_year"])
    return np.where(known, records["year"] + survived - 1, BLANK)


def last_complete_season(records: BandRecords, among: Mask) -> int | None:
    """Return the last season that had ended by the latest exact date among these records.

    A later one may be only partly reported. The answer is None if no date is exact.
    """
    exact = among & is_dated(records["met_year"]) & np.isin(records["met_month"], range(1, 13))
    ended = records["met_year"] - 1 - (records["met_month"] < 5)
    return int(ended[exact].max()) if exact.any() else None


def _month_bounds(years: IntArray, months: IntArray) -> tuple[IntArray, IntArray]:
    """Return the earliest and the latest that each date can be, in months since year 0."""
    exact = (months >= 1) & (months <= 12)
    first, last = np.where(exact, months, 1), np.where(exact, months, 12)
    for code, span in _SPANS.items():
        first[months == code], last[months == code] = span
    dated = is_dated(years)
    return np.where(dated, 12 * years + first, 0), np.where(dated, 12 * years + last, 10**6)


def find_contradictions(records: BandRecords) -> dict[str, Mask]:
    """By rule, mark the records that repeat or contradict others. A bird's first death stands."""
    first, last = _month_bounds(records["met_year"], records["met_month"])
    early = last < _month_bounds(records["year"], records["month"])[0]
    dead = is_dead(records) & ~early
    keys = [records[name] for name in ("band", "met_year", "met_month", "met_day", "how")]
    order = np.lexsort([*keys[:0:-1], last, keys[0]])
    order = order[(records["band"][order] != BLANK) & (records["band"][order] != 0)]
    repeated, twice, after = (np.zeros(len(records), bool) for _ in range(3))
    repeated[order[1:]] = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
    deaths = order[dead[order] & ~repeated[order]]
    if len(deaths):
        twice[deaths[1:]] = np.diff(records["band"][deaths]) == 0
        deaths = deaths[~twice[deaths]]
        own = deaths[np.searchsorted(records["band"][deaths], records["band"]) % len(deaths)]
        after = (records["band"][own] == records["band"]) & (first > last[own])
    return {
        "repeated": repeated,
        "before_banding": early & ~repeated,
        "dead_twice": twice,
        "after_death": after & ~(repeated | early | twice),
    }
