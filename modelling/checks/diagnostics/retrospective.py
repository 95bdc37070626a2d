"""Whether the latest estimate tends to be revised one way as more seasons come in."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from modelling.arrays import Z95, Interval
from modelling.checks.diagnostics.case import DiagnosticCase, Progress, Verdict, verdict_of
from modelling.fit.posterior import Fit
from modelling.notices import NoAdvice

PEELS = 5
MIN_PEELS = 3
ACCEPTABLE_RHO = (-0.15, 0.2)
_PATH_SEASONS = 15  # seasons of each path, up to the one advised on
_CLEAR_SHIFT = 1.5  # standard deviations of the peels' own estimates


@dataclass(frozen=True)
class Peel:
    """The assessment as it would have been made for an earlier season."""

    season: int
    peeled: Interval
    """Birds on the 1 May that opens it."""
    final: Interval
    """The same birds, as estimated from all the data."""
    path: dict[int, float]
    """Its median for each recent season."""


@dataclass(frozen=True)
class Retrospective:
    """The assessment repeated for earlier seasons, beside the estimates from all the data."""

    final: dict[int, Interval]
    peels: list[Peel]
    skipped: list[int]
    """The seasons for which no fit could be made."""
    rho: float | None
    """Mohn's rho for the birds on 1 May, or None with too few peels."""
    verdict: Verdict


def mohns_rho(final: Sequence[float], peeled: Sequence[float]) -> float:
    """Return Mohn's rho, the mean of `(peeled - final) / final`.

    Source: the manual's explanation of the diagnostics.

    Args:
        final: The estimates for n seasons, from all the data, in any one unit.
        peeled: The n estimates for those seasons as they were first made, in the same order.

    Returns:
        A fraction, which is positive where first estimates ran high.

    Raises:
        ValueError: The two are empty, or differ in length.
    """
    if not len(final) == len(peeled) > 0:
        raise ValueError("Mohn's rho needs one peeled value for each final one, and at least one")
    return float(np.mean(np.divide(peeled, final) - 1))


def check_peels(case: DiagnosticCase, progress: Progress) -> Retrospective:
    def recent(fit: Fit) -> dict[int, Interval]:
        seasons = [season for season in fit.model.seasons if season > case.season - _PATH_SEASONS]
        return {season: Interval.of(np.exp(fit.states(season)[0])) for season in seasons}

    final, peels, skipped = recent(case.fit), [], []
    for number, season in enumerate(range(case.season - 1, case.season - 1 - PEELS, -1)):
        progress(number / PEELS)
        try:
            path = recent(case.refit(case.inputs, season))
        except NoAdvice:
            skipped.append(season)
            continue
        medians = {s: estimate.median for s, estimate in path.items()}
        peels.append(Peel(season, path[season], final[season], medians))
    if len(peels) < MIN_PEELS:
        return Retrospective(final, peels, skipped, None, "untested")
    return Retrospective(final, peels, skipped, *judge_peels(peels))


def judge_peels(peels: list[Peel]) -> tuple[float, Verdict]:
    """Return rho and a verdict. A large rho fails only if revisions are large beside the ranges."""
    rho = mohns_rho([p.final.median for p in peels], [p.peeled.median for p in peels])
    shifts = [
        np.log(p.peeled.median / p.final.median) / np.log(p.peeled.high / p.peeled.low) * 2 * Z95
        for p in peels
    ]
    large = not ACCEPTABLE_RHO[0] <= rho <= ACCEPTABLE_RHO[1]
    clear = abs(np.mean(shifts)) > _CLEAR_SHIFT
    return rho, verdict_of(failed=bool(large and clear), caution=bool(large or clear))
