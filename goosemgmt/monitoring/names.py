"""Knowing a survey, hunt, region, age or status by any of the ways in which people write it."""

from collections.abc import Iterable, Mapping

from django.utils.translation import gettext as _

from goosemgmt.monitoring.values import FINAL, PROVISIONAL
from goosemgmt.sheets.numbers import error_cause
from goosemgmt.sheets.text import plain, words

TOTALS = {"total", "totals", "totaux", "all", "tous", "grand_total", "sum", "somme", "ensemble"}
AGE_WORDS = {
    "adult": {"adult", "adults", "adulte", "adultes", "ad", "ahy"},
    "young": {"young", "juvenile", "juveniles", "juv", "immature", "immatures", "imm", "hy"}
    | {"jeune", "jeunes"},
    "all": TOTALS | {"all_ages", "both"},
}
STATUS_WORDS = {
    FINAL: {"final", "finale", "definitif", "definitive"},
    PROVISIONAL: {"provisional", "preliminary", "provisoire", "preliminaire"},
}
GENERIC = {"flyway", "voie", "migration", "migratoire", "region", "de", "du", "la", "le", "the"}
_TRANSLATED = {"usa": "us", "eu": "us", "centre": "central", "centrale": "central"}


def telling_words(name: str) -> frozenset[str]:
    """Those that set a name apart, so that "Central" is "Central Flyway"."""
    found = words(name.replace("U.S.", "US").replace("É.-U.", "EU"))
    return frozenset(_TRANSLATED.get(word, word) for word in found) - GENERIC


def find(cell: str, names: Mapping[str, str]) -> str | None:
    """The one key of `names` that the cell spells, or whose name it spells."""
    if cell in names:
        return cell
    for form in (plain, telling_words):
        wanted = form(cell)
        for spelled in (lambda key: key, names.__getitem__):
            matches = [key for key in names if wanted and form(spelled(key)) == wanted]
            if len(matches) == 1:
                return matches[0]
    return None


def by_words(cell: str, known: Mapping[str, set[str]]) -> str | None:
    return next((name for name, spellings in known.items() if plain(cell) in spellings), None)


def not_one_of(cell: str, choices: Iterable[str]) -> ValueError:
    facts = {"cell": cell, "known": ", ".join(choices)}
    if not facts["known"]:
        return ValueError(_("the population's set-up has nothing that '%(cell)s' could be") % facts)
    if not cell:
        return ValueError(_("it is empty; use one of: %(known)s") % facts)
    return ValueError(error_cause(cell) or _("'%(cell)s' is not one of: %(known)s") % facts)
