"""The Greater Snow Goose example, fitted by our filter and by MCMC in JAGS.

python -m benchmarks.jags [--iterations N] [--keep FOLDER]

It needs the program `jags`. Chains that are already in the kept folder are not run again.
"""

import argparse
import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as in a worker

import numpy as np
from statsmodels.tsa.stattools import acf

from benchmarks.folders import EXAMPLES, inputs_of
from modelling import Settings
from modelling.arrays import Array
from modelling.checks.diagnostics.case import DiagnosticCase
from modelling.fit.likelihood import Likelihood
from modelling.fit.posterior import Fit, fit_model
from modelling.fit.projection import Projector
from modelling.fit.rivals import NULL_SCORES
from modelling.model.population import Model

SEASON, CHAINS, KEPT, ENOUGH = 1984, 2, 4000, 400
QUESTIONS = ("additivity", "satiation", "density_dependence")


def data_of(model: Model) -> dict[str, object]:
    first, hunts = model.seasons[0], model.inputs.hunts[:2]
    priors, medians = [model.priors[key] for key in model.fitted], model.values({})
    start = Likelihood(model)._initial(medians, 1)
    starts = np.array([start.mean[0], np.sqrt(np.diag(start.covariance[0]))]).T
    counts = model.data.of("count")
    slope = np.polyfit([o.season for o in counts], np.log([o.value for o in counts]), 1)[0]
    data: dict[str, object] = {
        "P": len(priors),
        "T": len(model.seasons),
        "centre": [prior.centre for prior in priors],
        "sd": [prior.sd for prior in priors],
        "logit_scale": [int(prior.scale == "logit") for prior in priors],
        "fertility": model.life_history.fertility,
        "most_young": model.life_history.most_young,
        "log_first_count": np.log(counts[0].value),
        "trend": slope * np.arange(len(model.seasons)),
        "breeding_start": starts[model.productivity],
        "kill_start": starts[model.kill[:2]],
        "opens": [max(model.schedule.opening(hunt), first) - first + 1 for hunt in hunts],
        "reference": model.hazards(medians, np.zeros(model.size), first).references[:2],
        "bag_hunt": [
            [h.slug for h in hunts].index(o.subject) + 1 for o in model.data.of("harvest")
        ],
    }
    for name in {key.split(":")[0] for key in model.fitted}:
        data[f"i_{name}"] = [i + 1 for i, k in enumerate(model.fitted) if k.split(":")[0] == name]
    for name, kind in (("count", "count"), ("age_ratio", "age_ratio"), ("bag", "harvest")):
        observed = model.data.of(kind)
        data[name] = [o.scaled(o.value) for o in observed]
        data[f"{name}_t"] = [o.season - first + 1 for o in observed]
        data[f"{name}_variance"] = [o.sampling_variance for o in observed]
        data[f"{name}_offset"] = [o.offset for o in observed]
    return data


def _dump(data: dict[str, object]) -> str:
    lines = []
    for name, given in data.items():
        array = np.asarray(given, dtype=float)
        values = f"c({', '.join(map(repr, array.ravel(order='F').tolist()))})"
        if array.ndim == 2:
            values = f"structure({values}, .Dim = c{array.shape})"
        lines.append(f'"{name}" <- {values}')
    return "\n".join(lines) + "\n"


def run_chains(model: Model, folder: Path, iterations: int) -> None:
    (folder / "data.R").write_text(_dump(data_of(model)))
    thin, running = max(1, iterations // KEPT), []
    for chain in range(CHAINS):
        starts = {"z": np.random.default_rng(chain).normal(size=len(model.fitted))}
        starts |= {"richer": np.full(3, chain % 2), ".RNG.seed": np.array(chain + 1)}
        (folder / f"{chain}.R").write_text(_dump(starts) + '".RNG.name" <- "base::Super-Duper"\n')
        script = [
            f'model in "{Path(__file__).with_name("goose.jags")}"',
            *('data in "data.R"', "compile", f'parameters in "{chain}.R"', "initialize"),
            f"update {iterations // 10}",
            *(f"monitor {node}, thin({thin})" for node in ("z", "richer", "log_total")),
            f"update {iterations}",
            f"coda *, stem(c{chain}_)",
        ]
        (folder / f"{chain}.cmd").write_text("\n".join(script) + "\n")
        with open(folder / f"{chain}.log", "w") as log:
            command = ["jags", f"{chain}.cmd"]
            running.append(subprocess.Popen(command, cwd=folder, stdout=log, stderr=log))
    for chain, process in enumerate(running):
        if process.wait():
            raise SystemExit((folder / f"{chain}.log").read_text())
    (folder / "seconds").write_text(str(resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime))


def read_chains(folder: Path) -> dict[str, Array]:
    """Read JAGS's output as an array (chains, draws) for each node."""
    values = np.array([np.loadtxt(folder / f"c{c}_chain1.txt")[:, 1] for c in range(CHAINS)])
    index = map(str.split, (folder / "c0_index.txt").read_text().splitlines())
    return {node: values[:, int(first) - 1 : int(last)] for node, first, last in index}


def mixing(chains: Array) -> tuple[float, float]:
    """Return the split R-hat of the chains, and their effective number of draws."""
    halves = chains[:, : chains.shape[1] // 2 * 2].reshape(2 * CHAINS, -1)
    within = halves.var(axis=1, ddof=1).mean()
    correlations = np.mean([acf(chain, nlags=len(chain) // 2) for chain in chains], axis=0)
    kept = correlations[1 : np.argmax(correlations < 0) or None]
    r_hat = np.sqrt(1 + halves.mean(axis=1).var(ddof=1) / within)
    return float(r_hat), chains.size / (1 + 2 * kept.sum())


def paired(fit: Fit, chains: dict[str, Array]) -> dict[str, dict[str, tuple[Array, Array]]]:
    """Pair our draws with JAGS's: abundance as logs, and parameters on their priors' scales."""
    model = fit.model
    sizes = [fit.states(season)[0] for season in model.seasons]
    sizes.append(np.log(Projector.of(fit).outcome(None, SEASON + 1).expected))
    scores = fit.sample.scores[fit.sets].T
    return {
        "abundance": {
            str(model.seasons[0] + t): (ours, chains[f"log_total[{t + 1}]"])
            for t, ours in enumerate(sizes)
        },
        "parameters": {
            key: (scores[i], chains[f"z[{i + 1}]"])
            for i, key in enumerate(model.fitted)
            if key not in NULL_SCORES
        },
    }


def report(folder: Path, iterations: int) -> None:
    model = DiagnosticCase(inputs_of(EXAMPLES / "greater-snow-goose"), SEASON, Settings()).model
    if not (folder / "seconds").exists():
        run_chains(model, folder, iterations)
    chains, start = read_chains(folder), time.process_time()
    fit = fit_model(model, Settings())
    groups, seconds = paired(fit, chains), time.process_time() - start

    print(f"{'':32} median shift, in SDs   95% width over JAGS's")
    for group, pairs in groups.items():
        shifts, widths = [], []
        for name, (ours, theirs) in pairs.items():
            levels = [0.025, 0.5, 0.975]
            (low, middle, high), (a, b, c) = np.quantile(ours, levels), np.quantile(theirs, levels)
            shifts.append((middle - b) / theirs.std())
            widths.append((high - low) / (c - a))
            print(f"  {name:30} {shifts[-1]:+10.2f} {widths[-1]:22.2f}")
        near, alike = np.abs(shifts) <= 0.25, np.abs(np.subtract(widths, 1)) <= 0.2
        print(f"{group}: of {len(pairs)}, {near.sum()} within 0.25 SD and {alike.sum()} within 20%")
    weights = fit.rivals.weights() @ np.array(fit.rivals.answers)
    for q, question in enumerate(QUESTIONS):
        ours, theirs = weights[fit.rivals.questions.index(question)], chains[f"richer[{q + 1}]"]
        print(f"  weight of {question:20} ours {ours:.2f}, JAGS {theirs.mean():.2f}")

    r_hats, effective = np.array([mixing(draws) for draws in chains.values()]).T
    spent = float((folder / "seconds").read_text())
    needed = spent * ENOUGH / effective.min()
    print(f"JAGS: worst R-hat {r_hats.max():.3f}; at least {effective.min():.0f} effective draws")
    print(f"CPU: ours {seconds:.2f} s; JAGS {spent:.0f} s, {spent / seconds:.0f} times as long")
    print(f"For {ENOUGH} effective draws JAGS needs {needed:.0f} s, {needed / seconds:.0f} times")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--iterations", type=int, default=80_000, help="of each chain")
    parser.add_argument("--keep", type=Path)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        kept = asked.keep or Path(scratch)
        kept.mkdir(exist_ok=True)
        report(kept, asked.iterations)
