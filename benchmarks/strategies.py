"""The closed loop: its speed, the default rule beside others, and its filter beside whole refits.

python -m benchmarks.strategies speed|rules|truths|refits [FOLDER ...] [--replicates N]

Each runs on the two examples and on any folders given. `rules` and `truths` add three simulated
populations.
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.special import ndtr

from benchmarks.folders import EXAMPLES, inputs_of
from modelling.advice.assessment import assess, assess_with_draws
from modelling.checks.strategy import advised, monitoring
from modelling.checks.strategy.evaluation import BLOCK_SIZE, build_run, plan_evaluation
from modelling.checks.strategy.loop import Simulation, initial_knowledge, simulate
from modelling.checks.strategy.measures import MEASURES_IN_BIRDS, Average, scores
from modelling.checks.strategy.operating_models import ASSESSED, OperatingModel
from modelling.checks.strategy.stock import Stock
from modelling.fit.estimates import present_count
from tests.helpers.replay import compared
from tests.helpers.science import simulated

YEARS = 30
MEASURES = ("within", "risk", "harvest", "closures", "quota_swing", "changes")
WRONG = {
    "as assessed": OperatingModel(),
    "a die-off of 40% in year 10": OperatingModel(die_offs={9: 0.4}),
    "counts drift up 2% a year": OperatingModel(coverage_trend=1.02),
    "harvest reported half too high": OperatingModel(harvest_reported=1.5),
    "no density dependence": OperatingModel({"density_dependence": 0.0}),
}
FLOOR = 0.8  # of the band's low end


def assessed(inputs):
    advice, draws = assess_with_draws(inputs)
    return Stock(inputs, advice.season, draws), present_count(advice.history)


def _block(inputs, season, draws, plan, strategy, block):
    stock = Stock(inputs, season, draws)
    return scores(stock.objective, simulate(build_run(stock, plan, ASSESSED, block), strategy))


def scored(stock, plan, strategy, each=map):
    work = partial(_block, stock.model.inputs, stock.season, stock.draws, plan, strategy)
    blocks = list(each(work, range(-(-plan.replicates // BLOCK_SIZE))))
    return {key: np.concatenate([block[key] for block in blocks]) for key in blocks[0]}


def speed(inputs, replicates=1000):
    stock, present = assessed(inputs)
    start = time.perf_counter()
    plan = plan_evaluation(stock, present, replicates, YEARS)
    print(f"  the policy table, and tuning the simple rules {time.perf_counter() - start:6.1f} s")
    for processes in (1, 2):
        start = time.perf_counter()
        with ProcessPoolExecutor(processes) as pool:
            scored(stock, plan, advised.AdvisedRule(), pool.map)
        took = time.perf_counter() - start
        print(f"  {replicates:5} x {YEARS} years of the advice, {processes} cores    {took:8.1f} s")
    start = time.perf_counter()
    assess(inputs)
    hours = (time.perf_counter() - start) * replicates * YEARS / 2 / 3600
    print(f"  baseline: one assessment's time for each year, on 2 cores: {hours:.1f} hours")


def rules(inputs, replicates=1000):
    stock, present = assessed(inputs)
    plan = plan_evaluation(stock, present, replicates, YEARS)
    print(" " * 16 + "".join(f"{measure:>20}" for measure in MEASURES))
    with ProcessPoolExecutor(2) as pool:
        for name, strategy in (
            {"by quota": advised.AdvisedRule(by_quota=True)} | plan.rules
        ).items():
            found = scored(stock, plan, strategy, pool.map)
            print(f"  {name:14}" + "".join(f"{_shown(m, found):>20}" for m in MEASURES), flush=True)


def _under_floor(inputs, season, draws, present, replicates, truth):
    """Return each year's chance of a count under the floor, and the share of years in the band."""
    stock = Stock(inputs, season, draws)
    run = Simulation(stock, present, truth, monitoring.programme(stock), replicates, YEARS, 1)
    history, error = (
        simulate(run, advised.AdvisedRule(by_quota=True)),
        initial_knowledge(run).count_error,
    )
    under = ndtr(np.log(stock.objective.floor / history.count) / error).mean(axis=1)
    return under, scores(stock.objective, history)["within"].mean()


def truths(inputs, replicates=300):
    """Print how the quota does under each truth in `WRONG`, with a floor and a risk of 10%."""
    objective = replace(inputs.objective, floor=FLOOR * inputs.objective.low, risk=0.1)
    stock, present = assessed(replace(inputs, objective=objective))
    work = partial(_under_floor, stock.model.inputs, stock.season, stock.draws, present, replicates)
    with ProcessPoolExecutor(2) as pool:
        for name, (under, within) in zip(WRONG, pool.map(work, WRONG.values()), strict=True):
            print(
                f"  {name:32} in the band {within:4.0%}; under the floor {under.mean():5.1%},"
                f" in the worst year {under.max():4.0%}; {(under > 0.2).sum()} years over 20%",
                flush=True,
            )


def _shown(measure, found):
    if measure not in found:
        return "-"
    average = Average.of(measure, found[measure])
    if measure in MEASURES_IN_BIRDS:
        return f"{average.value:,.0f} ± {2 * average.error:,.0f}"
    return f"{100 * average.value:.1f} ± {200 * average.error:.1f}"


def refits(inputs, replicates=30):
    stock, present = assessed(inputs)
    run = Simulation(
        stock, present, OperatingModel(), monitoring.programme(stock), replicates, 0, 1
    )
    for years in (10, YEARS - 1):
        found = compared(replace(run, years=years + 1))
        looped, refitted = found.looped, found.refitted
        errors = [np.abs(np.log(said.present / found.truth)).mean() for said in (looped, refitted)]
        apart = np.abs(looped.regulation - refitted.regulation)
        print(
            f"  after {years} years: mean error of the estimated count {errors[0]:.1%} in the loop,"
            f" {errors[1]:.1%} refitted; median gap {np.median(found.present_gap):.2f} SD in the"
            f" count, {np.median(found.quota_gap):.2f} SD in the quota; the same regulation in"
            f" {(apart == 0).sum()} of {replicates}, its neighbour in {(apart == 1).sum()}",
            flush=True,
        )


if __name__ == "__main__":
    parts = {"speed": speed, "rules": rules, "truths": truths, "refits": refits}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--replicates", type=int)
    asked = parser.parse_args()
    folders = [EXAMPLES / "greater-snow-goose", EXAMPLES / "mid-continent", *asked.folders]
    populations = {folder.name: inputs_of(folder) for folder in folders}
    if asked.part in ("rules", "truths"):
        populations |= {f"simulated {seed}": simulated(seed, (0.75, 1.05)) for seed in (2, 4, 6)}
    for name, inputs in populations.items():
        print(name)
        parts[asked.part](inputs, *filter(None, [asked.replicates]))
