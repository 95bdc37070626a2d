"""What one heading says its column is.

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

# By table: the sets of ideas that name its value, and those that may stand beside them.
_NAMED_BY = {
    "counts": [{"count"}],
    "harvest": [{"harvest"}],
    "age_ratios": [{"young", "%"}, {"young", "fraction"}, {"young", "adult"}, {"ratio"}],
    "rates": [{"survival"}, {"harvest", "rate"}, {"recovery", "rate"}, {"reporting"}],
    "bandings": [{"banded"}],
    "recoveries": [{"recovery"}],
    "covariates": [{"covariate"}],
    "regulations": [{"regulation"}],
}
_BESIDE = {
    "counts": {"survey", "region", "thousands", "millions", "n"},
    "harvest": {"hunt", "region", "thousands", "millions", "adult", "young", "age"},
    "age_ratios": {"survey", "hunt", "harvest", "region", "age"},
    "rates": {"adult", "young", "%", "fraction"},
    "bandings": {"adult", "young", "count", "n"},
    "recoveries": {"adult", "young", "count", "n"},
    "covariates": set(),
    "regulations": {"hunt"},
}
_KEYS = {
    "source": {"survey", "hunt", "source", "quantity", "covariate"},
    "part": {"region", "site"},
    "age": {"age"},
    "status": {"status"},
    "note": {"note"},
    "left_out": {"leftout"},
    "last_year": {"lastyear"},
    "banded_year": {"bandedyear"},
}
_OF_A_YEAR = {"year", "survey", "hunt", "harvest", "count", "recovery", *TIMINGS}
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
    column: ColumnMapping
    numeric: bool = False
    specific: bool = False
    """Whether it names the table's own value, as "harvest" does and "estimate" does not."""
    ideas: set[str] = field(default_factory=set)
    strange: set[str] = field(default_factory=set)
    """The words that were not understood. With any, the role is only a candidate."""
    beside: str = ""
    unit: str | None = None
    """The one that the heading itself states."""
    by_timing: bool = False
    """Whether only a time of year picked its survey or hunt."""


def heading_stem(key: str) -> frozenset[str]:
    """A heading's words, less those of precision: `total` for both `total` and `total.se`."""
    return frozenset(
        w for w in tokenize(key) if CONCEPTS.get(w) not in (*_PRECISIONS, "%") and w != "±"
    )


def names_table_value(table: DataTable, found: set[str]) -> bool:
    return any(wanted <= found for wanted in _NAMED_BY[table.name])


def interpret_heading(
    key: str, cells: list[str], table: DataTable, catalogue: Catalogue
) -> HeadingGuess:
    """`cells` are a sample of the column's."""
    known, roles = [cell for cell in cells if not is_unknown(cell)], roles_of(table)
    numeric = 2 * sum(is_number_cell(cell) or is_error(cell) for cell in known) >= len(known)
    label = re.sub(r" \(\d+\)$", "", key)
    words = tokenize(label.replace(ANY_YEAR, ""))
    found = concepts_in(words)
    for role, name in table.columns.items():
        if fold_name(label) == name and (role != "value" or name != "estimate"):
            if role == "value":
                break
            return HeadingGuess(
                ColumnMapping(role=role), numeric and role in ("se", "sample_size"), ideas=found
            )
    if table is COVARIATES and (slug := _covariate_named(words, catalogue)):
        return HeadingGuess(ColumnMapping(role="value", source=slug), numeric, specific=True)
    keyed = ANY_YEAR not in key and _key_role(words, known, numeric, table, catalogue)
    if keyed and keyed in roles:
        return HeadingGuess(ColumnMapping(role=keyed), ideas=found)
    column = ColumnMapping(role="ignore")
    words -= _claim_part(column, words, label, table, catalogue)
    found = concepts_in(words)
    by_timing = table is not COVARIATES and not sources_named(words, table, catalogue)
    if slug := source_in(words, table, catalogue):
        column.source = slug
        own = _source_words(slug, catalogue) if table is not RATES else set()
        words -= unknown_tokens(own) | (set() if "ci" in found else own & {"lower", "upper"})
        found = concepts_in(words)
    reading = HeadingGuess(
        column, numeric, names_table_value(table, found), found, unknown_tokens(words)
    )
    if not words & NOT_DATA:
        _measure(reading, label, known, table)
    reading.unit, reading.by_timing = column.unit, by_timing and bool(slug)
    return reading


def _covariate_named(words: set[str], catalogue: Catalogue) -> str | None:
    """The one whose name or slug these words are, with its own unit or with none."""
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
    found, understood = concepts_in(words), not unknown_tokens(words)
    dated = 2 * sum(is_year(split_number_cell(cell).main) for cell in cells) >= max(len(cells), 1)
    if (
        understood
        and found <= _OF_A_YEAR
        and ("year" in found or (found and found <= TIMINGS and dated))
    ):
        return "year" if dated or not cells or words <= {"year", "annee"} else None
    choices, distinct = (
        catalogue.choices(table),
        {c for c in cells if fold_name(c) not in names.TOTAL_WORDS},
    )
    if distinct and not numeric and all(map(names.NameIndex(choices).find, distinct)):
        return "source"
    for role, wanted in _KEYS.items():
        if understood and found and found <= wanted | (_KEYS["part"] if role == "part" else set()):
            if role == "source" and found == {"source"}:  # more often a citation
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
        (telling, part)
        for part in parts
        if (telling := names.distinctive_words(part)) and telling <= words
    ]
    if named:
        telling, column.part = max(named, key=lambda pair: len(pair[0]))
        return set(telling)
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
    """The surveys or hunts that have one of these words, beyond the usual ones, in their name."""
    slugs = [] if table is RATES else catalogue.choices(table)
    return [slug for slug in slugs if unknown_tokens(_source_words(slug, catalogue)) & words]


def source_in(words: set[str], table: DataTable, catalogue: Catalogue) -> str | None:
    """The one survey, hunt or kind of rate that these words single out."""
    found = concepts_in(words)
    if table is RATES:
        named = [
            q for q in QUANTITIES if {CONCEPTS[word] for word in q.split("_")} <= found | {"rate"}
        ]
        return named[0] if len(named) == 1 else None
    if table is COVARIATES:  # whose names are free text, so that no part of one is enough
        names = catalogue.choices(table).items()
        named = [s for s, name in names if any(set() < tokenize(t) <= words for t in (s, name))]
        return named[0] if len(named) == 1 else None
    slugs = possible_sources(found, table, catalogue)
    if named := [slug for slug in sources_named(words, table, catalogue) if slug in slugs]:
        whole = [slug for slug in named if tokenize(slug) <= words]
        slugs = named if len(named) == 1 else sorted(whole, key=lambda s: len(tokenize(s)))[-1:]
        if len({slug for slug in whole if not tokenize(slug) <= tokenize(slugs[0])}) > 0:
            return None
    elif not found & TIMINGS or sources_named(words, table, catalogue):
        return None
    return slugs[0] if len(slugs) == 1 else None


def possible_sources(found: set[str], table: DataTable, catalogue: Catalogue) -> list[str]:
    """Those that a time of year among the ideas, or the word "harvest", does not rule out."""
    slugs = list(catalogue.choices(table))
    if table in (RATES, COVARIATES):
        return slugs
    timings = found & TIMINGS
    return [
        slug
        for slug in slugs
        if (
            not timings
            or timings
            & {catalogue.sources[slug].timing, *concepts_in(_source_words(slug, catalogue))}
        )
        and (
            table.measure != "percent" or "harvest" not in found or catalogue.sources[slug].is_hunt
        )
    ]


def unit_in(found: set[str], table: DataTable) -> str | None:
    if table.measure == "percent" and not found & {"%", "fraction"}:
        if {"young", "total"} <= found and "adult" not in found:
            return "fraction"
        return "young_per_adult" if "ratio" in found or {"young", "adult"} <= found else None
    units = ("percent" if idea == "%" else idea for idea in sorted(found))
    return next((unit for unit in units if unit in UNITS_BY_MEASURE[table.measure]), None)


def _measure(reading: HeadingGuess, label: str, cells: list[str], table: DataTable) -> None:
    """Make it a column of values or of their precision, if its ideas allow."""
    column, found = reading.column, reading.ideas
    role = next((role for idea, role in _PRECISIONS.items() if idea in found), "")
    if table.precision == "sample_size" and "n" in found:
        if len(found & {"adult", "young"}) == 1 and not any(
            split_number_cell(c).beside for c in cells
        ):
            return  # the birds of one age are not the sample
        role, found = "sample_size", found - {"n"}
    if role and any(split_number_cell(cell).beside for cell in cells):  # as in "Count (SE)"
        reading.beside, role = role if role not in ("lower", "upper") else "", ""
        found = found - {"%"} if reading.beside == "cv" else found
    elif role == "se" and "%" in found and table.measure == "birds":
        role = "cv"
    relative = role == "cv" or (role == "margin" and table.measure == "birds")
    rest = found - _PRECISIONS.keys() - ({"%"} if relative else set())
    allowed = set().union(
        *_NAMED_BY[table.name], _BESIDE[table.name], TIMINGS, {"estimate", "total"}
    )
    ages = rest & {"adult", "young"}
    if not rest <= allowed or (
        table.measure == "percent" and ages == {"adult"} and "ratio" not in rest
    ):
        reading.specific = False
        return
    if table.ages and len(ages) == 1:
        column.age = ages.pop()
    column.unit = None if role == "cv" else unit_in(rest, table)
    if relative and "%" in found:
        column.unit = "percent"
    elif role and table.measure == "birds" and re.search(r"\((?:birds|oiseaux)\)", label.lower()):
        column.unit = "birds"
    if role:
        column.role = role if role in roles_of(table) else "ignore"
    elif table.measure == "regulation":
        column.role = "value" if reading.specific else "ignore"
    elif reading.numeric or (reading.specific and not reading.strange):
        telling = rest - TIMINGS - {"survey", "hunt", "region", "age", "harvest"}
        vague = table.measure == "percent" and "young" in rest and not column.unit
        if not vague and (reading.specific or telling or any(column.identity) or ANY_YEAR in label):
            column.role = "value"
