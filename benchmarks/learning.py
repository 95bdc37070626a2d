"""The weight that each hypothesis gains, on simulated populations in which it is true or false.

python -m benchmarks.learning [POPULATIONS]
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as in a worker

import numpy as np

from tests.helpers.learning import TRUTHS, support

AFTER = (5, 20, 50)
CASES = {
    "true": (True, {}),
    "false": (False, {}),
    "false, steady numbers": (False, {"vigour": 1.0}),
    "true, counts only": (True, {"counts_only": True}),
}

if __name__ == "__main__":
    seeds = range(100, 100 + int(sys.argv[1] if sys.argv[1:] else 20))
    print(f"Mean weight over {len(seeds)} populations, after {AFTER} seasons. It starts at 0.50.")
    with ProcessPoolExecutor() as pool:
        for question in TRUTHS:
            for name, (true, options) in CASES.items():
                trial = partial(support, question, true, after=AFTER, **options)
                found = np.array(list(pool.map(trial, seeds)))
                label = f"{question}, {name}"
                right = np.mean((found[:, -1] > 0.5) == true)
                print(
                    f"  {label:44}",
                    *(f"{weight:.2f}" for weight in found.mean(axis=0)),
                    f" SD {found[:, -1].std():.2f}; on the right side in {right:.0%}",
                )
