"""A datum as plain values: which it is, what it says, and a proposal to change it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

PROVISIONAL, FINAL = "provisional", "final"
CONFIRMED = "confirmed"
"""The status of a final count that an analyst has checked, so that advice does not doubt it."""


class Series(NamedTuple):
    table: str
    source: str = ""
    """The slug of a survey, a hunt or a covariate, or a rate's quantity."""
    part: str = ""
    """A count's region, empty for the whole; or a banding site."""
    age: str = ""
    banded: int = 0
    """For recoveries, the season of banding."""


class Key(NamedTuple):
    series: Series
    season: int


class Entry(NamedTuple):
    value: Any
    """A number; or, for a season's regulation, its slug."""
    se: float | None = None
    sample_size: int | None = None
    last_season: int | None = None
    """Of a rate that is the mean of several seasons."""
    status: str = FINAL
    note: str = ""
    left_out: str = ""
    """Why the fit does not use it."""

    @property
    def is_final(self) -> bool:
        return self.status != PROVISIONAL

    @property
    def is_confirmed(self) -> bool:
        return self.status == CONFIRMED


class Version(NamedTuple):
    id: int
    entry: Entry | None
    """None where the datum is unknown."""


NO_VERSION = Version(0, None)
StoredVersions = dict[Key, Version]


class RowOrigin(NamedTuple):
    """Where proposals come from, so that a message can name the place."""

    sheet: str
    headings: Mapping[str, str]
    """By role."""


@dataclass(slots=True)
class Proposal:
    key: Key
    given: dict[str, Any]
    """Fields of `Entry`. The value is always among them, and None there removes the datum."""
    origin: RowOrigin
    row: int = 0
    seen: int | None = None
    """The version that its author was looking at, if that is known."""
    overrules_confirmation: bool = False
    """Whether its status was chosen with the stored one in view, as that of a file is not."""
    unit: str = ""
    """The unit in which its value was written, as a key of `measures.UNITS`, if that is known."""


class UnitAlternative(NamedTuple):
    """What a value would be, in the stored unit, if its author meant it in another."""

    unit: str
    value: float
