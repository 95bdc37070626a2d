"""Knowing a survey, hunt, region, age or status by any of the ways in which people write it."""

import re
from collections.abc import Collection, Mapping
from functools import lru_cache

from django.utils.translation import gettext as _

from goosemgmt.monitoring.report import listed
from goosemgmt.monitoring.tables import COUNTS, Table
from goosemgmt.monitoring.values import CONFIRMED, FINAL, PROVISIONAL
from goosemgmt.sheets.numbers import error_cause
from goosemgmt.sheets.text import plain, words

TOTALS = {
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
    "all": TOTALS | {"all_ages", "both"},
}
_STATUS_WORDS = {
    FINAL: {"final", "finale", "definitif", "definitive"},
    PROVISIONAL: {"provisional", "preliminary", "provisoire", "preliminaire"},
}
GENERIC = {"flyway", "voie", "migration", "migratoire", "region", "de", "du", "la", "le", "the"}
_UNITED_STATES = re.compile(r"U\.S\.(?:A\.)?|É\.-U\.|United States|[EÉ]tats[ -]Unis", re.IGNORECASE)
_MAX_CHOICES_LISTED = 50
_TRANSLATED = {"usa": "us", "eu": "us", "centre": "central", "centrale": "central"}


def telling_words(name: str) -> frozenset[str]:
    """Those that set a name apart, so that "Central" is "Central Flyway"."""
    found = words(_UNITED_STATES.sub("US", name))
    return frozenset(_TRANSLATED.get(word, word) for word in found) - GENERIC


class Index:
    """Keys, found by their own spelling or by their name's: closely if possible, else loosely."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self._keys: dict[tuple[object, bool], list[str]] = {}
        for key, name in names.items():
            self.add(key, name)

    def add(self, key: str, name: str) -> None:
        for by_name, text in ((False, key), (True, name)):
            for form in _forms(text):
                self._keys.setdefault((form, by_name), []).append(key)

    def find(self, cell: str) -> str | None:
        ways = ((form, by_name) for form in _forms(cell) for by_name in (False, True))
        return next((keys[0] for way in ways if len(keys := self._keys.get(way, [])) == 1), None)


@lru_cache(maxsize=10_000)
def _forms(text: str) -> list[object]:
    """Words may come in any order, but plot 1-2 is not plot 2-1."""
    loose = telling_words(text)
    return [text, plain(text), *([(loose, *re.findall(r"\d+", text))] if loose else [])]


def find(cell: str, names: Mapping[str, str]) -> str | None:
    """For one cell. To look up many among the same names, keep an `Index`."""
    return cell if cell in names else Index(names).find(cell)


def by_words(cell: str, known: Mapping[str, set[str]]) -> str | None:
    return next((name for name, spellings in known.items() if plain(cell) in spellings), None)


def status_words(table: Table) -> dict[str, set[str]]:
    """Return the spellings of each status that the table's values can have."""
    confirmed = {CONFIRMED: {"confirmed", "confirme", "confirmee"}} if table is COUNTS else {}
    return _STATUS_WORDS | confirmed


def not_one_of(cell: str, choices: Collection[str]) -> ValueError:
    facts = {"cell": cell, "known": listed(choices, _MAX_CHOICES_LISTED)}
    if not facts["known"]:
        return ValueError(_("the population's set-up has nothing that '%(cell)s' could be") % facts)
    if not cell:
        return ValueError(_("it is empty; use one of: %(known)s") % facts)
    return ValueError(error_cause(cell) or _("'%(cell)s' is not one of: %(known)s") % facts)
