"""Checking that a mapping says enough to read its file, and says nothing twice."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.monitoring import names
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.imports.layout import SheetLayout
from goosemgmt.monitoring.imports.mapping import SERIES_ROLES, ColumnMapping, Mapping, roles_of
from goosemgmt.monitoring.measures import PRECISION_ROLES, UNITS_BY_MEASURE
from goosemgmt.monitoring.tables import AGES, COUNTS, REGULATIONS, TABLES, DataTable

MappingError = tuple[str, str]
"""An error's message, and the key of the heading that it is about, if any."""


def columns_with_role(mapping: Mapping, *roles: str) -> dict[str, ColumnMapping]:
    return {key: column for key, column in mapping.columns.items() if column.role in roles}


def can_sum(table: DataTable) -> bool:
    """Whether the table holds numbers of birds, so that rows can be added."""
    return table.measure in ("birds", "whole")


def known_names(table: DataTable, role: str | None, catalogue: Catalogue) -> dict[str, str]:
    """Return the names, by slug, that cells in this role may hold. Empty if any text will do."""
    if role == "part" and table is COUNTS:
        return {region: region for s in catalogue.sources.values() for region in s.regions}
    if role == "value" and table is REGULATIONS:
        return catalogue.regulations
    if role == "age":
        return {age: str(AGES[age]) for age in table.ages}
    return catalogue.choices(table) if role == "source" else {}


def is_known_name(text: str, role: str | None, known: names.NameIndex) -> bool:
    """Whether a cell in this role is understood without an entry in the mapping's `names`."""
    if role == "age":
        return bool(names.find_by_spelling(text, names.AGE_WORDS))
    return fold_name(text) in names.TOTAL_WORDS or bool(known.find(text))


def precision_columns(mapping: Mapping, key: str) -> dict[str, ColumnMapping]:
    """Return the columns of precision (SE, CV, limits) that belong to the value column `key`."""
    precisions = columns_with_role(mapping, *PRECISION_ROLES)
    if len(columns_with_role(mapping, "value")) == 1:
        return precisions
    series = mapping.columns[key].series_labels
    return {k: column for k, column in precisions.items() if column.series_labels == series}


def mapping_errors(
    layout: SheetLayout, mapping: Mapping, catalogue: Catalogue
) -> list[MappingError]:
    """Return the reasons why the file cannot be read by this mapping."""
    if (table := TABLES.get(mapping.table or "")) is None:
        cause = _("it is not clear which table this is; choose one of: %(known)s")
        return [(cause % {"known": ", ".join(TABLES)}, "")]
    keys, roles = layout.keys, roles_of(table)
    absent = _("the file has no such column; it has: %(known)s") % {"known": ", ".join(keys)}
    errors = [(absent, key) for key in {**mapping.columns, **mapping.filters} if key not in keys]
    if mapping.sum and not can_sum(table):
        errors.append((_("only numbers of birds can be added, and these are not"), ""))
    for key, column in mapping.columns.items():
        units = ["percent", "fraction"] if column.role == "cv" else UNITS_BY_MEASURE[table.measure]
        units = [*units, "percent"] if column.role == "margin" else units
        if column.role not in roles and key in keys:
            errors.append((str(names.invalid_choice_error(column.role or "", roles)), key))
        elif (
            column.role in ("value", *PRECISION_ROLES) and column.unit and column.unit not in units
        ):
            errors.append((str(names.invalid_choice_error(column.unit, units)), key))
    return errors or [
        *_duplicate_roles(table, mapping),
        *_missing_roles(table, layout, mapping, catalogue),
    ]


def _duplicate_roles(table: DataTable, mapping: Mapping) -> Iterator[MappingError]:
    seen: dict[tuple[str | None, ...], str] = {}
    alone = len(columns_with_role(mapping, "value")) == 1
    for key, column in mapping.columns.items():
        own = column.role == "value" or (column.role in PRECISION_ROLES and not alone)
        first = seen.setdefault((column.role, *(column.series_labels if own else ())), key)
        if column.role != "ignore" and first != key:
            cause = _("“%(what)s” appears twice, here and in the column %(other)s; choose one")
            yield cause % {"what": roles_of(table)[column.role or ""], "other": first}, key


def _missing_roles(
    table: DataTable, layout: SheetLayout, mapping: Mapping, catalogue: Catalogue
) -> Iterator[MappingError]:
    values, roles = columns_with_role(mapping, "value"), roles_of(table)
    by_row = {column.role for column in mapping.columns.values()}
    not_found = _("no column was recognised as “%(what)s”; head it %(name)s, or say which it is")
    year_columns = [key for key in values if layout.keys[key][0].year]
    for role, name in table.required.items():
        if role not in (*by_row, *SERIES_ROLES) and not (
            role == "year" and values and len(year_columns) == len(values)
        ):
            yield not_found % {"what": roles[role], "name": name}, ""
    for key, column in values.items():
        for role in SERIES_ROLES:
            text = getattr(column, role)
            if text and role not in table.columns:
                yield _("this table has no place for “%(text)s”") % {"text": text}, key
            elif text and role in by_row:
                cause = _("it is said to be “%(text)s”, but another column gives each row's own")
                yield cause % {"text": text}, key
            elif not text and role in table.required and role not in by_row:
                choices = {"source": catalogue.choices(table), "age": table.ages}.get(role)
                cause = _("say which %(what)s it holds") % {"what": str(roles[role]).lower()}
                if choices is not None:
                    known = ", ".join(choices) or _("the set-up has none yet")
                    cause = _("%(kind)s: %(source)s") % {"kind": cause, "source": known}
                yield cause, key
        if key in year_columns and "year" in by_row:
            yield _("its heading is a year, and another column gives years too"), key
    attached = {key for value in values for key in precision_columns(mapping, value)}
    for key in columns_with_role(mapping, *PRECISION_ROLES).keys() - attached if values else ():
        cause = _("it is not clear which column of values it belongs to; say, or put it after that")
        yield cause, key
