"""Reading and writing a population's data. Every writer works inside `editing`."""

import getpass
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.db import connection
from django.db.models import Q
from django.utils.translation import gettext as _

from goosemgmt.core import stored_text
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.catalogue import Catalogue, catalogue_of
from goosemgmt.monitoring.errors import ConflictError, InputError, InputMessage, InputReport
from goosemgmt.monitoring.models import Datum, DatumQuerySet, Edit
from goosemgmt.monitoring.planning import EditPlan, PlanStep, make_plan
from goosemgmt.monitoring.plausibility.checks import check_plausibility, latest_forecasts
from goosemgmt.monitoring.rows import MAX_NOTE_LENGTH
from goosemgmt.monitoring.tables import BANDINGS, RECOVERIES, REGULATIONS
from goosemgmt.monitoring.values import FINAL, Entry, Key, Proposal, Series, StoredVersions, Version
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population, Role
from goosemgmt.populations.services import locked

_FIELDS = (*Series._fields, "season", "regulation", *Entry._fields)
_BATCH = 900  # the oldest SQLite that Django supports takes 999 parameters


def read_versions(rows: DatumQuerySet) -> StoredVersions:
    """Return rows as plain values, many times faster than as models. No two may share a key."""
    versions: StoredVersions = {}
    series: dict[tuple[Any, ...], Series] = {}
    for row in rows.values_list("pk", *_FIELDS).iterator():
        if (name := row[1:6]) not in series:
            series[name] = Series(*name)
        value = row[7] or row[8]
        entry = None if value is None else Entry(value, *row[9:])
        versions[Key(series[name], row[6])] = Version(row[0], entry)
    return versions


def known_entries(population: Population, *conditions: Q, **filters: Any) -> dict[Key, Entry]:
    """Return the current values that match, in an order that no database collation affects."""
    stored = read_versions(population.data.known().filter(*conditions, **filters))
    return {key: entry for key in sorted(stored) if (entry := stored[key].entry)}


def stored_series(population: Population) -> list[Series]:
    rows = population.data.known().values_list(*Series._fields).distinct()
    return sorted(Series(*row) for row in rows)


def plan_edit(
    access: Access,
    proposals: list[Proposal],
    catalogue: Catalogue,
    report: InputReport,
    new_status: str = FINAL,
) -> EditPlan:
    """Compare proposals with what is stored, check them, and warn of improbable values.

    It writes nothing. `new_status` is for a new or revised value whose proposal gives none.
    """
    tables = {proposal.key.series.table for proposal in proposals}
    if tables & (bands := {BANDINGS.name, RECOVERIES.name}):
        tables |= bands
    stored = read_versions(access.population.data.filter(current=True, table__in=tables))
    plan = make_plan(proposals, stored, catalogue, report, access, new_status)
    check_plausibility(plan, stored, catalogue, latest_forecasts(access.population))
    return plan


@contextmanager
def editing(access: Access, via: Edit.Via, reason: str) -> Iterator[Edit]:
    """Lock the population, and record all that the block writes as one edit.

    After an exception nothing is written, and an edit that changes nothing is not kept. Raises
    `PermissionDenied` for anyone below a contributor, and `InputError` if the reason is too long or
    the edit leaves data with no place in the set-up.
    """
    access.require(Role.CONTRIBUTOR)
    population = access.population
    if len(reason) > MAX_NOTE_LENGTH:
        cause = _("it is longer than %(most)s characters") % {"most": MAX_NOTE_LENGTH}
        raise InputError(InputMessage(cause, column="reason"))
    reason = stored_text.DefaultReason(tidy(reason)) if _is_default(reason) else tidy(reason)
    with locked(population):
        edit = population.edits.create(
            user=access.user, author=author_of(access), via=via, reason=reason
        )
        yield edit
        if edit.is_empty:
            edit.delete()
            return
        if edit.setup_changes or edit.via in (Edit.Via.UNDO, Edit.Via.RESTORE):
            _refuse_orphans(population)
        edit.reason_is_default = _is_default(edit.reason)  # which the writer may have set since
        edit.save()


def _is_default(reason: str) -> bool:
    return isinstance(reason, stored_text.DefaultReason)


def author_of(access: Access) -> str:
    """Return the name that the history gives to a user, or to the command line."""
    if user := access.user:
        return f"{user} ({user.agency})" if user.agency else str(user)
    with suppress(OSError, KeyError):  # a container's user may have no name
        return stored_text.AT_COMMAND_LINE % {"account": getpass.getuser()}
    return stored_text.COMMAND_LINE


def _refuse_orphans(population: Population) -> None:
    catalogue = catalogue_of(population)
    orphans = [
        catalogue.title(series) for series in stored_series(population) if catalogue.lacks(series)
    ]
    in_force = population.data.known().filter(table=REGULATIONS.name)
    orphans += [
        f"{catalogue.datum_title(datum.key)}: {datum.regulation}"
        for datum in in_force.exclude(regulation__in=list(catalogue.regulations))
    ]
    cause = _("“%(series)s” would have data but no place in the set-up; remove those data first")
    if orphans:
        raise InputError(*(InputMessage(cause % {"series": orphan}) for orphan in orphans))


def missing_reason_error() -> InputMessage:
    return InputMessage(_("say why this is being changed"), column="reason")


def write_plan(edit: Edit, plan: EditPlan) -> None:
    """Store a plan that was made inside the same `editing` block.

    Raises `InputError` if it has errors or lacks a reason that it needs, and `ConflictError` if
    someone else changed one of its data first.
    """
    if plan.needs_reason and not edit.reason:
        plan.report.errors.append(missing_reason_error())
    if plan.report.errors:
        raise (ConflictError if plan.conflicts else InputError)(*plan.report.errors)
    steps = plan.changes
    replaced = [step.stored.id for step in steps if step.stored.id]
    for start in range(0, len(replaced), _BATCH):
        Datum.objects.filter(pk__in=replaced[start : start + _BATCH]).update(current=False)
    _insert(edit, steps)
    tally = plan.tally
    edit.added += tally["added"]
    edit.changed += tally["changed"]
    edit.removed += tally["removed"]


def _insert(edit: Edit, steps: Iterable[PlanStep]) -> None:
    """Insert the new versions as `bulk_create` would, at a fraction of its time and memory."""

    def row(step: PlanStep) -> tuple[Any, ...]:
        (series, season), (value, *rest) = step.proposal.key, step.after or Entry(None)
        stated = (value, None) if isinstance(value, str) else ("", value)
        links = (edit.population_id, edit.pk, step.stored.id or None, True)
        return (*series, season, *stated, *rest, *links)

    columns = (*_FIELDS, "population_id", "edit_id", "replaces_id", "current")
    target = f"{Datum._meta.db_table} ({', '.join(map(connection.ops.quote_name, columns))})"
    rows: Any = map(row, steps)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for values in rows:
                    copy.write_row(values)
        else:
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", rows)
