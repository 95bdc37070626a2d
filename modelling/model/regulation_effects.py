"""What the regulations do to each hunt's kill, learned from all of them together.

A hunt's regulations are levels of effort, in their stated order. Two that state the same effort
share a level. Hunters who respond strongly to one level are likely to respond strongly to the
others, in any hunt; and no level passes its neighbour.
"""

from dataclasses import dataclass
from math import copysign, log

import numpy as np

from modelling.arrays import Array, Numbers
from modelling.inputs import Inputs
from modelling.model.priors import NormalPrior, ParameterValues
from modelling.model.schedule import HuntSchedule, effect_key

EFFECT_CORRELATION = 0.6
"""The assumed correlation between the strengths of any two levels."""
_SOFTNESS = 0.2  # of the stated gap between two levels, within which they are pushed apart


@dataclass(frozen=True)
class _EffortLevel:
    hunt: str
    prior: NormalPrior
    keys: list[str]
    recorded: bool


class RegulationEffects:
    """The priors of the regulations' effects, and the map from their z-scores to multiples."""

    def __init__(self, inputs: Inputs, schedule: HuntSchedule, seasons: range) -> None:
        levels = []
        for hunt in inputs.hunts:
            past = (schedule.effort(hunt, s) for s in seasons if s in inputs.past_regulations)
            recorded = {key for key, effort in past if effort.multiple > 0}
            stated: dict[float, tuple[float, list[str]]] = {}
            for regulation in inputs.regulations:
                effort = regulation.effort(hunt, established=True)
                if effort.multiple > 0 and effort.uncertainty > 0:
                    _, keys = stated.setdefault(effort.multiple, (effort.uncertainty, []))
                    keys.append(effect_key(regulation, hunt))
            levels += [
                _EffortLevel(
                    hunt.slug, NormalPrior(log(multiple), sd), keys, not recorded.isdisjoint(keys)
                )
                for multiple, (sd, keys) in stated.items()
            ]
        # The recorded come first, so that only their own scores bear on the data.
        self._levels = sorted(levels, key=lambda level: not level.recorded)
        self._mixing = np.linalg.cholesky(
            EFFECT_CORRELATION + (1 - EFFECT_CORRELATION) * np.eye(len(levels))
        )
        self.priors = {key: level.prior for level in levels for key in level.keys}
        self.fitted = [level.keys[0] for level in levels if level.recorded]

    def values(self, scores: dict[str, Array]) -> ParameterValues:
        """Return each regulation's multiple of each hunt's usual kill, from the z-scores."""
        given = [(i, scores[r.keys[0]]) for i, r in enumerate(self._levels) if r.keys[0] in scores]
        found: ParameterValues = {}
        inner: dict[tuple[str, float], tuple[float, Numbers]] = {}
        for i, level in sorted(enumerate(self._levels), key=lambda pair: abs(pair[1].prior.centre)):
            side, stated = copysign(1, level.prior.centre), abs(level.prior.centre)
            strength = sum(self._mixing[i, j] * score for j, score in given if j <= i)
            reach = stated + level.prior.sd * np.asarray(strength)
            if stated:
                stated_before, before = inner.get((level.hunt, side), (0.0, 0.0))
                soft = max(_SOFTNESS * (stated - stated_before), 1e-6)
                reach = before + soft * np.logaddexp(0, (reach - before) / soft)
                inner[level.hunt, side] = stated, reach
            found |= dict.fromkeys(level.keys, np.asarray(np.exp(side * reach)))
        return found
