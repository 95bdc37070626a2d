"""A preview as plain values, in one language, so that a job can store it for a page or the API."""

from dataclasses import dataclass, field
from typing import Any

from goosemgmt.monitoring.api import row_as_json
from goosemgmt.monitoring.cells import comparison_context
from goosemgmt.monitoring.errors import (
    MAX_MESSAGES,
    InputMessage,
    format_messages,
    messages_as_json,
)
from goosemgmt.monitoring.imports.controls import Controls, build_controls
from goosemgmt.monitoring.imports.services import ImportPreview
from goosemgmt.monitoring.planning import PlanStep
from goosemgmt.monitoring.values import Version

MAX_LISTED = 1000
"""Rows of each kind that can be paged through."""


@dataclass
class PreviewSummary:
    counts: dict[str, int]
    """How many are faulty, queried, changed, added and unchanged."""
    faults: list[InputMessage]
    errors: list[dict[str, Any]]
    """The first faults as the API gives them, with the number of all the rest."""
    steps: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    """The first rows of each other kind, as `monitoring/_steps.html` shows them."""
    controls: Controls | None = None
    mapping: dict[str, Any] = field(default_factory=dict)
    sheets: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)
    """The first that would be written, as the API gives them."""
    queries: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    fingerprint: str = ""
    filtered_out: int = 0
    needs_reason: bool = False
    refusal: list[InputMessage] = field(default_factory=list)
    """Why a job did not import it, where the faults do not say."""


def unreadable_summary(cause: str) -> PreviewSummary:
    counts = dict.fromkeys(("queried", "changed", "added", "unchanged"), 0)
    faults = [InputMessage(cause)]
    return PreviewSummary({"faulty": 1, **counts}, faults, messages_as_json(faults))


def summarise(found: ImportPreview) -> PreviewSummary:
    plan, catalogue = found.plan, found.catalogue
    kinds: dict[str, list[PlanStep]] = {"changed": [], "added": [], "unchanged": []}
    for step in plan.steps.values():
        kinds[step.kind].append(step)
    kinds["queried"] = plan.queried

    def shown(step: PlanStep) -> dict[str, Any]:
        both = comparison_context(step.proposal.key, step.before, step.after, catalogue)
        return both | {"row": step.proposal.row, "queries": list(step.queries)}

    return PreviewSummary(
        counts={"faulty": len(plan.report.faults)} | {k: len(steps) for k, steps in kinds.items()},
        faults=plan.report.faults[:MAX_LISTED],
        errors=messages_as_json(plan.report.faults),
        steps={kind: list(map(shown, steps[:MAX_LISTED])) for kind, steps in kinds.items()},
        controls=build_controls(found),
        mapping=found.mapping.stated(),
        sheets=[sheet.name for sheet in found.sheets if sheet.name],
        assumptions=found.assumptions,
        rows=[
            row_as_json(step.proposal.key, Version(step.stored.id, step.after), catalogue)
            for step in plan.changes[:MAX_MESSAGES]
        ],
        queries=messages_as_json(plan.queries),
        warnings=format_messages(plan.report.warnings),
        fingerprint=plan.fingerprint(),
        filtered_out=found.filtered_out,
        needs_reason=plan.needs_reason,
    )
