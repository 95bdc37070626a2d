"""How far the quota moves with each source left out, and with what the data cannot tell."""

from dataclasses import astuple, dataclass

import numpy as np

from modelling.arrays import Interval
from modelling.assessment.calendar import season_before
from modelling.assessment.fit import Fit
from modelling.assessment.futures import Futures
from modelling.decision.recommendation import Decision
from modelling.diagnostics import variants
from modelling.diagnostics.case import Case, Progress, Verdict, verdict_of
from modelling.diagnostics.variants import Change, Variant
from modelling.notices import NoAdvice

MATERIAL = 0.25
"""A change of the quota that is worth a caution, as a share of it."""


@dataclass(frozen=True)
class Answer:
    regulation: str
    tied_with: tuple[str, ...]
    quota: float
    needed: Interval
    """The harvest that meets the aim."""

    @classmethod
    def of(cls, fit: Fit, reported: float = 1.0) -> "Answer":
        """As `assess` would advise, less all that the quota does not rest on."""
        advised = Decision(Futures.of(fit), _present(fit)).recommend()
        needed = Interval(*(reported * birds for birds in astuple(advised.harvest_needed)))
        return cls(advised.regulation, advised.tied_with, reported * advised.quota, needed)

    def changes_regulation(self, advised: "Answer") -> bool:
        """A close call that falls the other way is no change."""
        return self.regulation not in (advised.regulation, *advised.tied_with)


def _present(fit: Fit) -> float:
    model, values = fit.model, fit.values
    season = season_before(model.survey, model.seasons[-1])
    state = fit.states(season)
    year = model.year(values, state, model.hazards(values, state, season))
    return float(np.median(model.expected_count(values, year, model.survey, season)))


@dataclass(frozen=True)
class Trial:
    change: Change
    answer: Answer | None
    """None where there could be no advice."""
    verdict: Verdict


@dataclass(frozen=True)
class Sensitivity:
    advised: Answer
    trials: list[Trial]
    verdict: Verdict


def without_each_source(case: Case, progress: Progress) -> Sensitivity:
    return _tried(case, list(variants.without_sources(case)), progress)


def across_assumptions(case: Case, progress: Progress) -> Sensitivity:
    return _tried(case, list(variants.assumptions(case)), progress)


def _tried(case: Case, others: list[Variant], progress: Progress) -> Sensitivity:
    advised, trials = Answer.of(case.fit), []
    for number, variant in enumerate(others):
        progress(number / len(others))
        try:
            fit = case.refit(variant.inputs, case.season)
        except NoAdvice:
            trials.append(Trial(variant.change, None, "untested"))
            continue
        answer = Answer.of(fit, variant.reported)
        trials.append(Trial(variant.change, answer, judged(advised, answer)))
    found = {trial.verdict for trial in trials}
    if found <= {"untested"}:
        return Sensitivity(advised, trials, "untested")
    verdict = verdict_of(failed="failed" in found, caution=found != {"passed"})
    return Sensitivity(advised, trials, verdict)


def judged(advised: Answer, other: Answer) -> Verdict:
    """They contradict each other if neither's range holds the other's median.

    One range alone would not do: with less data an answer is vaguer, and may stray by chance.
    """

    def holds(a: Answer, b: Answer) -> bool:
        return a.needed.low <= b.needed.median <= a.needed.high

    moved = abs(other.quota - advised.quota) > MATERIAL * advised.quota
    return verdict_of(
        failed=moved and not (holds(advised, other) or holds(other, advised)),
        caution=moved or other.changes_regulation(advised),
    )
