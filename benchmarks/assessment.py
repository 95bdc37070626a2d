"""Time and peak memory of one assessment as a whole command, beside two baselines.

python -m benchmarks.assessment [FOLDER ...]
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
import timeit
import tomllib
from functools import partial
from pathlib import Path
from statistics import median

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does

import tomli_w

from modelling import assess
from tests.helpers.servers import environment, goosemgmt
from tests.helpers.simulator import simulate

SEASONS = 55
RUNS = 9

# What a biologist might fit with no population model: a trend through the log counts.
TREND = """
import sys, numpy, pandas
from statsmodels.tsa.statespace.structural import UnobservedComponents
counts = pandas.read_csv(sys.argv[1]).groupby("year")["count"].sum(min_count=1)
logs = numpy.log(counts.reindex(range(counts.index.min(), counts.index.max() + 1)).to_numpy(float))
print(UnobservedComponents(logs, "local linear trend").fit(disp=False).forecast())
"""


def simulated_folder(folder: Path) -> Path:
    """Write a folder with a spring count, flocks, three hunts and two kinds of rate, with gaps."""
    world = simulate(1, seasons=SEASONS - 1)
    last = world.counts[-1].count
    inputs = world.inputs((0.8 * last, 0.9 * last))
    setup = {
        "slug": "simulated",
        "name": "Simulated geese",
        "life_history": inputs.life_history,
        "objective": {"survey": "survey", "low": 0.8 * last, "high": 0.9 * last},
        "surveys": [{"slug": s.slug, "agency": "none", "timing": s.timing} for s in inputs.surveys],
        "hunts": [{"slug": h.slug, "agency": "none", "timing": h.timing} for h in inputs.hunts],
    }
    tables = {
        "counts": [("survey", "year", "count")]
        + [(c.survey, c.season, round(c.count)) for c in inputs.counts],
        "age_ratios": [("source", "year", "percent_young")]
        + [(r.source, r.season, r.percent_young) for r in inputs.age_ratios],
        "harvest": [("hunt", "year", "harvest")]
        + [(h.hunt, f"{h.season}-{h.season + 1}", round(h.harvest)) for h in inputs.harvests],
        "rates": [("quantity", "year", "estimate", "se")]
        + [(r.quantity, r.season, r.estimate, r.se) for r in inputs.rates],
    }
    folder.mkdir()
    (folder / "population.toml").write_text(tomli_w.dumps(setup))
    for name, rows in tables.items():
        with open(folder / f"{name}.csv", "w", newline="") as file:
            csv.writer(file).writerows(rows)
    return folder


def measure(command: list[str], env: dict[str, str]) -> tuple[float, float]:
    """Run a command, and return its seconds on the clock and its peak resident megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit(f"{command[:3]} failed")
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def report(folder: Path, scratch: Path) -> None:
    env = environment(scratch / "home")
    slug = tomllib.loads((folder / "population.toml").read_text("utf-8"))["slug"]
    goosemgmt(env, "load", folder)
    commands = {
        "goosemgmt assess": ["goosemgmt", "assess", slug, "--json"],
        "start-up alone": ["goosemgmt", "assess", "--help"],
        "statsmodels trend": [sys.executable, "-Wignore", "-c", TREND, str(folder / "counts.csv")],
    }
    # In turn, so that a busy moment on the machine falls on all alike.
    runs = [[measure(command, env) for command in commands.values()] for _ in range(RUNS)]
    print(f"{slug}: median (least to most) of {RUNS} runs on {os.cpu_count()} cores")
    for name, results in zip(commands, zip(*runs, strict=True), strict=True):
        seconds, megabytes = zip(*results, strict=True)
        spread = f"({min(seconds):.1f} to {max(seconds):.1f})"
        print(f"  {name:18} {median(seconds):.1f} s {spread}  {max(megabytes):.0f} MB")


def lengths() -> None:
    """Time `assess` on a series and on one ten times as long, held in check by crowding."""
    seconds = {}
    for seasons in (SEASONS, 10 * SEASONS):
        world = simulate(1, seasons - 1, crowding=0.5)
        inputs = world.inputs((0.8 * world.last_count, 0.9 * world.last_count))
        seconds[seasons] = min(timeit.repeat(partial(assess, inputs), number=1, repeat=3))
        times = seconds[seasons] / seconds[SEASONS]
        print(f"{seasons} seasons, `assess` alone: {seconds[seasons]:.1f} s, {times:.1f} times")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="to measure beside the simulated one")
    given = parser.parse_args().folders
    with tempfile.TemporaryDirectory() as scratch:
        for each in [simulated_folder(Path(scratch, "simulated")), *given]:
            report(each, Path(scratch))
    lengths()
