"""The order of events in a season, and so what is known at any moment."""

from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from modelling.banding import cohorts
from modelling.inputs import Inputs, Rate, Survey


class Phase(IntEnum):
    """The events of a season, in order."""

    SPRING_COUNT = 0
    BREEDING_COUNT = 1
    AUTUMN_COUNT = 2
    AUTUMN_HUNT = 3
    WINTER = 4  # winter hunts run on past the midwinter count, so neither is known before the other
    SPRING_HUNT = 5
    END = 6


class Moment(NamedTuple):
    """A time in the history of a population. Moments compare in time order."""

    season: int
    phase: Phase


SURVEY_PHASES = {
    "spring": Phase.SPRING_COUNT,
    "breeding": Phase.BREEDING_COUNT,
    "autumn": Phase.AUTUMN_COUNT,
    "winter": Phase.WINTER,
}
HUNT_PHASES = {"autumn": Phase.AUTUMN_HUNT, "winter": Phase.WINTER, "spring": Phase.SPRING_HUNT}


def decision_time(season: int) -> Moment:
    """Return when a season is decided: after the autumn survey and before the first hunt."""
    return Moment(season, Phase.AUTUMN_HUNT)


def season_after(survey: Survey, season: int) -> int:
    """Return the first season all of whose hunts follow this survey's count of `season`."""
    return season + (survey.timing == "winter")


def season_before(survey: Survey, season: int) -> int:
    """Return the season of this survey's last count before the hunts of `season`."""
    return season - (survey.timing == "winter")


def default_season(inputs: Inputs) -> int:
    """Return the first season whose hunts follow the latest count."""
    return max(season_after(inputs.survey(count.survey), count.season) for count in inputs.counts)


def known_before(inputs: Inputs, cut: Moment) -> Inputs:
    """Return the inputs without any data from `cut` on. A rate is known after its last season."""
    phases = {survey.slug: SURVEY_PHASES[survey.timing] for survey in inputs.surveys}
    phases |= {hunt.slug: HUNT_PHASES[hunt.timing] for hunt in inputs.hunts}

    def known(source: str, season: int) -> bool:
        return (season, phases[source]) < cut

    def ended(rate: Rate) -> bool:
        return rate.end < cut.season

    return replace(
        inputs,
        counts=tuple(c for c in inputs.counts if known(c.survey, c.season)),
        age_ratios=tuple(r for r in inputs.age_ratios if known(r.source, r.season)),
        harvests=tuple(h for h in inputs.harvests if known(h.hunt, h.season)),
        rates=tuple(filter(ended, inputs.rates)),
        correlated_rates=tuple(block.only(ended) for block in inputs.correlated_rates),
        bandings=cohorts.known_before(inputs.bandings, cut.season),
        covariates=tuple(
            replace(c, values={s: x for s, x in c.values.items() if decision_time(s) <= cut})
            for c in inputs.covariates
        ),
        past_regulations={
            season: slug
            for season, slug in inputs.past_regulations.items()
            if decision_time(season) <= cut
        },
    )


def known_at_decision(inputs: Inputs, season: int) -> Inputs:
    """Return the inputs as they were known when `season` was decided, before its hunts."""
    return known_before(inputs, decision_time(season))
