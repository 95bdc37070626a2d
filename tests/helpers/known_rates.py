"""A simulated population whose priors fix every yearly rate."""

from dataclasses import replace

import numpy as np

from modelling import Prior
from modelling.fit.likelihood import Likelihood
from modelling.model.population import Model
from tests.helpers.science import simulated


def fixed(**values):
    return {name: Prior(value, value) for name, value in values.items()}


# With these, and no harvest data, every yearly rate is known exactly.
KNOWN = replace(
    simulated(),
    harvests=(),
    rates=(),
    priors=fixed(
        adult_natural_mortality=0.1,
        young_natural_mortality=0.3,
        kill_rate=0.03,
        retrieval=0.8,
        additivity=1.0,
        satiation=0.0,
        fledgling_survival=0.75,
    )
    | fixed(vulnerability=1.0, survival_error=0.01, rate_error=0.01)
    | fixed(**dict.fromkeys(["mortality_sd", "kill_sd", "kill_drift", "hunting_sd"], 1e-7)),
)
SURVIVAL = 0.9 * 0.97**3
HARVEST_RATE = 0.8 * (1 - 0.97**2 + 0.97**2 * 0.9 ** (2 / 3) * 0.03)
YOUNG_HARVEST_RATE = 0.8 * (1 - 0.97**2 + 0.97**2 * 0.7 ** (2 / 3) * 0.03)


def at_the_priors(inputs):
    model = Model(inputs, 2000)
    return model, Likelihood(model).filter(np.zeros((1, len(model.fitted))))
