"""A whole evaluation: set the rules, run its pieces in any order or place, and sum them up."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from modelling.arrays import Array
from modelling.checks.strategy import monitoring
from modelling.checks.strategy.advised import AdvisedRule
from modelling.checks.strategy.loop import Rule, Simulation, initial_knowledge, simulate
from modelling.checks.strategy.measures import Average, danger_count, scores
from modelling.checks.strategy.monitoring import USUAL
from modelling.checks.strategy.operating_models import ASSESSED, OPERATING_MODELS
from modelling.checks.strategy.policy import Policy, policy_table
from modelling.checks.strategy.rules import (
    FixedNumber,
    FixedRate,
    NoChange,
    PolicyRule,
    Thresholds,
    best_constant,
    best_thresholds,
)
from modelling.checks.strategy.stock import Stock

ADVISED = "advised"
BLOCK_SIZE = 100
"""The replicates in a piece. Each block has its own seed, so its answer is the same anywhere."""

Tick = Callable[[], None]
"""Called in every simulated year. It may raise, to stop the work."""


@dataclass(frozen=True)
class EvaluationPlan:
    """All that is settled before the replicates run."""

    replicates: int
    years: int
    present: float
    policy: Policy
    rate: float
    """The fixed-rate quota, per bird counted."""
    number: float
    thresholds: Thresholds
    monitoring: list[str]
    """The changes of monitoring that can be tried."""

    @property
    def rules(self) -> dict[str, Rule]:
        return {
            ADVISED: AdvisedRule(),
            "table": PolicyRule(self.policy),
            "thresholds": self.thresholds,
            "fixed-rate": FixedRate(self.rate),
            "fixed-number": FixedNumber(self.number),
            "no-change": NoChange(),
        }

    def rules_in(self, case: str) -> dict[str, Rule]:
        return self.rules if case in OPERATING_MODELS else {ADVISED: AdvisedRule()}

    @property
    def pieces(self) -> list[tuple[str, int]]:
        """Each piece's case (an operating model or a change of monitoring) and block."""
        blocks = range(-(-self.replicates // BLOCK_SIZE))
        return [(case, block) for block in blocks for case in (*OPERATING_MODELS, *self.monitoring)]


@dataclass(frozen=True)
class PieceResult:
    """The results of one block of replicates in one case."""

    scores: dict[str, dict[str, list[float]]]
    """Scores by strategy, measure and replicate."""
    counts: dict[str, list[list[float]]]
    """True counts by strategy, year and replicate; only for the assessed operating model."""


@dataclass(frozen=True)
class Fan:
    """The true count after each year: its median, and the limits of 80% of the replicates."""

    median: list[float]
    low: list[float]
    high: list[float]


@dataclass(frozen=True)
class Performance:
    """One strategy's average score on each measure."""

    measures: dict[str, Average]
    against_advised: dict[str, Average]
    """Its scores less those of the advised rule with the usual monitoring, replicate by
    replicate."""


@dataclass(frozen=True)
class EvaluationResult:
    """How every strategy did in every case."""

    danger: float
    """The count that the measure "risk" is taken against."""
    truths: dict[str, dict[str, Performance]]
    """Performance by operating model and strategy."""
    monitoring: dict[str, Performance]
    """The advised rule's performance under each change of monitoring."""
    fans: dict[str, Fan]


def plan_evaluation(
    stock: Stock, present: float, replicates: int, years: int, tick: Tick = lambda: None
) -> EvaluationPlan:
    """Tune the other rules, on a block of replicates that the evaluation does not use.

    Raise `ValueError` with fewer than two replicates or two years.
    """
    if replicates < 2 or years < 2:
        raise ValueError("an evaluation needs at least two replicates and two years")
    truth, monitored = OPERATING_MODELS[ASSESSED], monitoring.programme(stock)
    pilot = Simulation(
        stock, present, truth, monitored, min(replicates, BLOCK_SIZE), years, 0, tick
    )
    heaviest = stock.year(stock.draws.values, stock.draws.state, stock.season, stock.candidates[-1])
    most = float(np.quantile(heaviest.total_harvest.total, 0.9))
    return EvaluationPlan(
        replicates=replicates,
        years=years,
        present=present,
        policy=policy_table(stock, present, initial_knowledge(pilot).count_error),
        rate=best_constant(pilot, FixedRate, most / present),
        number=best_constant(pilot, FixedNumber, most),
        thresholds=best_thresholds(pilot),
        monitoring=monitoring.possible_changes(stock),
    )


def build_run(
    stock: Stock, plan: EvaluationPlan, case: str, block: int, tick: Tick = lambda: None
) -> Simulation:
    truth = OPERATING_MODELS.get(case, OPERATING_MODELS[ASSESSED])
    monitored = monitoring.programme(stock, USUAL if case in OPERATING_MODELS else case)
    replicates = min(BLOCK_SIZE, plan.replicates - BLOCK_SIZE * block)
    return Simulation(
        stock, plan.present, truth, monitored, replicates, plan.years, block + 1, tick
    )


def run_piece(
    stock: Stock, plan: EvaluationPlan, case: str, block: int, tick: Tick = lambda: None
) -> PieceResult:
    """Simulate every rule of one case, for one block of replicates."""
    run = build_run(stock, plan, case, block, tick)
    histories = {name: simulate(run, rule) for name, rule in plan.rules_in(case).items()}
    return PieceResult(
        {
            name: {key: row.tolist() for key, row in scores(stock.objective, history).items()}
            for name, history in histories.items()
        },
        {name: h.count.round().tolist() for name, h in histories.items() if case == ASSESSED},
    )


def summarise(
    stock: Stock, plan: EvaluationPlan, pieces: Mapping[tuple[str, int], PieceResult]
) -> EvaluationResult:
    """Join the pieces into averages with their Monte Carlo errors."""

    def blocks(case: str) -> list[PieceResult]:
        return [pieces[key] for key in plan.pieces if key[0] == case]

    def joined(case: str, strategy: str) -> dict[str, Array]:
        parts = [piece.scores[strategy] for piece in blocks(case)]
        return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}

    def performance(case: str, strategy: str) -> Performance:
        own = joined(case, strategy)
        advised = joined(case if case in OPERATING_MODELS else ASSESSED, ADVISED)
        return Performance(
            {key: Average.of(key, row) for key, row in own.items()},
            {key: Average.of(key, row, advised[key]) for key, row in own.items()},
        )

    def fan(strategy: str) -> Fan:
        counts = np.hstack([piece.counts[strategy] for piece in blocks(ASSESSED)])
        return Fan(*np.quantile(counts, [0.5, 0.1, 0.9], axis=1).round().tolist())

    return EvaluationResult(
        danger_count(stock.objective),
        {
            truth: {name: performance(truth, name) for name in plan.rules}
            for truth in OPERATING_MODELS
        },
        {change: performance(change, ADVISED) for change in plan.monitoring},
        {name: fan(name) for name in plan.rules},
    )
