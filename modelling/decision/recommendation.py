"""The decision rule: this season's aim, the regulation nearest to it, and the quota."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from modelling.arrays import Interval
from modelling.assessment import calendar
from modelling.assessment.futures import Futures
from modelling.decision.options import Option, option_of
from modelling.decision.quota import Harvests, Limit, shares_under

AimKind = Literal["no-change", "middle", "fixed-rate", "fixed-number"]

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
        self.inside = self.objective.low <= present <= self.objective.high
        self.last_count = calendar.season_before(model.survey, futures.season)
        self.next_count = futures.season + 1
        self._outcomes = {
            regulation.slug: futures.outcome(regulation, self.next_count)
            for regulation in model.inputs.regulations
            if regulation.candidate
        }
        self.options = [option_of(futures, slug, o) for slug, o in self._outcomes.items()]
        self.in_force = model.schedule.regulation(futures.season - 1).slug
        self._safe = [o for o in self.options if (o.p_under_floor or 0.0) <= self.objective.risk]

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
            within_risk=bool(self._safe),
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
        low, high = self.objective.low, self.objective.high
        kept = next((option for option in self._safe if option.regulation == self.in_force), None)
        if kept is None or not (self.inside and low <= kept.next_count.median <= high):
            return None
        return kept if kept.p_within >= min(0.5, max(o.p_within for o in self._safe)) else None

    def _aim(self, option: Option | None) -> tuple[float, AimKind]:
        """The middle of the band, or the next point on a path that reaches it in time."""
        objective = self.objective
        middle, deadline = (objective.low + objective.high) / 2, objective.by_season
        if deadline is None or deadline <= self.next_count or self.inside:
            return middle, "middle"
        if objective.path == "fixed-number":
            harvests = self._harvests(option)
            birds = harvests.reaching(middle, deadline)
            if birds > 0:
                return harvests.outcome(birds, self.next_count).quantile(0.5), "fixed-number"
        progress = (self.next_count - self.last_count) / (deadline - self.last_count)
        return self.present * (middle / self.present) ** progress, "fixed-rate"

    def _nearest(self, aim: float) -> Option:
        """Least expected distance on the log scale; of two that tie, the one in force."""
        if not self._safe:
            return min(self.options, key=lambda o: (o.p_under_floor, -o.next_count.median))
        return min(
            self._safe, key=lambda o: (self._distance(o, aim), o.regulation != self.in_force)
        )

    def _tied_with(self, chosen: Option, aim: float) -> tuple[str, ...]:
        within = self._distance(chosen, aim) + _TIE
        near = [o for o in self._safe if o is not chosen and self._distance(o, aim) < within]
        return tuple(option.regulation for option in near)

    def _distance(self, option: Option, aim: float) -> float:
        return self._outcomes[option.regulation].distance_from(aim)
