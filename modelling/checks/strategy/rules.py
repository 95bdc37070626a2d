"""The rules that goosemgmt's own is compared with, each set as well as it can be."""

from dataclasses import dataclass

import numpy as np

from modelling.checks.strategy.loop import (
    ManagerKnowledge,
    Rule,
    RuleDecision,
    Simulation,
    simulate,
)
from modelling.checks.strategy.policy import Policy, yearly_cost
from modelling.checks.strategy.stock import Stock

_TRIED = np.linspace(0, 1, 13)
_CLOSING = 0.8  # of the band's low end: where thresholds close the hunts, if no floor is higher


@dataclass(frozen=True)
class NoChange:
    """Keep the regulation in force."""

    assesses = False

    def decide(self, stock: Stock, known: ManagerKnowledge) -> RuleDecision:
        return RuleDecision(known.in_force, None)


@dataclass(frozen=True)
class FixedNumber:
    """Set the same quota every year."""

    birds: float
    assesses = False

    def decide(self, stock: Stock, known: ManagerKnowledge) -> RuleDecision:
        return RuleDecision(None, np.full(len(known.count), self.birds))


@dataclass(frozen=True)
class FixedRate:
    """Set a quota in proportion to the last count."""

    per_bird_counted: float
    assesses = False

    def decide(self, stock: Stock, known: ManagerKnowledge) -> RuleDecision:
        return RuleDecision(None, self.per_bird_counted * known.count)


@dataclass(frozen=True)
class Thresholds:
    """Choose the regulation by where the last count falls among some thresholds."""

    counts: list[float]
    """The thresholds, in rising order."""
    steps: list[int]
    """The index of the candidate for each range that they divide off."""
    assesses = False

    def decide(self, stock: Stock, known: ManagerKnowledge) -> RuleDecision:
        return RuleDecision(np.array(self.steps)[np.searchsorted(self.counts, known.count)], None)


@dataclass(frozen=True)
class PolicyRule:
    """Read the policy table at the estimates. The quota is the regulation's expected harvest."""

    policy: Policy
    assesses = True

    def decide(self, stock: Stock, known: ManagerKnowledge) -> RuleDecision:
        values, state = known.assessor.centre(known.belief)
        young = stock.year(values, state, known.season, stock.in_force).flight.share_young
        choice = self.policy.choice(known.present, young)
        return RuleDecision(
            choice, stock.year(values, state, known.season, choice).total_harvest.total
        )


def _cost(pilot: Simulation, rule: Rule) -> float:
    return float(yearly_cost(pilot.stock.objective, simulate(pilot, rule).count).mean())


def best_constant(pilot: Simulation, kind: type[FixedNumber | FixedRate], most: float) -> float:
    """Return the rule's constant, from 0 to `most`, that has the least `yearly_cost`."""
    return float(min(most * _TRIED, key=lambda constant: _cost(pilot, kind(constant))))


def best_thresholds(pilot: Simulation) -> Thresholds:
    """Return the threshold rule that has the least `yearly_cost`.

    It takes the lightest candidate well under the objective and the heaviest over it. Within it, it
    takes whichever does best; and just under it, the next lighter.
    """
    objective, last = pilot.stock.objective, len(pilot.stock.candidates) - 1
    closing = min(max(objective.floor or 0.0, _CLOSING * objective.low), objective.low)
    counts = [closing, objective.low, objective.high]
    tried = [Thresholds(counts, [0, max(usual - 1, 0), usual, last]) for usual in range(last + 1)]
    return min(tried, key=lambda rule: _cost(pilot, rule))
