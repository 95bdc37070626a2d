"""Priors as normals on an unbounded scale, so that a parameter set is a vector of z-scores."""

from dataclasses import dataclass
from math import log

import numpy as np
from scipy.special import expit

from modelling.arrays import Z95, Array, Numbers
from modelling.inputs import Inputs, Prior
from modelling.inputs.life_history import prior_in_force
from modelling.inputs.parameters import PARAMETERS, Scale, check_prior

ParameterValues = dict[str, Array]
"""Parameters in plain units, by `name` or `name:subject`."""


@dataclass(frozen=True)
class NormalPrior:
    """A prior that is normal on the log or the logit scale."""

    centre: float
    sd: float
    scale: Scale = "log"

    def value(self, z: Numbers) -> Array:
        """Return the parameter, in plain units, at this z-score."""
        unbounded = self.centre + self.sd * np.asarray(z)
        return np.asarray(expit(unbounded) if self.scale == "logit" else np.exp(unbounded))


def chosen_prior(inputs: Inputs, key: str) -> Prior:
    """Return the prior in force for a key of the form `name[:subject[:...]]`."""
    name, subject, *_ = [*key.split(":"), ""]
    timing = next((hunt.timing for hunt in inputs.hunts if hunt.slug == subject), "")
    return prior_in_force(inputs.life_history, inputs.priors, name, subject, timing)


def normal_prior(inputs: Inputs, key: str) -> NormalPrior:
    """Return the normal whose 95% limits are those of the prior in force for `key`."""
    name, prior = key.split(":")[0], chosen_prior(inputs, key)
    check_prior(name, prior)
    scale = PARAMETERS[name].scale
    most = 1 - 1e-12 if scale == "logit" else np.inf
    low, high = (min(max(x, 1e-12), most) for x in (prior.low, prior.high))
    low, high = (log(x / (1 - x)) if scale == "logit" else log(x) for x in (low, high))
    return NormalPrior((low + high) / 2, (high - low) / (2 * Z95), scale)
