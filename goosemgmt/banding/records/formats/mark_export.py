"""Recovery matrices and live-dead histories, written as `.inp` files for Program MARK."""

from collections import Counter
from collections.abc import Iterable

from goosemgmt.banding.records.formats.mark import history_text
from modelling.banding import History
from modelling.banding.cohorts import pool_sites
from modelling.inputs import Banding


def _heading(first: int, ages: Iterable[str], site: str) -> list[str]:
    sites = [f"/* site: {site.replace('*/', '* /')} */"] if site else []
    groups = (f"/* group {number}: {age} */" for number, age in enumerate(ages, 1))
    return [*sites, f"/* first year: {first} */", *groups]


def write_histories(histories: list[History], first: int, last: int, site: str = "") -> bytes:
    """Return an `.inp` file of live-dead histories for the seasons `first` to `last`.

    A recapture after the last season has no place in such a file, and is left out.
    """
    ages = sorted({history.age for history in histories})
    birds: dict[str, Counter[str]] = {}
    for h in histories:
        caught = [season - first for season in (h.season, *h.recaptured)]
        marks = history_text(last - first + 1, caught, None if h.shot is None else h.shot - first)
        birds.setdefault(marks, Counter())[h.age] += h.birds
    lines = [f"{m} {' '.join(str(birds[m][a]) for a in ages)};" for m in sorted(birds)[::-1]]
    return "\n".join([*_heading(first, ages, site), *lines, ""]).encode()


def write_matrices(bandings: list[Banding], site: str) -> bytes:
    """Return an `.inp` file with a recovery matrix for each age.

    A year without banding is a row of zeros. It ends at the season to which most birds were
    followed, and a comment names the cohorts that are left out for ending at another.
    """
    ends = Counter[int]()
    for b in (cohorts := pool_sites(bandings)):
        ends[b.last_season] += b.banded
    last = ends.most_common(1)[0][0]
    others = [f"{b.age} {b.season}" for b in cohorts if b.last_season != last]
    cohorts = [b for b in cohorts if b.last_season == last]
    first = min(b.season for b in cohorts)
    seasons = range(first, max(b.season for b in cohorts) + 1)
    ages = sorted({b.age for b in cohorts})
    lines = _heading(first, ages, site)
    if others:
        lines.append(f"/* left out, as followed to another season: {', '.join(others)} */")
    for number, age in enumerate(ages, 1):
        by_season = {b.season: b for b in cohorts if b.age == age}
        rows = [by_season.get(s) or Banding("", s, age, 0, (0,) * (last - s + 1)) for s in seasons]
        lines.append(f"recovery matrix group={number};")
        for b in rows:
            lines.append(
                " " * 5 * (b.season - first) + "".join(f" {n:4}" for n in b.recovered) + ";"
            )
        lines.append(" ".join(str(b.banded) for b in rows) + ";")
    return "\n".join([*lines, ""]).encode()
