"""The inputs on the preview page with which a user corrects the mapping.

Only what the user changes is stored as a correction. The rest is guessed again around it.
"""

import json
from collections.abc import Iterator
from collections.abc import Mapping as Choices
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext as _
from pydantic import TypeAdapter, ValidationError

from goosemgmt.core.spreadsheets.numbers import is_number_cell
from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.monitoring.errors import InputError, InputMessage
from goosemgmt.monitoring.imports.layout import SheetLayout
from goosemgmt.monitoring.imports.mapping import (
    UNDECIDED,
    Mapping,
    as_filter,
    parse_mapping,
    roles_of,
)
from goosemgmt.monitoring.imports.services import ImportPreview
from goosemgmt.monitoring.imports.validation import (
    can_sum,
    columns_with_role,
    is_known_name,
    known_names,
)
from goosemgmt.monitoring.measures import PRECISION_ROLES, UNITS, UNITS_BY_MEASURE
from goosemgmt.monitoring.names import NameIndex
from goosemgmt.monitoring.tables import AGES, TABLES, DataTable

_MAX_OPTIONS = 500
_MAX_UNKNOWN_NAMES = 12
_EXAMPLES = 3
_INITIAL_VALUES = TypeAdapter(dict[str, str | list[str]])
_LAYOUT_FIELDS = {"table", "sheet", "header_row", "header_rows"}


@dataclass(frozen=True)
class Control:
    """One input: a text box, or a choice among `options`. It is stored as part of a preview."""

    name: str
    label: str
    value: str | list[str]
    """A list if several options can be ticked."""
    options: list[tuple[str, str]] | None = None

    @property
    def is_multiple(self) -> bool:
        return isinstance(self.value, list)


def _control(
    name: str, label: Any, value: str, choices: Choices[str, Any] | None = None
) -> Control:
    """Build a control whose options include its value, so that showing it cannot change it."""
    if choices is None:
        return Control(name, str(label), value)
    current = {} if value in choices else {value: value.strip(UNDECIDED) or _("Choose…")}
    return Control(
        name, str(label), value, [(k, str(text)) for k, text in {**current, **choices}.items()]
    )


@dataclass(frozen=True)
class ColumnControls:
    """The controls of one column of the file, with its first few distinct cells as examples."""

    heading: str
    examples: list[str]
    role: Control | None
    details: list[Control]


@dataclass(frozen=True)
class Controls:
    """All the controls of a preview. Those in `more` are folded away at first."""

    main: list[Control]
    more: list[Control]
    columns: list[ColumnControls]

    @property
    def initial_json(self) -> str:
        """The initial values as JSON. The form posts it back, so that changes can be detected."""
        columns = (c for column in self.columns for c in (column.role, *column.details) if c)
        return json.dumps({c.name: c.value for c in (*self.main, *self.more, *columns)})


def build_controls(preview: ImportPreview) -> Controls:
    builder, layout = _ControlBuilder(preview), preview.layout
    columns = [builder.column(layout, key) for key in layout.keys] if layout else []
    return Controls(list(builder.main()), list(builder.more()), columns)


class _ControlBuilder:
    def __init__(self, preview: ImportPreview) -> None:
        self.preview = preview
        self.mapping = preview.mapping if preview.layout else preview.corrections
        self.table = TABLES.get(self.mapping.table or "")

    def _control(self, name: str, label: Any, choices: Choices[str, Any] | None = None) -> Control:
        return _control(name, label, str(getattr(self.mapping, name) or ""), choices)

    def main(self) -> Iterator[Control]:
        if len(sheets := self.preview.sheets) > 1:
            names = {sheet.name: sheet.name for sheet in sheets}
            chosen = self.mapping.sheet if self.preview.sheet_is_settled else ""
            yield _control("sheet", _("Sheet"), chosen or "", names)
        yield self._control("table", _("It holds"), {n: t.title for n, t in TABLES.items()})
        statuses = {
            "": _("New and revised ones are final"),
            "provisional": _("New and revised ones are provisional"),
            "final": _("All in the file are now final"),
        }
        yield self._control("status", _("Its values"), statuses)
        if self.table and can_sum(self.table):
            choices = {"": _("Each is a value of its own"), "true": _("Add them together")}
            yield _control(
                "sum", _("Rows of the same year"), "true" if self.mapping.sum else "", choices
            )
        if any(sheet.hidden or sheet.hidden_rows or sheet.hidden_columns for sheet in sheets):
            choices = {"skip": _("Skip what is hidden"), "read": _("Read it too")}
            yield self._control("hidden", _("Hidden rows and columns"), choices)

    def more(self) -> Iterator[Control]:
        yield self._control("header_row", _("Row at which the headings start"))
        yield self._control("header_rows", _("Rows of headings"), {n: n for n in "123"})
        marks = {"": _("As the column shows"), ".": _("Point: 12.5"), ",": _("Comma: 12,5")}
        yield self._control("decimal", _("Decimal mark"), marks)
        if self.table and self.table.precision:
            roles = roles_of(self.table)
            meanings = {
                r: roles[r] for r in ("se", "cv", "margin", "sample_size", "ignore") if r in roles
            }
            label = _("A number after ± or in brackets")
            yield self._control("beside", label, {"": _("As is usual")} | meanings)
            yield self._control("confidence", _("Confidence of limits, in percent"))

    def column(self, layout: SheetLayout, key: str) -> ColumnControls:
        index, column = layout.index_of(key), self.mapping.columns.get(key)
        texts = [text for text in dict.fromkeys(line.cell(index) for line in layout.lines) if text]
        role, details = None, []
        if self.table and column:
            label = _("What “%(column)s” is") % {"column": key}
            role = _control(f"role:{key}", label, column.role or "", roles_of(self.table))
            details = [
                _control(f"{name}:{key}", label, getattr(column, name) or "", choices)
                for name, label, choices in self._details(self.table, column.role or "")
            ]
            if known := known_names(self.table, column.role, self.preview.catalogue):
                spellings = NameIndex(known)
                unknown = (
                    t for t in texts[:_MAX_OPTIONS] if not is_known_name(t, column.role, spellings)
                )
                details += [
                    _control(
                        f"name:{text}",
                        _("“%(text)s” means") % {"text": text[:40]},
                        self.mapping.names.get(text, ""),
                        known,
                    )
                    for text in islice(unknown, _MAX_UNKNOWN_NAMES)
                ]
        wanted = self.mapping.active_filters.get(key, [])
        can_filter = 1 < len(texts) <= _MAX_OPTIONS and (
            2 * len(texts) <= len(layout.lines) or not all(map(is_number_cell, texts))
        )
        if wanted or (
            can_filter and (not column or column.role in ("ignore", "source", "part", "age"))
        ):
            ticked = set(map(fold_name, wanted))
            others = sorted(
                (t for t in texts[:_MAX_OPTIONS] if fold_name(t) not in ticked), key=fold_name
            )
            options = [(text, text[:80]) for text in (*wanted, *others)]
            details.append(Control(f"filter:{key}", _("Rows to read"), wanted, options))
        return ColumnControls(key, texts[:_EXAMPLES], role, details)

    def _details(
        self, table: DataTable, role: str
    ) -> Iterator[tuple[str, Any, Choices[str, Any] | None]]:
        units = ["percent", "fraction"] if role == "cv" else UNITS_BY_MEASURE[table.measure]
        if role in ("value", "cv") and len(units) > 1:
            yield "unit", _("Unit"), {unit: UNITS[unit] for unit in units}
        if role != "value" and not (
            role in PRECISION_ROLES and len(columns_with_role(self.mapping, "value")) > 1
        ):
            return
        catalogue, roles = self.preview.catalogue, roles_of(table)
        regions = known_names(table, "part", catalogue)
        ages = {"": AGES["all"]} if "age" in table.optional else {}
        choices: dict[str, Choices[str, Any] | None] = {
            "source": catalogue.choices(table),
            "part": {"": _("The whole")} | regions if regions else None,
            "age": ages | {age: AGES[age] for age in ("adult", "young")},
        }
        for name, offered in choices.items():
            if name in roles and not columns_with_role(self.mapping, name):
                yield name, roles[name], offered


def apply_corrections(corrections: dict[str, Any], post: QueryDict) -> dict[str, Any] | None:
    """Return the stored corrections with the user's changes on the page, or None if there are none.

    Raises `InputError` if the form is incomplete or the result is not a valid mapping.
    """
    try:
        initial = _INITIAL_VALUES.validate_json(post.get("shown", "{}"))
    except ValidationError as error:
        raise InputError(InputMessage(_("the page was not sent whole; try again"))) from error
    posted = {
        name: post.getlist(name) if isinstance(value, list) else str(post.get(name, value)).strip()
        for name, value in initial.items()
    }
    if not (changed := {name for name in initial if posted[name] != initial[name]}):
        return None
    corrections = Mapping.model_validate(corrections).as_dict()
    if changed & _LAYOUT_FIELDS:  # the columns, or their meanings, may differ
        corrections["columns"], corrections["filters"] = {}, {}
        for name in ("table", "header_row", "header_rows") if "sheet" in changed else ():
            corrections.pop(name, None)
    for name, text in posted.items():
        setting, _colon, key = name.partition(":")
        if not key:
            if name == "sum" and name in changed:
                corrections[name] = bool(text)
            elif name in changed:
                corrections[name] = (
                    text if text or name in ("decimal", "beside", "status") else None
                )
        elif changed & (_LAYOUT_FIELDS - {"table"}):
            continue
        elif setting == "name":
            if name in changed:
                corrections["names"][key] = text
        elif setting == "filter":
            if name in changed or (text and "table" in changed):
                corrections["filters"][key] = as_filter(text)
        elif name in changed and "table" not in changed:
            if setting == "role":
                corrections["columns"][key] = {setting: text}
            elif f"role:{key}" not in changed or posted[f"role:{key}"] == "value":
                corrections["columns"].setdefault(key, {})[setting] = text
    return parse_mapping(corrections).as_dict()
