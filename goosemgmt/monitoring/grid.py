"""The grid in which values are entered in place: its rows, and saving those that were edited."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.http import QueryDict
from django.utils.translation import gettext as _

from goosemgmt.core.figures import exact
from goosemgmt.core.spreadsheets.form_numbers import localize_number
from goosemgmt.core.spreadsheets.numbers import is_unknown, number_text, round_for_storage
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring import links, services
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import InputError, InputMessage, InputReport
from goosemgmt.monitoring.expected import entry_state
from goosemgmt.monitoring.models import Datum, Edit
from goosemgmt.monitoring.planning import EditPlan, PlanStep
from goosemgmt.monitoring.rows import RowReader, cells_as_text, cells_of, typed_number_style
from goosemgmt.monitoring.tables import AGE_RATIOS, TABLES, DataTable, Text
from goosemgmt.monitoring.text import entry_context
from goosemgmt.monitoring.values import (
    FINAL,
    NO_VERSION,
    PROVISIONAL,
    Entry,
    Key,
    Proposal,
    RowOrigin,
    StoredVersions,
    UnitAlternative,
    Version,
)
from goosemgmt.populations.access import Access

MAX_ROWS = 1000
"""Rows on one page. Each sends up to eight of Django's `DATA_UPLOAD_MAX_NUMBER_FIELDS`."""

_INPUT_ROLES = ("value", "se", "sample_size", "last_year", "note")
_UNANSWERED = "unanswered"
"""The column of the error that stops a save until a warning is answered. It is not shown."""


def _input_prefix(query: str) -> str:
    return "r" + hashlib.sha256(query.encode()).hexdigest()[:12]


@dataclass
class UnitOffer:
    """A button that saves the grid with improbable values read in another unit."""

    label: str
    inputs: dict[str, str]
    """The texts that it puts in place, by the name of their input."""

    @property
    def value(self) -> str:
        return urlencode(self.inputs)


@dataclass
class GridRow:
    """One datum's row: what is stored, what was typed, and what is wrong with that."""

    key: Key
    query: str
    """The key as a query string, by which the form names the row."""
    stored: Version
    stored_display: dict[str, Any]
    unit: Text
    editable: bool
    typed: dict[str, str]
    """The text of each input, by role."""
    seen: int
    """The id of the version that the user's typing started from."""
    warned_value: str = ""
    """The typed value about which a warning has been shown."""
    errors: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    offers: dict[str, UnitOffer] = field(default_factory=dict)
    """The other ways to read the value, by unit."""
    conflict: Edit | None = None
    """Someone else's change, made after the user's page was shown."""
    edited: bool = False
    display: dict[str, Any] = field(default_factory=dict)
    """What the page adds for its template: a label, a link, the recent values."""

    @property
    def name(self) -> str:
        return _input_prefix(self.query)

    @property
    def table(self) -> DataTable:
        return TABLES[self.key.series.table]

    @property
    def state(self) -> str:
        return entry_state(self.stored.entry)


class Grid:
    """The form of a season's page or a series' page, with a row for each datum."""

    max_rows = MAX_ROWS
    max_bytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE

    def __init__(self, access: Access, catalogue: Catalogue, stored: StoredVersions) -> None:
        self.access, self.catalogue, self.stored = access, catalogue, stored
        self.rows: dict[Key, GridRow] = {}
        self.reason, self.reason_error = "", ""
        self.errors: list[str] = []
        self.refused = False

    def row(self, key: Key) -> GridRow:
        """Return a datum's row, adding it to the grid if it is not there."""
        if key not in self.rows:
            version = self.stored.get(key, NO_VERSION)
            self.rows[key] = GridRow(
                key,
                links.key_query(key, self.catalogue),
                version,
                entry_context(key, version.entry, self.catalogue),
                self.catalogue.unit(key.series),
                self.access.may_change_data_of(self.catalogue.agency(key.series)),
                self._inputs(key, version.entry),
                version.id,
            )
        return self.rows[key]

    @property
    def editable(self) -> bool:
        return any(row.editable for row in self.rows.values())

    @property
    def offers_for_all(self) -> list[UnitOffer]:
        """A button for each unit in which several age ratios could be read, as after a paste."""
        labels = {
            "young_per_adult": _("Save all %(number)s as young per adult"),
            "fraction": _("Save all %(number)s as fractions"),
        }
        rows = [row for row in self.rows.values() if row.table is AGE_RATIOS]
        combined = []
        for unit, label in labels.items():
            if len(offers := [row.offers[unit] for row in rows if unit in row.offers]) > 1:
                inputs = {name: text for offer in offers for name, text in offer.inputs.items()}
                combined.append(UnitOffer(label % {"number": len(offers)}, inputs))
        return combined

    def _inputs(self, key: Key, entry: Entry | None) -> dict[str, str]:
        def text(role: str, cell: Any) -> str:
            if isinstance(cell, str) or cell is None:
                return cell or ""
            if cell >= 1000 and role != "last_year":
                return tidy(exact(round(cell, 2)))  # as it will come back, with plain spaces
            return localize_number(number_text(cell))

        cells = cells_of(key, entry, self.catalogue)
        inputs = {role: text(role, cells[role]) for role in _INPUT_ROLES if role in cells}
        return inputs | {"status": entry_state(entry) if entry else PROVISIONAL}

    def save(self, post: QueryDict) -> EditPlan | None:
        """Save all the edited rows and return the plan; or save none and return None.

        After None, the rows hold what was typed, with its errors and warnings.
        """
        self.reason = post.get("reason", "")
        edits = self._edited_rows(post)
        rows, report = [row for row, _cells in edits], InputReport()
        if not self.errors:
            try:
                with services.editing(self.access, Edit.Via.PAGE, self.reason) as edit:
                    readers = {
                        table: RowReader(table, self.catalogue, report, erases=True)
                        for table in {row.table for row in rows}
                    }
                    proposals = (
                        self._proposal(number, row, cells, readers[row.table])
                        for number, (row, cells) in enumerate(edits, 1)
                    )
                    plan = services.plan_edit(
                        self.access, list(filter(None, proposals)), self.catalogue, report
                    )
                    self._require_notes(plan, rows)
                    services.write_plan(edit, plan)
                return plan
            except InputError as rejection:
                self._attach_errors(rejection.errors, rows)
        self.refused = True
        return None

    def _edited_rows(self, post: QueryDict) -> list[tuple[GridRow, dict[str, str]]]:
        """Return each row whose inputs differ from the version shown, with its cells by role."""
        edits, offered = [], QueryDict(post.get("reading", ""))
        keys = links.KeyReader(self.catalogue)
        for query in dict.fromkeys(post.getlist("row")):
            try:
                row = self.row(keys.read(QueryDict(query)))
            except InputError:
                self._report_lost_row(query, post)
                continue
            seen, entry = self._version_seen(row, post.get(f"{row.name}-seen", ""))
            before = self._inputs(row.key, entry)
            typed = {
                role: tidy(post.get(f"{row.name}-{role}", was)) for role, was in before.items()
            }
            if typed["value"] == post.get(f"{row.name}-asked"):  # not retyped since the offer
                typed = {r: tidy(offered.get(f"{row.name}-{r}", text)) for r, text in typed.items()}
            typed["status"] = FINAL if f"{row.name}-final" in post else PROVISIONAL
            changed = {role: text for role, text in typed.items() if text != before[role]}
            if changed and (entry or changed.keys() != {"status"}):
                row.typed, row.seen, row.edited = typed, seen, True
                row.warned_value = post.get(f"{row.name}-asked", "")
                cells = cells_as_text(cells_of(row.key, entry, self.catalogue))
                del cells["left_out"]
                edits.append((row, cells | changed | {"status": typed["status"]}))
        return edits

    def _report_lost_row(self, query: str, post: QueryDict) -> None:
        """Add an error that repeats what was typed in a row that has left the set-up."""
        if text := "; ".join(
            filter(None, (post.get(f"{_input_prefix(query)}-{role}") for role in _INPUT_ROLES))
        ):
            cause = _("The set-up has changed, and no longer has this row: %(row)s, with %(text)s.")
            row = QueryDict(query)
            where = ", ".join(filter(None, (row.get(n) for n in ("source", "part", "age", "year"))))
            self.errors.append(cause % {"row": where, "text": text})

    def _version_seen(self, row: GridRow, posted: str) -> Version:
        if posted == str(row.stored.id):
            return row.stored
        with suppress(ValueError, Datum.DoesNotExist):
            data = self.access.population.data.of(row.key.series)
            datum = data.get(season=row.key.season, pk=int(posted))
            return Version(datum.pk, datum.entry)
        return NO_VERSION

    def _proposal(
        self, number: int, row: GridRow, cells: dict[str, str], reader: RowReader
    ) -> Proposal | None:
        origin = RowOrigin("", {role: role for role in [*row.table.columns, "version"]})
        if is_unknown(cells["value"]) and cells["value"] not in self.catalogue.regulations:
            if not row.stored.entry and not row.seen:
                if any(row.typed.get(role) for role in _INPUT_ROLES[1:]):
                    cause = _("it is empty; give the value that the rest belongs to")
                    reader.report.error(cause, "", number, "value")
                return None
            return Proposal(row.key, {"value": None}, origin, number, row.seen)
        if proposal := reader.read(origin, number, cells, typed_number_style(row.table, cells)):
            proposal.seen = row.seen
            proposal.overrules_confirmation = cells["status"] == PROVISIONAL
        return proposal

    def _require_notes(self, plan: EditPlan, rows: list[GridRow]) -> None:
        """Refuse each improbable value until its author has seen the warning and added a note."""
        for step in plan.improbable_steps:
            row = rows[step.proposal.row - 1]
            answered = step.after and step.after.note not in ("", step.before and step.before.note)
            if not (answered and row.warned_value == row.typed["value"]):
                plan.report.errors.append(InputMessage("", "", step.proposal.row, _UNANSWERED))
            row.warnings, row.warned_value = step.warnings, row.typed["value"]
            row.offers = {other.unit: self._offer(row, step, other) for other in step.alternatives}

    def _offer(self, row: GridRow, step: PlanStep, alternative: UnitAlternative) -> UnitOffer:
        assert step.after is not None
        numbers = {"value": alternative.value}
        if row.table is AGE_RATIOS:
            label = _("Save as %(percent)s%% young") % {"percent": exact(alternative.value)}
        else:
            label = _("Save as %(percent)s%%") % {
                "percent": exact(round_for_storage(100 * alternative.value))
            }
            if step.after.se and row.typed["se"] != self._inputs(row.key, step.before)["se"]:
                numbers["se"] = round_for_storage(
                    step.after.se * alternative.value / step.after.value
                )
        inputs = {
            f"{row.name}-{role}": localize_number(number_text(n)) for role, n in numbers.items()
        }
        return UnitOffer(label, inputs)

    def _attach_errors(self, errors: list[InputMessage], rows: list[GridRow]) -> None:
        for error in errors:
            if error.column == "reason":
                self.reason_error = error.cause
            elif error.column == "version":
                self._show_conflict(rows[error.row - 1])
            elif not error.row:
                self.errors.append(error.cause)
            elif error.column != _UNANSWERED:
                role = error.column if error.column in _INPUT_ROLES else "value"
                rows[error.row - 1].errors[role] = error.cause

    def _show_conflict(self, row: GridRow) -> None:
        """Show the other person's value beside this one. Saving again then replaces it."""
        data = self.access.population.data.of(row.key.series)
        datum = data.get(season=row.key.season, current=True)
        row.stored, row.seen = Version(datum.pk, datum.entry), datum.pk
        row.conflict = datum.edit
        row.stored_display = entry_context(row.key, datum.entry, self.catalogue)
