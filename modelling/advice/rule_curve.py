"""The rule as one picture: the allowable harvest against the count."""

from dataclasses import dataclass, replace

import numpy as np

from modelling.advice.recommendation import RuleCalculation
from modelling.arrays import thin_pairs
from modelling.fit.projection import Projector

_POINTS = 11
_THINNING = 5  # the curve takes one in so many of the draws' opposite pairs
_BELOW, _ABOVE = 0.6, 1.25  # of the lower and the higher of the objective and the present count


@dataclass(frozen=True)
class RulePoint:
    """The allowable harvest, in birds, if the present estimate were `count`."""

    count: float
    allowable_harvest: float


def rule_curve(decision: RuleCalculation) -> list[RulePoint]:
    """Return the allowable harvest over a range of counts, with all else as it is today."""
    projector, present, objective = decision.projector, decision.present, decision.objective
    some = thin_pairs(projector.state.shape[1], _THINNING)
    values = {key: draws[some] for key, draws in projector.values.items()}

    def allowable(count: float) -> float:
        state = projector.state[:, some]
        state[0] += np.log(count / present)
        moved = Projector(projector.model, replace(projector.draws, values=values, state=state))
        return float(RuleCalculation(moved, count).ruling.allowable)

    ends = (min(objective.low or present, present), max(objective.high, present))
    counts = np.linspace(_BELOW * ends[0], _ABOVE * ends[1], _POINTS).tolist()
    counts.remove(min(counts[1:-1], key=lambda count: abs(count - present)))
    points = [RulePoint(count, allowable(count)) for count in counts]
    today = RulePoint(present, float(decision.ruling.allowable))
    return sorted([*points, today], key=lambda point: point.count)
