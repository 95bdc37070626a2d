"""Recognising a survey, hunt, region, age or status by any of the ways that people write it."""

import re
from collections.abc import Collection, Mapping
from functools import lru_cache

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.numbers import describe_error_cell
from goosemgmt.core.spreadsheets.strings import fold_name, split_words
from goosemgmt.monitoring.errors import join_names
from goosemgmt.monitoring.tables import COUNTS, DataTable
from goosemgmt.monitoring.values import CONFIRMED, FINAL, PROVISIONAL

TOTAL_WORDS = {
    "total",
    "totals",
    "totaux",
    "all",
    "tous",
    "grand_total",
    "total_general",
    "sum",
    "somme",
    "ensemble",
}
AGE_WORDS = {
    "adult": {"adult", "adults", "adulte", "adultes", "ad", "ahy"},
    "young": {"young", "juvenile", "juveniles", "juv", "immature", "immatures", "imm", "hy"}
    | {"jeune", "jeunes"},
    "all": TOTAL_WORDS | {"all_ages", "both"},
}
_STATUS_WORDS = {
    FINAL: {"final", "finale", "definitif", "definitive"},
    PROVISIONAL: {"provisional", "preliminary", "provisoire", "preliminaire"},
}
GENERIC_WORDS = {
    "flyway",
    "voie",
    "migration",
    "migratoire",
    "region",
    "de",
    "du",
    "la",
    "le",
    "the",
}
_UNITED_STATES = re.compile(r"U\.S\.(?:A\.)?|É\.-U\.|United States|[EÉ]tats[ -]Unis", re.IGNORECASE)
_MAX_CHOICES_LISTED = 50
_SYNONYMS = {"usa": "us", "eu": "us", "centre": "central", "centrale": "central"}


def distinctive_words(name: str) -> frozenset[str]:
    """Return the words that set a name apart, so that "Central" matches "Central Flyway"."""
    found = split_words(_UNITED_STATES.sub("US", name))
    return frozenset(_SYNONYMS.get(word, word) for word in found) - GENERIC_WORDS


class NameIndex:
    """Finds a key by its own spelling or by its name's: closely if possible, or else loosely."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self._keys: dict[tuple[object, bool], list[str]] = {}
        for key, name in names.items():
            self.add(key, name)

    def add(self, key: str, name: str) -> None:
        for by_name, text in ((False, key), (True, name)):
            for form in _match_forms(text):
                self._keys.setdefault((form, by_name), []).append(key)

    def find(self, cell: str) -> str | None:
        """Return the one key that the cell matches. None if it matches none, or is ambiguous."""
        ways = ((form, by_name) for form in _match_forms(cell) for by_name in (False, True))
        return next((keys[0] for way in ways if len(keys := self._keys.get(way, [])) == 1), None)


@lru_cache(maxsize=10_000)
def _match_forms(text: str) -> list[object]:
    """Return the forms in which a text is compared, the strictest first.

    Words may come in any order, but numbers may not: plot 1-2 is not plot 2-1.
    """
    loose = distinctive_words(text)
    return [text, fold_name(text), *([(loose, *re.findall(r"\d+", text))] if loose else [])]


def find_by_spelling(cell: str, known: Mapping[str, set[str]]) -> str | None:
    """Return the key of `known` that has the cell among its spellings, or None."""
    return next((name for name, spellings in known.items() if fold_name(cell) in spellings), None)


def status_words(table: DataTable) -> dict[str, set[str]]:
    """Return the spellings of each status that the table's values can have."""
    confirmed = {CONFIRMED: {"confirmed", "confirme", "confirmee"}} if table is COUNTS else {}
    return _STATUS_WORDS | confirmed


def invalid_choice_error(cell: str, choices: Collection[str]) -> ValueError:
    """Return, without raising it, the error of a cell that is not one of the choices."""
    params = {"cell": cell, "known": join_names(choices, _MAX_CHOICES_LISTED)}
    if not params["known"]:
        return ValueError(
            _("the population's set-up has nothing that '%(cell)s' could be") % params
        )
    if not cell:
        return ValueError(_("it is empty; use one of: %(known)s") % params)
    return ValueError(
        describe_error_cell(cell) or _("'%(cell)s' is not one of: %(known)s") % params
    )
