"""Guessing a column's role, unit and series from its heading.

A heading is trusted only when every word of it is understood. "Estimated number of hunters" has
"estimated" and "number", but must not be read as a harvest.
"""

import re
from dataclasses import dataclass, field

from goosemgmt.core.spreadsheets.numbers import is_number_cell, is_unknown, split_number_cell
from goosemgmt.core.spreadsheets.sheet import is_error
from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.monitoring import names
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.imports.layout import ANY_YEAR
from goosemgmt.monitoring.imports.mapping import ColumnMapping, roles_of
from goosemgmt.monitoring.imports.vocabulary import (
    CONCEPTS,
    NOT_DATA,
    TIMINGS,
    concepts_in,
    tokenize,
    unknown_tokens,
)
from goosemgmt.monitoring.measures import UNITS_BY_MEASURE
from goosemgmt.monitoring.tables import COUNTS, COVARIATES, QUANTITIES, RATES, DataTable
from goosemgmt.populations.years import is_year

# By table: the sets of concepts that name its value, and the others that such a heading may have.
_VALUE_CONCEPTS = {
    "counts": [{"count"}],
    "harvest": [{"harvest"}],
    "age_ratios": [{"young", "%"}, {"young", "fraction"}, {"young", "adult"}, {"ratio"}],
    "rates": [{"survival"}, {"harvest", "rate"}, {"recovery", "rate"}, {"reporting"}],
    "bandings": [{"banded"}],
    "recoveries": [{"recovery"}],
    "covariates": [{"covariate"}],
    "regulations": [{"regulation"}],
}
_QUALIFYING_CONCEPTS = {
    "counts": {"survey", "region", "thousands", "millions", "n"},
    "harvest": {"hunt", "region", "thousands", "millions", "adult", "young", "age"},
    "age_ratios": {"survey", "hunt", "harvest", "region", "age"},
    "rates": {"adult", "young", "%", "fraction"},
    "bandings": {"adult", "young", "count", "n"},
    "recoveries": {"adult", "young", "count", "n"},
    "covariates": set(),
    "regulations": {"hunt"},
}
_KEY_CONCEPTS = {
    "source": {"survey", "hunt", "source", "quantity", "covariate"},
    "part": {"region", "site"},
    "age": {"age"},
    "status": {"status"},
    "note": {"note"},
    "left_out": {"leftout"},
    "last_year": {"lastyear"},
    "banded_year": {"bandedyear"},
}
_YEAR_CONCEPTS = {"year", "survey", "hunt", "harvest", "count", "recovery", *TIMINGS}
_PRECISIONS = {
    "lower": "lower",
    "upper": "upper",
    "cv": "cv",
    "se": "se",
    "sd": "se",
    "ci": "margin",
}


@dataclass
class HeadingGuess:
    """What one heading suggests about its column, if the file holds a given table."""

    column: ColumnMapping
    numeric: bool = False
    """Whether at least half of the column's known cells are numbers."""
    specific: bool = False
    """Whether it names the table's own value, as "harvest" does and "estimate" does not."""
    concepts: set[str] = field(default_factory=set)
    unknown_words: set[str] = field(default_factory=set)
    """The words that were not understood. With any, the role is only a candidate."""
    beside: str = ""
    """The role of a second number in each cell, such as "se" under "Count (SE)"."""
    unit: str | None = None
    """The unit that the heading itself states."""
    by_timing: bool = False
    """Whether its survey or hunt was inferred only from a time of year."""


def heading_stem(key: str) -> frozenset[str]:
    """Return a heading's words without those of precision: `total` for `total` and `total.se`."""
    return frozenset(
        w for w in tokenize(key) if CONCEPTS.get(w) not in (*_PRECISIONS, "%") and w != "±"
    )


def names_table_value(table: DataTable, concepts: set[str]) -> bool:
    """Whether these concepts name what the table measures, as "young" and "%" name an age ratio."""
    return any(wanted <= concepts for wanted in _VALUE_CONCEPTS[table.name])


def interpret_heading(
    key: str, cells: list[str], table: DataTable, catalogue: Catalogue
) -> HeadingGuess:
    """Guess what a column is from its heading's key and a sample of its cells."""
    known, roles = [cell for cell in cells if not is_unknown(cell)], roles_of(table)
    numeric = 2 * sum(is_number_cell(cell) or is_error(cell) for cell in known) >= len(known)
    label = re.sub(r" \(\d+\)$", "", key)
    words = tokenize(label.replace(ANY_YEAR, ""))
    concepts = concepts_in(words)
    for role, name in table.columns.items():
        if fold_name(label) == name and (role != "value" or name != "estimate"):
            if role == "value":
                break
            return HeadingGuess(
                ColumnMapping(role=role),
                numeric and role in ("se", "sample_size"),
                concepts=concepts,
            )
    if table is COVARIATES and (slug := _covariate_named(words, catalogue)):
        return HeadingGuess(ColumnMapping(role="value", source=slug), numeric, specific=True)
    keyed = ANY_YEAR not in key and _key_role(words, known, numeric, table, catalogue)
    if keyed and keyed in roles:
        return HeadingGuess(ColumnMapping(role=keyed), concepts=concepts)
    column = ColumnMapping(role="ignore")
    words -= _claim_part(column, words, label, table, catalogue)
    concepts = concepts_in(words)
    by_timing = table is not COVARIATES and not sources_named(words, table, catalogue)
    if slug := source_in(words, table, catalogue):
        column.source = slug
        own = _source_words(slug, catalogue) if table is not RATES else set()
        words -= unknown_tokens(own) | (set() if "ci" in concepts else own & {"lower", "upper"})
        concepts = concepts_in(words)
    guess = HeadingGuess(
        column, numeric, names_table_value(table, concepts), concepts, unknown_tokens(words)
    )
    if not words & NOT_DATA:
        _assign_measure_role(guess, label, known, table)
    guess.unit, guess.by_timing = column.unit, by_timing and bool(slug)
    return guess


def _covariate_named(words: set[str], catalogue: Catalogue) -> str | None:
    """Return the covariate whose name or slug these words are, with or without its unit."""
    named = [
        slug
        for slug, name in catalogue.choices(COVARIATES).items()
        for own in (tokenize(slug), tokenize(name))
        if own and own <= words <= own | tokenize(catalogue.sources[slug].unit)
    ]
    return named[0] if len(set(named)) == 1 else None


def _key_role(
    words: set[str], cells: list[str], numeric: bool, table: DataTable, catalogue: Catalogue
) -> str | None:
    """Return the role of a column that labels its rows, such as "year" or "age", if it is one."""
    concepts, understood = concepts_in(words), not unknown_tokens(words)
    dated = 2 * sum(is_year(split_number_cell(cell).main) for cell in cells) >= max(len(cells), 1)
    if (
        understood
        and concepts <= _YEAR_CONCEPTS
        and ("year" in concepts or (concepts and concepts <= TIMINGS and dated))
    ):
        return "year" if dated or not cells or words <= {"year", "annee"} else None
    choices = catalogue.choices(table)
    distinct = {c for c in cells if fold_name(c) not in names.TOTAL_WORDS}
    if distinct and not numeric and all(map(names.NameIndex(choices).find, distinct)):
        return "source"
    for role, wanted in _KEY_CONCEPTS.items():
        if (
            understood
            and concepts
            and concepts <= wanted | (_KEY_CONCEPTS["part"] if role == "part" else set())
        ):
            if role == "source" and concepts == {"source"}:  # more often a citation
                return None
            statuses = names.status_words(table)
            if role == "status" and not any(names.find_by_spelling(c, statuses) for c in cells):
                return None
            return None if role in ("source", "age") and cells and numeric else role
    regions = {r: r for source in catalogue.sources.values() for r in source.regions}
    if table is COUNTS and distinct and all(map(names.NameIndex(regions).find, distinct)):
        return "part"
    if (
        distinct
        and not numeric
        and all(names.find_by_spelling(c, names.AGE_WORDS) for c in distinct)
    ):
        return "age"
    return None


def _claim_part(
    column: ColumnMapping, words: set[str], label: str, table: DataTable, catalogue: Catalogue
) -> set[str]:
    """Give the column the region or site that it names, and return the words that do so."""
    regions = [region for source in catalogue.sources.values() for region in source.regions]
    parts = regions if table is COUNTS else catalogue.sites if "part" in table.columns else []
    named = [
        (distinctive, part)
        for part in parts
        if (distinctive := names.distinctive_words(part)) and distinctive <= words
    ]
    if named:
        distinctive, column.part = max(named, key=lambda pair: len(pair[0]))
        return set(distinctive)
    place = re.match(r"[^\W\d][\w .'’-]*? (?:flyway|region)\b", label, re.IGNORECASE)
    if (
        table is COUNTS
        and place
        and unknown_tokens(own := tokenize(place[0])) == unknown_tokens(words) != set()
    ):
        column.part = place[0]
        return own
    return set()


def _source_words(slug: str, catalogue: Catalogue) -> set[str]:
    return tokenize(slug) | tokenize(catalogue.sources[slug].name)


def sources_named(words: set[str], table: DataTable, catalogue: Catalogue) -> list[str]:
    """Return the surveys or hunts whose name has one of these words, other than the common ones."""
    slugs = [] if table is RATES else catalogue.choices(table)
    return [slug for slug in slugs if unknown_tokens(_source_words(slug, catalogue)) & words]


def source_in(words: set[str], table: DataTable, catalogue: Catalogue) -> str | None:
    """Return the slug of the survey, hunt, covariate or kind of rate that the words single out."""
    concepts = concepts_in(words)
    if table is RATES:
        named = [
            q
            for q in QUANTITIES
            if {CONCEPTS[word] for word in q.split("_")} <= concepts | {"rate"}
        ]
        return named[0] if len(named) == 1 else None
    if table is COVARIATES:  # their names are free text, so a part of one is not enough
        names = catalogue.choices(table).items()
        named = [s for s, name in names if any(set() < tokenize(t) <= words for t in (s, name))]
        return named[0] if len(named) == 1 else None
    slugs = possible_sources(concepts, table, catalogue)
    if named := [slug for slug in sources_named(words, table, catalogue) if slug in slugs]:
        whole = [slug for slug in named if tokenize(slug) <= words]
        slugs = named if len(named) == 1 else sorted(whole, key=lambda s: len(tokenize(s)))[-1:]
        if len({slug for slug in whole if not tokenize(slug) <= tokenize(slugs[0])}) > 0:
            return None
    elif not concepts & TIMINGS or sources_named(words, table, catalogue):
        return None
    return slugs[0] if len(slugs) == 1 else None


def possible_sources(concepts: set[str], table: DataTable, catalogue: Catalogue) -> list[str]:
    """Return the sources that are not ruled out by a time of year or by the concept "harvest"."""
    slugs = list(catalogue.choices(table))
    if table in (RATES, COVARIATES):
        return slugs
    timings = concepts & TIMINGS
    return [
        slug
        for slug in slugs
        if (
            not timings
            or timings
            & {catalogue.sources[slug].timing, *concepts_in(_source_words(slug, catalogue))}
        )
        and (
            table.measure != "percent"
            or "harvest" not in concepts
            or catalogue.sources[slug].is_hunt
        )
    ]


def unit_in(concepts: set[str], table: DataTable) -> str | None:
    """Return the unit of this table that the concepts name, if any."""
    if table.measure == "percent" and not concepts & {"%", "fraction"}:
        if {"young", "total"} <= concepts and "adult" not in concepts:
            return "fraction"
        return "young_per_adult" if "ratio" in concepts or {"young", "adult"} <= concepts else None
    units = ("percent" if concept == "%" else concept for concept in sorted(concepts))
    return next((unit for unit in units if unit in UNITS_BY_MEASURE[table.measure]), None)


def _assign_measure_role(
    guess: HeadingGuess, label: str, cells: list[str], table: DataTable
) -> None:
    """Give the column the role of a value or of a precision, if its concepts allow that."""
    column, concepts = guess.column, guess.concepts
    role = next((role for concept, role in _PRECISIONS.items() if concept in concepts), "")
    if table.precision == "sample_size" and "n" in concepts:
        if len(concepts & {"adult", "young"}) == 1 and not any(
            split_number_cell(c).beside for c in cells
        ):
            return  # the birds of one age are not the sample
        role, concepts = "sample_size", concepts - {"n"}
    if role and any(split_number_cell(cell).beside for cell in cells):  # as in "Count (SE)"
        guess.beside, role = role if role not in ("lower", "upper") else "", ""
        concepts = concepts - {"%"} if guess.beside == "cv" else concepts
    elif role == "se" and "%" in concepts and table.measure == "birds":
        role = "cv"
    relative = role == "cv" or (role == "margin" and table.measure == "birds")
    rest = concepts - _PRECISIONS.keys() - ({"%"} if relative else set())
    allowed = set().union(
        *_VALUE_CONCEPTS[table.name],
        _QUALIFYING_CONCEPTS[table.name],
        TIMINGS,
        {"estimate", "total"},
    )
    ages = rest & {"adult", "young"}
    if not rest <= allowed or (
        table.measure == "percent" and ages == {"adult"} and "ratio" not in rest
    ):
        guess.specific = False
        return
    if table.ages and len(ages) == 1:
        column.age = ages.pop()
    column.unit = None if role == "cv" else unit_in(rest, table)
    if relative and "%" in concepts:
        column.unit = "percent"
    elif role and table.measure == "birds" and re.search(r"\((?:birds|oiseaux)\)", label.lower()):
        column.unit = "birds"
    if role:
        column.role = role if role in roles_of(table) else "ignore"
    elif table.measure == "regulation":
        column.role = "value" if guess.specific else "ignore"
    elif guess.numeric or (guess.specific and not guess.unknown_words):
        distinctive = rest - TIMINGS - {"survey", "hunt", "region", "age", "harvest"}
        vague = table.measure == "percent" and "young" in rest and not column.unit
        if not vague and (
            guess.specific or distinctive or any(column.series_labels) or ANY_YEAR in label
        ):
            column.role = "value"
