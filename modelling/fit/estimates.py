"""The population through time, and the parameters, as a fit estimates them."""

from dataclasses import dataclass

import numpy as np

from modelling.arrays import Z95, Array, Interval
from modelling.fit.posterior import Fit
from modelling.inputs import Inputs
from modelling.inputs.parameters import PARAMETERS
from modelling.inputs.totals import count_totals
from modelling.model import calendar
from modelling.model.priors import chosen_prior


@dataclass(frozen=True)
class SeasonEstimate:
    """The population in one season, given all the data."""

    season: int
    abundance: Interval
    """All birds on 1 May."""
    in_survey_units: Interval | None
    """What the objective's survey would count with no error; None if hunts to come decide it."""
    count: float | None
    """The total that the objective's survey reported, if any."""
    count_used: bool
    """Whether the fit used that count."""
    harvest: Interval | None
    """Birds retrieved in all hunts. It and the next two are None for the season advised on."""
    adult_harvest_rate: Interval | None
    """Adults retrieved, as a share of the adults in the autumn flight."""
    share_young: Interval | None
    """The share of young in the autumn flight."""


@dataclass(frozen=True)
class ParameterEstimate:
    """One parameter's prior, with its source, beside its posterior. Both are in plain units."""

    key: str
    prior: Interval
    source: str
    posterior: Interval | None
    """The posterior, or None where the data do not bear on the parameter."""


def season_estimates(fit: Fit, entered: Inputs) -> list[SeasonEstimate]:
    """Estimate the population in each season.

    `entered` has all the counts, of which the fit may have been given only some.
    """
    model, values = fit.model, fit.values
    totals, _ = count_totals(entered, model.survey)
    used = {count.season for count in model.data.of("count", model.survey.slug)}
    estimates = []
    for season in model.seasons:
        state, expected = fit.states(season), None
        year = model.past_year(values, state, season)
        if season <= calendar.season_before(model.survey, model.seasons[-1]):
            expected = _countable(fit, season, state)
        count = totals[season].count if season in totals else None
        taken, flight = year.total_harvest, year.flight
        harvest, rate, young = (
            Interval.of(draws) if season < model.seasons[-1] else None
            for draws in (taken.total, taken.adults / flight.adults, flight.share_young)
        )
        abundance = Interval.of(np.exp(state[0]))
        estimates.append(
            SeasonEstimate(season, abundance, expected, count, season in used, harvest, rate, young)
        )
    return estimates


def present_count(estimates: list[SeasonEstimate]) -> float:
    """Return the estimate, in the survey's units, at its last count before the hunts."""
    return [e.in_survey_units.median for e in estimates if e.in_survey_units][-1]


def fitted_present_count(fit: Fit) -> float:
    """Return the same estimate as `present_count`, without estimating the other seasons."""
    season = calendar.season_before(fit.model.survey, fit.model.seasons[-1])
    return _countable(fit, season, fit.states(season)).median


def _countable(fit: Fit, season: int, state: Array) -> Interval:
    """Return the expected count as the filter sees it, with no removal taken off."""
    model, values = fit.model, fit.values
    year = model.regulated_year(values, state, season)
    return Interval.of(model.expected_count(values, year, model.survey, season))


def parameter_estimates(fit: Fit) -> list[ParameterEstimate]:
    model = fit.model
    return [
        ParameterEstimate(
            key,
            prior=Interval(*prior.value(np.array([0.0, -Z95, Z95])).tolist()),
            source=chosen_prior(model.inputs, key).source
            if key.split(":")[0] in PARAMETERS
            else "",
            posterior=Interval.of(fit.values[key]) if model.learns(key) else None,
        )
        for key, prior in model.priors.items()
    ]
