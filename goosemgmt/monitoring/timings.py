"""Past timings. A source's timing says which season each of its years means, and can change."""

from collections.abc import Iterable
from dataclasses import replace

from django.utils.translation import gettext as _

from goosemgmt.monitoring.catalogue import Catalogue, catalogue_of, covariate_source
from goosemgmt.monitoring.errors import InputError, InputMessage
from goosemgmt.monitoring.values import Key
from goosemgmt.populations.models import Population
from goosemgmt.populations.years import year_offset


def catalogue_before(population: Population, change: int) -> Catalogue:
    """Return today's catalogue, with the timings as they were just before the edit of this id."""
    catalogue = catalogue_of(population)
    sources = dict(catalogue.sources)
    later = population.edits.filter(pk__gte=change).order_by("-pk")
    for changes in later.values_list("setup_changes", flat=True):
        for piece in changes:
            was, slug = piece["before"], piece["key"]
            if was and "timing" in was and slug in sources:
                closing = was.get("closing_year", False)
                offset = year_offset(
                    was["timing"], is_hunt=piece["section"] == "hunts", closing_year=closing
                )
                sources[slug] = replace(sources[slug], timing=was["timing"], year_offset=offset)
            elif was and "drives" in was and slug in sources:
                sources[slug] = replace(sources[slug], hunt=was["hunt"])
    for slug, source in sources.items():
        if source.drives:
            sources[slug] = covariate_source(source, source.agency, sources.values())
    return replace(catalogue, sources=sources)


def require_same_years(population: Population, change: int, keys: Iterable[Key]) -> None:
    """Raise `InputError` if a datum from before this edit would come back under another year."""
    then, now = catalogue_before(population, change), catalogue_of(population)
    if key := next((key for key in keys if then.year(key) != now.year(key)), None):
        cause = _(
            "the timing of “%(name)s” has changed since, so its value for %(then)s would come back"
            " as %(now)s; enter or import it again"
        )
        params = {"name": now.title(key.series), "then": then.year(key), "now": now.year(key)}
        raise InputError(InputMessage(cause % params))
