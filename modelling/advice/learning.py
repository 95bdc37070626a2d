"""What the data have said of the rival models, and what each of them alone would advise."""

from dataclasses import dataclass, replace

import numpy as np

from modelling.advice.recommendation import Decision, Recommendation
from modelling.arrays import Interval, thin_pairs
from modelling.fit.posterior import Fit
from modelling.fit.projection import Projector
from modelling.model.cycle import FixedHarvest

_THINNING = 3  # each rival takes one in so many of the draws' opposite pairs


@dataclass(frozen=True)
class RivalModel:
    has: tuple[str, ...]
    """The questions to which it gives the richer answer: hunting is partly compensatory
    ("additivity"), hunters are swamped ("satiation"), "density_dependence" in breeding."""
    weights: list[float]
    """After each season's data. All rivals start equal."""
    regulation: str
    quota: float
    """These two are its own advice, were it known to be true."""
    next_count: Interval
    """What it expects if the advised quota, which averages over the rivals, is taken."""


@dataclass(frozen=True)
class Learning:
    questions: tuple[str, ...]
    """Those that are open. Fixing a parameter by its prior closes its question."""
    seasons: list[int]
    rivals: list[RivalModel]

    def support(self, question: str) -> list[float]:
        """The summed weight of the rivals that give it the richer answer, after each season."""
        weights = [rival.weights for rival in self.rivals if question in rival.has]
        return [float(sum(season)) for season in zip(*weights, strict=True)]


def compare_rivals(fit: Fit, decision: Decision, advised: Recommendation) -> Learning:
    rivals, seasons = fit.rivals, list(fit.model.seasons)
    weights = np.array([rivals.weights(season) for season in seasons]).T
    take = FixedHarvest([advised.quota_by_hunt[hunt.slug] for hunt in fit.model.inputs.hunts])
    found = []
    for index, richer in enumerate(rivals.answers):
        futures = projector_for_rival(fit, decision.futures, index)
        own = Decision(futures, decision.present)
        has = tuple(q for q, rich in zip(rivals.questions, richer, strict=True) if rich)
        count = futures.outcome(take, decision.next_count).count
        quota = float(own.ruling.quota)
        found.append(RivalModel(has, weights[index].tolist(), own.regulation, quota, count))
    return Learning(tuple(rivals.questions), seasons, found)


def projector_for_rival(fit: Fit, futures: Projector, rival: int) -> Projector:
    """The same draws, each moved to one rival, so that rivals differ by their answers alone and
    not by chance. The other parameters and the state follow to first order."""
    rivals, model, rng = fit.rivals, fit.model, fit.rng(5)
    some = thin_pairs(len(fit.sets), _THINNING)
    scores = fit.sample.scores[fit.sets[some]]
    placed = rng.permutation(rivals.place(rng, len(scores), rival).scores)
    moved = rivals.offsets(placed) - rivals.offsets(scores[:, rivals.asked])
    scores[:, rivals.others] += rivals.others_follow(moved)
    scores[:, rivals.asked] = placed
    kept = {key: draws[some] for key, draws in fit.scores.items()}
    values = model.values(kept | dict(zip(model.fitted, scores.T, strict=True)))
    state = futures.state[:, some] + rivals.state_follows(moved)
    state[model.paired] = np.minimum(state[model.paired], 0.0)
    return Projector(model, replace(futures.draws, values=values, state=state))
