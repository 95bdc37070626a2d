"""The closed loop: true geese, noisy surveys, an assessment, a rule and imperfect hunters."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from modelling.advice.recommendation import earlier_peak
from modelling.arrays import Array
from modelling.checks.strategy.belief import Assessor, SimulatedDatum
from modelling.checks.strategy.monitoring import MonitoredSeries
from modelling.checks.strategy.operating_models import OperatingModel, apply_operating_model
from modelling.checks.strategy.stock import Choice, Stock
from modelling.kalman import Gaussian
from modelling.model import calendar
from modelling.model.cycle import FixedHarvest, Year
from modelling.model.priors import ParameterValues


@dataclass(frozen=True)
class ManagerKnowledge:
    """What the managers of each replicate know when they decide."""

    season: int
    count: Array
    """The objective's last count, as it was reported."""
    count_error: float
    in_force: Choice
    quota: Array
    """The quota of the last open season; 0 if there was none."""
    peak: Array
    """The highest count before the last, each less `max_decline` for every year since."""
    assessor: Assessor
    belief: Gaussian
    present: Array
    """The estimate of that last count. It and `belief` move only for a rule that `assesses`."""
    new_data: tuple[SimulatedDatum, ...] = ()
    """The data that came in since the last decision."""


@dataclass(frozen=True)
class RuleDecision:
    """What a rule decides for each replicate: a regulation, a quota, or both."""

    regulation: Choice | None
    quota: Array | None
    shares: Array | None = None
    """The split (hunts, replicates). With it, or with no regulation, the quota binds the
    hunters."""


class Rule(Protocol):
    """A harvest strategy. If it `assesses`, the loop updates its belief every year."""

    @property
    def assesses(self) -> bool: ...

    def decide(self, stock: Stock, known: ManagerKnowledge) -> RuleDecision: ...


@dataclass(frozen=True)
class Trajectory:
    """What happened under one rule. Each array is (seasons, replicates)."""

    count: Array
    """What a survey with no error would find at the first count after each season's hunts begin."""
    harvest: Array
    quota: Array | None
    regulation: Choice | None


@dataclass(frozen=True)
class Simulation:
    """The setting of one simulation.

    Runs with the same `block` meet the same geese, weather and survey errors, whatever the rule.
    """

    stock: Stock
    present: float
    """The real assessment's estimate of the last count."""
    truth: OperatingModel
    programme: list[MonitoredSeries]
    replicates: int
    years: int
    block: int
    tick: Callable[[], None] = lambda: None
    """Called in every year."""


def simulate(run: Simulation, rule: Rule) -> Trajectory:
    """Run the closed loop under one rule."""
    stock, world = run.stock, _World(run)
    known, counts, harvests, orders = initial_knowledge(run), [], [], []
    for season in range(stock.season, stock.season + run.years):
        order = rule.decide(stock, known)
        year = world.hunt(season, order)
        late = world.survey(season, year, before_hunts=False)
        coming = world.advance(season, year)
        early = world.survey(season + 1, coming, before_hunts=True)
        counted = (year, season) if stock.counted_in_winter else (coming, season + 1)
        counts.append(stock.count(world.values, *counted))
        harvests.append(year.total_harvest.total)
        orders.append(order)

        in_force = known.in_force if order.regulation is None else order.regulation
        if order.quota is not None:
            known = replace(known, quota=np.where(order.quota > 0, order.quota, known.quota))
        peak = (1 - stock.objective.max_decline) * np.maximum(known.peak, known.count)
        new_data = (*late, *early)
        known = replace(known, season=season + 1, in_force=in_force, peak=peak, new_data=new_data)
        for datum in new_data:
            if datum.series is run.programme[0]:
                known = replace(known, count=np.exp(datum.scaled))
        if rule.assesses:
            belief, present = known.assessor.year_on(known.belief, season, in_force, late, early)
            known = replace(known, belief=belief, present=present)
        run.tick()
    return Trajectory(
        np.array(counts),
        np.array(harvests),
        None if order.quota is None else np.array([o.quota for o in orders]),
        None if order.regulation is None else np.array([o.regulation for o in orders]),
    )


def initial_knowledge(run: Simulation) -> ManagerKnowledge:
    stock, ones, assessor = run.stock, np.ones(run.replicates), Assessor(run.stock)
    last_count = calendar.season_before(stock.model.survey, stock.season)
    return ManagerKnowledge(
        season=stock.season,
        count=run.programme[0].last_datum.value * ones,
        count_error=float(run.programme[0].error(assessor.fixed)),
        in_force=np.full(run.replicates, stock.start),
        quota=(stock.model.inputs.previous_quota or 0.0) * ones,
        peak=earlier_peak(stock.model, last_count) * ones,
        assessor=assessor,
        belief=assessor.today(run.replicates),
        present=run.present * ones,
    )


class _World:
    """The true populations: one of the assessment's draws each, which no rule can see."""

    values: ParameterValues

    def __init__(self, run: Simulation) -> None:
        self.run, self.stock = run, run.stock
        drawn = run.stock.some_draws(run.replicates, 0, run.block)
        self.values, self.state = apply_operating_model(run.stock, run.truth, *drawn)
        self._last_counted = calendar.season_before(run.stock.model.survey, run.stock.season)

    def _normals(self, purpose: int, season: int, rows: int) -> Array:
        rng = self.stock.rng(purpose, self.run.block, season)
        return rng.standard_normal((rows, self.run.replicates))

    def hunt(self, season: int, order: RuleDecision) -> Year:
        stock, values, state = self.stock, self.values, self.state
        if order.regulation is not None and order.shares is None:
            return stock.year(values, state, season, order.regulation)
        # Hunters miss a quota by as much as their luck moves a regulation's harvest, and never
        # take more than the most liberal candidate would give them.
        model, heaviest = stock.model, stock.year(values, state, season, stock.candidates[-1])
        most = np.array([heaviest.harvest(h).total for h in range(len(model.kill))])
        lucky, usual = (
            np.array(model.hazards(values, s, season, model.all_open).values)
            for s in (state, model.ordinary(state))
        )
        luck = lucky / usual
        able = most / luck / np.maximum((most / luck).sum(axis=0), 1e-300)
        shares = able if order.shares is None else order.shares
        wanted = np.asarray(order.quota) * shares * luck
        return model.year(values, state, FixedHarvest(list(np.minimum(wanted, most))))

    def advance(self, season: int, year: Year) -> Year:
        """Move to the next season, and return it as far as its autumn flight."""
        stock = self.stock
        noise = stock.noise(self.values, season + 1, self._normals(1, season, stock.model.size))
        self.state = stock.next_state(self.values, self.state, year, season + 1) + noise
        self.state[0] += np.log1p(-self.run.truth.die_offs.get(season - stock.season, 0.0))
        return stock.year(self.values, self.state, season + 1, stock.in_force)

    def survey(self, season: int, year: Year, *, before_hunts: bool) -> list[SimulatedDatum]:
        run, data = self.run, []
        for series, z in zip(
            run.programme, self._normals(2, season, len(run.programme)), strict=True
        ):
            if series.before_hunts != before_hunts or not series.due(season - self._last_counted):
                continue
            exact = series.exact(self.stock, self.values, year, season)
            if series.last_datum.kind == "count":
                exact = exact * run.truth.coverage_trend ** (season - self._last_counted)
            elif series.last_datum.kind == "harvest":
                exact = exact * run.truth.harvest_reported
            scaled = series.last_datum.scaled(exact) + series.error(self.values) * z
            hunted = True if series.hunt is None else year.hazards[series.hunt] > 0
            data.append(SimulatedDatum(series, season, np.where(hunted, scaled, np.nan)))
        return data
