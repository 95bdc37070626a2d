"""Finding counts that no goose population could give, such as one typed with a zero too many."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import log
from statistics import median

_MIN_JUMP, _MAX_JUMP = log(3), log(6)
_GROWTH_PER_YEAR = 0.15


def improbable_counts(counts: Mapping[int, float], method_changes: Sequence[int] = ()) -> list[int]:
    """Return the seasons whose count is zero, or stands alone far from its neighbours.

    A count stands alone when the two counts beside it (at either end, the nearest two) agree with
    each other and both are at least three times from it; up to six times, in a noisy series. A step
    that later counts confirm, or that falls on a change of method, is therefore never listed.
    """
    found = [season for season, count in counts.items() if count <= 0]
    periods: dict[int, dict[int, float]] = {}
    for season, count in sorted(counts.items()):
        if count > 0:
            period = sum(season >= change for change in method_changes)
            periods.setdefault(period, {})[season] = log(count)
    for logs in periods.values():
        found += _isolated(logs)
    return sorted(found)


def _isolated(logs: dict[int, float]) -> list[int]:
    seasons = list(logs)
    if len(seasons) < 3:
        return []
    typical_change = median(abs(logs[b] - logs[a]) for a, b in pairwise(seasons))
    jump = min(max(_MIN_JUMP, 6 * typical_change), _MAX_JUMP)

    def apart(a: int, b: int) -> bool:
        return abs(logs[a] - logs[b]) > jump + _GROWTH_PER_YEAR * (abs(a - b) - 1)

    found = []
    for index, season in enumerate(seasons):
        start = min(max(index - 1, 0), len(seasons) - 3)
        one, other = (near for near in seasons[start : start + 3] if near != season)
        if apart(season, one) and apart(season, other) and not apart(one, other):
            found.append(season)
    return found
