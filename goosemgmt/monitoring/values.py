"""A datum as plain values: its key, its contents, and a proposal to change it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

PROVISIONAL, FINAL = "provisional", "final"
CONFIRMED = "confirmed"
"""The status of a final count that an analyst has checked, so that advice does not question it."""


class Series(NamedTuple):
    """Identifies a time series, such as one survey's counts in one region."""

    table: str
    source: str = ""
    """The slug of a survey, a hunt or a covariate, or a rate's quantity."""
    part: str = ""
    """A count's region, which is empty for the total; or a banding site."""
    age: str = ""
    banded: int = 0
    """For recoveries, the season of banding."""


class Key(NamedTuple):
    """Identifies a datum. A season is named by the year in which it opens, on 1 May."""

    series: Series
    season: int


class Entry(NamedTuple):
    """The contents of a datum: its value, precision, status and notes."""

    value: Any
    """A number; or, for a season's regulation, its slug."""
    se: float | None = None
    sample_size: int | None = None
    last_season: int | None = None
    """For a rate that is the mean of several seasons, the last of them."""
    status: str = FINAL
    note: str = ""
    left_out: str = ""
    """Why the fit does not use it. Empty if it does."""

    @property
    def is_final(self) -> bool:
        return self.status != PROVISIONAL

    @property
    def is_confirmed(self) -> bool:
        return self.status == CONFIRMED


class Version(NamedTuple):
    """One stored version of a datum. `id` is the primary key of its `Datum` row."""

    id: int
    entry: Entry | None
    """None where the datum is unknown."""


NO_VERSION = Version(0, None)
"""Stands for a datum that has never been stored."""
StoredVersions = dict[Key, Version]


class RowOrigin(NamedTuple):
    """The sheet that proposals come from, so that a message can name the place."""

    sheet: str
    headings: Mapping[str, str]
    """The heading of each column, by role."""


@dataclass(slots=True)
class Proposal:
    """A request to add, revise or remove one datum, not yet compared with what is stored."""

    key: Key
    given: dict[str, Any]
    """Fields of `Entry`. The value is always among them, and None there removes the datum."""
    origin: RowOrigin
    row: int = 0
    seen: int | None = None
    """The id of the version that its author was looking at, if that is known."""
    overrules_confirmation: bool = False
    """Whether its status was chosen with the stored one in view, as that of a file is not."""
    unit: str = ""
    """The unit in which its value was written, as a key of `measures.UNITS`, if that is known."""


class UnitAlternative(NamedTuple):
    """What a value would be, in the stored unit, if its author meant it in `unit`."""

    unit: str
    value: float
