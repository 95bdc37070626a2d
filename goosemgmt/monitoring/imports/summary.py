"""A preview as plain values, in one language, so that a job can store it for a page or the API."""

from dataclasses import dataclass, field
from typing import Any

from goosemgmt.monitoring.api import row_as_json
from goosemgmt.monitoring.errors import (
    MAX_MESSAGES,
    InputMessage,
    format_messages,
    messages_as_json,
)
from goosemgmt.monitoring.imports.controls import Controls, build_controls
from goosemgmt.monitoring.imports.services import ImportPreview
from goosemgmt.monitoring.planning import PlanStep
from goosemgmt.monitoring.text import comparison_context
from goosemgmt.monitoring.values import Version

MAX_LISTED = 1000
"""The most rows of each kind that can be paged through."""


@dataclass
class PreviewSummary:
    """What the page and the API show of a preview. A job stores it in `Upload.result`."""

    counts: dict[str, int]
    """The number of rows of each kind: faulty, queried, changed, added and unchanged."""
    faults: list[InputMessage]
    """The first errors, for the page."""
    errors: list[dict[str, Any]]
    """The first errors as the API gives them, with the number of all the rest."""
    steps: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    """The first rows of each other kind, as `monitoring/_steps.html` shows them."""
    controls: Controls | None = None
    mapping: dict[str, Any] = field(default_factory=dict)
    sheets: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)
    """The first rows that would be written, as the API gives them."""
    queries: list[dict[str, Any]] = field(default_factory=list)
    """The warnings of improbable values, as the API gives them."""
    warnings: list[str] = field(default_factory=list)
    fingerprint: str = ""
    filtered_out: int = 0
    needs_reason: bool = False
    refusal: list[InputMessage] = field(default_factory=list)
    """Why a job refused to import the file, where the errors do not say."""


def unreadable_summary(cause: str) -> PreviewSummary:
    """Return the preview of a file that cannot be opened, with `cause` as its only error."""
    counts = dict.fromkeys(("queried", "changed", "added", "unchanged"), 0)
    errors = [InputMessage(cause)]
    return PreviewSummary({"faulty": 1, **counts}, errors, messages_as_json(errors))


def summarise(preview: ImportPreview) -> PreviewSummary:
    plan, catalogue = preview.plan, preview.catalogue
    kinds: dict[str, list[PlanStep]] = {"changed": [], "added": [], "unchanged": []}
    for step in plan.steps.values():
        kinds[step.kind].append(step)
    kinds["queried"] = plan.improbable_steps

    def step_context(step: PlanStep) -> dict[str, Any]:
        both = comparison_context(step.proposal.key, step.before, step.after, catalogue)
        return both | {"row": step.proposal.row, "queries": list(step.warnings)}

    return PreviewSummary(
        counts={"faulty": len(plan.report.errors)} | {k: len(steps) for k, steps in kinds.items()},
        faults=plan.report.errors[:MAX_LISTED],
        errors=messages_as_json(plan.report.errors),
        steps={kind: list(map(step_context, steps[:MAX_LISTED])) for kind, steps in kinds.items()},
        controls=build_controls(preview),
        mapping=preview.mapping.as_dict(),
        sheets=[sheet.name for sheet in preview.sheets if sheet.name],
        assumptions=preview.assumptions,
        rows=[
            row_as_json(step.proposal.key, Version(step.stored.id, step.after), catalogue)
            for step in plan.changes[:MAX_MESSAGES]
        ],
        queries=messages_as_json(plan.plausibility_warnings),
        warnings=format_messages(plan.report.warnings),
        fingerprint=plan.fingerprint(),
        filtered_out=preview.filtered_out,
        needs_reason=plan.needs_reason,
    )
