"""Populations and questions for the properties that any advice must have."""

from dataclasses import replace

from modelling.advice.doubtful_counts import safest_decision
from modelling.model import calendar
from modelling.model.population import Model
from modelling.model.preparation import prepare_inputs
from tests.helpers.science import simulated, world


def _with(seed, band, floor=None, previous=None, **objective):
    last = world(seed).counts[-1].count
    inputs = simulated(seed, band, floor=floor and floor * last, **objective)
    return replace(inputs, previous_quota=previous and previous * last)


POPULATIONS = {
    "no limits": lambda: _with(5, (0.8, 1.1)),
    "a deadline": lambda: _with(7, (0.8, 1.1), by_season=2012),
    "a fixed number": lambda: _with(4, (0.6, 0.8), by_season=2008, path="fixed-number"),
    "a floor": lambda: _with(8, (0.7, 0.9), floor=0.65),
    "a limit on change": lambda: _with(2, (0.8, 1.1), previous=0.15, max_quota_change=0.2),
    "midwinter": lambda: _with(6, (0.8, 1.1)),
    "midwinter, with all of them": lambda: _with(
        3, (0.6, 0.8), floor=0.5, previous=0.3, by_season=2008, max_quota_change=0.3
    ),
}
"""Simulated. Bands, floors and last quotas are in multiples of the last count."""


def _is_last(inputs):
    survey = inputs.objective.survey
    season = max(count.season for count in inputs.counts if count.survey == survey)
    return lambda count: (count.survey, count.season) == (survey, season)


def last_count(inputs):
    return sum(count.count for count in filter(_is_last(inputs), inputs.counts))


def with_last_count(inputs, multiple, **changes):
    """Return the inputs with the last count multiplied. Any SE is left as it was."""
    is_last = _is_last(inputs)
    counts = (
        replace(c, count=multiple * c.count, **changes) if is_last(c) else c for c in inputs.counts
    )
    return replace(inputs, counts=tuple(counts))


def decision_of(inputs, settings, season=None):
    """Return the decision that `assess` would make, without the rest of its work."""
    inputs = prepare_inputs(inputs)[0]
    season = season or calendar.default_season(inputs)
    known = calendar.known_before(inputs, calendar.decision_time(season))
    return safest_decision(Model(known, season), settings)[1]


def allowable(inputs, settings, season=None):
    return float(decision_of(inputs, settings, season).ruling.allowable)
