"""From one assessment to another, one change at a time, with a refit after each.

The steps sum to the whole by construction. How the whole divides among them depends on their order,
which is fixed: revised data, the set-up, the record of regulations, the passing of time, each new
series, the objective.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any, NamedTuple

from modelling.advice.assessment import Advice, assess
from modelling.fit.posterior import Settings
from modelling.inputs import Covariate, Inputs
from modelling.model import calendar
from modelling.notices import NoAdvice

_TABLES = {
    "counts": ("count", "survey", "region"),
    "age_ratios": ("age_ratio", "source", "source"),
    "harvests": ("harvest", "hunt", "age"),
    "rates": ("rate", "quantity", "site"),
}
"""For each table of `Inputs`: its kind of series, and the fields that name a series and its
parts."""
_SET_UP = ("life_history", "surveys", "hunts", "regulations", "priors", "independent_sites")


@dataclass(frozen=True)
class ChangeCause:
    """One thing that changed between two assessments."""

    kind: str
    """`software`, `revised`, `set_up`, `regulations`, `time`, `previous_quota`, `bands`,
    `objective`; or a kind of new series."""
    subject: str = ""


@dataclass(frozen=True)
class BridgeStep:
    """What one change did to the estimate and to the quota, in birds."""

    causes: tuple[ChangeCause, ...]
    """The change; or several, where there could be no advice with only the first of them."""
    abundance: float
    """The change in the median on the 1 May that opens the season advised on."""
    quota: float


class BridgeEnd(NamedTuple):
    """One of the two assessments that are compared."""

    inputs: Inputs
    settings: Settings
    advice: Advice
    repeatable: bool = True
    """Whether today's code would give this very advice."""


class _Stage(NamedTuple):
    cause: ChangeCause
    inputs: Inputs
    season: int


def abundance_and_quota(advice: Advice) -> tuple[float, float]:
    return advice.history[-1].abundance.median, advice.recommendation.quota


def explain_change(
    earlier: BridgeEnd, later: BridgeEnd, progress: Callable[[float], None] = lambda share: None
) -> list[BridgeStep]:
    """Divide the change from one assessment to another among its causes, with a refit for each."""
    stages = list(_stages(earlier, later))
    steps, causes, before = [], list[ChangeCause](), abundance_and_quota(earlier.advice)

    def reach(advice: Advice) -> None:
        nonlocal before
        after = abundance_and_quota(advice)
        steps.append(BridgeStep(tuple(causes), after[0] - before[0], after[1] - before[1]))
        before = after
        causes.clear()

    for number, stage in enumerate(stages):
        progress(number / len(stages))
        causes.append(stage.cause)
        if number == len(stages) - 1:
            reach(later.advice)
            continue
        try:
            reach(assess(stage.inputs, stage.season, later.settings))
        except (NoAdvice, ValueError):  # as where the old objective names a survey that has gone
            continue
    return steps


def _stages(earlier: BridgeEnd, later: BridgeEnd) -> Iterator[_Stage]:
    """Yield the stages that change anything."""
    old, new = (
        calendar.known_at_decision(end.inputs, end.advice.season) for end in (earlier, later)
    )
    last = _Stage(ChangeCause("software"), old, earlier.advice.season)
    if not earlier.repeatable or earlier.settings != later.settings:
        yield last
    for stage in _every_stage(old, new, earlier.advice.season, later.advice.season):
        if stage[1:] != last[1:]:
            yield (last := stage)
    if not later.repeatable:
        yield last._replace(cause=ChangeCause("software"))


def _every_stage(inputs: Inputs, new: Inputs, then: int, now: int) -> Iterator[_Stage]:
    def stage(cause: ChangeCause, season: int, *taken: str, **changes: Any) -> _Stage:
        nonlocal inputs
        inputs = replace(inputs, **{name: getattr(new, name) for name in taken}, **changes)
        return _Stage(cause, inputs, season)

    def renewed(table: str, series: str = "") -> tuple[Any, ...]:
        """Return the new values of the data that are there already, and of all of `series`."""
        key = attrgetter(*_TABLES[table][1:], "season")
        had = set(map(key, getattr(inputs, table)))
        return tuple(d for d in getattr(new, table) if key(d) in had or key(d)[0] == series)

    def revised(covariate: Covariate, values: dict[int, float]) -> Covariate:
        """Return the covariate with `values`, for only those seasons that had one already."""
        had = next((c.values for c in inputs.covariates if c.slug == covariate.slug), {})
        return replace(covariate, values={s: x for s, x in values.items() if s in had})

    latest = {covariate.slug: covariate.values for covariate in new.covariates}
    covariates = tuple(revised(c, latest.get(c.slug, c.values)) for c in inputs.covariates)
    tables = {table: renewed(table) for table in _TABLES}
    yield stage(ChangeCause("revised"), then, covariates=covariates, **tables)
    rules = {s: slug for s, slug in inputs.past_regulations.items() if s >= then != now}
    rules |= {s: slug for s, slug in new.past_regulations.items() if s < then or then == now}
    yield stage(
        ChangeCause("set_up"),
        then,
        *_SET_UP,
        covariates=tuple(revised(c, c.values) for c in new.covariates),
    )
    yield stage(ChangeCause("regulations"), then, past_regulations=rules)
    # A limit on change moves on with the season. One that is set or lifted is a changed objective.
    limited = None not in (inputs.objective.max_quota_change, new.objective.max_quota_change)
    start = (new if limited else inputs).previous_quota
    yield stage(
        ChangeCause("time" if then != now else "previous_quota"),
        now,
        "past_regulations",
        previous_quota=start,
    )
    for table, (kind, name, _part) in _TABLES.items():
        for series in sorted({getattr(datum, name) for datum in getattr(new, table)}):
            yield stage(ChangeCause(kind, series), now, **{table: renewed(table, series)})
    for covariate in new.covariates:
        renewing = (covariate if c.slug == covariate.slug else c for c in inputs.covariates)
        yield stage(ChangeCause("covariate", covariate.slug), now, covariates=tuple(renewing))
    yield stage(ChangeCause("bands"), now, "bandings", "correlated_rates")
    yield stage(ChangeCause("objective"), now, "objective", "previous_quota")
