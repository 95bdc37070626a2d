"""Warnings about a recommendation: what a manager should know before adopting it.

`modelling.notices` says how to add one.
"""

from collections.abc import Iterator
from itertools import compress
from math import ceil, log

import numpy as np

from modelling.advice import rule
from modelling.advice.recommendation import COUNT_TOLERANCE, Recommendation, RuleCalculation
from modelling.advice.split import hunt_shares
from modelling.notices import Fact, Notice, notice

_APART = 0.25  # the share of the quota by which a regulation's yield must differ, for a warning
_OTHER_UNIT = 10  # times: so far apart, two figures may not be in one unit


def recommendation_warnings(decision: RuleCalculation, advised: Recommendation) -> Iterator[Notice]:
    yield from _aim_warnings(decision, advised)
    yield from _yield_warnings(decision, advised)
    yield from _regulation_warnings(decision, advised)


def _aim_warnings(decision: RuleCalculation, advised: Recommendation) -> Iterator[Notice]:
    objective, ruling, present = decision.objective, decision.ruling, decision.present
    model = decision.projector.model
    previous = model.inputs.previous_quota
    if advised.quota_limit != "none":
        yield notice(f"quota_limit_{advised.quota_limit}")
    if present > objective.high and ruling.least > (1 + COUNT_TOLERANCE) * ruling.high:
        fall = log(1 - objective.max_decline)
        years = ceil(log(objective.high / present) / fall)
        yield notice("decline_limited", share=objective.max_decline, years=years)
    counts = [count.value for count in model.data.of("count", objective.survey)]
    if min(counts) > _OTHER_UNIT * objective.high or _OTHER_UNIT * max(counts) < objective.low:
        yield notice("objective_far", survey=objective.survey)
    outside = not objective.low <= present <= objective.high
    if outside and objective.by_season and not rule.has_deadline(objective, decision.position):
        yield notice("deadline_passed", survey=objective.survey, season=objective.by_season)
    if objective.max_quota_change is None:
        return
    if not previous:
        yield notice("no_previous_quota" if previous is None else "no_open_quota")
    elif ruling.change_limited < (1 - objective.max_quota_change) * previous * (1 - 1e-9):
        yield notice("change_limit_waived", birds=previous)


def _yield_warnings(decision: RuleCalculation, advised: Recommendation) -> Iterator[Notice]:
    """Warn where the regulation's expected harvest is far from the quota.

    Taking less is no cause for a warning where only the limit on change keeps the quota high.
    """
    ruling, quota = decision.ruling, advised.quota
    expected, most = decision.options[ruling.choice].harvest.median, quota - advised.shortfall
    facts: dict[str, Fact] = {"regulation": advised.regulation, "birds": expected, "most": quota}
    if expected and not quota:
        yield notice("no_closure", regulation=advised.regulation)
    elif expected > (1 + _APART) * quota:
        yield notice("yields_more", **facts)
    elif ruling.allowable > ruling.unlimited:
        return
    elif advised.shortfall:
        yield notice("shortfall", birds=advised.shortfall, most=most)
        if quota > _OTHER_UNIT**2 * most:
            yield notice("harvests_tiny")
    elif expected < (1 - _APART) * quota:
        yield notice("yields_less", **facts)


def _regulation_warnings(decision: RuleCalculation, advised: Recommendation) -> Iterator[Notice]:
    hunts = decision.projector.model.inputs.hunts
    birds = np.array(list(advised.quota_by_hunt.values()))
    short = birds < (1 - COUNT_TOLERANCE) * advised.quota * hunt_shares(hunts, birds)
    for hunt in compress(hunts, short):
        yield notice("share_beyond_reach", hunt=hunt.slug, birds=advised.quota_by_hunt[hunt.slug])
    for slug in advised.tied_with:
        yield notice("close_call", regulation=slug)
    if not advised.within_risk:
        yield notice("no_safe_candidate")
    for slug in decision.newly_opened:
        yield notice("opens_hunt", regulation=advised.regulation, hunt=slug)
    if decision.untried:
        yield notice("regulation_untried", regulation=advised.regulation)
