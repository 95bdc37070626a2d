"""Undoing a whole edit. The undoing is an edit too, so nothing is ever lost."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from goosemgmt.core import stored_text
from goosemgmt.monitoring import services as monitoring
from goosemgmt.monitoring import signals
from goosemgmt.monitoring.catalogue import Catalogue, catalogue_of
from goosemgmt.monitoring.corrections import exact_proposal
from goosemgmt.monitoring.errors import ConflictError, InputError, InputMessage, InputReport
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.planning import EditPlan, make_plan
from goosemgmt.monitoring.setups import services as setups
from goosemgmt.monitoring.setups.document import POPULATION, Fields, Piece, Pieces, changed_pieces
from goosemgmt.monitoring.setups.text import piece_title
from goosemgmt.monitoring.tables import COUNTS
from goosemgmt.monitoring.timings import require_same_years
from goosemgmt.monitoring.values import NO_VERSION
from goosemgmt.populations.access import Access


@dataclass(frozen=True)
class UndoResult:
    edit: Edit
    plan: EditPlan
    kept: list[str]
    """The names of the data and pieces that have been changed again since, and were left alone."""


def is_creation(edit: Edit) -> bool:
    """Whether this is the edit that made the population."""
    return any(piece == POPULATION and not before for piece, before, _after in changed_pieces(edit))


def undo(access: Access, edit: Edit, reason: str = "") -> UndoResult:
    """Reverse an edit by a new one, leaving alone whatever has been changed again since.

    Raises `ConflictError` if nothing is left to undo, and `InputError` if the edit made the
    population, or if the user or the present set-up does not allow the old values back.
    """
    if is_creation(edit):
        raise InputError(InputMessage(_("this made the population, and cannot be undone")))
    reason = reason or stored_text.UNDOING % {"number": edit.pk}
    with setups.revising(access, Edit.Via.UNDO, reason) as (undoing, pieces):
        undoing.undoes, kept = edit, list[str]()
        plan = _plan_data_undo(access, edit, catalogue_of(access.population), kept)
        monitoring.write_plan(undoing, plan)
        if changes := _plan_setup_undo(edit, pieces, kept):
            setups.store_pieces(access, undoing, changes)
        signals.edit_undone.notify(access=access, edit=edit, undoing=undoing)
        restored = (key for key, step in plan.steps.items() if step.after)
        require_same_years(access.population, edit.pk, restored)
        if undoing.is_empty:
            raise ConflictError(InputMessage(_("all of it has been undone or changed again since")))
    return UndoResult(undoing, plan, kept)


def _plan_data_undo(access: Access, edit: Edit, catalogue: Catalogue, kept: list[str]) -> EditPlan:
    """Plan to restore the edit's data, adding to `kept` those changed again since."""
    data = access.population.data
    before = monitoring.read_versions(data.filter(pk__in=edit.data.values("replaces")))
    now, proposals = monitoring.read_versions(data.filter(current=True)), []
    for key, written in monitoring.read_versions(edit.data.all()).items():
        earlier = before.get(key, NO_VERSION).entry
        if now[key].entry == written.entry:
            proposals.append(exact_proposal(key, earlier, catalogue.datum_title(key), None))
        elif now[key].entry != earlier:
            kept.append(catalogue.datum_title(key))
    return make_plan(proposals, now, catalogue, InputReport(), access)


def _plan_setup_undo(edit: Edit, pieces: Pieces, kept: list[str]) -> dict[Piece, Fields | None]:
    """Return the set-up's pieces as they were, adding to `kept` those changed again since."""
    changes: dict[Piece, Fields | None] = {}
    for piece, before, after in changed_pieces(edit):
        if pieces.get(piece) == after:
            changes[piece] = before
        elif pieces.get(piece) != before:
            kept.append(piece_title(piece, before or after or {}))
    for series in monitoring.stored_series(edit.population):  # a region stays while it has data
        piece = Piece("surveys", series.source)
        if series.table == COUNTS.name and series.part and (survey := changes.get(piece)):
            changes[piece] = survey | {
                "regions": list(dict.fromkeys([*survey["regions"], series.part]))
            }
    return changes
