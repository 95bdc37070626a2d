"""What if: a manager's question, checked and put to an assessment's draws."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from goosemgmt.assessments.draws import load_futures
from goosemgmt.assessments.records import Record
from goosemgmt.core.figures import chance
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.errors import InputError, InputMessage, describe_invalid_choice
from modelling import Objective
from modelling.advice.recommendation import Decision, Recommendation
from modelling.advice.review.what_if import WhatIf, max_share_young, project_plan, with_young
from modelling.fit.estimates import present_count
from modelling.fit.projection import HarvestPlan
from modelling.model.cycle import FixedHarvest


@dataclass(frozen=True)
class WhatIfResult:
    regulation: str | None
    requested_harvest: float | None
    """The total in birds, if a harvest was given in place of a regulation."""
    objective: Objective
    projection: WhatIf
    advised: Recommendation | None
    """What the advice would be with this percent young and objective, if either was changed."""


def validate_hunts(record: Record, birds: dict[str, float], field: str) -> None:
    if unknown := birds.keys() - record.quota_by_hunt.keys():
        raise InputError(
            InputMessage(
                describe_invalid_choice(tidy(min(unknown)), record.quota_by_hunt), column=field
            )
        )


def run_what_if(
    record: Record,
    regulation: str | None = None,
    harvest: dict[str, float] | None = None,
    percent_young: float | None = None,
    low: float | None = None,
    high: float | None = None,
) -> WhatIfResult:
    """Whatever is not given is as the advice has it. A hunt not named in `harvest` takes none."""
    advice, stated = record.advice, record.inputs.objective
    objective = replace(stated, low=stated.low if low is None else low, high=high or stated.high)
    if objective.low > objective.high:
        raise InputError(InputMessage(_("it is above the objective's high end"), column="low"))
    futures = load_futures(record, objective)
    if percent_young is not None:
        if percent_young / 100 > (most := max_share_young(futures)):
            cause = _("even if every egg fledged, only about %(most)s would be young")
            raise InputError(InputMessage(cause % {"most": chance(most)}, column="percent_young"))
        futures = with_young(futures, percent_young / 100)
    plan: HarvestPlan
    if harvest is None:
        regulation = regulation or advice.recommendation.regulation
        candidates = {r.slug: r for r in futures.model.inputs.regulations if r.candidate}
        if not (plan := candidates.get(regulation)):
            raise InputError(
                InputMessage(describe_invalid_choice(regulation, candidates), column="regulation")
            )
    elif regulation:
        raise InputError(
            InputMessage(_("give a regulation or a harvest, not both"), column="harvest")
        )
    else:
        validate_hunts(record, harvest, "harvest")
        plan = FixedHarvest([harvest.get(hunt.slug, 0.0) for hunt in advice.hunts])
    changed = percent_young is not None or objective != stated
    return WhatIfResult(
        regulation,
        None if harvest is None else sum(harvest.values()),
        objective,
        project_plan(futures, plan),
        Decision(futures, present_count(advice.history)).recommend() if changed else None,
    )
