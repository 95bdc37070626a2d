"""Finding where a file could be read in two ways, so that the user is asked which is meant."""

import re
from collections.abc import Iterator

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.strings import fold_name, split_words
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.imports.guessing.context import FileContext, hints_at_scale, scale_in
from goosemgmt.monitoring.imports.guessing.headings import HeadingGuess, sources_named
from goosemgmt.monitoring.imports.mapping import UNDECIDED, ColumnMapping, Mapping
from goosemgmt.monitoring.imports.validation import MappingError, columns_with_role
from goosemgmt.monitoring.imports.vocabulary import concepts_in, tokenize
from goosemgmt.monitoring.names import distinctive_words
from goosemgmt.monitoring.tables import COUNTS, HARVEST, RATES, DataTable

_UNSUPPORTED_RATIO = re.compile(
    r"(?<![a-z])ad[a-z]*(?:_?[:/]_?|_(?:per|par|to)_|_(?=[a-z]+_ratio))(?:young|juv|imm|jeune)"
    r"|100_ad"
)


def find_ambiguities(
    table: DataTable,
    mapping: Mapping,
    guesses: dict[str, HeadingGuess],
    corrections: dict[str, ColumnMapping],
    context: FileContext,
    catalogue: Catalogue,
) -> Iterator[MappingError]:
    """Yield an error for each ambiguous unit or series, and mark it `UNDECIDED` in the mapping.

    `corrections` holds what the user has stated about each column, which is never questioned.
    """
    values, by_row = columns_with_role(mapping, "value"), {c.role for c in mapping.columns.values()}
    for key, column in values.items():
        guess = guesses.get(key, HeadingGuess(column))
        causes = {
            "unit": _unit_ambiguity(table, key, guess, context, catalogue, len(values) > 1),
            "source": _source_ambiguity(table, column, guess, context, catalogue),
            "part": table is COUNTS and _region_ambiguity(column, context, catalogue),
            "age": table is HARVEST and not column.age and _age_ambiguity(context),
        }
        if column.unit == UNDECIDED:
            yield _("its unit was corrected in a file with another title; say which it is in"), key
        for name, cause in causes.items():
            if cause and name not in by_row and getattr(corrections[key], name) is None:
                setattr(column, name, UNDECIDED)
                yield cause, key


def _unit_ambiguity(
    table: DataTable,
    key: str,
    guess: HeadingGuess,
    context: FileContext,
    catalogue: Catalogue,
    wide: bool,
) -> str | None:
    """Question a ratio that is not supported, or a multiplier that may not apply to this column."""
    if table.measure == "percent":
        for text in [key] if guess.specific else [key, *context.titles]:
            concepts = concepts_in(tokenize(text))
            spellings = fold_name(text), "_".join(split_words(text))  # R joins words with dots
            if (
                any(map(_UNSUPPORTED_RATIO.search, spellings))
                or {"young", "adult", "%"} <= concepts
            ):
                cause = _(
                    "“%(text)s” is not percent young, a fraction or young per adult; convert it"
                )
                return cause % {"text": text[:80]}
    if table.measure != "birds" or guess.unit:
        return None
    regions = [
        distinctive_words(r) for source in catalogue.sources.values() for r in source.regions
    ]

    def names_one_series(text: str) -> bool:
        tokens = tokenize(text)
        return bool(sources_named(tokens, table, catalogue)) or any(r <= tokens for r in regions)

    stated = [text for text in context.texts if scale_in(text)]
    vague = [text for text in (key, *context.other_sheets) if hints_at_scale(text)]
    vague += [text for text in context.texts if hints_at_scale(text) and not stated]
    vague += [
        text for text in stated if text not in context.titles and wide and names_one_series(text)
    ]
    vague += stated if len(set(map(scale_in, stated))) > 1 else []
    cause = _("the file says “%(text)s”; say which unit this column is in")
    return cause % {"text": vague[0][:80]} if vague else None


def _source_ambiguity(
    table: DataTable,
    column: ColumnMapping,
    guess: HeadingGuess,
    context: FileContext,
    catalogue: Catalogue,
) -> str | None:
    """Question a heading such as "Spring" if the title names another survey or hunt."""
    if table is RATES or not guess.by_timing:
        return None
    for text in context.titles:
        named = sources_named(tokenize(text), table, catalogue)
        if named and column.source not in named:
            cause = _("it looks like “%(name)s”, but the file says “%(text)s”; say which it holds")
            return cause % {
                "name": catalogue.choices(table)[column.source or ""],
                "text": text[:80],
            }
    return None


def _region_ambiguity(
    column: ColumnMapping, context: FileContext, catalogue: Catalogue
) -> str | None:
    """Question a count without a region if the title names only some of the regions."""
    if column.part:
        return None
    source = catalogue.sources.get(column.source or "")
    regions = (
        source.regions if source else [r for s in catalogue.sources.values() for r in s.regions]
    )
    for text in context.titles:
        named = [
            region
            for region in regions
            if frozenset() < distinctive_words(region) <= tokenize(text)
        ]
        if named and (len(named) < len(regions)):
            cause = _("the file says “%(text)s”; say whether this is one region, or the total")
            return cause % {"text": text[:80]}
    return None


def _age_ambiguity(context: FileContext) -> str | None:
    """Question a harvest without an age if the title names just one age."""
    for text in context.titles:
        if len(concepts_in(tokenize(text)) & {"adult", "young"}) == 1:
            cause = _("the file says “%(text)s”; say whether this is adults, young or all")
            return cause % {"text": text[:80]}
    return None
