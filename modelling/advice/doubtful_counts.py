"""Advising on an implausible latest count: fit with it and without it, and take the safer."""

from dataclasses import dataclass
from typing import NamedTuple

from modelling.advice.recommendation import RuleCalculation
from modelling.fit.posterior import Fit, Settings, fit_model
from modelling.inputs import Inputs
from modelling.model import counts
from modelling.model.population import Model
from modelling.notices import NoAdvice, Notice, notice


@dataclass(frozen=True)
class AlternativeAdvice:
    """The advice under one treatment of a doubtful count."""

    present: float
    regulation: str
    allowable_harvest: float
    quota: float


@dataclass(frozen=True)
class CountInDoubt:
    """An implausible latest count, with the advice if it is true and if it is left out."""

    survey: str
    season: int
    count: float
    expected: float
    """The count that the other data predict."""
    if_true: AlternativeAdvice | None
    """The advice with the count, or None if there could be none."""
    without: AlternativeAdvice | None
    """The advice without the count, or None if there could be none."""
    used: bool
    """Whether the advice is that which holds if the count is true."""

    @property
    def notice(self) -> Notice:
        code = "doubtful_count_used" if self.used else "doubtful_count_unused"
        return notice(
            code, survey=self.survey, season=self.season, count=self.count, birds=self.expected
        )

    def covers(self, other: Notice) -> bool:
        """Return whether another warning is about this same count, and so would repeat this one."""
        survey = other.facts.get("survey", other.facts.get("subject"))
        seasons = other.facts.get("seasons", [other.facts.get("season")])
        same = (survey, seasons) == (self.survey, [self.season])
        return same and other.code in ("die_off", "surprising_count", "count_awaited")


class FittedDecision(NamedTuple):
    fit: Fit
    decision: RuleCalculation

    @classmethod
    def of(cls, model: Model, settings: Settings) -> "FittedDecision":
        fit = fit_model(model, settings)
        return cls(fit, RuleCalculation.of(fit))

    @property
    def answer(self) -> AlternativeAdvice:
        decision, ruling = self.decision, self.decision.ruling
        return AlternativeAdvice(
            decision.present, decision.regulation, float(ruling.allowable), float(ruling.quota)
        )


def safest_decision(
    model: Model, settings: Settings
) -> tuple[Fit, RuleCalculation, list[CountInDoubt]]:
    """Fit and decide. If a count is doubtful, do so both ways and take the lower harvest.

    Raise `NoAdvice` if the fit that should be the safer cannot be made.
    """
    doubtful = model.data.counts.doubtful
    if not doubtful:
        return *FittedDecision.of(model, settings), []
    any_low = any(doubt.low for doubt in doubtful)

    def try_fit(inputs: Inputs, *, needed: bool) -> FittedDecision | None:
        try:
            return FittedDecision.of(Model(inputs, model.seasons[-1]), settings)
        except NoAdvice:
            if needed:
                raise
            return None

    true = try_fit(counts.confirm_counts(model.inputs, doubtful), needed=any_low)
    without = try_fit(counts.drop_counts(model.inputs, doubtful), needed=not any_low)
    decisions = filter(None, (true, without) if any_low else (without, true))
    safest = min(decisions, key=lambda fitted: fitted.answer.allowable_harvest)
    answers = [fitted.answer if fitted else None for fitted in (true, without)]

    def expected(doubt: counts.DoubtfulCount) -> float:
        """Return the model's own prediction, where the advice without the count has one."""
        is_last = doubt.survey == model.survey.slug and doubt.season == safest.decision.last_count
        return without.decision.present if without and is_last else doubt.expected

    doubts = [
        CountInDoubt(
            d.survey, d.season, d.count, expected(d), answers[0], answers[1], safest is true
        )
        for d in doubtful
    ]
    return *safest, doubts
