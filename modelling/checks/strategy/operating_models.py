"""Operating models: simulated truths that differ from the assessed model.

Each agrees with the assessment about today: an ordinary year under the regulation in force has the
same survival, breeding and kill. They part as numbers or hunting change.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import logit

from modelling.arrays import Array
from modelling.checks.strategy.stock import Stock
from modelling.model.priors import ParameterValues


@dataclass(frozen=True)
class OperatingModel:
    """How a simulated truth differs from the assessment."""

    values: dict[str, float] = field(default_factory=dict)
    """Parameters that replace those of every draw."""
    coverage_trend: float = 1.0
    """Each year's counts, over what the year before's method would have given."""
    harvest_reported: float = 1.0
    """The share of the harvest that is reported, over the share that has been so far."""
    die_offs: dict[int, float] = field(default_factory=dict)
    """The share of the birds that is lost as a season ends, by the season's number from 0."""


ASSESSED = "assessed"
OPERATING_MODELS = {
    ASSESSED: OperatingModel(),
    "compensatory": OperatingModel({"additivity": 0.5}),
    "swamped": OperatingModel({"satiation": 0.9}),
    "crowded": OperatingModel({"density_dependence": 1.0}),
    "drifting-survey": OperatingModel(coverage_trend=1.01),
    "under-reported": OperatingModel(harvest_reported=0.7),
}


def apply_operating_model(
    stock: Stock, truth: OperatingModel, values: ParameterValues, state: Array
) -> tuple[ParameterValues, Array]:
    """Return the draws with the model's parameters, and levels moved to keep today as it is."""
    if not truth.values:
        return values, state
    model, season, ordinary = stock.model, stock.season, stock.model.ordinary(state)
    new = values | {key: np.full(state.shape[1], value) for key, value in truth.values.items()}
    state = state.copy()

    def breeding(of: ParameterValues) -> Array:
        young = model.conditions(of, ordinary).productivity
        return np.asarray(logit(young / model.life_history.most_young))

    state[model.productivity] += breeding(values) - breeding(new)
    was = stock.year(values, ordinary, season, model.all_open).hazards
    now = stock.year(new, model.ordinary(state), season, model.all_open).hazards
    for row, before, after in zip(model.kill, was, now, strict=True):
        state[row] += np.log(before / after)

    wanted = stock.year(values, ordinary, season, stock.in_force).survival
    for _ in range(40):  # survival falls more slowly than the hazard rises, so this converges
        found = stock.year(new, model.ordinary(state), season, stock.in_force).survival
        for key, excess in (
            ("adult_natural_mortality", found.adults / wanted.adults),
            ("young_natural_mortality", found.young / wanted.young),
        ):
            new[key] = np.maximum(1 - (1 - new[key]) / excess, 1e-4)
    return new, state
