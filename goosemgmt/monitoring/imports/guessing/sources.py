"""Guessing which survey, hunt or rate a column holds, when neither its heading nor its rows say."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import isclose

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.numbers import decimal_mark
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.imports.guessing.headings import possible_sources, source_in
from goosemgmt.monitoring.imports.mapping import UNDECIDED, ColumnMapping
from goosemgmt.monitoring.imports.vocabulary import CONCEPTS, TIMINGS, concepts_in, tokenize
from goosemgmt.monitoring.measures import NumberStyle, read_measure
from goosemgmt.monitoring.tables import COUNTS, RATES, DataTable
from goosemgmt.monitoring.values import Entry, Key, Series
from goosemgmt.populations.years import read_season

_MIN_MATCHES = 3
_ROUNDING = 0.002


@dataclass(frozen=True)
class SourceEvidence:
    concepts: set[str]
    """The concepts in the column's heading."""
    context: list[str]
    """The file's titles, of which the last is its name."""
    pairs: list[tuple[str, str]]
    """A sample of the column's cells, each as (year, value)."""
    column: ColumnMapping


def guess_source(
    table: DataTable,
    evidence: SourceEvidence,
    catalogue: Catalogue,
    stored: Callable[[DataTable], dict[Key, Entry]],
) -> str | None:
    """Set the column's source if just one fits, and return the reason, for the preview."""
    column = evidence.column
    slugs = possible_sources(evidence.concepts, table, catalogue)
    if table is COUNTS and column.part:
        slugs = [s for s in slugs if column.part in catalogue.sources[s].regions] or slugs
    if table is RATES:
        specific = evidence.concepts - {"estimate", "total", "%", "fraction", "rate"}
        slugs = [slug for slug in slugs if specific <= concepts_in(tokenize(slug))]
    series = _matching_series(table, evidence, catalogue, stored(table)) if len(slugs) > 1 else None
    if series and series.source in slugs:
        column.source = series.source
        column.part = series.part if column.part is None and table is RATES else column.part
        return _("its values match those stored")
    heading = {
        word
        for word, concept in CONCEPTS.items()
        if concept in evidence.concepts and word == concept
    }
    named = {}
    for text in evidence.context:
        if len(concepts_in(words := tokenize(text)) & TIMINGS) > 1 and concepts_in(words) & {
            "spring",
            "breeding",
        }:
            continue  # as in "autumn harvest, without the spring's"
        if slug := source_in(words | heading, table, catalogue):
            named[slug] = text
    if len(named) > 1:
        return None
    for slug in named.keys() & slugs:
        column.source = slug
        return _("“%(text)s” says so") % {"text": named[slug][:80]}
    allowed = possible_sources(concepts_in(tokenize(evidence.context[-1])), table, catalogue)
    if len(slugs) == 1 and slugs[0] in allowed:
        column.source = slugs[0]
        return _("it can be no other")
    return None


def _matching_series(
    table: DataTable, evidence: SourceEvidence, catalogue: Catalogue, stored: dict[Key, Entry]
) -> Series | None:
    """Return the one stored series whose values the column repeats in most shared years."""
    cells = [cell for _year, cell in evidence.pairs]
    decimal = decimal_mark(cells, large=table.measure == "birds", commas_group=True)
    style = NumberStyle(
        {"value": decimal}, {"value": (evidence.column.unit or "").strip(UNDECIDED)}, "ignore"
    )
    values = {}
    for year, cell in evidence.pairs:
        with suppress(ValueError):
            values[year] = read_measure(table, {"value": cell}, style)["value"]
    shared, equal = Counter[Series](), Counter[Series]()
    for series in {key.series for key in stored}:
        for year, value in values.items():
            with suppress(ValueError, KeyError):
                entry = stored[Key(series, read_season(year, catalogue.year(Key(series, 0))))]
                shared[series] += 1
                equal[series] += value != 0 and isclose(value, entry.value, rel_tol=_ROUNDING)
    found = [s for s, n in equal.items() if n >= _MIN_MATCHES and 2 * n > shared[s]]
    return found[0] if len(found) == 1 else None
