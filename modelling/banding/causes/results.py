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
    """The shares of one age that were killed by hunters, died otherwise or survived in a season."""

    age: Age
    season: int
    hunting: Interval
    """The kill rate, which includes birds that were shot and not retrieved."""
    other: Interval
    survival: Interval
    informed: bool
    """Whether the bands can estimate this season alone. If not, its figures lean on the others."""


@dataclass(frozen=True)
class Correlation:
    """The correlation of yearly logits of hunting and other mortality, free of sampling error."""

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
    """How one age's hunting mortality changes with the number of geese."""

    age: Age
    slope: Interval
    """Change in the logit of hunting mortality per standard deviation of abundance."""


@dataclass(frozen=True)
class Causes:
    """Hunting and other mortality, as `fit_causes` estimates them."""

    years: list[CauseYear]
    """The estimates for each age and season."""
    correlations: list[Correlation]
    """How the two causes vary together, for each age and period."""
    abundance_effects: list[AbundanceEffect]
    """The effect of abundance on each age's hunting mortality, if abundance was given."""
    hatch_effect: Interval | None
    """Change in the logit of the young's other mortality per standard deviation of hatch date."""
    birds: int
    """The number of banded birds used."""
    recaptures: int
    """The number of live recaptures used."""
    recoveries: int
    """The number of dead recoveries used."""
    effective_draws: int
    """The effective sample size of the parameter that was sampled least well."""
    notices: list[Notice]
    """The warnings."""


def interpret_correlation(rho: Interval) -> Interpretation:
    """Say what a correlation shows. An interval that includes 0 shows additivity only if narrow."""
    if rho.high < 0:
        return "compensatory"
    if rho.low > 0:
        return "over_additive"
    return "additive" if rho.low > MIN_ADDITIVE_CORRELATION else "cannot_tell"
