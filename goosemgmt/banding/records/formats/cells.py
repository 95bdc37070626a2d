"""Parsing the cells of the laboratory's files into integers."""

import hashlib
import re
from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from goosemgmt.banding.records.arrays import BLANK, MICRODEGREES, IntArray
from goosemgmt.banding.records.formats.regions import ELSEWHERE, PLACES
from goosemgmt.core.spreadsheets.numbers import is_unknown, read_number
from goosemgmt.core.spreadsheets.strings import tidy

BANDING, ENCOUNTER = 0, 1
DEGREES = ("latitude", "longitude")
_EVENTS = {"B": BANDING, "E": ENCOUNTER, "R": ENCOUNTER}
_CODE = re.compile(r"(\d{1,3}(?:[ ,]\d{3}){1,2}|\d{1,9})(?:[.,]0{1,2})?", re.A)
_PLAIN_DEGREES = re.compile(r"-?\d{1,3}\.\d+", re.A)  # most cells, which take a fast path
_HASHED, _DISGUISED = 10**17, 2 * 10**17  # where the numbers of such bands start
_PLAIN_BANDS = re.compile(r"(?:\d{1,18}+\n)++", re.A)
_DISGUISED_BANDS = re.compile(r"(?:B\d{11}\n)++", re.A)
_MAX_CACHED = 100_000


def _code(cell: str) -> int:
    if not (match := _CODE.fullmatch(cell)):
        raise ValueError
    return int(re.sub("[ ,]", "", match[1]))


def _region(cell: str) -> int:
    """Parse a region's code. `CA` and `US` stand for an unknown province or state."""
    return ELSEWHERE if cell.upper() in ("CA", "US") else _code(cell)


def _place(cell: str) -> int:
    if not re.fullmatch(r"[A-Z\d]{1,3}(?:-.{0,3})?", iso := cell.upper()):
        raise ValueError
    return PLACES.get(iso, PLACES.get(iso[:2], ELSEWHERE))


def _event(cell: str) -> int:
    if cell.upper() not in _EVENTS:
        raise ValueError
    return _EVENTS[cell.upper()]


def _band_status(cell: str) -> int:
    """Return 0 for a bird's original band, and 1 for any other status, which may be a letter."""
    return 1 if len(cell) == 1 and cell.isalpha() else min(_code(cell), 1)


def _degrees(cell: str) -> int:
    plain = _PLAIN_DEGREES.fullmatch(cell)
    degrees = float(cell) if plain else read_number(cell, "," if "," in cell else ".")
    if not abs(degrees) <= 360:
        raise ValueError
    return round(degrees * MICRODEGREES)


def _band(cell: str) -> int:
    """Parse a band number. It serves only to identify a bird, so one with letters is hashed."""
    if re.fullmatch(r"\d[.,]\d+E\+?\d+", cell, re.I):
        raise ValueError
    digits = re.sub(r"[.,]0{1,2}$|[- ,.]", "", cell).upper()
    if digits.isascii() and digits.isdecimal() and len(digits) <= 18:
        return int(digits)
    if _DISGUISED_BANDS.fullmatch(digits + "\n"):
        return _DISGUISED + int(digits[1:])
    return _HASHED + int.from_bytes(hashlib.sha256(digits.encode()).digest()[:7])


def _usual_bands(cells: Sequence[str]) -> IntArray | None:
    """Parse a column as `_band` would, but at once. Return None unless it has a usual form."""
    text = "\n".join(cells) + "\n"
    if text.count("\n") == len(cells):
        if _PLAIN_BANDS.fullmatch(text):
            return np.fromstring(text, np.int64, sep="\n")
        if _DISGUISED_BANDS.fullmatch(text):
            return _DISGUISED + np.fromstring(text.replace("B", ""), np.int64, sep="\n")
    return None


class ColumnReader(dict[str, int]):
    """Parses one column, caching the number for each text.

    Texts that cannot be parsed are collected in `invalid`, and `cause` is their error message.
    """

    def __init__(self, name: str) -> None:
        rounded = _("a spreadsheet has rounded this band number; export it again")
        no_code = _("it is not a whole number or a code")
        self._read, self.cause = {
            **dict.fromkeys(["band", "original_band"], (_band, rounded)),
            **dict.fromkeys(DEGREES, (_degrees, _("it is not a number of degrees"))),
            **dict.fromkeys(["region", "met_region"], (_region, no_code)),
            **dict.fromkeys(
                ["country", "subdivision"], (_place, _("it is not a code such as CA or CA-NU"))
            ),
            "event": (_event, _("it must be B for a banding, or E for an encounter")),
            "band_status": (_band_status, no_code),
        }.get(name, (_code, no_code))
        self.invalid: set[str] = set()

    def numbers(self, cells: Sequence[str]) -> IntArray:
        """Return the cells' numbers, with `BLANK` for any that is empty or invalid."""
        if self._read is _band and (bands := _usual_bands(cells)) is not None:
            return bands
        if len(self) > _MAX_CACHED:
            self.clear()
        kind = np.int64 if self._read is _band else np.int32
        return np.fromiter(map(self.__getitem__, cells), kind, len(cells))

    def __missing__(self, text: str) -> int:
        cell = tidy(text)
        blank = is_unknown(cell) and self._read is not _event
        try:
            self[text] = BLANK if blank else self._read(cell)
        except ValueError:
            self[text] = BLANK
            self.invalid.add(text)
        return self[text]
