"""What bands do to the quota's interval, on simulated populations whose truth is known.

python -m benchmarks.banded_advice [POPULATIONS] [PROCESSES]
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import repeat
from multiprocessing import get_context

import numpy as np

from modelling import assess
from tests.helpers.simulator import simulate

STUDIES = (0, 200, 2000)
"""Adults, and as many young, banded each year."""


def trial(seed: int, banded: int) -> dict[str, float]:
    """Assess one simulated population, with `banded` birds of each age banded a year.

    The aim is 10% under the last count. No rate is entered but that of reporting.
    """
    world = simulate(seed, seasons=15 + seed % 21, banded=banded)
    aim = 0.9 * world.counts[-1].count
    inputs = replace(world.inputs((0.999 * aim, 1.001 * aim)), rates=world.bands.reporting_rates())
    advice = assess(inputs, world.season)
    advised, last = advice.recommendation, advice.history[-1].abundance
    needed, split = advised.harvest_needed, advised.quota_by_hunt
    if not advised.quota:
        split = world.effort

    def left_by(birds: float) -> float:
        take = {hunt: birds * share / sum(split.values()) for hunt, share in split.items()}
        return world.future(take).countable

    too_high = needed.low > 0 and left_by(needed.low) < aim
    return {
        "quota width": needed.high - needed.low,
        "quota held": not too_high and left_by(needed.high) <= aim,
        "abundance width": last.high - last.low,
        "abundance held": last.low <= world.abundance[world.season] <= last.high,
        "count held": advised.next_count.low
        <= world.next_count(advised.quota_by_hunt)
        <= advised.next_count.high,
        "index": world.index,
    }


if __name__ == "__main__":
    number, processes = map(int, [*sys.argv[1:], *(200, os.cpu_count())[len(sys.argv) - 1 :]])
    with ProcessPoolExecutor(processes, mp_context=get_context("spawn")) as pool:
        seeds, found = range(5000, 5000 + number), {}
        for banded in STUDIES:
            trials = list(pool.map(trial, seeds, repeat(banded)))
            found[banded] = {name: np.array([t[name] for t in trials]) for name in trials[0]}
    print(f"{number} simulated populations; widths are medians, over those with no bands")
    for banded, results in found.items():
        print(f"{banded} adults and {banded} young banded a year")
        for name in ("quota", "abundance"):
            without = found[0][f"{name} width"]
            ratio = results[f"{name} width"] / np.where(without, without, np.nan)
            index = results["index"]
            print(
                f"  {name:10} coverage {results[f'{name} held'].mean():.1%}, width"
                f" {np.nanmedian(ratio):.2f} (index {np.nanmedian(ratio[index]):.2f}, complete"
                f" count {np.nanmedian(ratio[~index]):.2f})"
            )
        print(f"  next count coverage {results['count held'].mean():.1%}")
