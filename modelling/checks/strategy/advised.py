"""goosemgmt's own rule, for every replicate at once."""

from dataclasses import dataclass

import numpy as np

from modelling.advice import rule
from modelling.checks.strategy.forecast import BeliefForecast
from modelling.checks.strategy.loop import ManagerKnowledge, RuleDecision
from modelling.checks.strategy.stock import Stock
from modelling.model import calendar


@dataclass(frozen=True)
class AdvisedRule:
    """The corridor rule, applied to each replicate's own assessment."""

    by_quota: bool = False
    """Whether hunters are held to the quota and its split, or left to the regulation."""
    assesses = True

    def decide(self, stock: Stock, known: ManagerKnowledge) -> RuleDecision:
        position = rule.RuleState(
            present=known.present,
            last_count=calendar.season_before(stock.model.survey, known.season),
            next_count=known.season + 1,
            in_force=known.in_force,
            was_closed=stock.closed(known.season - 1)[known.in_force],
            previous_quota=known.quota,
            peak=known.peak,
        )
        forecast = BeliefForecast(known)
        ruling = rule.decide(stock.objective, position, forecast)
        shares = forecast.splits[:, ruling.choice, np.arange(len(ruling.choice))]
        return RuleDecision(ruling.choice, ruling.quota, shares if self.by_quota else None)
