"""Simulated populations in which one of the rival hypotheses is true, or is false."""

from dataclasses import replace

import numpy as np

from modelling import Settings
from modelling.fit.posterior import fit_model
from modelling.model.population import Model
from tests.helpers.simulator import FIRST, simulate

TRUTHS = {
    "additivity": {"additivity": 0.5, "banded": 3000},
    "satiation": {"satiation": 0.7},
    "density_dependence": {"crowding": 0.7},
}
_PLAIN = {"additivity": 1.0, "satiation": 0.0, "crowding": 0.0}


def support(question, true, seed, after=(30,), counts_only=False, vigour=1.6):
    """Return the weight of a question's richer answer after each number of seasons.

    The population starts with room to grow, since little can be learnt of one whose numbers
    never change.
    """
    truth = _PLAIN | TRUTHS[question] | ({} if true else _PLAIN)
    world = simulate(seed, max(after), vigour=vigour, **truth)
    inputs = world.inputs((1e5, 2e5))
    if counts_only:
        inputs = replace(inputs, age_ratios=(), harvests=(), rates=(), bandings=())
    settings = Settings(starts=1, parameter_sets=10, draws=10)
    rivals = fit_model(Model(inputs, world.season), settings).rivals
    richer = np.array(rivals.answers)[:, rivals.questions.index(question)]
    return [float(rivals.weights(FIRST + seasons) @ richer) for seasons in after]
