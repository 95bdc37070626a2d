from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from modelling import Hunt, Prior, Survey
from modelling.advice.assessment import assess_with_draws
from modelling.advice.review.allocation import allocate
from modelling.advice.review.bridge import BridgeEnd, abundance_and_quota, explain_change
from modelling.advice.review.what_if import (
    decision_table,
    project_plan,
    restore_projector,
    with_young,
)
from modelling.model.cycle import FixedHarvest
from tests.helpers.science import QUICK, advise, option, simulated, world


@cache
def assessed(seed=1):
    """Assess a population whose quota hunters can take, so that there is room to move it."""
    inputs = simulated(seed, (1.2, 1.25) if seed == 1 else (0.8, 0.9))
    advice, draws = assess_with_draws(inputs, None, QUICK)
    return advice, restore_projector(inputs, advice.season, draws)


@pytest.mark.parametrize("seed", [1, 6])
def test_resumed_draws_give_the_advice_its_own_figures(seed):
    advice, futures = assessed(seed)
    for regulation in futures.model.inputs.regulations:
        tried, advised = project_plan(futures, regulation), option(advice, regulation.slug)
        first = tried.outlook[advice.season + 1]
        assert (tried.harvest, first.count) == (advised.harvest, advised.next_count)
        assert first.p_within == advised.p_within
    quota = FixedHarvest(list(advice.recommendation.quota_by_hunt.values()))
    outlook = project_plan(futures, quota).outlook
    assert list(outlook) == list(range(advice.season + 1, advice.season + 11))
    assert outlook[advice.season + 1].count == advice.recommendation.next_count


def test_a_set_percent_young_is_met_and_moves_the_count_by_the_young_that_it_adds():
    advice, futures = assessed()
    closed = futures.model.inputs.regulations[0]
    none, some = (project_plan(with_young(futures, share), closed) for share in (0, 0.2))
    assert (some.share_young.low, some.share_young.high) == pytest.approx((0.2, 0.2))
    winters = [
        (1 - np.median(futures.values[f"{age}_natural_mortality"])) ** (2 / 3)
        for age in ("young", "adult")
    ]
    counts = [t.outlook[advice.season + 1].count.median for t in (none, some)]
    assert counts[1] / counts[0] == pytest.approx(1 + 0.25 * winters[0] / winters[1], rel=0.01)


@pytest.mark.parametrize("seed", [1, 6])
def test_the_decision_tables_populations_mix_to_the_advice(seed):
    advice, futures = assessed(seed)
    table = decision_table(futures)
    assert list(table.rows) == [one.regulation for one in advice.options]
    for slug, row in table.rows.items():
        mixed = (row["low"].p_below + 2 * row["middle"].p_below + row["high"].p_below) / 4
        assert mixed == pytest.approx(option(advice, slug).p_below, abs=0.003)
        counts = {case: prospect.count.median for case, prospect in row.items()}
        assert counts["low"] < counts["middle"] < counts["high"]
        assert counts["failed"] < counts["good"]


def test_an_allocation_lies_on_the_sliding_scale_and_leaves_as_many_geese():
    advice, futures = assessed()
    quota = advice.recommendation.quota_by_hunt
    assert len(advice.sliding_scale.points) > 5
    for point in advice.sliding_scale.points[:-1]:
        assert vars(allocate(futures, quota, point.autumn).spring) == pytest.approx(
            vars(point.spring), abs=0.5
        )

    def later(by_hunt):
        """One season of this harvest, then five of none."""
        first = futures.model.year(
            futures.values, futures.state, FixedHarvest(list(by_hunt.values()))
        )
        state = futures.model.next_state(futures.state, first)
        for _ in range(5):
            year = futures.model.year(futures.values, state, FixedHarvest([0.0] * 3))
            state = futures.model.next_state(state, year)
        return np.median(state[0])

    least, most = allocate(futures, quota, 0.0).offered
    for autumn in (least, most):
        moved = allocate(futures, quota, autumn).by_hunt
        assert abs(moved["spring"] - quota["spring"]) > 0.1 * quota["spring"]
        assert later(moved) == pytest.approx(later(quota), abs=0.005)
    assert later(dict.fromkeys(quota, 0.0)) > later(quota) + 0.1


def test_a_known_harvest_leaves_its_spring_quota_or_says_how_far_it_overshot():
    advice, futures = assessed()
    quota = advice.recommendation.quota_by_hunt
    taken = {hunt: quota[hunt] for hunt in ("autumn", "winter")}
    exact, unsure = (allocate(futures, quota, taken, se) for se in (0, quota["autumn"] / 10))
    assert (exact.spring.low, exact.spring.high) == pytest.approx([quota["spring"]] * 2, rel=1e-4)
    assert unsure.spring.low < 0.95 * quota["spring"] < 1.05 * quota["spring"] < unsure.spring.high
    over = allocate(futures, quota, {hunt: 3 * birds for hunt, birds in taken.items()})
    assert (over.spring.median, over.by_hunt["spring"], exact.overshoot) == (0, 0, 0)
    end = advice.sliding_scale.points[-1].autumn
    assert over.overshoot == pytest.approx(3 * sum(taken.values()) - end)


def test_an_adopted_quota_that_breaks_the_risk_limit_is_not_called_an_overshoot():
    advice, futures = assessed()
    inputs, quota = futures.model.inputs, advice.recommendation.quota_by_hunt
    risky = replace(inputs.objective, floor=advice.recommendation.next_count.median)
    futures = restore_projector(inputs, advice.season, futures.draws, risky)
    found = allocate(futures, quota, quota["autumn"] + quota["winter"])
    assert found.overshoot == 0
    assert found.by_hunt == pytest.approx(quota, rel=1e-4)


def end(inputs, season=None, **more):
    return BridgeEnd(inputs, QUICK, advise(inputs, season), **more)


def crossed(earlier, later):
    steps = explain_change(earlier, later)
    whole = np.subtract(abundance_and_quota(later.advice), abundance_and_quota(earlier.advice))
    assert np.sum([(s.abundance, s.quota) for s in steps], axis=0) == pytest.approx(whole)
    return {"+".join(f"{c.kind} {c.subject}".strip() for c in s.causes): s for s in steps}


def test_a_bridge_gives_each_change_its_own_step():
    inputs, now = simulated(), world().season
    counts = [replace(c, count=1.3 * c.count) if c.season == now - 1 else c for c in inputs.counts]
    lower = replace(inputs.objective, low=0.8 * inputs.objective.low)
    priors = {"retrieval": Prior(0.5, 0.6)}
    later = replace(inputs, counts=tuple(counts), objective=lower, priors=priors, rates=())
    steps = crossed(end(inputs, now - 1), end(later))
    assert list(steps)[:4] == ["revised", "set_up", "time", "count survey"]
    assert list(steps)[-2:] == ["harvest winter", "objective"]
    assert steps["revised"].abundance > 0 > steps["set_up"].quota
    assert steps["objective"].abundance == 0 < steps["objective"].quota


def test_neither_a_limit_that_moves_on_nor_a_regulation_is_called_a_changed_setting():
    inputs, now = replace(simulated(), age_ratios=(), harvests=(), rates=()), world().season
    limited = replace(inputs.objective, max_quota_change=0.1)
    earlier = replace(inputs, objective=limited, previous_quota=1000.0)
    rules = inputs.past_regulations | {now - 3: "restrictive"}
    later = replace(earlier, previous_quota=1100.0, past_regulations=rules)
    steps = crossed(end(earlier, now - 1), end(later))
    assert list(steps) == ["regulations", "time", "count survey"]


def test_a_bridge_between_equals_is_empty_unless_the_code_has_changed():
    same = end(simulated())
    assert explain_change(same, same) == []
    other = BridgeEnd(same.inputs, QUICK, advise(simulated(band=(0.7, 0.8))), repeatable=False)
    assert list(crossed(other, same)) == list(crossed(same, other)) == ["software"]


def test_a_change_that_cannot_be_fitted_alone_joins_the_next():
    inputs = replace(simulated(), age_ratios=(), harvests=(), rates=())
    renamed = replace(
        inputs,
        surveys=(Survey("photo", "spring"),),
        hunts=(Hunt("autumn", "autumn"),),
        counts=tuple(replace(count, survey="photo") for count in inputs.counts),
        objective=replace(inputs.objective, survey="photo"),
    )
    assert list(crossed(end(inputs), end(renamed))) == ["revised+set_up+count photo+objective"]
