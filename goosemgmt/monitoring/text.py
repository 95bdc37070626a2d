"""Stored values, and changes to them, as text for the reader."""

from typing import Any

from django.utils.translation import gettext as _

from goosemgmt.core.figures import exact
from goosemgmt.core.stored_text import display_left_out
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import InputMessage, format_messages
from goosemgmt.monitoring.planning import EditPlan, PlanStep
from goosemgmt.monitoring.tables import TABLES
from goosemgmt.monitoring.values import CONFIRMED, FINAL, PROVISIONAL, Entry, Key
from goosemgmt.populations.years import season_label


def format_value(key: Key, entry: Entry, catalogue: Catalogue, decimals: int = 2) -> str:
    """Return a value as text. `decimals` applies only to a percentage."""
    if isinstance(entry.value, str):
        return catalogue.regulation_names.get(entry.value, entry.value)
    if TABLES[key.series.table].measure == "percent":
        return _("%(percent)s%%") % {"percent": exact(round(entry.value, decimals))}
    return exact(entry.value)


def entry_context(
    key: Key, entry: Entry | None, catalogue: Catalogue, decimals: int = 2
) -> dict[str, Any]:
    """Return the `entry` that `monitoring/_entry.html` shows. It is empty for an unknown value."""
    if entry is None:
        return {}
    details = [
        entry.se is not None and _("SE %(se)s") % {"se": exact(float(f"{entry.se:.6g}"))},
        entry.sample_size and _("sample of %(size)s") % {"size": exact(entry.sample_size)},
        entry.last_season and _("mean to %(season)s") % {"season": season_label(entry.last_season)},
        {PROVISIONAL: _("provisional"), FINAL: _("final"), CONFIRMED: _("confirmed")}[entry.status],
    ]
    return {
        "value": format_value(key, entry, catalogue, decimals),
        "details": ", ".join(detail for detail in details if detail),
        "note": entry.note,
        "left_out": display_left_out(entry.left_out),
    }


def comparison_context(
    key: Key, before: Entry | None, after: Entry | None, catalogue: Catalogue
) -> dict[str, Any]:
    """Return one of the `steps` that `monitoring/_steps.html` shows.

    The values get more decimals if rounding would hide the change.
    """
    old, new = (entry_context(key, entry, catalogue) for entry in (before, after))
    if before and after and before.value != after.value and old["value"] == new["value"]:
        old, new = (entry_context(key, entry, catalogue, 8) for entry in (before, after))
    return {"name": catalogue.datum_title(key), "before": old, "after": new}


def describe_tally(tally: dict[str, int]) -> str:
    template = _(
        "%(added)s added, %(changed)s changed, %(removed)s removed, %(unchanged)s unchanged"
    )
    return template % tally


def describe_changes(plan: EditPlan, catalogue: Catalogue) -> list[str]:
    """Return a line for each value that the plan replaces or removes."""

    def text(parts: dict[str, Any]) -> str:
        remarks = filter(None, (parts.get(name) for name in ("details", "note", "left_out")))
        return f"{parts.get('value')} ({'; '.join(remarks)})"

    def line(step: PlanStep) -> InputMessage:
        both = comparison_context(step.proposal.key, step.before, step.after, catalogue)
        params = {
            "what": both["name"],
            "before": text(both["before"]),
            "after": text(both["after"]),
        }
        if step.after:
            return InputMessage(_("Changed %(what)s: %(before)s -> %(after)s") % params)
        return InputMessage(_("Removed %(what)s: %(before)s") % params)

    return format_messages([line(step) for step in plan.changes if step.before])
