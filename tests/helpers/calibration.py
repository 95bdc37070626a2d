"""How often the product's intervals hold the truth, over simulated populations."""

import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np

from goosemgmt.cli import tune_process
from modelling import assess
from tests.helpers.simulator import simulate


def trial(seed, settings):
    """Assess one population whose objective is 10% under its last count, and see what follows."""
    world = simulate(seed, seasons=15 + seed % 21)
    aim = 0.9 * world.counts[-1].count
    advice = assess(world.inputs((0.999 * aim, 1.001 * aim)), world.season, settings)
    advised = advice.recommendation

    def holds(interval, truth):
        return interval.low <= truth <= interval.high

    covered = [holds(e.abundance, world.abundance[e.season]) for e in advice.history]
    current = next(option for option in advice.options if option.regulation == "current")
    after_quota = world.next_count(advised.quota_by_hunt)
    return {
        "abundance, every season": np.mean(covered),
        "abundance, last season": covered[-1],
        "next count, current regulation": holds(current.next_count, world.next_count()),
        "next count, quota taken": holds(advised.next_count, after_quota),
        "miss": np.log(after_quota / advised.aim) if advised.quota_limit == "none" else np.nan,
    }


def calibrate(seeds, settings=None):
    """Return each 95% interval's coverage, and the logs of count over aim where it was in reach."""
    with ProcessPoolExecutor(os.cpu_count(), get_context("spawn"), tune_process) as pool:
        trials = list(pool.map(partial(trial, settings=settings), seeds))
    misses = np.array([t.pop("miss") for t in trials])
    return {name: np.mean([t[name] for t in trials]) for name in trials[0]}, misses[
        ~np.isnan(misses)
    ]
