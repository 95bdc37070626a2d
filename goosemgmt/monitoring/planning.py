"""What some proposals would do to the stored data, worked out before anything is written."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from goosemgmt.core.figures import exact
from goosemgmt.monitoring import signals
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import InputMessage, InputReport, format_messages
from goosemgmt.monitoring.tables import AGES, BANDINGS, RECOVERIES, REGULATIONS
from goosemgmt.monitoring.values import (
    CONFIRMED,
    FINAL,
    NO_VERSION,
    Entry,
    Key,
    Proposal,
    Series,
    StoredVersions,
    UnitAlternative,
    Version,
)
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population


@dataclass(slots=True)
class PlanStep:
    """What one proposal would do to its datum. An entry of None is an unknown value."""

    proposal: Proposal
    stored: Version
    after: Entry | None
    warnings: tuple[str, ...] = ()
    """Why the new value is improbable. `plausibility.checks` fills it in."""
    alternatives: tuple[UnitAlternative, ...] = ()
    """The likelier values that the same figure gives in other units."""

    @property
    def before(self) -> Entry | None:
        return self.stored.entry

    @property
    def kind(self) -> str:
        if self.after == self.before:
            return "unchanged"
        return "added" if self.before is None else "removed" if self.after is None else "changed"

    @property
    def revises(self) -> bool:
        """Whether the step alters or removes a figure, and not only its status or its notes."""
        return self.before is not None and (self.after is None or self.after[:4] != self.before[:4])

    def message(self, cause: str, role: str = "value") -> InputMessage:
        """Return a message placed at the proposal's row, in the column of this role."""
        origin = self.proposal.origin
        return InputMessage(cause, origin.sheet, self.proposal.row, origin.headings.get(role, ""))


@dataclass
class EditPlan:
    """The steps of one edit, with the errors and warnings that were found on the way."""

    report: InputReport
    steps: dict[Key, PlanStep] = field(default_factory=dict)
    conflicts: list[PlanStep] = field(default_factory=list)
    """The steps whose author had not seen the stored version. Each is also an error."""
    clashes: list[tuple[int, int]] = field(default_factory=list)
    """Pairs of rows that disagree about one datum. Each is also an error."""
    population: Population | None = None
    """None for a population that is not stored yet."""

    @property
    def changes(self) -> list[PlanStep]:
        return [step for step in self.steps.values() if step.after != step.before]

    @property
    def improbable_steps(self) -> list[PlanStep]:
        """The steps whose new value is improbable."""
        return [step for step in self.steps.values() if step.warnings]

    @property
    def plausibility_warnings(self) -> list[InputMessage]:
        """Every warning of an improbable value, with its place."""
        return [step.message(text) for step in self.improbable_steps for text in step.warnings]

    @property
    def warning_lines(self) -> list[str]:
        """All the warnings as text, those of improbable values first."""
        return format_messages(self.plausibility_warnings + self.report.warnings)

    @property
    def tally(self) -> dict[str, int]:
        kinds = Counter(step.kind for step in self.steps.values())
        return {kind: kinds[kind] for kind in ("added", "changed", "removed", "unchanged")}

    @property
    def needs_reason(self) -> bool:
        return any(s.revises and s.before and s.before.is_final for s in self.steps.values())

    def fingerprint(self) -> str:
        """Return a hash of the versions that would be replaced, and the entries replacing them."""
        digest = hashlib.sha256()
        for step in self.changes:
            (series, season), after = step.proposal.key, step.after or ()
            digest.update(repr((*series, season, step.stored.id, *after)).encode())
        return digest.hexdigest()

    def outcome(self, stored: StoredVersions) -> dict[Series, dict[int, Entry]]:
        """Return the known data, by series and season, as they would be after the edit."""
        entries = {key: version.entry for key, version in stored.items()}
        entries.update((key, step.after) for key, step in self.steps.items())
        data: dict[Series, dict[int, Entry]] = {}
        for (series, season), entry in entries.items():
            if entry:
                data.setdefault(series, {})[season] = entry
        return data


def make_plan(
    proposals: Iterable[Proposal],
    stored: StoredVersions,
    catalogue: Catalogue,
    report: InputReport,
    access: Access | None = None,
    new_status: str = FINAL,
) -> EditPlan:
    """Compare proposals with the stored versions, adding any errors to `report`.

    With no `access`, permissions are not checked. `new_status` is for a new or revised value whose
    proposal gives none.
    """
    plan = EditPlan(report, population=access.population if access else None)
    for proposal in proposals:
        version = stored.get(proposal.key, NO_VERSION)
        step = PlanStep(proposal, version, _merge_entry(version.entry, proposal.given, new_status))
        _settle_confirmation(step, report, by_analyst=access is None or access.analyses)
        if (earlier := plan.steps.setdefault(proposal.key, step)) is not step:
            _report_duplicate(plan, earlier, step)
        elif step.after != step.before:
            if access and (error := _permission_error(step, catalogue, access)):
                report.errors.append(error)
            elif proposal.seen not in (None, version.id):
                plan.conflicts.append(step)
                report.errors.append(
                    step.message(_("someone else has changed it since"), "version")
                )
    _check_recoveries(plan, stored)
    return plan


def _merge_entry(before: Entry | None, given: dict[str, Any], new_status: str) -> Entry | None:
    """Return the entry after a proposal. Details that it omits stay only if the value does."""
    if given["value"] is None:
        return None
    if before is None:
        return Entry(**{"status": new_status, **given})
    if before.value != given["value"]:
        before = before._replace(se=None, sample_size=None, status=new_status, note="")
    return before._replace(**given)


def _settle_confirmation(step: PlanStep, report: InputReport, *, by_analyst: bool) -> None:
    """Keep a confirmation when its value is sent again, and never pass it to another value."""
    before, after = step.before, step.after
    if not (before and after):
        return
    same_value = before.value == after.value
    if step.proposal.overrules_confirmation:
        if after.is_confirmed and not (same_value or by_analyst):
            step.after = after._replace(status=FINAL)
    elif before.is_confirmed and same_value:
        step.after = after._replace(status=CONFIRMED)
    elif before.is_confirmed and after.is_confirmed:
        cause = _(
            "the count that was confirmed is %(value)s; give a new one as final or provisional"
        )
        report.errors.append(step.message(cause % {"value": exact(before.value)}, "status"))


def _alters_confirmation(step: PlanStep) -> bool:
    """Whether the step confirms a count, or withdraws the confirmation of an unchanged one."""
    before, after = step.before, step.after
    if after is None:
        return False
    was_confirmed = before is not None and before.is_confirmed
    if after.is_confirmed:
        return not was_confirmed
    return before is not None and was_confirmed and before.value == after.value


def _report_duplicate(plan: EditPlan, earlier: PlanStep, step: PlanStep) -> None:
    row = {"row": earlier.proposal.row}
    if earlier.after == step.after:
        cause = _("it repeats row %(row)s, and is counted once") % row
        plan.report.warnings.append(step.message(cause, ""))
    else:
        cause = _("row %(row)s gives this datum too, with different figures") % row
        plan.report.errors.append(step.message(cause))
        plan.clashes.append((earlier.proposal.row, step.proposal.row))


def _overrules_decision(step: PlanStep, access: Access) -> bool:
    series, season = step.proposal.key
    if series.table != REGULATIONS.name:
        return False
    decision = signals.season_decision.ask(population=access.population, season=season)
    fitted = step.after.value if step.after and not step.after.left_out else None
    return decision is not None and decision.regulation != fitted


def _permission_error(step: PlanStep, catalogue: Catalogue, access: Access) -> InputMessage | None:
    if _overrules_decision(step, access):
        cause = _("a manager adopted this season’s regulation; only another decision can change it")
        return step.message(cause)
    if access.analyses:
        return None
    agency = catalogue.agency(step.proposal.key.series)
    if not access.may_change_data_of(agency):
        if agency is None:
            return step.message(_("only an analyst can change this"))
        cause = _("only an analyst or a contributor of %(agency)s can change this")
        return step.message(cause % {"agency": agency})
    if len({entry.left_out if entry else "" for entry in (step.before, step.after)}) > 1:
        cause = _("only an analyst can leave a value out of the fit, or put it back or remove it")
        return step.message(cause, "left_out")
    if _alters_confirmation(step):
        cause = _("only an analyst can confirm a count, or withdraw its confirmation")
        return step.message(cause, "status")
    return None


def _check_recoveries(plan: EditPlan, stored: StoredVersions) -> None:
    """Add an error wherever recoveries, with those stored, exceed the birds that were banded."""
    touched: dict[Series, list[PlanStep]] = {}
    for (series, season), step in plan.steps.items():
        if series.table == RECOVERIES.name:
            touched.setdefault(series, []).append(step)
        elif series.table == BANDINGS.name:
            recoveries = series._replace(table=RECOVERIES.name, banded=season)
            touched.setdefault(recoveries, []).append(step)
    data = plan.outcome(stored) if touched else {}
    for series, steps in touched.items():
        if not (recovered := data.get(series)):
            continue
        banded = data.get(series._replace(table=BANDINGS.name, banded=0), {}).get(series.banded)
        total = round(sum(entry.value for entry in recovered.values()))
        if banded is None:
            cause = _("there are recoveries but no bandings of %(age)s at %(site)s in %(year)s")
            params = {"age": AGES[series.age], "site": series.part, "year": series.banded}
            plan.report.errors.append(steps[0].message(cause % params, "banded_year"))
        elif total > banded.value:
            cause = _("this makes %(total)s recoveries of %(banded)s birds")
            counts = {"total": total, "banded": round(banded.value)}
            plan.report.errors.append(steps[-1].message(cause % counts))
