"""One-step forecasts of real counts, beside naive rules on the same counts.

python -m benchmarks.hindcasts [FOLDER FIRST_SEASON]
"""

import sys
from dataclasses import replace
from pathlib import Path

from benchmarks.folders import EXAMPLES, inputs_of
from modelling import Hindcast, hindcast
from modelling.checks.diagnostics.skill import mase_limits, naive_forecasts


def report(folder: Path, first: int) -> Hindcast:
    inputs = inputs_of(folder)
    results = {
        "all earlier data": hindcast(inputs, first=first),
        "at decision time": hindcast(inputs, first=first, decision_time=True),
    }
    if inputs.rates:
        results["without its rates"] = hindcast(replace(inputs, rates=()), first=first)
    print(f"{folder.name}, from {first}")
    for name, r in results.items():
        low, high = mase_limits(r)
        print(
            f"  {name:18} MASE {r.mase:.3f} ({low:.2f} to {high:.2f})  n {len(r.forecasts)}"
            f"  bias {r.bias:+.3f}  inside 80% {r.coverage80:.0%}, 95% {r.coverage95:.0%}"
        )
    for rival in naive_forecasts(inputs, results["all earlier data"]):
        print(f"  {rival.rule.replace('_', ' '):18} MASE {rival.mase:.3f}")
    return results["all earlier data"]


if __name__ == "__main__":
    series = [(EXAMPLES / "greater-snow-goose", 1975), (EXAMPLES / "mid-continent", 1980)]
    if sys.argv[1:]:
        series.append((Path(sys.argv[1]), int(sys.argv[2])))
    pooled = Hindcast([f for each in series for f in report(*each).forecasts], {})
    print(
        f"All {len(pooled.forecasts)} forecasts: inside 80% {pooled.coverage80:.0%},"
        f" 95% {pooled.coverage95:.0%}"
    )
