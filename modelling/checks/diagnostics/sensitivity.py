"""How far the quota moves with each source left out, and with what the data cannot tell.

A trial is judged by its consequence: where the next count would be, if the trial were right and
hunters took the advised quota.
"""

from dataclasses import astuple, dataclass, field

from modelling.advice.recommendation import RuleCalculation
from modelling.arrays import Interval
from modelling.checks.diagnostics import variants
from modelling.checks.diagnostics.case import DiagnosticCase, Progress, Verdict, verdict_of
from modelling.checks.diagnostics.variants import InputChange, Variant
from modelling.fit.posterior import Fit
from modelling.fit.projection import Projector
from modelling.model.cycle import FixedHarvest
from modelling.notices import NoAdvice

MATERIAL_CHANGE = 0.25
"""A change of the quota that is worth a caution, as a share of it."""
MAX_MISS = 0.1
"""The share by which a trial may move the next count. A tenth is a good year's growth for geese,
so a larger miss takes more than a year to undo."""


@dataclass(frozen=True)
class TrialAdvice:
    """The regulation and the quota that one fit advises."""

    regulation: str
    tied_with: tuple[str, ...]
    quota: float
    needed: Interval
    """The harvest that meets the aim."""
    quota_by_hunt: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, fit: Fit, reported: float = 1.0) -> "TrialAdvice":
        """Advise as `assess` would, skipping all that the quota does not rest on."""
        advised = RuleCalculation.of(fit).recommend()
        needed = Interval(*(reported * birds for birds in astuple(advised.harvest_needed)))
        split = {hunt: reported * birds for hunt, birds in advised.quota_by_hunt.items()}
        return cls(advised.regulation, advised.tied_with, reported * advised.quota, needed, split)

    def changes_regulation(self, advised: "TrialAdvice") -> bool:
        """Return whether the regulation differs. A close call either way does not count."""
        return self.regulation not in (advised.regulation, *advised.tied_with)


@dataclass(frozen=True)
class SensitivityTrial:
    """The advice after one change to the inputs."""

    change: InputChange
    answer: TrialAdvice | None
    """The trial's own advice, or None where there could be none."""
    verdict: Verdict
    next_count: Interval | None = None
    """The next count, without survey error, if the trial is right and the advised quota is
    taken."""


@dataclass(frozen=True)
class Sensitivity:
    """The advice as given, beside the advice after each change to the inputs."""

    advised: TrialAdvice
    trials: list[SensitivityTrial]
    verdict: Verdict
    next_count: Interval | None = None
    """The same count by the assessment's own fit. Results stored by release 0.1.0 have neither."""


def check_sources(case: DiagnosticCase, progress: Progress) -> Sensitivity:
    return _run_trials(case, list(variants.source_variants(case)), progress)


def check_assumptions(case: DiagnosticCase, progress: Progress) -> Sensitivity:
    return _run_trials(case, list(variants.assumption_variants(case)), progress)


def _run_trials(case: DiagnosticCase, others: list[Variant], progress: Progress) -> Sensitivity:
    advised, trials = TrialAdvice.of(case.fit), []
    forecast = next_count(case.fit, advised)
    for number, variant in enumerate(others):
        progress(number / len(others))
        try:
            fit = case.refit(variant.inputs, case.season)
        except NoAdvice:
            trials.append(SensitivityTrial(variant.change, None, "untested"))
            continue
        answer = TrialAdvice.of(fit, variant.reported)
        count = next_count(fit, advised, variant.reported, variant.counted)
        miss = forecast_miss(forecast, count, left_out=variant.change.value is None)
        trials.append(
            SensitivityTrial(variant.change, answer, judge_trial(advised, answer, miss), count)
        )
    found = {trial.verdict for trial in trials}
    if found <= {"untested"}:
        return Sensitivity(advised, trials, "untested", forecast)
    verdict = verdict_of(failed="failed" in found, caution=found != {"passed"})
    return Sensitivity(advised, trials, verdict, forecast)


def next_count(
    fit: Fit, advised: TrialAdvice, reported: float = 1.0, counted: float = 1.0
) -> Interval:
    """Return the next count by this fit, without survey error, if the advised quota is taken.

    `reported` and `counted` are the `Variant`'s: the quota and the count are in the surveys' units.
    """
    projector = Projector.of(fit)
    take = FixedHarvest(
        [advised.quota_by_hunt[hunt.slug] / reported for hunt in fit.model.inputs.hunts]
    )
    return Interval.of(counted * projector.outcome(take, projector.season + 1).expected)


def forecast_miss(forecast: Interval, trial: Interval, *, left_out: bool) -> float:
    """How far a trial moves the median forecast, as a share of it, beyond what chance explains.

    Leaving out a sound source moves a forecast too. The variance of that shift is the variance
    that the source removes (the law of total variance, as in Hausman's test), and its 95% limit is
    allowed for. The forecasts' own ranges would be far too wide a yardstick, since most of each is
    the year to come, which they share. An assumption drops no data, so it has no allowance.
    """
    shift = forecast.median - trial.median
    # Forecasts are skewed, so take the side of the trial's that faces the assessment's.
    vague, sharp = ((f.high if shift > 0 else f.low) - f.median for f in (trial, forecast))
    by_chance = max(vague**2 - sharp**2, 0.0) ** 0.5 if left_out else 0.0
    return max(abs(shift) - by_chance, 0.0) / forecast.median


def judge_trial(advised: TrialAdvice, other: TrialAdvice, miss: float) -> Verdict:
    """Fail a trial that calls for another quota, if keeping the advised one has a large `miss`."""
    moved = abs(other.quota - advised.quota) > MATERIAL_CHANGE * advised.quota
    return verdict_of(
        failed=moved and miss > MAX_MISS, caution=moved or other.changes_regulation(advised)
    )
