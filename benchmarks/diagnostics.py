"""How long the checks take, how often they cry wolf, and how often they catch a planted fault.

python -m benchmarks.diagnostics [speed | alarms | faults] [--populations N]
"""

import argparse
import os
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as in a worker

from modelling import Inputs, NoAdvice, Settings, assess
from modelling.checks.diagnostics import CHECKS, PARTS
from modelling.checks.diagnostics.case import DiagnosticCase
from tests.helpers.planted import FAULTS
from tests.helpers.simulator import simulate

CORES, SEASONS = 2, 55
QUICK = Settings(starts=1, parameter_sets=100, draws=1000)
ONE_FIT = ("residuals", "priors")


def simulated(seed: int, seasons: int) -> tuple[Inputs, int]:
    world = simulate(seed, seasons - 1)
    last = world.counts[-1].count
    return world.inputs((0.8 * last, 0.9 * last)), world.season


def _timed(names: tuple[str, ...]) -> float:
    start, case = time.process_time(), DiagnosticCase(*simulated(1, SEASONS), Settings())
    for name in names:
        CHECKS[name](case, lambda share: None)
    return time.process_time() - start


def speed(pool: ProcessPoolExecutor) -> None:
    inputs, start = simulated(1, SEASONS), time.perf_counter()
    assess(*inputs)
    one, start = time.perf_counter() - start, time.perf_counter()
    spent = dict(zip(PARTS, pool.map(_timed, PARTS.values()), strict=True))
    whole = time.perf_counter() - start
    print(f"{SEASONS} simulated seasons, in the {len(PARTS)} parts that are run as jobs")
    for part, seconds in spent.items():
        print(f"  {part:18} {seconds:5.1f} s of CPU")
    print(f"  all, on {CORES} cores    {whole:5.1f} s")
    print(f"  one assessment     {one:5.1f} s; the checks take {whole / one:.0f} times as long")


def _verdicts(
    names: Iterable[str], plant: Callable[[Inputs], Inputs] | None, seed: int
) -> dict[str, str]:
    inputs, season = simulated(seed, 25)
    case = DiagnosticCase(plant(inputs) if plant else inputs, season, QUICK)
    try:
        return {name: CHECKS[name](case, lambda share: None).verdict for name in names}
    except NoAdvice:
        return dict.fromkeys(names, "no advice")


def _tally(label: str, verdicts: list[str]) -> None:
    counted = Counter(verdicts)
    shown = ["failed", "caution", "passed", *(counted.keys() - {"failed", "caution", "passed"})]
    print(f"  {label:40} of {len(verdicts):3}:", ", ".join(f"{counted[v]} {v}" for v in shown))


def alarms(pool: ProcessPoolExecutor, populations: int) -> None:
    print("Sound simulated populations of 25 seasons")
    refitting = [name for name in CHECKS if name not in ONE_FIT]
    for names, number in ((ONE_FIT, 8 * populations), (refitting, populations)):
        found = list(pool.map(partial(_verdicts, names, None), range(number)))
        for name in names:
            _tally(name, [verdicts[name] for verdicts in found])


def faults(pool: ProcessPoolExecutor, populations: int) -> None:
    print("The same populations, each with a fault planted")
    for plant, name in FAULTS.items():
        found = pool.map(partial(_verdicts, [name], plant), range(populations))
        _tally(f"{name}: {plant.__name__.replace('_', ' ')}", [v[name] for v in found])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", nargs="?", default="speed", choices=["speed", "alarms", "faults"])
    parser.add_argument("--populations", type=int, default=12)
    asked = parser.parse_args()
    with ProcessPoolExecutor(CORES) as workers:
        if asked.what == "speed":
            speed(workers)
        else:
            {"alarms": alarms, "faults": faults}[asked.what](workers, asked.populations)
