"""Giving the closed loop's simulated data to the real assessment, to compare the two."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from modelling import AgeRatio, Count, Harvest, Rate, assess
from modelling.checks.strategy.advised import AdvisedRule
from modelling.checks.strategy.loop import simulate
from modelling.fit.estimates import present_count


class Watched:
    """Passes on another rule's orders, and keeps them with what the managers knew."""

    assesses = True

    def __init__(self, rule):
        self.rule, self.known, self.orders = rule, [], []

    def decide(self, stock, known):
        self.known.append(known)
        self.orders.append(self.rule.decide(stock, known))
        return self.orders[-1]


@dataclass(frozen=True)
class Said:
    """The estimate, quota and regulation of each replicate, in a run's last year."""

    present: np.ndarray
    quota: np.ndarray
    regulation: np.ndarray


@dataclass(frozen=True)
class Compared:
    truth: np.ndarray
    """The last count, with no error."""
    looped: Said
    refitted: Said
    """By a whole assessment of the same data."""
    present_gap: np.ndarray
    quota_gap: np.ndarray
    """Between the two, in the refit's own standard deviations."""


def _gap(looped, refitted, intervals):
    return np.abs(looped - refitted) / [max(i.high - i.median, 1) / 1.96 for i in intervals]


def _row(datum, replicate):
    like, season, scaled = datum.series.last_datum, datum.season, datum.scaled[replicate]
    if like.kind == "age_ratio":
        share = np.clip(expit(scaled) * (1 + 2 * like.offset) - like.offset, 0, 1)
        size = like.value * (1 - like.value) / like.se**2 if like.se else None
        return "age_ratios", AgeRatio(like.subject, season, 100 * share, size)
    value = max(np.exp(scaled) - like.offset, 1e-6)
    se = np.sqrt(datum.series.sampling_variance) * (value + like.offset) or None
    if like.kind == "count":
        return "counts", Count(like.subject, season, value, se)
    if like.kind == "harvest":
        return "harvests", Harvest(like.subject, season, value, se, like.age)
    return "rates", Rate(like.subject, season, min(value, 1.0), se)


def _inputs(stock, watched, replicate):
    inputs = stock.model.inputs
    for known in watched.known[1:]:
        regulation = stock.candidates[known.in_force[replicate]].slug
        recorded = {**inputs.past_regulations, known.season - 1: regulation}
        inputs = replace(inputs, past_regulations=recorded)
        for datum in known.new_data:
            if not np.isnan(datum.scaled[replicate]):
                table, row = _row(datum, replicate)
                inputs = replace(inputs, **{table: (*getattr(inputs, table), row)})
    return inputs


def compared(run, settings=None):
    stock, watched = run.stock, Watched(AdvisedRule())
    truth = simulate(run, watched).count[-2]
    known, order = watched.known[-1], watched.orders[-1]
    slugs = [regulation.slug for regulation in stock.candidates]
    real = [assess(_inputs(stock, watched, r), known.season, settings) for r in range(len(truth))]
    refitted = Said(
        np.array([present_count(advice.history) for advice in real]),
        np.array([advice.recommendation.quota for advice in real]),
        np.array([slugs.index(advice.recommendation.regulation) for advice in real]),
    )
    counts = [[e.in_survey_units for e in a.history if e.in_survey_units][-1] for a in real]
    return Compared(
        truth,
        Said(known.present, order.quota, order.regulation),
        refitted,
        _gap(known.present, refitted.present, counts),
        _gap(order.quota, refitted.quota, [a.recommendation.harvest_needed for a in real]),
    )
