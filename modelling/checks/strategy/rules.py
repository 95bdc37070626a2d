"""The rules that goosemgmt's own is compared with, each set as well as it can be."""

from dataclasses import dataclass

import numpy as np

from modelling.checks.strategy.loop import ManagerKnowledge, Rule, RuleDecision, Run, simulate
from modelling.checks.strategy.policy import Policy, yearly_cost
from modelling.checks.strategy.stock import Stock

_TRIED = np.linspace(0, 1, 13)
_CLOSING = 0.8  # of the band's low end: where thresholds close the hunts, if no floor is higher


@dataclass(frozen=True)
class NoChange:
    assesses = False

    def decide(self, stock: Stock, known: ManagerKnowledge) -> RuleDecision:
        return RuleDecision(known.in_force, None)


@dataclass(frozen=True)
class FixedNumber:
    birds: float
    assesses = False

    def decide(self, stock: Stock, known: ManagerKnowledge) -> RuleDecision:
        return RuleDecision(None, np.full(len(known.count), self.birds))


@dataclass(frozen=True)
class FixedRate:
    per_bird_counted: float
    assesses = False

    def decide(self, stock: Stock, known: ManagerKnowledge) -> RuleDecision:
        return RuleDecision(None, self.per_bird_counted * known.count)


@dataclass(frozen=True)
class Thresholds:
    counts: list[float]
    """Rising: where each step ends and the next begins."""
    steps: list[int]
    """Each one's place among the candidates."""
    assesses = False

    def decide(self, stock: Stock, known: ManagerKnowledge) -> RuleDecision:
        return RuleDecision(np.array(self.steps)[np.searchsorted(self.counts, known.count)], None)


@dataclass(frozen=True)
class PolicyRule:
    """Read at the assessment's estimates. Its quota is the harvest expected of the regulation."""

    policy: Policy
    assesses = True

    def decide(self, stock: Stock, known: ManagerKnowledge) -> RuleDecision:
        values, state = known.assessor.centre(known.belief)
        young = stock.year(values, state, known.season, stock.in_force).flight.share_young
        choice = self.policy.choice(known.present, young)
        return RuleDecision(
            choice, stock.year(values, state, known.season, choice).total_harvest.total
        )


def _cost(pilot: Run, rule: Rule) -> float:
    return float(yearly_cost(pilot.stock.objective, simulate(pilot, rule).count).mean())


def best_constant(pilot: Run, kind: type[FixedNumber | FixedRate], most: float) -> float:
    """From 0 to `most`, with the least of the policy table's cost."""
    return float(min(most * _TRIED, key=lambda constant: _cost(pilot, kind(constant))))


def best_thresholds(pilot: Run) -> Thresholds:
    """The lightest candidate well under the band and the heaviest over it. Within it, whichever
    does best; and just under it, the next lighter."""
    objective, last = pilot.stock.objective, len(pilot.stock.candidates) - 1
    closing = min(max(objective.floor or 0.0, _CLOSING * objective.low), objective.low)
    counts = [closing, objective.low, objective.high]
    tried = [Thresholds(counts, [0, max(usual - 1, 0), usual, last]) for usual in range(last + 1)]
    return min(tried, key=lambda rule: _cost(pilot, rule))
