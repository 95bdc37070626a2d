"""Fitting the cause-specific model, and summing up its posterior."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from scipy.special import expit

from modelling.arrays import Array, Interval
from modelling.banding.causes import checks
from modelling.banding.causes.design import AGES, LOGIT_SD, CauseDesign, build_design
from modelling.banding.causes.hamiltonian import ChainDraws, sample
from modelling.banding.causes.histories import YOUNG, History, Tallies, tally
from modelling.banding.causes.likelihood import (
    HUNTING,
    OTHER,
    RECAPTURE,
    CauseLikelihood,
    survival_if_not_shot,
)
from modelling.banding.causes.posterior import Posterior, prepare
from modelling.banding.causes.results import (
    AbundanceEffect,
    Causes,
    CauseYear,
    Correlation,
    interpret_correlation,
)
from modelling.notices import NoAdvice, Notice, notice

MIN_DRAWS, FEW_DRAWS = 100, 400
"""Effective draws below which a fit is refused, and below which it carries a notice."""


def fit_causes(
    histories: Iterable[History],
    last_season: int,
    *,
    reporting: Mapping[int, float] | None = None,
    abundance: Mapping[int, float] | None = None,
    hatch_date: Mapping[int, float] | None = None,
    change: int | None = None,
    seed: int = 1,
) -> Causes:
    """Estimate hunting and other mortality by age and season, and how the two vary together.

    This is the multistate model of Koons and colleagues. Covariates are by season: gaps are filled
    by straight lines, and the end values are carried outwards.

    Args:
        histories: The birds' capture histories.
        last_season: The last season whose recoveries are complete. Recaptures count up to the
            summer after it.
        reporting: The share of retrieved bands that is reported.
        abundance: Numbers of geese, in any unit. As in the paper, they enter a second fit, from
            which only their slopes are taken.
        hatch_date: Dates in any unit, which may act on the other mortality of young.
        change: The first season of a second period for the young.
        seed: The seed of the sampler.

    Raises:
        NoAdvice: The bands cannot support a fit.
        ValueError: A covariate has an impossible value.
    """
    if reporting and not all(0 < rate <= 1 for rate in reporting.values()):
        raise ValueError("reporting rates must be above 0 and at most 1")
    tallies = tally(histories, last_season)
    seasons, young = tallies.seasons, tallies.banded[YOUNG]
    ages = [0, 1] if young.any() else [1]
    rates, of_rates = checks.covariate_series("reporting", reporting, seasons)
    numbers, of_numbers = checks.covariate_series("abundance", abundance, seasons)
    hatch, of_hatch = checks.covariate_series(
        "hatch_date", hatch_date if young.any() else None, seasons
    )
    notices = [*checks.data_notices(tallies), *of_rates, *of_numbers, *of_hatch]
    if rates is None:
        notices.append(notice("causes_no_reporting"))
    if change is not None and not 0 < young[np.array(seasons) < change].sum() < young.sum():
        notices.append(notice("causes_change_unused", season=change))
        change = None

    design = build_design(seasons, change, rates, hatch)
    posterior, draws = _fit(design, tallies, np.random.default_rng([seed, 0]))
    chances = expit(posterior.logits(draws.points))
    hunting = chances[HUNTING]
    survival = (1 - hunting) * survival_if_not_shot(hunting, chances[OTHER])[0]
    misfit = [
        *checks.recapture_notices(tallies, survival.mean(axis=-1), chances[RECAPTURE].mean(axis=-1))
    ]
    correlations = [*_correlations(posterior, draws, tallies, reporting, bool(misfit))]
    notices += [*misfit, *_competing_risks(posterior, draws, chances, correlations)]

    effects, effective = [], draws.effective
    if numbers is not None:
        wider = build_design(seasons, change, rates, hatch, numbers)
        _, second = _fit(wider, tallies, np.random.default_rng([seed, 1]))
        effective = min(effective, second.effective)
        for age in (AGES[i] for i in ages):
            effects.append(AbundanceEffect(age, _slope(wider, second, f"abundance {age}")))
    if effective < FEW_DRAWS:
        notices.append(notice("causes_few_draws", draws=int(effective), wanted=FEW_DRAWS))

    return Causes(
        years=_years(tallies, ages, hunting, survival),
        correlations=[each for each in correlations if AGES.index(each.age) in ages],
        abundance_effects=effects,
        hatch_effect=None if hatch is None else _slope(design, draws, "hatch date"),
        birds=int(tallies.banded.sum()),
        recaptures=int(tallies.caught.sum()),
        recoveries=int(tallies.shot.sum()),
        effective_draws=int(effective),
        notices=notices,
    )


def _fit(
    design: CauseDesign, tallies: Tallies, rng: np.random.Generator
) -> tuple[Posterior, ChainDraws]:
    # A path that overflows is rejected like any other bad one.
    with np.errstate(all="ignore"):
        try:
            posterior, start, root = prepare(design, CauseLikelihood.of(tallies))
            draws = sample(posterior, start, root, rng)
        except np.linalg.LinAlgError:
            raise NoAdvice("causes_not_converged", draws=0, needed=MIN_DRAWS) from None
    if (effective := int(np.nan_to_num(draws.effective))) < MIN_DRAWS:
        raise NoAdvice("causes_not_converged", draws=effective, needed=MIN_DRAWS)
    return posterior, draws


def _slope(design: CauseDesign, draws: ChainDraws, name: str) -> Interval:
    return Interval.of(LOGIT_SD * draws.points[design.names.index(name)])


def _years(tallies: Tallies, ages: list[int], hunting: Array, survival: Array) -> list[CauseYear]:
    informed = checks.informed_seasons_by_age(tallies)
    return [
        CauseYear(
            AGES[age],
            season,
            hunting=Interval.of(hunting[age, t]),
            other=Interval.of(1 - hunting[age, t] - survival[age, t]),
            survival=Interval.of(survival[age, t]),
            informed=bool(informed[age, t]),
        )
        for age in ages
        for t, season in enumerate(tallies.seasons)
    ]


def _correlations(
    posterior: Posterior,
    draws: ChainDraws,
    tallies: Tallies,
    reporting: Mapping[int, float] | None,
    misfit: bool,
) -> Iterator[Correlation]:
    design = posterior.design
    informed = (design.members * checks.informed_seasons_by_age(tallies)).sum(axis=(1, 2))
    hunting_sd, other_sd, rho = posterior.variation(draws.points)
    for i, period in enumerate(design.periods):
        interval = Interval.of(rho[i])
        withheld = checks.reason_to_withhold(period, int(informed[i]), reporting, misfit)
        yield Correlation(
            AGES[period.age],
            period.seasons[0],
            period.seasons[-1],
            rho=interval,
            reading="cannot_tell" if withheld else interpret_correlation(interval),
            withheld=withheld,
            chance_negative=float(np.mean(rho[i] < 0)),
            informed_seasons=int(informed[i]),
            hunting_sd=Interval.of(hunting_sd[i]),
            other_sd=Interval.of(other_sd[i]),
        )


def _competing_risks(
    posterior: Posterior, draws: ChainDraws, chances: Array, correlations: list[Correlation]
) -> Iterator[Notice]:
    """Warn of compensation that may only be shot birds being unable to die of something else.

    If wholly additive hunting comes first, n = n0 (1 - h), so the slope of logit n on logit h is
    -h / (1 - n). Like the paper, the correlation reported is not corrected for this.
    """
    hunting_sd, other_sd, rho = posterior.variation(draws.points)
    for i, found in enumerate(correlations):
        if found.reading == "compensatory":
            within = posterior.design.members[i] > 0
            hunting, other = (chances[cause][within].mean(axis=0) for cause in (HUNTING, OTHER))
            additive = np.maximum(-hunting / (1 - other) * hunting_sd[i] / other_sd[i], -1)
            if Interval.of(rho[i] - additive).high >= 0:
                yield notice(
                    "causes_competing_risks",
                    age=found.age,
                    first_season=found.first_season,
                    last_season=found.last_season,
                    rho_if_additive=float(np.median(additive)),
                )
