"""The corridor rule applied to an assessment's draws: the regulation, the quota and its split."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from modelling.advice import rule
from modelling.advice.options import Option, project_option
from modelling.advice.quota import MAX_KILL_SHARE, HarvestSolver, max_harvest_by_hunt, usual_hazards
from modelling.advice.split import cap_shares, hunt_shares
from modelling.arrays import Array, Interval, Numbers
from modelling.fit.estimates import fitted_present_count
from modelling.fit.posterior import Fit
from modelling.fit.projection import Projector
from modelling.model import calendar
from modelling.model.cycle import FixedHarvest
from modelling.model.population import Model

AimKind = Literal["no-change", "hold", "middle", "fixed-rate", "fixed-number"]
"""How the aim was set. Only an assessment of format 1 has "hold"."""
QuotaLimit = Literal["none", "closure", "cap", "change", "risk"]

COUNT_TOLERANCE = 0.005
"""Two counts that differ by a smaller share are treated as equal: the seed can move one that
much."""


@dataclass(frozen=True)
class Corridor:
    """The figures from which the aim is worked out, in the units of the objective's survey."""

    present: float
    """The estimate at the last count before the hunts."""
    unchanged: float
    """The median next count if the regulation in force stays."""
    years: int
    """The years from that count in which to reach the objective."""
    low: float
    """The lower edge of the corridor for the next count."""
    high: float
    """Its upper edge."""
    least: float
    """The lowest next count that `max_decline` allows."""
    aim: float
    """The next count to aim for, before any limit on change or on risk."""
    unhunted: float
    """The median next count with no hunting."""


@dataclass(frozen=True)
class Recommendation:
    """The recommended regulation and quota. Harvests are birds retrieved."""

    regulation: str
    tied_with: tuple[str, ...]
    """Other candidates that come as near to the aim, as far as the draws can tell."""
    within_risk: bool
    """False when every candidate breaks the risk limit, and this is the least risky."""
    aim: float
    """The median next count that is aimed for, after the limits."""
    aim_kind: AimKind
    """Whether the aim is "no-change", the objective's "middle", or on a path to a date."""
    quota: float
    """The allowable harvest, or 0 if the regulation closes every hunt."""
    quota_by_hunt: dict[str, float]
    quota_limit: QuotaLimit
    """What, if anything, holds the harvest away from the corridor's aim."""
    harvest_needed: Interval
    """The harvest that meets the aim, over all that is not known of the population."""
    next_count: Interval
    """The next count if exactly the quota is taken."""
    reachable: bool
    """False when hunters cannot deliver the quota, or even closure misses the aim."""
    shortfall: float
    """The quota less the largest median harvest of any candidate, when they cannot deliver it."""
    p_delivered: float
    """The chance that the recommended regulation yields at least the quota."""
    allowable_harvest: float | None = None
    """The harvest that meets the aim within the limits. None in an assessment of format 1."""
    corridor: Corridor | None = None
    """How the aim was worked out. None in an assessment of format 1."""


class RuleCalculation:
    """The corridor rule applied to one assessment's draws. It provides the `rule.Forecasts`.

    `present` is the estimate, in the survey's units, at its last count before the hunts.
    """

    @classmethod
    def of(cls, fit: Fit) -> "RuleCalculation":
        return cls(Projector.of(fit), fitted_present_count(fit))

    def __init__(self, projector: Projector, present: float) -> None:
        self.projector, self.present = projector, present
        model, season = projector.model, projector.season
        self.objective, self._hunts = model.inputs.objective, model.inputs.hunts
        self.last_count, self.next_count = calendar.season_before(model.survey, season), season + 1
        self._candidates = [r for r in model.inputs.regulations if r.candidate]
        self._outcomes = {r.slug: projector.outcome(r, self.next_count) for r in self._candidates}
        self._slugs, outcomes = list(self._outcomes), self._outcomes.values()
        self._in_force = model.schedule.regulation(season - 1)
        self.in_force = self._in_force.slug

        self.medians = np.array([outcome.quantile(0.5) for outcome in outcomes])
        self.risks = np.array([o.chance_below(self.objective.floor or 0.0) for o in outcomes])
        years = [outcome.first_year for outcome in outcomes]
        taken = np.median([[y.harvest(h).total for h in model.hunts.values()] for y in years], -1)
        self.closed = np.asarray(~taken.any(axis=1))
        self.unchanged: Numbers = (
            self._outcomes.get(self.in_force) or projector.outcome(self._in_force, self.next_count)
        ).quantile(0.5)
        # A closure has no split of its own. It lends its place to the lightest open candidate.
        lightest = np.where(self.closed, -np.inf, self.medians).argmax()
        spare = usual_hazards(projector) if self.closed.all() else taken[lightest]
        self._splits = [hunt_shares(self._hunts, row if row.any() else spare) for row in taken]
        self._reach = max_harvest_by_hunt(projector)
        retrievable = years[0].flight.total * projector.values["retrieval"]
        self._most = MAX_KILL_SHARE * float(np.median(retrievable))

    def harvests(self, blend: Array) -> HarvestSolver:
        return HarvestSolver(self.projector, self._splits, blend, self._reach, self._most)

    @cached_property
    def position(self) -> rule.RuleState:
        model, season = self.projector.model, self.projector.season
        place = self._slugs.index(self.in_force) if self.in_force in self._slugs else -1
        was_open = any(model.schedule.is_open(hunt, season - 1) for hunt in self._hunts)
        return rule.RuleState(
            present=self.present,
            last_count=self.last_count,
            next_count=self.next_count,
            in_force=np.array(place),
            was_closed=np.array(not was_open),
            previous_quota=model.inputs.previous_quota or 0.0,
            peak=earlier_peak(model, self.last_count),
        )

    @cached_property
    def ruling(self) -> rule.RuleResult:
        return rule.decide(self.objective, self.position, self)

    @property
    def regulation(self) -> str:
        return self._slugs[self.ruling.choice]

    @property
    def newly_opened(self) -> list[str]:
        """The hunts that the chosen regulation opens, and that are not being held."""
        schedule, season = self.projector.model.schedule, self.projector.season
        return [
            hunt.slug
            for hunt in self._hunts
            if schedule.is_open(hunt, season, self._candidates[self.ruling.choice])
            and not schedule.established(hunt, season)
            and not schedule.is_open(hunt, season - 1)
        ]

    @property
    def untried(self) -> bool:
        """Whether the chosen regulation changes some hunt's effort, and was never in force."""
        model, season = self.projector.model, self.projector.season
        chosen = self._candidates[self.ruling.choice]
        efforts = [model.schedule.effort(hunt, season, chosen)[1] for hunt in self._hunts]
        recorded = {slug for s, slug in model.inputs.past_regulations.items() if s < season}
        return chosen.slug not in recorded and any(e.multiple not in (0, 1) for e in efforts)

    @cached_property
    def options(self) -> list[Option]:
        return [project_option(self.projector, slug, o) for slug, o in self._outcomes.items()]

    @cached_property
    def needed(self) -> Array:
        """The harvest that meets the aim, draw by draw."""
        ruling = self.ruling
        return self.harvests(ruling.blend).needed(float(ruling.aim), float(ruling.allowable))

    def recommend(self) -> Recommendation:
        ruling, projector = self.ruling, self.projector
        quota = float(ruling.quota)
        by_hunt = quota * cap_shares(self._splits[ruling.choice], self._reach, quota)
        after_quota = projector.outcome(FixedHarvest(by_hunt.tolist()), self.next_count).count
        corridor = Corridor(
            self.present,
            float(self.unchanged),
            rule.years_left(self.objective, self.position),
            low=float(ruling.low),
            high=float(ruling.high),
            least=float(ruling.least),
            aim=float(ruling.aim_before_limits),
            unhunted=self.harvests(ruling.blend).next_count(0.0),
        )
        limit, kind = self._limit(corridor), self._aim_kind()
        gap = quota - max(option.harvest.median for option in self.options)
        undeliverable = gap > 0 and self.medians.min() > (1 + COUNT_TOLERANCE) * after_quota.median
        delivered = self._outcomes[self.regulation].first_year.total_harvest.total
        return Recommendation(
            regulation=self.regulation,
            tied_with=self._tied(),
            within_risk=bool(ruling.safe.any()),
            aim=float(ruling.aim),
            aim_kind=kind,
            quota=quota,
            quota_by_hunt=dict(zip(projector.model.hunts, by_hunt.tolist(), strict=True)),
            quota_limit=limit,
            harvest_needed=Interval.of(self.needed),
            next_count=after_quota,
            reachable=not (undeliverable or limit in ("closure", "cap")),
            shortfall=gap if undeliverable else 0.0,
            p_delivered=float(np.mean(delivered >= quota)),
            allowable_harvest=float(ruling.allowable),
            corridor=corridor,
        )

    def growth_to(self, count: float, season: int) -> float:
        """Return the yearly growth that leads from the present estimate to `count` in `season`."""
        return float((count / self.present) ** (1 / (season - self.last_count)))

    def _limit(self, corridor: Corridor) -> QuotaLimit:
        ruling = self.ruling
        if ruling.allowable < ruling.change_limited:
            return "risk"
        if ruling.change_limited != ruling.unlimited:
            return "change"
        if corridor.unhunted < (1 - COUNT_TOLERANCE) * corridor.aim:
            return "closure"
        return "cap" if ruling.allowable == self._most else "none"

    def _aim_kind(self) -> AimKind:
        if self.ruling.aim_before_limits == self.unchanged:
            return "no-change"
        return self.objective.path if rule.has_deadline(self.objective, self.position) else "middle"

    def _tied(self) -> tuple[str, ...]:
        """Return the other candidates that come as near to the aim.

        One that does just what the chosen one does is left out, and there are none where nothing is
        to change.
        """
        ruling = self.ruling
        distances = np.abs(np.log(self.medians / ruling.aim))
        near = ruling.safe & (distances < distances[ruling.choice] + COUNT_TOLERANCE)
        near &= (self.medians != self.medians[ruling.choice]) & (ruling.aim != self.unchanged)
        return tuple(slug for slug, tied in zip(self._slugs, near, strict=True) if tied)


def earlier_peak(model: Model, season: int) -> float:
    """Return the highest count before `season`, each less `max_decline` for every year since."""
    left = 1 - model.inputs.objective.max_decline
    counts = model.data.of("count", model.survey.slug)
    return max(c.value * left ** (season - c.season) for c in counts if c.season < season)
