"""Banded birds, summed by the season and age of their banding."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from modelling.banding.causes import History
from modelling.inputs import BandedAge, Banding


def bandings_from(histories: Iterable[History], last_season: int, site: str = "") -> list[Banding]:
    """Sum capture histories into cohorts that are followed to `last_season`.

    Recaptures are ignored, and yearlings count as adults.
    """
    cohorts: dict[tuple[int, BandedAge], Counter[int | None]] = defaultdict(Counter)
    for h in histories:
        if h.season <= last_season:
            cohorts[h.season, "young" if h.age == "young" else "adult"][h.shot] += h.birds
    return [
        Banding(site, t, age, shot.total(), tuple(shot[s] for s in range(t, last_season + 1)))
        for (t, age), shot in sorted(cohorts.items())
    ]


def check_bandings(bandings: Iterable[Banding]) -> None:
    """Raise `ValueError` for a negative number, or for more recoveries than birds banded."""
    for b in bandings:
        if min((b.banded, *b.recovered)) < 0 or sum(b.recovered) > b.banded:
            raise ValueError(
                f"{b.age} birds of {b.season}: {sum(b.recovered)} recoveries of {b.banded} banded"
            )


def pool_sites(bandings: Iterable[Banding]) -> list[Banding]:
    """Add up the sites whose birds were followed for equally long, and drop empty cohorts."""
    bandings = [b for b in bandings if b.recovered and (b.banded or any(b.recovered))]
    check_bandings(bandings)
    groups = defaultdict(list)
    for b in bandings:
        groups[b.age, b.season, b.last_season].append(b)
    return [
        Banding(
            "",
            season,
            age,
            sum(b.banded for b in group),
            tuple(map(sum, zip(*(b.recovered for b in group), strict=True))),
        )
        for (age, season, _last), group in sorted(groups.items())
    ]


def known_before(bandings: Iterable[Banding], season: int) -> tuple[Banding, ...]:
    """Return the cohorts as they were known when `season` opened."""
    return tuple(
        replace(b, recovered=b.recovered[: season - b.season])
        for b in bandings
        if b.season < season
    )


def direct_recovery_cohorts(bandings: Iterable[Banding]) -> list[Banding]:
    """Return one cohort for each age and season, with its direct recoveries only."""
    return pool_sites(replace(b, recovered=b.recovered[:1]) for b in bandings)
