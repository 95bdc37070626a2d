"""Changes to one datum that are not typing: restoring a version, and leaving it out of the fit."""

from django.utils.translation import gettext as _

from goosemgmt.display import stock
from goosemgmt.monitoring import services
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.monitoring.models import Datum, Edit
from goosemgmt.monitoring.planning import Plan
from goosemgmt.monitoring.report import Finding, Rejected, Report
from goosemgmt.monitoring.timings import require_same_years
from goosemgmt.monitoring.values import Entry, Key, Origin, Proposal
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Role
from goosemgmt.sheets.text import tidy


def proposal_of(key: Key, entry: Entry | None, name: str, seen: int | None) -> Proposal:
    """To make the datum exactly this entry. Its faults will begin with `name`."""
    return Proposal(key, entry._asdict() if entry else {"value": None}, Origin(name, {}), 0, seen)


def _change(access: Access, edit: Edit, key: Key, entry: Entry | None, seen: int | None) -> Plan:
    catalogue = catalogue_of(access.population)
    if catalogue.lacks(key.series):
        raise Rejected(
            Finding(_("its survey, hunt, region or covariate is no longer in the set-up"))
        )
    proposal = proposal_of(key, entry, catalogue.named(key), seen)
    if not access.analyses:
        proposal.given.pop("left_out", None)
    plan = services.plan_for(access, [proposal], catalogue, Report())
    services.write(edit, plan)
    return plan


def restore(access: Access, datum: Datum, seen: int | None, reason: str = "") -> Plan:
    """Make an earlier version the current one. Whether it is in the fit stays an analyst's call."""
    reason = reason or stock.RESTORING % {"number": datum.edit_id}
    with services.editing(access, Edit.Via.RESTORE, reason) as edit:
        require_same_years(access.population, datum.edit_id + 1, [datum.key])
        return _change(access, edit, datum.key, datum.entry, seen)


def leave_out(access: Access, datum: Datum, why: str) -> Plan:
    """Keep the value but not use it, for a reason that the advice shows. No reason puts it back."""
    access.require(Role.ANALYST)
    entry = datum.entry and datum.entry._replace(left_out=tidy(why))
    with services.editing(access, Edit.Via.PAGE, why or stock.PUT_BACK) as edit:
        return _change(access, edit, datum.key, entry, datum.pk)
