"""Which column of values each column of precision belongs to."""

from goosemgmt.monitoring.imports.guessing.headings import HeadingGuess, heading_stem
from goosemgmt.monitoring.imports.mapping import ColumnMapping
from goosemgmt.monitoring.measures import PRECISION_ROLES


def _subject(reading: HeadingGuess) -> tuple[object, ...]:
    """What a heading says of its series; empty for one such as "SE", which says nothing."""
    said = (*reading.column.identity, reading.strange, reading.ideas & {"adult", "young"})
    return said if any(said) else ()


def match_precision_columns(
    readings: dict[str, HeadingGuess],
    columns: dict[str, ColumnMapping],
    filled: set[str],
    wished: set[str],
) -> dict[str, str | None]:
    """None for one that belongs to a column which is not read; absent where it cannot be told.

    `filled` names the columns that hold figures, and `wished` those whose role the user gave.
    """
    values = [key for key, column in columns.items() if column.role == "value"]
    owners: dict[str, str | None] = {}
    before, leading = None, False
    by_stem: dict[frozenset[str], list[str]] = {}
    for key in filled:
        if columns[key].role in ("value", "ignore"):
            by_stem.setdefault(heading_stem(key), []).append(key)
    for key, reading in readings.items():
        role = columns[key].role
        if role not in PRECISION_ROLES:
            if role == "value" or (role == "ignore" and reading.numeric and key in filled):
                before = key
            continue
        candidates = values
        if (
            heading_stem(key) and len(named := by_stem.get(heading_stem(key), [])) == 1
        ):  # as total.se names total
            candidates = [v for v in values if v in named]
        elif len(values) > 1 and "total" in reading.ideas and not _subject(reading):
            candidates = [v for v in values if not _subject(readings[v])]
        elif _subject(reading) or reading.specific:
            candidates = [v for v in values if _subject(readings[v]) == _subject(reading)]
        elif len(values) > 1 and (leading := leading or before is None):
            continue  # with one before all the values, each could be the next column's
        elif before and before not in values:
            candidates = []
        if not candidates and key in wished:
            candidates = values
        only = candidates[0] if len(candidates) == 1 else None
        if (owner := before if before in candidates else only) or key not in wished:
            owners[key] = owner
    return owners
