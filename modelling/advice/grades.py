"""What the advice rests on: a grade for each figure, and the one datum that would help most."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from modelling.advice.recommendation import RuleCalculation
from modelling.arrays import Array
from modelling.inputs import Hunt
from modelling.model import calendar
from modelling.model.observations import Observation
from modelling.model.population import Model

Grade = Literal["measured", "partly-assumed", "assumed"]

FRESH_SEASONS, STALE_SEASONS = 3, 10
"""The age up to which a series measures the present, and the age past which it says little."""

_TYPICAL_ERRORS = {"count": 0.1, "age_ratio": 0.25, "harvest": 0.15, "rate": 0.2}  # of logs


@dataclass(frozen=True)
class MostUsefulDatum:
    """The missing datum that would do most to narrow the advice."""

    kind: str
    """"count", "age_ratio", a hunt's "harvest" or a harvest "rate"; or, where none of them would do
    as much, "precise_count"."""
    subject: str = ""


@dataclass(frozen=True)
class Grades:
    """Whether each figure of the advice is "measured", "partly-assumed" or "assumed"."""

    count: Grade
    """The present estimate, in the units of the objective's survey."""
    abundance: Grade
    """The whole population, of which the survey may count only a part."""
    young: Grade
    """This autumn's share of young."""
    survival: Grade
    """The survival rates."""
    hunts: dict[str, Grade]
    """Each hunt's usual harvest, and so its share unless that is agreed."""
    regulation: Grade
    """The harvest expected of the recommended regulation."""
    quota: Grade
    """The quota, and the next count under it."""
    wanted: MostUsefulDatum
    """The datum that would help most."""


def grade_advice(decision: RuleCalculation, *, count_in_doubt: bool) -> Grades:
    """Grade each figure by how recent and how complete the data behind it are."""
    model, season = decision.projector.model, decision.projector.season
    data = model.data
    awaited = decision.last_count - data.of("count", model.survey.slug)[-1].season
    count = _grade(measured=not (awaited or count_in_doubt), partly=awaited <= FRESH_SEASONS)
    ratios, rates = data.of("age_ratio"), data.of("rate")
    young = _grade(
        measured=any(o.season == season for o in ratios),
        partly=_within(STALE_SEASONS, season, ratios),
    )
    hunts = {hunt.slug: _hunt_grade(model, hunt) for hunt in model.inputs.hunts}
    hunting = _hunting_grade(decision, hunts)
    survivals = [o for o in rates if o.subject.endswith("_survival")]
    survival = _grade(
        measured=_within(STALE_SEASONS, season, survivals),
        partly=bool(survivals) or "assumed" not in (young, hunting),
    )
    complete = any(model.inputs.survey(o.subject).coverage == "complete" for o in data.of("count"))
    banded = len(rates) > len(survivals) and bool(data.of("harvest"))
    abundance = _grade(measured=complete and count == "measured", partly=complete or banded)
    parts = (count, abundance, young, hunting)
    return Grades(
        count=count,
        abundance=abundance,
        young=young,
        survival=survival,
        hunts=hunts,
        regulation=_regulation_grade(decision, hunting),
        quota=_grade(
            measured=set(parts) == {"measured"},
            partly="assumed" not in (count, abundance) and {hunting, survival} != {"assumed"},
        ),
        wanted=_most_useful_datum(decision, hunts, young),
    )


def _grade(*, measured: bool, partly: bool) -> Grade:
    return "measured" if measured else "partly-assumed" if partly else "assumed"


def _within(seasons: int, now: int, data: list[Observation]) -> bool:
    return any(now - o.season <= seasons for o in data)


def _hunt_grade(model: Model, hunt: Hunt) -> Grade:
    """Grade a hunt's usual harvest. Seasons in which it was shut do not age its data."""
    reported = [o.season for o in model.data.all if (o.kind, o.subject) == ("harvest", hunt.slug)]
    if not reported:
        return "assumed"
    age = 1 + sum(
        model.schedule.is_open(hunt, s) for s in range(reported[-1] + 1, model.seasons[-1])
    )
    return _grade(measured=age <= FRESH_SEASONS <= len(reported), partly=age <= STALE_SEASONS)


def _hunting_grade(decision: RuleCalculation, hunts: dict[str, Grade]) -> Grade:
    """Grade the established hunts together. With none, it is known that no birds are taken."""
    model = decision.projector.model
    active = {
        hunts[hunt.slug]
        for hunt in model.inputs.hunts
        if model.schedule.established(hunt, decision.projector.season)
    }
    return _grade(measured=active <= {"measured"}, partly=active != {"assumed"})


def _regulation_grade(decision: RuleCalculation, hunting: Grade) -> Grade:
    if decision.closed[decision.ruling.choice]:
        return "measured"
    new = bool(decision.newly_opened)
    usual = any(o.kind == "harvest" for o in decision.projector.model.data.all)
    return _grade(
        measured=hunting == "measured" and not (decision.untried or new),
        partly=hunting != "assumed" and usual,
    )


def _most_useful_datum(
    decision: RuleCalculation, hunts: dict[str, Grade], young: Grade
) -> MostUsefulDatum:
    """Return the datum that, measured once with a typical error, would explain most variance.

    That is the variance of the harvest that meets the aim; or of the next count, where hardly any
    harvest does.
    """
    uncertain = decision.needed
    if np.mean(uncertain > 0) < 0.5:
        uncertain = np.log(decision.projector.outcome(None, decision.next_count).expected)

    def explained(lacking: tuple[MostUsefulDatum, Array, float]) -> float:
        _wanted, logs, error = lacking
        return float(np.cov(uncertain, logs)[0, 1] ** 2 / (logs.var() + error**2))

    return max(_missing_data(decision, hunts, young), key=explained)[0]


def _missing_data(
    decision: RuleCalculation, hunts: dict[str, Grade], young: Grade
) -> Iterator[tuple[MostUsefulDatum, Array, float]]:
    """Yield each missing datum, with draws of its logarithm and its typical error."""
    projector = decision.projector
    model, values, season = projector.model, projector.values, projector.season
    year = model.regulated_year(values, projector.state, season, model.all_open)
    survey = model.survey
    counted = model.data.of("count", survey.slug)[-1].season
    kind = "count" if counted < calendar.season_before(survey, season) else "precise_count"
    size = projector.state[0] + np.log(model.coverage(values, survey, season))
    yield MostUsefulDatum(kind, survey.slug), size, _TYPICAL_ERRORS["count"]
    if young != "measured":
        odds = np.log(year.flight.young / year.flight.adults)
        yield MostUsefulDatum("age_ratio"), odds, _TYPICAL_ERRORS["age_ratio"]
    active = [
        h for h, hunt in enumerate(model.inputs.hunts) if model.schedule.is_open(hunt, season)
    ]
    for h in active:
        if hunts[slug := model.inputs.hunts[h].slug] != "measured":
            yield (
                MostUsefulDatum("harvest", slug),
                np.log(year.harvest(h).total),
                _TYPICAL_ERRORS["harvest"],
            )
    if active and not _within(FRESH_SEASONS, season, model.data.of("rate")):
        rate = np.log(sum(year.hazards[h] for h in active))
        yield MostUsefulDatum("rate"), rate, _TYPICAL_ERRORS["rate"]
