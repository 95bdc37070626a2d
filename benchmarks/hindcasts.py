"""One-step forecasts of real counts, beside naive rules on the same counts.

python -m benchmarks.hindcasts [FOLDER FIRST_SEASON]
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.folders import EXAMPLES, inputs_of
from modelling import Hindcast, Inputs, hindcast
from modelling.assessment.totals import count_totals


def naive_scores(inputs: Inputs, result: Hindcast) -> dict[str, float | None]:
    totals, _ = count_totals(inputs, inputs.survey(inputs.objective.survey))

    def window(season: int, years: int) -> tuple[list[int], list[float]]:
        seasons = [s for s in totals if season - years <= s < season]
        return seasons, [np.log(totals[s].count) for s in seasons]

    rules = {
        "3-year mean": lambda season: np.mean(window(season, 3)[1]),
        "10-year trend": lambda season: np.polyval(np.polyfit(*window(season, 10), 1), season),
    }
    return {
        name: Hindcast(
            [replace(f, median=np.exp(rule(f.season))) for f in result.forecasts], {}
        ).mase
        for name, rule in rules.items()
    }


def mase_range(result: Hindcast) -> tuple[float, float]:
    """95% limits from resampling the forecasts, as though they were independent."""
    errors = np.abs(
        np.log([[f.median / f.observed, f.previous / f.observed] for f in result.forecasts])
    )
    sums = np.random.default_rng(0).choice(errors, (5000, len(errors))).sum(axis=1)
    low, high = np.quantile(sums[:, 0] / sums[:, 1], [0.025, 0.975])
    return low, high


def report(folder: Path, first: int) -> None:
    inputs = inputs_of(folder)
    results = {
        "all earlier data": hindcast(inputs, first=first),
        "at decision time": hindcast(inputs, first=first, decision_time=True),
    }
    if inputs.rates:
        results["without its rates"] = hindcast(replace(inputs, rates=()), first=first)
    print(f"{folder.name}, from {first}")
    for name, r in results.items():
        low, high = mase_range(r)
        print(
            f"  {name:18} MASE {r.mase:.3f} ({low:.2f} to {high:.2f})  n {len(r.forecasts)}"
            f"  bias {r.bias:+.3f}  inside 80% {r.coverage80:.0%}, 95% {r.coverage95:.0%}"
        )
    for name, mase in naive_scores(inputs, results["all earlier data"]).items():
        print(f"  {name:18} MASE {mase:.3f}")


if __name__ == "__main__":
    report(EXAMPLES / "greater-snow-goose", 1975)
    report(EXAMPLES / "mid-continent", 1980)
    if sys.argv[1:]:
        folder, first = sys.argv[1:]
        report(Path(folder), int(first))
