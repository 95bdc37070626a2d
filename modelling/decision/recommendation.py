"""The decision rule: this season's aim, the regulation nearest to it, and the quota."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from modelling.arrays import Array, Interval, Numbers
from modelling.assessment import calendar
from modelling.assessment.futures import Futures, Outcome
from modelling.decision import rule
from modelling.decision.options import Option, option_of
from modelling.decision.quota import Harvests, Limit, shares_under

AimKind = Literal["no-change", "hold", "middle", "fixed-rate", "fixed-number"]

_TIE = 0.005  # in expected distance, half a percent of the count: the seed can move it that much


@dataclass(frozen=True)
class Recommendation:
    regulation: str
    tied_with: tuple[str, ...]
    """Other candidates that come as near to the aim, as far as the draws can tell."""
    within_risk: bool
    """False when every candidate breaks the risk limit, and this is the least risky."""
    aim: float
    aim_kind: AimKind
    quota: float
    quota_by_hunt: dict[str, float]
    quota_limit: Limit
    harvest_needed: Interval
    next_count: Interval
    """If exactly the quota is taken."""
    reachable: bool
    """False when hunters cannot deliver the quota, or even closure misses the aim."""
    shortfall: float
    """The quota less the largest median harvest of any candidate, when they cannot deliver it."""
    p_delivered: float
    """The chance that the recommended regulation yields at least the quota."""


class Decision:
    """`present` is the estimate, in the survey's units, at its last count before the hunts."""

    def __init__(self, futures: Futures, present: float) -> None:
        self.futures, self.present = futures, present
        model = futures.model
        self.objective = model.inputs.objective
        self.inside = bool(rule.inside(self.objective, present))
        self.last_count = calendar.season_before(model.survey, futures.season)
        self.next_count = futures.season + 1
        self._outcomes = {
            regulation.slug: futures.outcome(regulation, self.next_count)
            for regulation in model.inputs.regulations
            if regulation.candidate
        }
        self.options = [option_of(futures, slug, o) for slug, o in self._outcomes.items()]
        self._regulation_in_force = model.schedule.regulation(futures.season - 1)
        self.in_force = self._regulation_in_force.slug
        place = list(self._outcomes).index(self.in_force) if self.in_force in self._outcomes else -1
        forecasts = _Forecasts(list(self._outcomes.values()), self.options)
        self._candidates = rule.Candidates(self.objective, forecasts, np.array(place))

    def recommend(self) -> Recommendation:
        chosen = self._no_change()
        kind: AimKind = "no-change"
        if chosen:
            aim = chosen.next_count.median
        else:
            # A fixed-number path depends on the split, and the split on the choice: go round twice.
            chosen = self._nearest(self._aim(None)[0])
            aim, kind = self._aim(chosen)
            chosen = self._nearest(aim)
        harvests = self._harvests(chosen)
        quota = harvests.quota(aim, self.next_count)
        after_quota = harvests.outcome(quota.birds, self.next_count).count
        chosen_for = aim
        if quota.limit == "change":
            chosen_for = after_quota.median
            chosen = self._nearest(chosen_for)
            harvests = self._harvests(chosen)
            quota = harvests.quota(aim, self.next_count)
            after_quota = harvests.outcome(quota.birds, self.next_count).count

        gap = quota.birds - max(option.harvest.median for option in self.options)
        lowest = min(option.next_count.median for option in self.options)
        undeliverable = kind != "no-change" and gap > 0 and lowest > after_quota.median
        missed = kind != "no-change" and quota.limit in ("closure", "cap")
        delivered = self._outcomes[chosen.regulation].first_year.total_harvest.total
        hunts = self.futures.model.inputs.hunts
        return Recommendation(
            regulation=chosen.regulation,
            tied_with=() if kind == "no-change" else self._tied_with(chosen, chosen_for),
            within_risk=bool(self._candidates.safe.any()),
            aim=aim,
            aim_kind=kind,
            quota=quota.birds,
            quota_by_hunt={
                h.slug: float(quota.birds * s) for h, s in zip(hunts, harvests.shares, strict=True)
            },
            quota_limit="none" if quota.limit == "closure" and not missed else quota.limit,
            harvest_needed=quota.needed,
            next_count=after_quota,
            reachable=not (undeliverable or missed),
            shortfall=gap if undeliverable else 0.0,
            p_delivered=float(np.mean(delivered >= quota.birds)),
        )

    def growth_to(self, count: float, season: int) -> float:
        """The yearly growth from the last count to this one."""
        return float((count / self.present) ** (1 / (season - self.last_count)))

    def _harvests(self, option: Option | None) -> Harvests:
        return Harvests(self.futures, shares_under(self.futures, option))

    def _no_change(self) -> Option | None:
        """The regulation in force, if the population is in the band and it is likely to stay so."""
        if not self._candidates.stays(self.present):
            return None
        later = self._with_no_change(self.futures.season + rule.LASTING)
        kept = next(option for option in self.options if option.regulation == self.in_force)
        return kept if rule.inside(self.objective, later) else None

    def _with_no_change(self, count_season: int) -> float:
        """The median count, if the regulation in force stays until then."""
        known = self._outcomes.get(self.in_force) if count_season == self.next_count else None
        outcome = known or self.futures.outcome(self._regulation_in_force, count_season)
        return outcome.quantile(0.5)

    def _aim(self, option: Option | None) -> tuple[float, AimKind]:
        """The band's middle third, or the next point on a path that reaches its middle in time."""
        objective, deadline = self.objective, self.objective.by_season
        middle = rule.middle_of(objective)
        if deadline is None or not rule.on_a_path(objective, self.present, self.next_count):
            unchanged = self._with_no_change(self.next_count)
            if self._candidates.stays(self.present):
                return float(rule.holding(objective, self.present, unchanged)), "hold"
            return float(rule.nearest_in_middle(objective, unchanged)), "middle"
        if objective.path == "fixed-number":
            harvests = self._harvests(option)
            birds = harvests.reaching(middle, deadline)
            if birds > 0:
                return harvests.outcome(birds, self.next_count).quantile(0.5), "fixed-number"
        aim = rule.fixed_rate_aim(objective, self.present, self.last_count, self.next_count)
        return float(aim), "fixed-rate"

    def _nearest(self, aim: float) -> Option:
        return self.options[int(self._candidates.nearest(aim))]

    def _tied_with(self, chosen: Option, aim: float) -> tuple[str, ...]:
        distances = self._candidates.forecasts.distance_from(aim)
        near = self._candidates.safe & (distances < distances[self.options.index(chosen)] + _TIE)
        tied = [o for o, close in zip(self.options, near, strict=True) if close]
        return tuple(option.regulation for option in tied if option is not chosen)


class _Forecasts:
    """The candidates' outcomes, side by side."""

    def __init__(self, outcomes: list[Outcome], options: list[Option]) -> None:
        self._outcomes = outcomes
        self.medians = np.array([option.next_count.median for option in options])

    def chance_below(self, count: float) -> Array:
        return np.array([outcome.chance_below(count) for outcome in self._outcomes])

    def distance_from(self, count: Numbers) -> Array:
        return np.array([outcome.distance_from(float(count)) for outcome in self._outcomes])
