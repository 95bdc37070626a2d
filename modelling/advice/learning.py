"""What the data have said of the rival models, and what each of them alone would advise."""

from dataclasses import dataclass, replace

import numpy as np

from modelling.advice.recommendation import Recommendation, RuleCalculation
from modelling.arrays import Interval, thin_pairs
from modelling.fit.posterior import Fit
from modelling.fit.projection import Projector
from modelling.model.cycle import FixedHarvest

_THINNING = 3  # each rival takes one in so many of the draws' opposite pairs


@dataclass(frozen=True)
class RivalModel:
    """One of the rival models: its weight through time, and its own advice."""

    has: tuple[str, ...]
    """The processes that it includes: partly compensatory hunting ("additivity"), a kill that lags
    behind numbers ("satiation"), and "density_dependence" in breeding."""
    weights: list[float]
    """Its weight after each season's data. All rivals start equal."""
    regulation: str
    """The regulation that it would advise, were it known to be true."""
    quota: float
    """The quota that it would advise, in birds."""
    next_count: Interval
    """The count that it expects if the advised quota, which averages over the rivals, is taken."""


@dataclass(frozen=True)
class Learning:
    """The rival models, and how the data have moved their weights over `seasons`."""

    questions: tuple[str, ...]
    """The processes on which the rivals differ. One whose parameter is fixed is left out."""
    seasons: list[int]
    rivals: list[RivalModel]

    def support(self, question: str) -> list[float]:
        """Return the summed weight of the rivals that include a process, after each season."""
        weights = [rival.weights for rival in self.rivals if question in rival.has]
        return [float(sum(season)) for season in zip(*weights, strict=True)]


def compare_rivals(fit: Fit, decision: RuleCalculation, advised: Recommendation) -> Learning:
    rivals, seasons = fit.rivals, list(fit.model.seasons)
    weights = np.array([rivals.weights(season) for season in seasons]).T
    take = FixedHarvest([advised.quota_by_hunt[hunt.slug] for hunt in fit.model.inputs.hunts])
    found = []
    for index, richer in enumerate(rivals.answers):
        projector = projector_for_rival(fit, decision.projector, index)
        own = RuleCalculation(projector, decision.present)
        has = tuple(q for q, rich in zip(rivals.questions, richer, strict=True) if rich)
        count = projector.outcome(take, decision.next_count).count
        quota = float(own.ruling.quota)
        found.append(RivalModel(has, weights[index].tolist(), own.regulation, quota, count))
    return Learning(tuple(rivals.questions), seasons, found)


def projector_for_rival(fit: Fit, projector: Projector, rival: int) -> Projector:
    """Return a projector whose draws are all moved to one rival.

    They are the same draws, so that rivals differ by their assumptions alone and not by chance. The
    other parameters and the state follow to first order.
    """
    rivals, model, rng = fit.rivals, fit.model, fit.rng(5)
    some = thin_pairs(len(fit.sets), _THINNING)
    scores = fit.sample.scores[fit.sets[some]]
    placed = rng.permutation(rivals.place(rng, len(scores), rival).scores)
    moved = rivals.offsets(placed) - rivals.offsets(scores[:, rivals.question_indices])
    scores[:, rivals.other_indices] += rivals.others_follow(moved)
    scores[:, rivals.question_indices] = placed
    kept = {key: draws[some] for key, draws in fit.scores.items()}
    values = model.values(kept | dict(zip(model.fitted, scores.T, strict=True)))
    state = projector.state[:, some] + rivals.state_follows(moved)
    state[model.paired] = np.minimum(state[model.paired], 0.0)
    return Projector(model, replace(projector.draws, values=values, state=state))
