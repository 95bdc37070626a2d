"""Coverage of the 95% intervals, and the aim of the quota, on simulated populations.

python -m benchmarks.calibration [POPULATIONS]
"""

import sys

import numpy as np

from tests.helpers.calibration import calibrate


def report(seeds: range) -> None:
    coverage, misses = calibrate(seeds)
    print(f"{len(seeds)} simulated populations, from seed {seeds.start}")
    for name, share in coverage.items():
        print(f"  {name:32} {share:.1%}")
    error = misses.std(ddof=1) / np.sqrt(len(misses))
    print(
        f"  log of count over aim, in the {len(misses)} where a quota could meet it:"
        f" mean {misses.mean():+.3f} (SE {error:.3f}), median {np.median(misses):+.3f},"
        f" SD {misses.std(ddof=1):.2f}; {np.mean(misses > 0):.0%} above"
    )


if __name__ == "__main__":
    report(range(100))  # those of the test
    report(range(2000, 2000 + int(sys.argv[1] if sys.argv[1:] else 300)))
