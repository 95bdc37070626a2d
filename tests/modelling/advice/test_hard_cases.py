"""Inputs that have broken comparable assessment software."""

from dataclasses import replace

import numpy as np
import pytest

from modelling import AgeRatio, Count, Harvest, Hunt, Inputs, NoAdvice, Objective, Survey
from modelling.fit.projection import Projector
from modelling.matrix import elasticities, growth_rate
from modelling.model.cycle import FixedHarvest
from tests.helpers.science import (
    advise,
    fitted,
    notices,
    option,
    posterior,
    simulated,
    width,
    world,
)


def test_closing_every_hunt_now_gives_a_finite_projection_split_and_scale():
    advice = advise(simulated(band=(3, 4)))
    advised = advice.recommendation
    assert (advised.regulation, advised.quota, advised.reachable) == ("closed", 0, False)
    assert advised.quota_by_hunt == {"autumn": 0, "winter": 0, "spring": 0}
    assert option(advice, "closed").harvest.high == 0
    assert 1 < advice.sliding_scale.spring_impact.median < 2
    assert [(p.autumn, p.spring.high) for p in advice.sliding_scale.points] == [(0, 0)]
    assert notices(advice, "quota_limit_closure")


@pytest.mark.parametrize("recorded", [True, False], ids=["by regulation", "by zero harvests"])
def test_every_hunt_closed_last_year_gives_a_finite_projection_split_and_scale(recorded):
    inputs = simulated(band=(1.2, 1.3))
    zeros = [] if recorded else [Harvest(hunt.slug, 1999, 0.0) for hunt in inputs.hunts]
    advice = advise(
        replace(
            inputs,
            harvests=(*(h for h in inputs.harvests if h.season < 1999), *zeros),
            rates=tuple(rate for rate in inputs.rates if rate.season < 1999),
            past_regulations={1999: "closed"} if recorded else {},
        )
    )
    assert not notices(advice, "harvest_awaited")
    assert min(advice.recommendation.quota_by_hunt.values()) > 0
    assert len(advice.sliding_scale.points) > 5
    usual = option(advise(inputs), "current").harvest.median
    assert option(advice, "current").harvest.median == pytest.approx(usual, rel=0.3)


def test_a_quota_larger_than_the_population_is_capped_and_the_shortfall_reported():
    advice = advise(simulated(band=(0.001, 0.002), by_season=2001, max_decline=1))
    advised = advice.recommendation
    assert advised.quota_limit == "cap"
    assert not advised.reachable
    assert advised.quota < advice.history[-1].abundance.median
    assert advised.shortfall == pytest.approx(
        advised.quota - option(advice, "liberal-spring").harvest.median
    )
    assert notices(advice, "shortfall")


@pytest.mark.parametrize("seed", [1, 6])
@pytest.mark.parametrize("hunt", range(3))
def test_a_higher_harvest_in_any_one_hunt_strictly_lowers_every_draw_of_the_next_count(seed, hunt):
    futures = Projector.of(fitted(simulated(seed)))
    base = np.full(3, 0.02 * world(seed).abundance[2000])
    fewer, more = (
        futures.outcome(FixedHarvest(base + extra * np.eye(3)[hunt]), 2001).expected
        for extra in (0, 100)
    )
    assert (more < fewer).all()


def test_ragged_series_run_with_wider_intervals_across_the_gap_and_name_what_is_missing():
    inputs = simulated()
    advice = advise(
        replace(
            inputs,
            counts=tuple(c for c in inputs.counts if c.season not in (1997, 1998)),
            harvests=tuple(h for h in inputs.harvests if h.season <= 1995),
            rates=tuple(r for r in inputs.rates if r.season <= 1996),
        )
    )
    widths = {e.season: width(e.abundance) for e in advice.history}
    assert min(widths[1997], widths[1998]) > max(widths[1995], widths[1996])
    assert {1997, 1998} <= set(notices(advice, "count_gaps")[0]["seasons"])
    assert [n["seasons"][-4:] for n in notices(advice, "harvest_awaited")] == [
        [1996, 1997, 1998, 1999]
    ] * 3
    assert notices(advice, "rates_ended")


def test_an_agency_that_has_not_reported_is_unknown_not_zero_and_makes_the_advice_provisional():
    inputs = simulated()
    complete = advise(inputs)
    others = tuple(h for h in inputs.harvests if (h.hunt, h.season) != ("winter", 1999))
    late = advise(replace(inputs, harvests=others))
    zero = advise(replace(inputs, harvests=(*others, Harvest("winter", 1999, 0.0))))
    assert (complete.provisional, late.provisional, zero.provisional) == (False, True, False)
    assert [n["hunt"] for n in notices(late, "harvest_awaited")] == ["winter"]
    [series] = [s for s in late.series if (s.kind, s.subject) == ("harvest", "winter")]
    assert 1999 not in series.seasons
    assert notices(zero, "hunt_idle")
    assert not notices(late, "hunt_idle")
    expected = option(late, "current").harvest_by_hunt["winter"].median
    assert expected == pytest.approx(
        option(complete, "current").harvest_by_hunt["winter"].median, rel=0.25
    )


def test_a_region_that_has_not_reported_leaves_no_total():
    inputs = simulated()
    halves = [
        replace(c, count=c.count / 2, region=region)
        for c in inputs.counts
        for region in ("east", "west")
    ]
    assert advise(replace(inputs, counts=tuple(halves))).history == advise(inputs).history
    advice = advise(replace(inputs, counts=tuple(halves[:-1])))
    assert advice.provisional
    assert advice.history[-1].count is None
    assert notices(advice, "region_missing") == [
        {"survey": "survey", "region": "west", "seasons": [2000]}
    ]


def test_no_young_no_harvest_and_no_error_are_valid_data():
    inputs = simulated()
    ratios = (
        replace(inputs.age_ratios[0], percent_young=0.0, sample_size=500),
        *inputs.age_ratios[1:],
    )
    zeroed = replace(
        inputs,
        counts=tuple(replace(c, se=0.0) for c in inputs.counts),
        age_ratios=ratios,
        harvests=(
            replace(inputs.harvests[0], harvest=0.0, se=0.0),
            replace(inputs.harvests[1], harvest=0.0, age="young"),
            *inputs.harvests[2:],
        ),
        rates=tuple(replace(r, se=0.0) for r in inputs.rates),
    )
    assert advise(zeroed).history[-1].abundance.median == pytest.approx(
        world().abundance[2000], rel=0.2
    )


def test_counts_alone_give_wide_intervals_and_warnings():
    inputs = simulated()
    advice = advise(replace(inputs, hunts=(), age_ratios=(), harvests=(), rates=()))
    assert width(option(advice, "current").harvest) > 2 * width(
        option(advise(inputs), "current").harvest
    )
    assert {"hunt_assumed", "no_age_ratios", "harvest_awaited"} <= {n.code for n in advice.notices}


def test_three_counts_give_a_warning_and_two_a_refusal_that_says_what_is_needed():
    inputs = simulated()
    assert (
        notices(advise(replace(inputs, counts=inputs.counts[-3:])), "few_counts")[0]["number"] == 3
    )
    with pytest.raises(NoAdvice) as refusal:
        advise(replace(inputs, counts=inputs.counts[-2:]))
    assert refusal.value.notice.facts == {"survey": "survey", "number": 2, "needed": 3}


@pytest.mark.parametrize("index", [0, 9, -2], ids=["first", "middle", "last but one"])
@pytest.mark.parametrize("factor", [10, 0.1])
def test_a_count_with_a_zero_too_many_or_few_is_flagged_and_cannot_wreck_the_fit(index, factor):
    inputs = simulated()
    counts = list(inputs.counts)
    counts[index] = replace(counts[index], count=factor * counts[index].count)
    advice = advise(replace(inputs, counts=tuple(counts)))
    assert [n["season"] for n in notices(advice, "count_set_aside")] == [counts[index].season]
    clean = advise(inputs).history[-1].abundance
    assert clean.low < advice.history[-1].abundance.median < clean.high


def steady_population(autumn_counts=False, step=1.0, **survey):
    """Noise-free data of 400,000 birds each May, 25% young each autumn, and a constant harvest."""
    seasons, summered = range(1980, 2001), 400_000 * 0.96
    counts = [Count("may", s, 400_000 * (step if s >= 1995 else 1)) for s in seasons]
    counts += [Count("october", s, summered / 0.75) for s in seasons if autumn_counts]
    return Inputs(
        "generic-goose",
        Objective("may", 350_000, 450_000),
        (Survey("may", "spring", **survey), Survey("october", "autumn")),
        (Hunt("hunt", "autumn"),),
        tuple(counts),
        tuple(AgeRatio("october", s, 25.0) for s in seasons),
        tuple(Harvest("hunt", s, 55_000.0) for s in seasons[:-1]),
    )


def test_spring_and_autumn_counts_of_one_population_both_fit():
    advice = advise(steady_population(autumn_counts=True))
    assert len(advice.history) > 5
    for estimate in advice.history:
        assert estimate.abundance.median == pytest.approx(400_000, rel=0.01)
    assert posterior(advice, "count_error:may").high < 0.03
    assert posterior(advice, "count_error:october").high < 0.03


def test_coverage_not_growth_takes_a_step_at_a_declared_change_of_method():
    advice = advise(steady_population(step=1.2, method_changes=(1995,)))
    abundance = {e.season: e.abundance.median for e in advice.history}
    assert abundance[1996] / abundance[1993] == pytest.approx(1, abs=0.02)
    assert posterior(advice, "method_step:may:1995").median == pytest.approx(1 / 1.2, rel=0.02)
    undeclared = {e.season: e.abundance.median for e in advise(steady_population(step=1.2)).history}
    assert undeclared[1996] / undeclared[1993] > 1.08


def test_residuals_of_simulated_populations_average_zero_with_unit_spread():
    fits = [fitted(simulated(seed)) for seed in range(8)]
    # The first season is predicted from vague priors, so its residuals are small by design.
    residuals = np.array(
        [
            r
            for f in fits
            for o, r in zip(f.model.data.all, f.mode.residuals, strict=True)
            if o.season > 1980
        ]
    )
    assert abs(residuals.mean()) < 3 / np.sqrt(len(residuals))
    assert residuals.std() == pytest.approx(1, abs=3 / np.sqrt(2 * len(residuals)))


def test_a_cyclic_matrix_has_its_growth_rate_and_equal_elasticities():
    matrix = np.array([[0, 0, 2], [0.3, 0, 0], [0, 0.6, 0]])
    assert growth_rate(matrix) == pytest.approx(0.711379, abs=1e-6)
    np.testing.assert_allclose(elasticities(matrix), (matrix > 0) / 3, atol=1e-12)
