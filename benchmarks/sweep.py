"""The allowable harvest as the last count runs from 10% to 140% of its value, and over ten seeds.

python -m benchmarks.sweep [FOLDER ...]

It runs on the two examples, the simulated populations of the tests, and any folders given.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.folders import EXAMPLES, inputs_of
from modelling import Settings
from tests.helpers.properties import POPULATIONS, allowable, last_count, with_last_count

MULTIPLES = np.linspace(0.1, 1.4, 27)


def _share(inputs, multiple, seed):
    """Return the allowable harvest with the last count multiplied, over the original count."""
    return allowable(with_last_count(inputs, multiple), Settings(seed=seed)) / last_count(inputs)


def report(name, inputs, pool):
    share = partial(_share, inputs)
    swept = np.array(list(pool.map(share, MULTIPLES, range(1, len(MULTIPLES) + 1))))
    seeded = np.array(list(pool.map(share, [1.0] * 10, range(1, 11))))
    print(
        f"{name:28} reversal {(np.maximum.accumulate(swept) - swept).max():.2%};"
        f" steepest {(np.diff(swept) / np.diff(MULTIPLES)).max():.2f} birds per bird;"
        f" after a fall of 80% {np.interp(0.2, MULTIPLES, swept):.2%};"
        f" seeds {np.ptp(seeded):.2%} apart, about {seeded.mean():.1%}",
        flush=True,
    )


if __name__ == "__main__":
    folders = [
        EXAMPLES / "greater-snow-goose",
        EXAMPLES / "mid-continent",
        *map(Path, sys.argv[1:]),
    ]
    populations = {folder.name: inputs_of(folder) for folder in folders}
    populations |= {name: make() for name, make in POPULATIONS.items()}
    with ProcessPoolExecutor(2) as workers:
        for named in populations.items():
            report(*named, workers)
