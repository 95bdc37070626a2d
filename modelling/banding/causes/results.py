"""What a cause-specific fit reports. Every interval holds 95% of the posterior."""

from dataclasses import dataclass
from typing import Literal

from modelling.arrays import Interval
from modelling.banding.causes.design import Age
from modelling.notices import Notice

Interpretation = Literal["compensatory", "additive", "over_additive", "cannot_tell"]
ReasonWithheld = Literal["few_seasons", "reporting_unknown", "recapture_misfit"]

MIN_ADDITIVE_CORRELATION = -0.3
"""Hunting is called additive only if a correlation below this is ruled out."""


@dataclass(frozen=True)
class CauseYear:
    age: Age
    season: int
    hunting: Interval
    """The kill rate, with crippling loss."""
    other: Interval
    survival: Interval
    informed: bool
    """If not, the bands cannot estimate this season alone, and its figures lean on the others."""


@dataclass(frozen=True)
class Correlation:
    """Between the yearly logits of hunting and other mortality, without sampling covariance."""

    age: Age
    first_season: int
    last_season: int
    rho: Interval
    reading: Interpretation
    withheld: ReasonWithheld | None
    """Why the reading is "cannot_tell" whatever the interval, which is then not to be trusted."""
    chance_negative: float
    informed_seasons: int
    hunting_sd: Interval
    other_sd: Interval


@dataclass(frozen=True)
class AbundanceEffect:
    age: Age
    slope: Interval
    """Change in the logit of hunting mortality per standard deviation of abundance."""


@dataclass(frozen=True)
class Causes:
    years: list[CauseYear]
    correlations: list[Correlation]
    abundance_effects: list[AbundanceEffect]
    hatch_effect: Interval | None
    """Change in the logit of the young's other mortality per standard deviation of hatch date."""
    birds: int
    recaptures: int
    recoveries: int
    effective_draws: int
    """Of the parameter that was sampled least well."""
    notices: list[Notice]


def interpret_correlation(rho: Interval) -> Interpretation:
    """An interval that includes 0 is no evidence of additivity unless it is also narrow."""
    if rho.high < 0:
        return "compensatory"
    if rho.low > 0:
        return "over_additive"
    return "additive" if rho.low > MIN_ADDITIVE_CORRELATION else "cannot_tell"
