"""The mid-continent quota and the sliding scale, beside the papers' figures and methods.

python -m benchmarks.published
"""

from dataclasses import replace

from benchmarks.diagnostics import QUICK, simulated
from benchmarks.folders import EXAMPLES, inputs_of
from modelling import Interval, Settings, assess
from modelling.advice.cross_check import methods_agree
from tests.helpers.francis import CASES, conditions, scale
from tests.helpers.planted import scaled_harvests
from tests.helpers.published_quota import PUBLISHED, near_published


def shown(interval: Interval, unit: float = 1e6) -> str:
    return f"{interval.median / unit:.2f} ({interval.low / unit:.2f} to {interval.high / unit:.2f})"


def mid_continent() -> None:
    inputs = inputs_of(EXAMPLES / "mid-continent")
    print("mid-continent, 1998-99, in millions")
    for path in ("fixed-rate", "fixed-number"):
        advice = assess(replace(inputs, objective=replace(inputs.objective, path=path)))
        advised = advice.recommendation
        print(
            f"  {path}: quota {advised.quota / 1e6:.2f}, needed {shown(advised.harvest_needed)},"
            f" shortfall {advised.shortfall / 1e6:.2f}, aim {advised.aim / 1e6:.2f}"
        )
    last = [e.in_survey_units for e in advice.history if e.in_survey_units][-1]
    current = next(option for option in advice.options if option.regulation == "current")
    two_years = current.next_count.median / last.median
    print(f"  yearly growth under the current regulation: {two_years**0.5:.3f}")
    for estimate in advice.history[-2:]:
        index = f", index {shown(estimate.in_survey_units)}" if estimate.in_survey_units else ""
        print(f"  1 May {estimate.season}: {shown(estimate.abundance)}{index}")
    for parameter in advice.parameters:
        if parameter.key in ("coverage:midwinter", "retrieval", "adult_natural_mortality"):
            print(f"  {parameter.key}: {shown(parameter.posterior, 1)}")


def misreported() -> None:
    inputs = inputs_of(EXAMPLES / "mid-continent")
    print(f"mid-continent beside the published {PUBLISHED / 1e6:.2f} million")
    for factor in (1, 0.5, 2):
        quota = assess(scaled_harvests(inputs, factor)).recommendation.quota
        verdict = "near" if near_published(quota) else "not near"
        print(f"  harvests times {factor}: quota {quota / 1e6:.2f}, {verdict}")


def cross_check(populations: int = 24) -> None:
    runs = [assess(*simulated(seed, 25), QUICK) for seed in range(populations)]
    print(f"Of {populations} simulated populations, the published methods do not agree with")
    for factor in (1, 0.5, 2):
        agreed = sum(
            methods_agree(
                run.cross_checks, factor * run.recommendation.quota, run.demography["flight"].median
            )
            for run in runs
        )
        print(f"  the quota times {factor}: {populations - agreed}")


def seeds() -> None:
    for name in ("greater-snow-goose", "mid-continent"):
        inputs = inputs_of(EXAMPLES / name)
        runs = [assess(inputs, settings=Settings(seed=seed)) for seed in range(1, 11)]
        quotas = [run.recommendation.quota for run in runs]
        sets = [run.fit.effective_sets for run in runs]
        print(
            f"{name}, ten seeds: quota {min(quotas):,.0f} to {max(quotas):,.0f};"
            f" {', '.join({run.recommendation.regulation for run in runs})};"
            f" effective parameter sets {min(sets):.0f} to {max(sets):.0f}"
        )


def francis() -> None:
    print("Autumn birds per spring bird: Francis 2000, then ours")
    for case, published, _ in CASES:
        print(f"  {published:<6} {scale(conditions(**case)).spring_impact.median:.3f}  {case}")


if __name__ == "__main__":
    mid_continent()
    misreported()
    cross_check()
    seeds()
    francis()
