"""goosemgmt's own rule, as `decision.recommendation` applies it, for every replicate at once."""

from dataclasses import dataclass

import numpy as np

from modelling.arrays import Array
from modelling.assessment import calendar
from modelling.decision import rule
from modelling.strategy.forecast import Forecast, along
from modelling.strategy.loop import Known, Order
from modelling.strategy.stock import Choice, Stock


@dataclass(frozen=True)
class Advised:
    assesses = True

    def decide(self, stock: Stock, known: Known) -> Order:
        objective = stock.objective
        forecast = Forecast(known.assessor, known.belief, known.season, known.count_error)
        candidates = rule.Candidates(objective, forecast, known.in_force)
        stays = candidates.stays(known.present)
        unchanged = stays & rule.inside(objective, forecast.after_seasons(known.in_force))
        with_no_change = forecast.median_under(known.in_force)
        aim = _on_path(stock, known, forecast, candidates)
        aim = np.where(np.isnan(aim), rule.nearest_in_middle(objective, with_no_change), aim)
        aim = np.where(stays, rule.holding(objective, known.present, with_no_change), aim)
        aim = np.where(unchanged, with_no_change, aim)
        choice = np.where(unchanged, known.in_force, candidates.nearest(aim))
        quota, held_to = _quota(stock, known, forecast, choice, aim)
        if (held := held_to != aim).any():
            choice = np.where(held, candidates.nearest(held_to), choice)
            quota, _ = _quota(stock, known, forecast, choice, aim)
        return Order(choice, quota)


def _on_path(stock: Stock, known: Known, forecast: Forecast, candidates: rule.Candidates) -> Array:
    """The next point on the way to a far objective; NaN where there is no path."""
    objective, next_count = stock.objective, known.season + 1
    middle = rule.middle_of(objective)
    on_path = rule.on_a_path(objective, known.present, next_count)
    if objective.by_season is None or not on_path.any():
        return np.full(len(on_path), np.nan)
    last_count = calendar.season_before(stock.model.survey, known.season)
    aim = rule.fixed_rate_aim(objective, known.present, last_count, next_count)
    if objective.path == "fixed-number":
        choice, quotas = candidates.nearest(aim), forecast.quotas
        final = forecast.after_quotas(choice, objective.by_season)
        birds = along(np.full(len(aim), -middle), -final, quotas)
        next_counts = along(birds, quotas, forecast.after_quotas(choice, next_count))
        aim = np.where(birds > 0, next_counts, aim)
    return np.where(on_path, aim, np.nan)


def _quota(
    stock: Stock, known: Known, forecast: Forecast, choice: Choice, aim: Array
) -> tuple[Array, Array]:
    """The quota; and the aim, or the count to which the limit on change holds it."""
    objective, quotas = stock.objective, forecast.quotas
    counts = forecast.after_quotas(choice, known.season + 1)
    wanted = along(-aim, -counts, quotas)
    birds = allowed = rule.change_limited(objective, wanted, known.quota, quotas[:, -1])
    if objective.floor is not None:
        lowest = forecast.quantiles(counts, objective.risk)
        birds = np.minimum(birds, along(np.full(len(aim), -objective.floor), -lowest, quotas))
    held = (allowed != wanted) & (birds == allowed)
    return birds, np.where(held, along(birds, quotas, counts), aim)
