"""What if: another plan, breeding year or objective, projected from an assessment's draws."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from goosemgmt.assessments.draws import load_projector
from goosemgmt.assessments.records import Record
from goosemgmt.core.figures import chance
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.errors import InputError, InputMessage, describe_invalid_choice
from modelling import Objective
from modelling.advice.recommendation import Recommendation, RuleCalculation
from modelling.advice.review.what_if import WhatIf, max_share_young, project_plan, with_young
from modelling.fit.estimates import present_count
from modelling.fit.projection import HarvestPlan
from modelling.model.cycle import FixedHarvest


@dataclass(frozen=True)
class WhatIfResult:
    """The outcome of a regulation, or of a harvest for each hunt."""

    regulation: str | None
    requested_harvest: float | None
    """The total in birds, if a harvest was given in place of a regulation."""
    objective: Objective
    projection: WhatIf
    advised: Recommendation | None
    """What the advice would be with this percent young and objective, if either was changed."""


def _error(field: str, message: str) -> InputError:
    return InputError(InputMessage(message, column=field))


def validate_hunts(record: Record, birds: dict[str, float], field: str) -> None:
    """Raise `InputError` on `field` if `birds` names a hunt that the assessment lacks."""
    if unknown := birds.keys() - record.quota_by_hunt.keys():
        raise _error(field, describe_invalid_choice(tidy(min(unknown)), record.quota_by_hunt))


def run_what_if(
    record: Record,
    regulation: str | None = None,
    harvest: dict[str, float] | None = None,
    percent_young: float | None = None,
    low: float | None = None,
    high: float | None = None,
) -> WhatIfResult:
    """Project a regulation, or a `harvest` in birds by hunt. Nothing is stored.

    `low` and `high` are the ends of the objective. Whatever is not given is as in the advice, and a
    hunt that `harvest` does not name takes none. Raises `InputError` for an impossible request.
    """
    advice, stated = record.advice, record.inputs.objective
    objective = replace(stated, low=stated.low if low is None else low, high=high or stated.high)
    if objective.low > objective.high:
        raise _error("low", _("it is above the objective's high end"))
    projector = load_projector(record, objective)
    if percent_young is not None:
        if percent_young / 100 > (most := max_share_young(projector)):
            message = _("even if every egg fledged, only about %(most)s would be young")
            raise _error("percent_young", message % {"most": chance(most)})
        projector = with_young(projector, percent_young / 100)
    plan: HarvestPlan
    if harvest is None:
        regulation = regulation or advice.recommendation.regulation
        candidates = {r.slug: r for r in projector.model.inputs.regulations if r.candidate}
        if not (plan := candidates.get(regulation)):
            raise _error("regulation", describe_invalid_choice(regulation, candidates))
    elif regulation:
        raise _error("harvest", _("give a regulation or a harvest, not both"))
    else:
        validate_hunts(record, harvest, "harvest")
        plan = FixedHarvest([harvest.get(hunt.slug, 0.0) for hunt in advice.hunts])
    changed = percent_young is not None or objective != stated
    return WhatIfResult(
        regulation,
        None if harvest is None else sum(harvest.values()),
        objective,
        project_plan(projector, plan),
        RuleCalculation(projector, present_count(advice.history)).recommend() if changed else None,
    )
