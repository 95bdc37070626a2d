"""How each series fits, and whether its one-step errors look like chance.

If the model is right, the errors of predicting each datum from all before it are independent
standard normals, whatever the gaps and however the series are related.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import comb
from typing import Literal

import numpy as np
from scipy.special import chdtr, chdtrc, stdtr

from modelling.arrays import Array, Interval
from modelling.checks.diagnostics.case import FALSE_ALARM_RATE, Verdict, verdict_of
from modelling.fit.likelihood import Likelihood
from modelling.fit.posterior import Fit

MIN_RESIDUALS = 8
CAUTION_P_VALUE = 0.05
_MAX_RESIDUAL = 3.0  # one wild datum has its own warning, and is not a fault of its whole series
_P_VALUES = ("p_bias", "p_spread", "p_runs", "p_drift")

Pattern = Literal["high", "low", "wide", "narrow", "runs", "rising", "falling"]
"""The data run above or below their predictions; scatter more or less than the model expects;
stay on one side for years; or drift up or down against them."""


@dataclass(frozen=True)
class ResidualPoint:
    """One datum beside its fitted value."""

    season: int
    observed: float
    """The datum, in birds or as a fraction."""
    fitted: Interval
    """What it would have been with no error, given all the data."""
    residual: float
    """Its error of prediction from the data before it, in standard deviations."""


@dataclass(frozen=True)
class ResidualTests:
    """Tests of one series' residuals for bias, spread, runs and drift, with their p-values."""

    mean: float
    spread: float
    """The root mean square, which should be 1."""
    runs: int
    expected_runs: float
    drift: float
    """The change in the mean from the first season to the last."""
    p_bias: float
    p_spread: float
    p_runs: float
    p_drift: float


@dataclass(frozen=True)
class SeriesFit:
    """How well one series fits."""

    kind: str
    subject: str
    points: list[ResidualPoint]
    tests: ResidualTests | None
    """The tests, or None for a short series. Their p-values are adjusted for all series' tests."""
    faults: list[Pattern]
    """The patterns in its residuals that chance is unlikely to give."""
    verdict: Verdict


@dataclass(frozen=True)
class Residuals:
    """The fit of every series, and the worst of their verdicts."""

    series: list[SeriesFit]
    verdict: Verdict


def check_residuals(fit: Fit) -> Residuals:
    return judge_residuals(_points(fit))


def judge_residuals(points: dict[tuple[str, str], list[ResidualPoint]]) -> Residuals:
    """Test the residuals of each series, given by its kind and subject, and give the verdicts."""
    # The first of a series is predicted from a vague prior, so its residual tells nothing.
    tested = {
        key: run_residual_tests(
            *np.array([(point.season, point.residual) for point in found[1:]]).T
        )
        for key, found in points.items()
        if len(found) > MIN_RESIDUALS
    }
    chances = holm(np.array([[getattr(t, name) for name in _P_VALUES] for t in tested.values()]))
    for key, adjusted in zip(tested, chances.tolist(), strict=True):
        tested[key] = replace(tested[key], **dict(zip(_P_VALUES, adjusted, strict=True)))
    series = [_series_fit(*key, found, tested.get(key)) for key, found in points.items()]
    found = {s.verdict for s in series}
    verdict = verdict_of(failed="failed" in found, caution="caution" in found)
    return Residuals(series, verdict if tested else "untested")


def _points(fit: Fit) -> dict[tuple[str, str], list[ResidualPoint]]:
    model, values, likelihood = fit.model, fit.values, Likelihood(fit.model)
    years = {s: model.regulated_year(values, fit.states(s), s) for s in model.seasons}
    points = defaultdict(list)
    for o, residual in zip(model.data.all, fit.mode.residuals.tolist(), strict=True):
        yearly = [
            likelihood.expected(values, years[season], replace(o, season=season))
            for season in range(o.first_season, o.season + 1)
        ]
        fitted = Interval.of(np.array(yearly).mean(axis=0))
        points[o.kind, o.subject].append(ResidualPoint(o.season, o.value, fitted, residual))
    kinds = ["count", "age_ratio", "harvest", "rate"]
    return {key: points[key] for key in sorted(points, key=lambda k: (kinds.index(k[0]), k[1]))}


def run_residual_tests(seasons: Array, errors: Array) -> ResidualTests:
    """Test by Student's t for bias and drift, by chi-squared for spread, and exactly for runs."""
    errors = np.clip(errors, -_MAX_RESIDUAL, _MAX_RESIDUAL)
    n, squares, above = len(errors), float(errors @ errors), errors > 0
    t = errors.mean() / max(errors.std(ddof=1), 1e-9) * np.sqrt(n)
    runs, ups = 1 + int(np.count_nonzero(np.diff(above))), int(above.sum())
    time = seasons - seasons.mean()
    reach = max(float(time @ time), 1e-9)
    slope = float(time @ errors) / reach
    scatter = max(np.std(errors - slope * time, ddof=2), 1e-9)
    return ResidualTests(
        mean=float(errors.mean()),
        spread=(squares / n) ** 0.5,
        runs=runs,
        expected_runs=1 + 2 * ups * (n - ups) / n,
        drift=slope * float(np.ptp(seasons)),
        p_bias=float(2 * stdtr(n - 1, -abs(t))),
        p_spread=float(2 * min(chdtr(n, squares), chdtrc(n, squares))),
        p_runs=runs_p_value(runs, ups, n - ups),
        p_drift=float(2 * stdtr(n - 2, -abs(slope) * reach**0.5 / scatter)),
    )


def runs_p_value(runs: int, ups: int, downs: int) -> float:
    """Return the probability of so few runs, in a random order of `ups` and `downs`."""
    if not (ups and downs):
        return 1.0
    ways = sum(
        comb(ups - 1, a - 1) * comb(downs - 1, r - a - 1)
        for r in range(2, runs + 1)
        for a in (r // 2, (r + 1) // 2)  # the runs of ups, as the series starts down or up
    )
    return ways / comb(ups + downs, ups)


def holm(chances: Array) -> Array:
    """Adjust p-values by Holm's method, which limits the chance of any false alarm among them."""
    flat, order = chances.ravel(), np.argsort(chances, axis=None)
    adjusted = np.empty_like(flat)
    adjusted[order] = np.maximum.accumulate(flat[order] * np.arange(flat.size, 0, -1))
    return np.minimum(adjusted, 1.0).reshape(chances.shape)


def _series_fit(
    kind: str, subject: str, points: list[ResidualPoint], tests: ResidualTests | None
) -> SeriesFit:
    if tests is None:
        return SeriesFit(kind, subject, points, None, [], "untested")
    chances: dict[Pattern, float] = {
        "high" if tests.mean > 0 else "low": tests.p_bias,
        "wide" if tests.spread > 1 else "narrow": tests.p_spread,
        "runs": tests.p_runs,
        "rising" if tests.drift > 0 else "falling": tests.p_drift,
    }
    faults = [fault for fault, chance in chances.items() if chance < CAUTION_P_VALUE]
    # Data that are better than the model thinks make its ranges too wide, which misleads nobody.
    failed = any(chances[fault] < FALSE_ALARM_RATE for fault in faults if fault != "narrow")
    verdict = verdict_of(failed=failed, caution=bool(faults))
    return SeriesFit(kind, subject, points, tests, faults, verdict)
