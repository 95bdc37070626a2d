"""What is known of each banded bird, and the sums over birds that the likelihood needs."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from modelling.arrays import Array
from modelling.notices import NoAdvice

# A bird's class in a season. Each has its own chance of recapture in the summer that follows.
YOUNG, YEARLING, ADULT, NEW_ADULT = range(4)
NEXT_CLASS = [YEARLING, ADULT, ADULT, ADULT]
AGE_OF_CLASS = [0, 1, 1, 1]
CLASS_AT_BANDING = {"young": YOUNG, "yearling": YEARLING, "adult": NEW_ADULT}

MIN_SUMMERS = 3
MAX_SEASONS = 100
MIN_RECOVERIES = 10


@dataclass(frozen=True)
class History:
    """A capture history, shared by one or more birds.

    Season t runs from 1 May of t to 30 April of t + 1. It raises `ValueError` for events out of
    order, an unknown age, or a number of birds that is negative or not whole.
    """

    season: int
    """The season in whose summer they were banded."""
    age: Literal["young", "yearling", "adult"]
    """Their age at banding: "young", "yearling" or "adult"."""
    recaptured: tuple[int, ...] = ()
    """The seasons in whose summers they were caught alive, in rising order."""
    shot: int | None = None
    """The season in which they were shot and reported, or None."""
    birds: int = 1
    """The number of birds with this history."""

    def __post_init__(self) -> None:
        summers = (self.season, *self.recaptured)
        if self.age not in CLASS_AT_BANDING:
            raise ValueError(f"age must be young, yearling or adult, not {self.age!r}")
        if self.birds < 0 or self.birds % 1:
            raise ValueError(f"birds must be a whole number, 0 or more, not {self.birds}")
        if any(later <= earlier for earlier, later in pairwise(summers)):
            raise ValueError(f"recaptures must follow banding, once a season, in order: {summers}")
        if self.shot is not None and self.shot < summers[-1]:
            raise ValueError(f"shot in season {self.shot}, but alive in {summers[-1]}")


@dataclass(frozen=True)
class Tallies:
    """Birds by (class, season), each (4, seasons). A recaptured bird is released afresh."""

    seasons: range
    banded: Array
    released: Array
    caught: Array
    """Birds that lived through the season and were recaptured in the next summer."""
    missed: Array
    """Birds that were not recaptured in the next summer, but are known to have been alive then."""
    shot: Array
    lost: Array
    """Birds released in the summer that opens the season and never met again."""
    catching: NDArray[np.bool_]
    """(seasons,): whether a bird could be recaptured in the summer after the season."""
    late_birds: int
    """Birds banded after the last season."""
    late_encounters: int
    """Encounters of the other birds that came too late to be used."""


def tally(histories: Iterable[History], last_season: int) -> Tallies:
    """Sum the histories up to the summer after `last_season`, or refuse if too little is left."""
    records: Counter[tuple[int, int, tuple[int, ...], int | None]] = Counter()
    for h in histories:
        if h.birds:
            records[h.season, CLASS_AT_BANDING[h.age], tuple(h.recaptured), h.shot] += h.birds
    summers = {season for season, *_ in records if season <= last_season}
    if len(summers) < MIN_SUMMERS:
        raise NoAdvice("causes_too_few_summers", summers=len(summers), needed=MIN_SUMMERS)
    seasons = range(min(summers), last_season + 1)
    first, size = seasons.start, len(seasons)
    if size > MAX_SEASONS:
        raise NoAdvice("causes_too_long", first=first, last=last_season, most=MAX_SEASONS)

    banded = np.zeros((4, size + 1))
    released, caught, missed, shot, lost = np.zeros((5, 4, size + 1))
    late_birds = late_encounters = 0
    for (season, group, recaptured, death), birds in records.items():
        now = season - first
        if now <= size:
            banded[group, now] += birds
        if now >= size:
            late_birds += birds
            continue
        met = [(summer - first - 1, caught) for summer in recaptured]
        met += [] if death is None else [(death - first, shot)]
        for when, fate in met:
            if when >= size:
                late_encounters += birds
                continue
            released[group, now] += birds
            for between in range(now, when):
                missed[group, between] += birds
                group = NEXT_CLASS[group]
            fate[group, when] += birds
            group, now = NEXT_CLASS[group], when + 1
        if death is None or death > last_season:
            released[group, now] += birds
            lost[group, now] += birds

    if shot.sum() < MIN_RECOVERIES:
        recoveries = int(shot.sum())
        raise NoAdvice("causes_too_few_recoveries", recoveries=recoveries, needed=MIN_RECOVERIES)
    return Tallies(
        seasons,
        banded=banded[:, :size],
        released=released[:, :size],
        caught=caught[:, :size],
        missed=missed[:, :size],
        shot=shot[:, :size],
        lost=lost[:, :size],
        catching=_catching(banded, caught[:, :size]),
        late_birds=int(late_birds),
        late_encounters=int(late_encounters),
    )


def _catching(banded: Array, caught: Array) -> NDArray[np.bool_]:
    """Return which summers had banding or a recapture, in a study that records recaptures at all.

    Where older birds are banded in most summers, one with only young had no catch of older birds.
    """
    anyone, older = banded.sum(axis=0) > 0, banded[YEARLING:].sum(axis=0) > 0
    effort = older if 2 * older.sum() > anyone.sum() else anyone
    return np.asarray((effort[1:] & caught.any()) | caught.any(axis=0))


def by_age(by_class: Array) -> Array:
    """Sum (4, ...) over classes into (2, ...): young, and all older birds."""
    return np.stack([by_class[YOUNG], by_class[YEARLING:].sum(axis=0)])
