"""What must hold of the advice for any population, with all else equal."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from modelling import Harvest, Settings
from modelling.advice.quota import max_harvest_by_hunt
from modelling.advice.recommendation import RuleCalculation
from modelling.advice.review.allocation import allocate
from modelling.advice.sliding_scale import fitted_scale
from modelling.fit.projection import Projector
from modelling.model.cycle import FixedHarvest
from modelling.model.population import Model
from tests.helpers.properties import (
    POPULATIONS,
    allowable,
    decision_of,
    last_count,
    with_last_count,
)
from tests.helpers.science import QUICK

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("name", POPULATIONS)]


@cache
def decided(name):
    return decision_of(POPULATIONS[name](), QUICK)


def with_objective(name, **changes):
    """Decide again on the same draws, since the objective plays no part in the fit."""
    projector = decided(name).projector
    inputs = projector.model.inputs
    inputs = replace(inputs, objective=replace(inputs.objective, **changes))
    model = Model(inputs, projector.season)
    return RuleCalculation(Projector(model, projector.draws), decided(name).present)


def test_a_lower_count_never_allows_more_all_the_way_down_to_none(name):
    inputs = POPULATIONS[name]()
    multiples = [0, 0.2, 0.45, 0.6, 0.75, 0.9, 1.1, 1.4]
    birds = np.array([allowable(with_last_count(inputs, m), QUICK) for m in multiples])
    birds /= last_count(inputs)
    assert (np.maximum.accumulate(birds) - birds).max() < 0.01
    assert birds[1] < 0.005 < birds[-1]


def test_a_hundred_birds_counted_move_the_harvest_by_at_most_120(name):
    inputs = POPULATIONS[name]()
    more = allowable(with_last_count(inputs, 1 + 100 / last_count(inputs)), QUICK)
    assert abs(more - decided(name).ruling.allowable) <= 120


def test_the_seed_moves_it_by_under_one_percent_of_the_count(name):
    inputs = POPULATIONS[name]()
    birds = [allowable(inputs, Settings(seed=seed, starts=1)) for seed in (1, 2, 3)]
    assert np.ptp(birds) < 0.01 * last_count(inputs)


def test_shooting_more_since_the_last_count_never_earns_more(name):
    inputs, usual = POPULATIONS[name](), decided(name)
    bags = next(o for o in usual.options if o.regulation == "current").harvest_by_hunt
    birds = []
    for multiple in (0.5, 1, 3):
        shot = [Harvest(slug, 2000, multiple * bag.median) for slug, bag in bags.items()]
        harvests = (*inputs.harvests, *(h for h in shot if h.harvest))
        birds.append(allowable(replace(inputs, harvests=harvests), QUICK, 2001))
    assert birds[0] >= birds[1] >= birds[2]
    if name == "a limit on change":  # which holds all three at the lowest quota that it allows
        assert birds == pytest.approx([0.8 * inputs.previous_quota] * 3)
    else:
        assert birds[0] > birds[2]


def test_a_higher_objective_or_floor_or_a_lower_risk_never_allows_more(name):
    objective, present = decided(name).objective, decided(name).present
    for changes in (
        [{"low": m * objective.low, "high": m * objective.high} for m in (0.5, 0.9, 1, 1.2, 3)],
        [{"floor": m * present} for m in (0.3, 0.7, 0.8, 0.9, 1.5)],
        [{"floor": 0.8 * present, "risk": risk} for risk in (0.5, 0.2, 0.1, 0.02, 1e-6)],
    ):
        birds = [float(with_objective(name, **one).ruling.allowable) for one in changes]
        assert (np.diff(birds) <= 1e-6 * present).all(), changes
        assert birds[0] > birds[-1], changes


def test_every_split_offered_keeps_to_the_risk_and_within_each_hunts_reach(name):
    """The floor is set so that the risk limit binds at about the usual harvest."""
    usual = decided(name).projector.outcome(None, 2001).quantile(0.1)
    decision = with_objective(name, low=0.5 * usual, high=0.6 * usual, floor=usual)
    projector, advised = decision.projector, decision.recommend()
    assert advised.quota_limit == "risk"
    scale = fitted_scale(projector, advised.quota_by_hunt)
    moved = [allocate(projector, advised.quota_by_hunt, p.autumn) for p in scale.points[::2]]
    assert len(moved) > 3
    for by_hunt in (advised.quota_by_hunt, *(found.by_hunt for found in moved)):
        birds = np.array(list(by_hunt.values()))
        assert projector.outcome(FixedHarvest(list(birds)), 2001).chance_below(usual) < 0.1 + 1e-5
        assert (birds <= max_harvest_by_hunt(projector) * (1 + 1e-6)).all()
    for point, found in zip(scale.points[::2], moved, strict=True):
        assert found.spring.median == pytest.approx(point.spring.median, abs=0.5)
