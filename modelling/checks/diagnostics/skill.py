"""The hindcast, beside rules that need no model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, stdtr

from modelling.arrays import Array, Interval
from modelling.checks.diagnostics.case import (
    FALSE_ALARM_RATE,
    DiagnosticCase,
    Progress,
    Verdict,
    verdict_of,
)
from modelling.checks.hindcast import Forecast, Hindcast, hindcast
from modelling.inputs import Inputs
from modelling.inputs.totals import objective_counts
from modelling.notices import NoAdvice

MAX_SEASONS = 30
MIN_FORECASTS = 5
_RUN_IN = 5  # counts before the first forecast; a trend through fewer is no fair rival

_Rule = Callable[[Array, Array], float]
"""A forecast of the log count, from the years before it (as negative numbers) and their logs."""

NAIVE_RULES: dict[str, tuple[int, _Rule]] = {
    "last_count": (1, lambda years, logs: logs[-1]),
    "three_year_mean": (3, lambda years, logs: logs.mean()),
    "ten_year_trend": (10, lambda years, logs: np.polyfit(years, logs, min(1, len(logs) - 1))[-1]),
}
"""Each naive rule, with the number of years that it looks back."""


@dataclass(frozen=True)
class NaiveForecast:
    """One naive rule's forecasts of the same counts, and their scores."""

    rule: str
    forecasts: list[float]
    error: float
    mase: float
    p_better: float
    """The chance of so great a lead over the model, if the two were equally good."""


@dataclass(frozen=True)
class SkillScore:
    """The scores of the model's forecasts."""

    error: float
    """The mean absolute log of forecast over count."""
    mase: Interval
    bias: float
    inside80: int
    """How many counts fell inside their 80% ranges."""
    inside95: int
    rivals: list[NaiveForecast]
    """The naive rules, the best first."""
    beaten: Verdict
    """A caution if a rule did better, and a failure if by more than chance explains."""
    overconfident: Verdict
    """Whether too few counts fell inside their 95% ranges."""


@dataclass(frozen=True)
class Skill:
    """A hindcast, its scores, and whether the model forecasts well enough."""

    forecasts: list[Forecast]
    skipped: list[int]
    """The seasons for which no fit could be made."""
    score: SkillScore | None
    """The scores, or None with too few forecasts or with counts that never change."""
    verdict: Verdict


def check_skill(case: DiagnosticCase, progress: Progress, *, decision_time: bool) -> Skill:
    seasons = list(objective_counts(case.inputs))
    if len(seasons) < _RUN_IN + MIN_FORECASTS:
        return Skill([], [], None, "untested")
    try:
        result = hindcast(
            case.inputs,
            first=max(seasons[_RUN_IN], seasons[-1] - MAX_SEASONS + 1),
            decision_time=decision_time,
            settings=case.refit_settings,
            progress=progress,
        )
    except NoAdvice:
        return Skill([], [], None, "untested")
    return judge_hindcast(case.inputs, result)


def judge_hindcast(inputs: Inputs, result: Hindcast) -> Skill:
    forecasts, n = result.forecasts, len(result.forecasts)
    if n < MIN_FORECASTS or result.mase is None:
        return Skill(forecasts, list(result.skipped), None, "untested")
    others = naive_forecasts(inputs, result)
    inside95 = round(n * result.coverage95)
    p_inside = bdtr(inside95, n, 0.95)
    threshold = FALSE_ALARM_RATE / (len(NAIVE_RULES) + 1)
    score = SkillScore(
        error=float(_errors(result, [f.median for f in forecasts]).mean()),
        mase=Interval(result.mase, *mase_limits(result)),
        bias=result.bias,
        inside80=round(n * result.coverage80),
        inside95=inside95,
        rivals=others,
        beaten=verdict_of(
            failed=min(rival.p_better for rival in others) < threshold,
            caution=others[0].mase < result.mase,
        ),
        overconfident=verdict_of(failed=p_inside < threshold, caution=p_inside < 0.05),
    )
    found = (score.beaten, score.overconfident)
    verdict = verdict_of(failed="failed" in found, caution="caution" in found)
    return Skill(forecasts, list(result.skipped), score, verdict)


def _errors(result: Hindcast, forecasts: list[float]) -> Array:
    return np.abs(np.log(np.array(forecasts) / [f.observed for f in result.forecasts]))


def naive_forecasts(inputs: Inputs, result: Hindcast) -> list[NaiveForecast]:
    """Score the naive rules on the same counts, the best first. The counts must vary."""
    counts = objective_counts(inputs)

    def forecast(season: int, reach: int, rule: _Rule) -> float:
        past = [s for s in counts if season - reach <= s < season]
        logs = np.log([counts[s] for s in past])
        return float(np.exp(rule(np.array(past, float) - season, logs)))

    own = _errors(result, [f.median for f in result.forecasts])
    unit = _errors(result, [f.previous for f in result.forecasts]).mean()
    found = []
    for name, (reach, rule) in NAIVE_RULES.items():
        forecasts = [forecast(f.season, reach, rule) for f in result.forecasts]
        errors = _errors(result, forecasts)
        error, chance = float(errors.mean()), _chance_of_lead(own - errors)
        found.append(NaiveForecast(name, forecasts, error, float(error / unit), chance))
    return sorted(found, key=lambda rival: rival.error)


def _chance_of_lead(leads: Array) -> float:
    """Return the p-value of a paired, one-sided t test."""
    n = len(leads)
    if n < 2:
        return 1.0
    return float(stdtr(n - 1, -leads.mean() / max(leads.std(ddof=1), 1e-9) * np.sqrt(n)))


def mase_limits(result: Hindcast) -> tuple[float, float]:
    """Return 95% limits of the MASE, by resampling the forecasts as if independent."""
    errors = np.abs(
        np.log([[f.median / f.observed, f.previous / f.observed] for f in result.forecasts])
    )
    sums = np.random.default_rng(0).choice(errors, (5000, len(errors))).sum(axis=1)
    sums = sums[sums[:, 1] > 0]
    low, high = np.quantile(sums[:, 0] / sums[:, 1], [0.025, 0.975])
    return float(low), float(high)
