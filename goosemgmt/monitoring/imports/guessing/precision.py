"""Matching each column of precision (SE, CV, limits, sample size) to its column of values."""

from goosemgmt.monitoring.imports.guessing.headings import HeadingGuess, heading_stem
from goosemgmt.monitoring.imports.mapping import ColumnMapping
from goosemgmt.monitoring.measures import PRECISION_ROLES


def _series_clues(guess: HeadingGuess) -> tuple[object, ...]:
    """Return what a heading says about its series: nothing for a bare one such as "SE"."""
    clues = (*guess.column.series_labels, guess.unknown_words, guess.concepts & {"adult", "young"})
    return clues if any(clues) else ()


def match_precision_columns(
    guesses: dict[str, HeadingGuess],
    columns: dict[str, ColumnMapping],
    filled: set[str],
    corrected: set[str],
) -> dict[str, str | None]:
    """Return, by the key of each precision column, the key of its value column.

    That is None if the value column is not read. A column that cannot be matched is left out.
    `filled` names the columns that hold numbers, and `corrected` those whose role the user gave.
    """
    values = [key for key, column in columns.items() if column.role == "value"]
    owners: dict[str, str | None] = {}
    before, leading = None, False
    by_stem: dict[frozenset[str], list[str]] = {}
    for key in filled:
        if columns[key].role in ("value", "ignore"):
            by_stem.setdefault(heading_stem(key), []).append(key)
    for key, guess in guesses.items():
        role = columns[key].role
        if role not in PRECISION_ROLES:
            if role == "value" or (role == "ignore" and guess.numeric and key in filled):
                before = key
            continue
        candidates = values
        # A heading may name its column of values, as total.se names total.
        if heading_stem(key) and len(named := by_stem.get(heading_stem(key), [])) == 1:
            candidates = [v for v in values if v in named]
        elif len(values) > 1 and "total" in guess.concepts and not _series_clues(guess):
            candidates = [v for v in values if not _series_clues(guesses[v])]
        elif _series_clues(guess) or guess.specific:
            candidates = [v for v in values if _series_clues(guesses[v]) == _series_clues(guess)]
        elif len(values) > 1 and (leading := leading or before is None):
            continue  # with one before all the values, each could be the next column's
        elif before and before not in values:
            candidates = []
        if not candidates and key in corrected:
            candidates = values
        only = candidates[0] if len(candidates) == 1 else None
        if (owner := before if before in candidates else only) or key not in corrected:
            owners[key] = owner
    return owners
