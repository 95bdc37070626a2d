"""The cause-specific model at the size of Koons's study: time, bias and coverage.

python -m benchmarks.causes [STUDIES]
"""

import sys
import time
from collections import Counter
from dataclasses import replace
from statistics import median

import numpy as np
from scipy.special import expit
from scipy.stats import pearsonr, sem

from modelling.banding.causes import fit_causes
from modelling.banding.causes.checks import informed_seasons_by_age
from modelling.banding.causes.design import LOGIT_SD, build_design, fill_gaps
from modelling.banding.causes.histories import tally
from modelling.banding.causes.likelihood import CauseLikelihood
from modelling.banding.causes.posterior import independent_mode
from tests.helpers.live_dead_simulator import Plan, Study, forward, simulate

PAPER = Plan(rho=(-0.47, 0.60, 0.24))
PLANS = {
    "(a) the paper's correlations": PAPER,
    "(b) the paper's abundance effects": Plan(abundance_effects=(-1.24, -0.68)),
    "(c) no correlation": Plan(),
}
PERIODS = "young, early", "young, late", "adults"
FIRST_SEED = 2000


def fit(study: Study, with_abundance: bool = False):
    return fit_causes(
        study.histories,
        study.last_season,
        reporting=study.reporting,
        hatch_date=study.hatch_date,
        abundance=study.abundance if with_abundance else None,
        change=PAPER.change,
    )


def seconds(work, *arguments) -> float:
    """Return the processor time of a call, so that other work on the machine does not count."""
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def free_estimates(study: Study):
    """Return tallies, design and logits (10, seasons), with yearly mortalities nearly free."""
    tallies = tally(study.histories, study.last_season)
    design = build_design(
        tallies.seasons, PAPER.change, fill_gaps(study.reporting, tallies.seasons)
    )
    with np.errstate(all="ignore"):
        posterior, mode = independent_mode(design, CauseLikelihood.of(tallies), LOGIT_SD)
    return tallies, design, posterior.logits(mode[:, None])[..., 0]


def naive_correlations(study: Study) -> list:
    """Return Pearson's correlation of the yearly estimates, sampling errors and all, by period."""
    tallies, design, logits = free_estimates(study)
    usable = (design.members > 0) & informed_seasons_by_age(tallies)
    return [pearsonr(logits[:2][cells], logits[2:4][cells]) for cells in usable]


def report_times() -> None:
    print("Processor seconds: median (least to most) of 3 studies")
    for label, birds, with_abundance in [
        ("86,210 birds", PAPER.birds, False),
        ("the same with abundance (two fits)", PAPER.birds, True),
        ("ten times the birds", 10 * PAPER.birds, False),
    ]:
        studies = [simulate(seed, replace(PAPER, birds=birds)) for seed in range(3)]
        times = [seconds(fit, study, with_abundance) for study in studies]
        print(f"  {label:36} {median(times):.1f} ({min(times):.1f} to {max(times):.1f})")

    study = simulate(0, PAPER)
    tallies, _, logits = free_estimates(study)
    likelihood = CauseLikelihood.of(tallies)
    each_bird = [h for h in study.histories for _ in range(h.birds)]
    rest = tallies.seasons, tallies.catching, expit(logits)
    print("Milliseconds for one likelihood: median of 5")
    for label, *call in [
        ("summed arrays, with the gradient", likelihood, logits[..., None]),
        ("forward algorithm, distinct records", forward, study.histories, *rest),
        ("forward algorithm, bird by bird", forward, each_bird, *rest),
    ]:
        print(f"  {label:36} {1000 * median(seconds(*call) for _ in range(5)):.2f}")


def score(intervals: list, truths) -> str:
    """Describe the bias, coverage and width of intervals (studies, ...), with SEs over studies."""
    table = np.array([[(i.median, i.low, i.high) for i in row] for row in intervals])
    middle, low, high = np.moveaxis(table, -1, 0)
    errors = (middle - truths).mean(axis=1)
    covered = ((low <= truths) & (truths <= high)).mean(axis=1)
    root = np.sqrt(len(errors) - 1)
    return (
        f"bias {errors.mean():+.3f} (SE {errors.std() / root:.3f}),"
        f" covers {covered.mean():.1%} (SE {covered.std() / root:.1%}),"
        f" width {np.mean(high - low):.2f}"
    )


def report_correlations(plan: Plan, studies: list[Study], fits: list) -> None:
    naive = [naive_correlations(study) for study in studies]
    for i, (name, truth) in enumerate(zip(PERIODS, plan.rho, strict=True)):
        found = [each.correlations[i] for each in fits]
        print(f"  rho {truth:+.2f}, {name}: {score([[c.rho] for c in found], truth)}")
        print(f"    readings {dict(sorted(Counter(c.reading for c in found).items()))}")
        errors = np.array([each[i].statistic - truth for each in naive])
        limits = np.array([each[i].confidence_interval() for each in naive])
        print(
            f"    naive: bias {errors.mean():+.3f} (SE {sem(errors):.3f}),"
            f" covers {np.mean((limits - truth).prod(axis=1) <= 0):.1%},"
            f" excludes 0 in {np.sum(limits.prod(axis=1) > 0)}"
        )


def report_study(name: str, plan: Plan, seeds: range) -> None:
    studies = [simulate(seed, plan) for seed in seeds]
    with_abundance = any(plan.abundance_effects)
    fits = [fit(study, with_abundance) for study in studies]
    recaptures, recoveries = np.mean([(each.recaptures, each.recoveries) for each in fits], axis=0)
    print(f"{name}: {len(fits)} studies, {recaptures:.0f} recaptures, {recoveries:.0f} recoveries")
    if with_abundance:
        for i, truth in enumerate(plan.abundance_effects):
            slopes = [[each.abundance_effects[i].slope] for each in fits]
            print(f"  slope {truth:+.2f}: {score(slopes, truth)}")
    else:
        report_correlations(plan, studies, fits)
    for age in "young", "adult":
        years = [[year for year in each.years if year.age == age] for each in fits]
        pairs = np.array([[s.truth[age, year.season] for year in years[0]] for s in studies])
        truths = {"hunting": pairs[..., 0], "other": pairs[..., 1], "survival": 1 - pairs.sum(-1)}
        for rate, truth in truths.items():
            intervals = [[getattr(year, rate) for year in row] for row in years]
            print(f"  yearly {age} {rate}: {score(intervals, truth)}")
    codes = Counter(code for each in fits for code in {n.code for n in each.notices})
    least = min(each.effective_draws for each in fits)
    print(f"  notices {dict(codes)}; at least {least} effective draws", flush=True)


if __name__ == "__main__":
    report_times()
    count = int(sys.argv[1]) if sys.argv[1:] else 50
    for i, (name, plan) in enumerate(PLANS.items()):
        report_study(name, plan, range(FIRST_SEED + i * count, FIRST_SEED + (i + 1) * count))
