from dataclasses import replace

import numpy as np
import pytest

from modelling import DEFAULT_REGULATIONS, Effort, Regulation, assess
from modelling.fit.estimates import present_count
from modelling.fit.projection import Projector
from modelling.model.cycle import FixedHarvest
from tests.helpers.science import (
    QUICK,
    advise,
    fitted,
    notices,
    option,
    posterior,
    simulated,
    width,
    world,
)


def last_count(seed=1):
    return world(seed).counts[-1].count


@pytest.mark.parametrize(("seed", "years"), [(1, 1), (6, 2)], ids=["spring", "midwinter"])
def test_the_quota_taken_by_hunt_puts_the_median_on_the_near_edge_of_the_corridor(seed, years):
    inputs = simulated(seed, band=(0.69, 0.78))
    advice = advise(inputs)
    advised, present = advice.recommendation, present_count(advice.history)
    outcome = Projector.of(fitted(inputs)).outcome(
        FixedHarvest(list(advised.quota_by_hunt.values())), 2001
    )
    edge = present * (0.75 * last_count(seed) / present) ** (years / 2)
    assert (advised.aim, outcome.count.median) == pytest.approx((edge, edge), rel=1e-4)
    np.testing.assert_allclose(outcome.first_year.total_harvest.total, advised.quota, rtol=1e-4)
    assert advised.harvest_needed.low < advised.quota < advised.harvest_needed.high
    assert advised.quota == advised.allowable_harvest


def aiming_at(count, **objective):
    """Set a date that makes `count` the aim for the next count."""
    aim = count / last_count()
    return simulated(band=(0.9999 * aim, 1.0001 * aim), by_season=2001, **objective)


def test_candidates_are_ordered_by_effort_and_their_chances_sum_to_one():
    options = advise(simulated()).options
    assert [o.regulation for o in options] == [
        "closed",
        "restrictive",
        "current",
        "liberal",
        "liberal-spring",
    ]
    assert (np.diff([o.harvest.median for o in options]) > 0).all()
    assert (np.diff([o.next_count.median for o in options]) < 0).all()
    np.testing.assert_allclose([o.p_below + o.p_within + o.p_above for o in options], 1)


@pytest.mark.parametrize("slug", ["restrictive", "liberal"])
def test_the_candidate_that_lands_on_the_aim_is_recommended_and_can_deliver_the_quota(slug):
    landing = option(advise(simulated()), slug)
    advised = advise(aiming_at(landing.next_count.median)).recommendation
    assert (advised.regulation, advised.reachable, advised.shortfall) == (slug, True, 0)
    assert advised.quota == pytest.approx(landing.harvest.median, rel=0.1)


def test_a_candidate_that_comes_as_near_to_the_aim_is_named():
    closed, _, _, liberal, _ = DEFAULT_REGULATIONS
    twin = replace(liberal, slug="twin", spring=Effort(1.01))
    advice = advise(replace(simulated(band=(0.7, 0.8)), regulations=(closed, liberal, twin)))
    [tied] = notices(advice, "close_call")
    assert {advice.recommendation.regulation, tied["regulation"]} == {"liberal", "twin"}


@pytest.mark.parametrize("in_force", ["current", "restrictive"])
def test_inside_the_corridor_the_regulation_in_force_is_kept(in_force):
    advice = advise(replace(simulated(band=(0.1, 3.0)), past_regulations={1999: in_force}))
    advised = advice.recommendation
    assert (advised.regulation, advised.aim_kind, advised.reachable) == (
        in_force,
        "no-change",
        True,
    )
    assert advised.quota == pytest.approx(option(advice, in_force).harvest.median, rel=0.1)


@pytest.mark.parametrize(
    ("seed", "progress"), [(1, 1 / 6), (6, 2 / 7)], ids=["spring", "midwinter"]
)
def test_a_far_objective_by_fixed_rate_aims_at_the_next_point_of_its_path(seed, progress):
    advice = advise(simulated(seed, band=(0.45, 0.55), by_season=2006))
    present = [e.in_survey_units.median for e in advice.history if e.in_survey_units][-1]
    assert advice.recommendation.aim == pytest.approx(
        present * (1.55 / 3 * last_count(seed) / present) ** progress
    )


def test_a_fixed_number_quota_taken_every_year_reaches_the_target_on_time():
    inputs = simulated(band=(0.45, 0.55), by_season=2006, path="fixed-number")
    advised = advise(inputs).recommendation
    final = (
        Projector.of(fitted(inputs))
        .outcome(FixedHarvest(list(advised.quota_by_hunt.values())), 2006)
        .count
    )
    assert final.median == pytest.approx(1.55 / 3 * last_count(), rel=0.01)
    assert advised.quota < advise(simulated(band=(0.45, 0.55), by_season=2006)).recommendation.quota


def test_a_floor_holds_the_quota_and_the_choice_to_the_accepted_risk():
    floor = option(advise(simulated()), "current").next_count.low
    inputs = simulated(
        band=(floor / last_count(), 1.1 * floor / last_count()), floor=floor, risk=0.03
    )
    advice = advise(inputs)
    advised = advice.recommendation
    outcome = Projector.of(fitted(inputs)).outcome(
        FixedHarvest(list(advised.quota_by_hunt.values())), 2001
    )
    assert advised.quota_limit == "risk"
    assert outcome.chance_below(floor) == pytest.approx(0.03, abs=1e-4)
    assert advice.recommended.p_under_floor <= 0.03 < option(advice, "liberal-spring").p_under_floor


def test_when_no_candidate_is_safe_the_least_risky_is_recommended():
    advice = advise(simulated(band=(2, 3), floor=1.5 * last_count()))
    assert (advice.recommendation.regulation, advice.recommendation.within_risk) == (
        "closed",
        False,
    )
    assert notices(advice, "no_safe_candidate")


@pytest.mark.parametrize(("band", "multiple"), [((0.5, 0.6), 1.1), ((2, 3), 0.9)])
def test_the_quota_moves_no_further_than_its_limit_on_change(band, multiple):
    usual = option(advise(simulated()), "current").harvest.median
    advised = advise(
        replace(simulated(band=band, max_quota_change=0.1), previous_quota=usual)
    ).recommendation
    assert advised.quota == pytest.approx(multiple * usual)
    assert (advised.regulation, advised.quota_limit) == ("current", "change")


def test_agreed_shares_split_the_quota_and_the_scale_passes_through_that_split():
    inputs = aiming_at(option(advise(simulated()), "restrictive").next_count.median)
    hunts = tuple(
        replace(h, share=share) for h, share in zip(inputs.hunts, (0.5, 0.2, 0.3), strict=True)
    )
    advice = advise(replace(inputs, hunts=hunts))
    quota, points = advice.recommendation.quota, advice.sliding_scale.points
    np.testing.assert_allclose(
        list(advice.recommendation.quota_by_hunt.values()), quota * np.array([0.5, 0.2, 0.3])
    )
    [split] = [p for p in points if p.autumn == pytest.approx(0.7 * quota)]
    assert (split.spring.low, split.spring.high) == pytest.approx((0.3 * quota,) * 2, rel=1e-4)
    assert (np.diff([p.spring.median for p in points]) < 0).all()
    assert points[2].spring.low < points[2].spring.median < points[2].spring.high < quota
    assert not notices(advice, "share_beyond_reach")


def test_a_hunt_is_given_no_more_of_an_agreed_share_than_it_can_take():
    inputs = aiming_at(option(advise(simulated()), "current").next_count.median)
    hunts = (replace(h, share=s) for h, s in zip(inputs.hunts, (0.1, 0.1, 0.8), strict=True))
    advice = advise(replace(inputs, hunts=tuple(hunts)))
    birds = advice.recommendation.quota_by_hunt
    most = option(advice, "liberal-spring").harvest_by_hunt["spring"].high
    assert birds["spring"] == pytest.approx(most)
    assert birds["autumn"] == pytest.approx(birds["winter"])
    assert [facts["hunt"] for facts in notices(advice, "share_beyond_reach")] == ["spring"]


def test_a_proposed_spring_hunt_is_open_only_under_a_candidate_that_opens_it():
    spring = {
        o.regulation: o.harvest_by_hunt["spring"].median for o in advise(simulated(6)).options
    }
    assert [slug for slug, birds in spring.items() if birds] == ["liberal-spring"]


def test_this_years_age_ratio_moves_and_narrows_the_forecast():
    inputs = simulated()
    *earlier, latest = inputs.age_ratios
    unknown, bust, boom = (
        advise(
            replace(
                inputs, age_ratios=(*earlier, *[replace(latest, percent_young=p) for p in known])
            )
        )
        for known in ([], [3.0], [42.0])
    )
    assert latest.season == 2000
    assert notices(unknown, "age_ratio_awaited")
    assert bust.recommendation.quota < unknown.recommendation.quota < boom.recommendation.quota
    assert width(option(bust, "closed").next_count) < width(option(unknown, "closed").next_count)


def test_a_season_under_regulation_but_not_yet_reported_is_projected_under_that_regulation():
    closed, liberal = (
        advise(replace(simulated(), past_regulations={2000: slug}), 2001)
        for slug in ("closed", "liberal")
    )
    a_year_before = advise(simulated())
    for advice, slug in ((closed, "closed"), (liberal, "liberal")):
        projected = option(a_year_before, slug).next_count.median
        assert advice.history[-1].abundance.median == pytest.approx(projected, rel=0.02)
    assert notices(closed, "count_awaited")[0]["seasons"] == [2001]


def test_the_effect_of_a_recorded_regulation_is_estimated():
    inputs, seasons = simulated(), range(1981, 2000, 2)
    special = Regulation("special", Effort(1.0), Effort(1.0), by_hunt={"spring": Effort(1.2, 0.5)})
    recorded = replace(
        inputs,
        regulations=(*DEFAULT_REGULATIONS, special),
        past_regulations=dict.fromkeys(seasons, "special"),
    )

    def effect(multiple):
        harvests = (
            replace(h, harvest=multiple * h.harvest)
            if h.hunt == "spring" and h.season in seasons
            else h
            for h in inputs.harvests
        )
        advice = advise(replace(recorded, harvests=tuple(harvests)))
        return posterior(advice, "effect:spring:special").median

    assert effect(3) / effect(1.5) == pytest.approx(2, rel=0.1)


def test_the_same_seed_gives_the_same_advice_whatever_the_order_of_the_rows():
    inputs = simulated()
    backwards = replace(
        inputs, counts=inputs.counts[::-1], harvests=inputs.harvests[::-1], rates=inputs.rates[::-1]
    )
    assert advise(backwards) == advise(inputs) != assess(inputs, settings=replace(QUICK, seed=2))


def test_chances_are_those_of_drawing_the_survey_error():
    outcome = Projector.of(fitted(simulated())).outcome(None, 2001)
    errors = np.random.default_rng(0).standard_normal((400, len(outcome.expected)))
    counts = outcome.expected * np.exp(outcome.error * errors)
    limit = outcome.quantile(0.2)
    assert np.mean(counts < limit) == pytest.approx(0.2, abs=0.002)
    assert outcome.chance_below(limit) == pytest.approx(0.2)


@pytest.mark.parametrize("is_candidate", [True, False])
def test_the_count_with_no_change_is_that_of_the_regulation_in_force(is_candidate):
    offered = [
        replace(r, candidate=is_candidate or r.slug != "current") for r in DEFAULT_REGULATIONS
    ]
    advised = advise(replace(simulated(band=(0.1, 3)), regulations=tuple(offered))).recommendation
    assert advised.aim == pytest.approx(option(advise(simulated()), "current").next_count.median)


def test_a_closure_that_would_carry_the_population_past_the_corridor_is_lifted():
    advice = advise(replace(simulated(band=(0.9, 1.5)), past_regulations={1999: "closed"}))
    assert advice.recommendation.corridor.high < option(advice, "closed").next_count.median
    assert advice.recommendation.regulation != "closed"


@pytest.mark.parametrize("path", ["fixed-rate", "fixed-number"])
@pytest.mark.parametrize(("band", "under"), [((0.1, 9), False), ((40, 50), True)])
def test_a_closure_is_said_to_miss_the_aim_only_if_it_does(band, under, path):
    inputs = simulated(band=band, by_season=2005, path=path)
    advice = advise(replace(inputs, past_regulations={1999: "closed"}))
    assert advice.recommendation.regulation == "closed"
    assert bool(notices(advice, "quota_limit_closure")) == under
    assert (advice.recommendation.next_count.median < 0.99 * advice.recommendation.aim) == under


def test_far_above_the_objective_the_fall_is_a_fifth_and_the_years_are_told():
    advice = advise(simulated(band=(0.1, 0.2)))
    present = present_count(advice.history)
    assert advice.recommendation.next_count.median == pytest.approx(0.8 * present, rel=1e-4)
    [facts] = notices(advice, "decline_limited")
    top = 0.2 * last_count()
    assert present * 0.8 ** facts["years"] <= top < present * 0.8 ** (facts["years"] - 1)


@pytest.mark.parametrize(
    ("previous", "code"), [(None, "no_previous_quota"), (0.0, "no_open_quota")]
)
def test_a_quota_of_zero_sets_no_limit_and_is_not_taken_for_none(previous, code):
    advice = advise(replace(simulated(max_quota_change=0.2), previous_quota=previous))
    assert advice.recommendation.quota == advise(simulated()).recommendation.quota
    assert [n.code for n in advice.notices if n.code.endswith("_quota")] == [code]


def test_the_picture_of_the_rule_is_what_the_rule_gives_at_other_counts():
    advice = advise(simulated(5, (0.8, 1.1)))
    counts, birds = np.array([[p.count, p.allowable_harvest] for p in advice.rule_curve]).T
    corridor = advice.recommendation.corridor
    assert np.interp(corridor.present, counts, birds) == advice.recommendation.allowable_harvest
    assert birds[0] == 0
    assert (np.diff(birds) >= 0).all()
    # A lower objective is much the same question as a higher count.
    lower = advise(simulated(5, (0.8 / 1.15, 1.1 / 1.15))).recommendation.allowable_harvest
    drawn = np.interp(1.15 * corridor.present, counts, birds) / 1.15
    assert drawn == pytest.approx(lower, abs=0.025 * corridor.present)
