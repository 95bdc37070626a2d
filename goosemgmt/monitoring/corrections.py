"""Restoring an earlier version, leaving data out of the fit, and confirming a count."""

from django.utils.translation import gettext as _

from goosemgmt.core import stored_text
from goosemgmt.core.figures import exact
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring import services
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.monitoring.errors import (
    ConflictError,
    InputError,
    InputMessage,
    InputReport,
    describe_invalid_choice,
)
from goosemgmt.monitoring.models import Datum, Edit
from goosemgmt.monitoring.planning import EditPlan
from goosemgmt.monitoring.tables import COUNTS
from goosemgmt.monitoring.timings import require_same_years
from goosemgmt.monitoring.values import CONFIRMED, Entry, Key, Proposal, RowOrigin, Series
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Role


def exact_proposal(key: Key, entry: Entry | None, name: str, seen: int | None) -> Proposal:
    """Return a proposal to make a datum exactly `entry`. Its errors will begin with `name`."""
    given = entry._asdict() if entry else {"value": None}
    return Proposal(key, given, RowOrigin(name, {}), 0, seen, overrules_confirmation=True)


def _write_entry(
    access: Access, edit: Edit, key: Key, entry: Entry | None, seen: int | None
) -> EditPlan:
    catalogue = catalogue_of(access.population)
    if catalogue.lacks(key.series):
        raise InputError(
            InputMessage(_("its survey, hunt, region or covariate is no longer in the set-up"))
        )
    proposal = exact_proposal(key, entry, catalogue.datum_title(key), seen)
    if not access.analyses:
        proposal.given.pop("left_out", None)
    plan = services.plan_edit(access, [proposal], catalogue, InputReport())
    services.write_plan(edit, plan)
    return plan


def restore(access: Access, datum: Datum, seen: int | None, reason: str = "") -> EditPlan:
    """Make an earlier version the current one. Only for an analyst does it restore `left_out`.

    `seen` is the id of the current version as the user saw it. Raises `ConflictError` if that has
    been replaced since, and `InputError` if the set-up has no place for the value.
    """
    reason = reason or stored_text.RESTORING % {"number": datum.edit_id}
    with services.editing(access, Edit.Via.RESTORE, reason) as edit:
        require_same_years(access.population, datum.edit_id + 1, [datum.key])
        return _write_entry(access, edit, datum.key, datum.entry, seen)


def leave_out(access: Access, datum: Datum, why: str) -> EditPlan:
    """Leave a value out of the fit, for a reason that the advice shows.

    An empty `why` puts it back. Raises `PermissionDenied` for anyone but an analyst.
    """
    access.require(Role.ANALYST)
    entry = datum.entry and datum.entry._replace(left_out=tidy(why))
    with services.editing(access, Edit.Via.PAGE, why or stored_text.PUT_BACK) as edit:
        return _write_entry(access, edit, datum.key, entry, datum.pk)


def confirm_count(
    access: Access,
    survey: str,
    season: int,
    total: float,
    reason: str = "",
    via: Edit.Via = Edit.Via.PAGE,
) -> EditPlan:
    """Mark a survey's count of one season, in all its regions, as checked by an analyst.

    `total` is the count that the analyst was shown, in birds. Raises `ConflictError` if the stored
    one differs or is left out; `InputError` if there is no such survey; and `PermissionDenied` for
    anyone but an analyst.
    """
    reason = tidy(reason) or stored_text.COUNT_CONFIRMED
    return _change_count(access, survey, season, total, reason, via, {"status": CONFIRMED})


def leave_out_count(
    access: Access,
    survey: str,
    season: int,
    total: float,
    reason: str = "",
    via: Edit.Via = Edit.Via.PAGE,
) -> EditPlan:
    """Leave a survey's count of one season out of the fit, in all its regions.

    The advice shows the reason. It takes and raises what `confirm_count` does.
    """
    reason = tidy(reason) or stored_text.COUNT_DOUBTED
    return _change_count(access, survey, season, total, reason, via, {"left_out": reason})


def _change_count(
    access: Access,
    survey: str,
    season: int,
    total: float,
    reason: str,
    via: Edit.Via,
    fields: dict[str, str],
) -> EditPlan:
    access.require(Role.ANALYST)
    population = access.population
    with services.editing(access, via, reason) as edit:
        catalogue = catalogue_of(population)
        if survey not in (surveys := catalogue.choices(COUNTS)):
            raise InputError(
                InputMessage(describe_invalid_choice(survey, surveys), column="survey")
            )
        total_key = Key(Series(COUNTS.name, survey), season)
        parts = services.known_entries(
            population, table=COUNTS.name, source=survey, season=season, left_out=""
        )
        _require_total(parts, total_key, total, catalogue.datum_title(total_key))
        proposals = [
            Proposal(key, entry._asdict() | fields, RowOrigin(catalogue.datum_title(key), {}))
            for key, entry in parts.items()
        ]
        plan = services.plan_edit(access, proposals, catalogue, InputReport())
        services.write_plan(edit, plan)
        return plan


def _require_total(parts: dict[Key, Entry], total_key: Key, shown_total: float, name: str) -> None:
    """Raise `ConflictError` unless the stored count is the one that the analyst was shown.

    As in the fit, a count with no region is the total, whatever regions stand beside it.
    """
    if not parts:
        raise ConflictError(
            InputMessage(_("it is not among the counts in use, so nothing was changed"), name)
        )
    total = (
        parts[total_key].value if total_key in parts else sum(part.value for part in parts.values())
    )
    if not abs(total - shown_total) <= 0.5:  # a page shows whole birds
        cause = _("it is now %(now)s, not %(shown)s, so nothing was changed; assess again first")
        raise ConflictError(
            InputMessage(cause % {"now": exact(total), "shown": exact(shown_total)}, name)
        )
