"""The inputs with one source of data taken away, or one assumption changed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from modelling.arrays import Interval
from modelling.checks.diagnostics.case import DiagnosticCase
from modelling.inputs import Inputs, Prior, Rate
from modelling.model.observations import build_observations
from modelling.model.priors import chosen_prior
from modelling.notices import NoAdvice

COMPLETE_COVERAGE = (0.8, 1.1)
"""Birds counted per bird alive, by a survey that is taken to be complete."""
HARVEST_BIAS = (0.8, 1.5)
"""Harvest reported per bird retrieved."""


@dataclass(frozen=True)
class InputChange:
    """One source of data that is left out, or one value that is assumed."""

    kind: str
    """Left out: `count`, `age_ratio`, `harvest`, `rate`, `bands` or `covariate`. Assumed:
    `retrieval`, `coverage` or `harvest_bias`."""
    subject: str = ""
    value: float | None = None
    """The assumed value, or None for a source that is left out."""


@dataclass(frozen=True)
class Variant:
    """The inputs after one change."""

    change: InputChange
    inputs: Inputs
    reported: float = 1.0
    """What turns its harvests back into birds as the harvest surveys count them."""
    counted: float = 1.0
    """What turns its counts back into birds as the objective's survey counts them."""


def source_variants(case: DiagnosticCase) -> Iterator[Variant]:
    """Leave out, in turn, each source that the fit uses but the objective's own survey."""
    inputs = case.inputs
    for variant in _without_series(case):
        if build_observations(variant.inputs).all != case.model.data.all:
            yield variant
    for covariate in (driver.covariate for driver in case.model.drivers if driver.usable):
        others = tuple(c for c in inputs.covariates if c is not covariate)
        yield Variant(InputChange("covariate", covariate.slug), replace(inputs, covariates=others))


def _without_series(case: DiagnosticCase) -> Iterator[Variant]:
    inputs = case.inputs
    for slug in sorted({c.survey for c in inputs.counts} - {inputs.objective.survey}):
        counts = tuple(c for c in inputs.counts if c.survey != slug)
        yield Variant(InputChange("count", slug), replace(inputs, counts=counts))
    for slug in sorted({r.source for r in inputs.age_ratios}):
        ratios = tuple(r for r in inputs.age_ratios if r.source != slug)
        yield Variant(InputChange("age_ratio", slug), replace(inputs, age_ratios=ratios))
    for slug in sorted({o.subject for o in case.model.data.of("harvest")}):
        yield Variant(InputChange("harvest", slug), _without_harvest(case, slug))
    entered = [*inputs.rates, *(rate for block in inputs.correlated_rates for rate in block.rates)]
    for quantity in sorted({rate.quantity for rate in entered} - {"reporting_rate"}):
        yield Variant(InputChange("rate", quantity), _without_rate(inputs, quantity))
    if inputs.bandings:
        yield Variant(InputChange("bands"), replace(inputs, bandings=()))


def _without_harvest(case: DiagnosticCase, slug: str) -> Inputs:
    """Leave out a hunt's harvests, but keep what they say of when it began and was shut."""
    inputs, model = case.inputs, case.model
    hunts = tuple(
        replace(hunt, first_season=model.schedule.opening(hunt), proposed=False)
        if hunt.slug == slug and (hunt.proposed or hunt.first_season)
        else hunt
        for hunt in inputs.hunts
    )
    kept = (h for h in inputs.harvests if h.hunt != slug or (slug, h.season) in model.data.idle)
    return replace(inputs, hunts=hunts, harvests=tuple(kept))


def _without_rate(inputs: Inputs, quantity: str) -> Inputs:
    def other(rate: Rate) -> bool:
        return rate.quantity != quantity

    blocks = tuple(block.only(other) for block in inputs.correlated_rates)
    return replace(inputs, rates=tuple(filter(other, inputs.rates)), correlated_rates=blocks)


def assumption_variants(case: DiagnosticCase) -> Iterator[Variant]:
    """Set retrieval, coverage and harvest bias, in turn, to each of their plausible limits."""
    inputs, survey = case.inputs, case.model.survey
    yield from _at_limits(case, "retrieval")
    if survey.coverage == "index":
        yield from _at_limits(case, f"coverage:{survey.slug}")
    else:
        for coverage in COMPLETE_COVERAGE:
            change = InputChange("coverage", survey.slug, coverage)
            yield Variant(change, _correct_coverage(inputs, coverage), counted=coverage)
    if case.model.data.of("harvest"):
        for bias in HARVEST_BIAS:
            yield Variant(
                InputChange("harvest_bias", "", bias), _correct_harvest_bias(inputs, bias), bias
            )


def _at_limits(case: DiagnosticCase, key: str) -> Iterator[Variant]:
    inputs, (name, _, subject) = case.inputs, key.partition(":")
    limits = _plausible_limits(case, key)
    for value in (limits.low, limits.high):
        priors = inputs.priors | {key: Prior(value, value)}
        yield Variant(InputChange(name, subject, value), replace(inputs, priors=priors))


def _plausible_limits(case: DiagnosticCase, key: str) -> Interval | Prior:
    """Return a parameter's 95% limits given the data. One that was fixed is freed, to find them.

    The preset's own limits are so wide that they would condemn a value that was rightly fixed.
    """
    if key in case.model.fitted:
        return Interval.of(case.fit.values[key])
    inputs = case.inputs
    preset = chosen_prior(replace(inputs, priors={}), key)
    if chosen_prior(inputs, key) == preset:
        return preset
    try:
        freed = case.refit(replace(inputs, priors=inputs.priors | {key: preset}), case.season)
    except NoAdvice:
        return preset
    return Interval.of(freed.values[key])


def _divide(number: float | None, divisor: float) -> float | None:
    return None if number is None else number / divisor


def _correct_coverage(inputs: Inputs, coverage: float) -> Inputs:
    """Convert the complete counts, and the objective that is stated in them, to real birds."""
    complete = {survey.slug for survey in inputs.surveys if survey.coverage == "complete"}
    counts = tuple(
        replace(c, count=c.count / coverage, se=_divide(c.se, coverage))
        if c.survey in complete
        else c
        for c in inputs.counts
    )
    aim = inputs.objective
    objective = replace(
        aim, low=aim.low / coverage, high=aim.high / coverage, floor=_divide(aim.floor, coverage)
    )
    return replace(inputs, counts=counts, objective=objective)


def _correct_harvest_bias(inputs: Inputs, bias: float) -> Inputs:
    """Convert the harvests, and last season's quota, to real birds."""
    harvests = (
        replace(h, harvest=h.harvest / bias, se=_divide(h.se, bias)) for h in inputs.harvests
    )
    previous = _divide(inputs.previous_quota, bias)
    return replace(inputs, harvests=tuple(harvests), previous_quota=previous)
