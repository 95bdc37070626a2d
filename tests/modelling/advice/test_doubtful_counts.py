"""Die-offs, counts in doubt, and data that cannot be true."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from modelling import DEFAULT_REGULATIONS, AgeRatio, Count, NoAdvice, Survey
from modelling.fit.impossible_data import refuse_impossible
from modelling.model.counts import ScreenedCounts
from modelling.model.die_offs import YEARLY_CHANCE, die_off_size
from modelling.model.population import Model
from tests.helpers.planted import scaled_harvests
from tests.helpers.properties import decision_of, last_count, with_last_count
from tests.helpers.science import QUICK, advise, notices, simulated, world
from tests.helpers.simulator import simulate


@pytest.mark.parametrize("fall", [-0.3, 0.0, 0.3, 0.5, 2.0])
def test_the_evidence_for_a_die_off_is_that_found_by_integration(fall):
    def weighed(power):
        def density(left):
            return (-np.log(left)) ** power * norm.pdf(fall + np.log(left), scale=0.15)

        return quad(density, 0, 1, points=[min(np.exp(-fall), 0.99)])[0]

    odds = YEARLY_CHANCE * weighed(0) / norm.pdf(fall, scale=0.15)
    expected = ((odds / (1 + odds)) ** 0.5 * weighed(2) / weighed(0)) ** 0.5
    assert die_off_size(np.array(fall), np.array(0.15**2)) == pytest.approx(expected, rel=1e-5)


def after_a_die_off(seed, left, seasons_since):
    geese = simulate(seed, seasons=20)
    geese.hunts()
    geese.birds = (left * geese.birds).astype(int)
    geese.summer()
    for _ in range(seasons_since):
        geese.hunts()
        geese.summer()
    return geese


@pytest.mark.parametrize(("seed", "seasons_since"), [(5, 0), (5, 1), (8, 4), (6, 2)])
def test_the_fit_follows_a_true_die_off_in_any_year(seed, seasons_since):
    geese = after_a_die_off(seed, 0.3, seasons_since)
    advice = advise(geese.inputs((1e5, 2e5)), geese.season)
    for estimate in advice.history[-seasons_since - 3 :]:
        assert estimate.abundance.low < geese.abundance[estimate.season] < estimate.abundance.high
    told = [n for n in advice.notices if n.code.endswith(("die_off", "doubtful_count_used"))]
    assert [n.facts["season"] for n in told] == [2001]


def test_sound_populations_are_seldom_told_of_a_die_off_or_a_doubt():
    counts = [ScreenedCounts(simulated(seed)) for seed in range(40)]
    told = [c.doubtful or any(d.chance > 0.5 for d in c.die_offs()["survey"]) for c in counts]
    assert sum(map(bool, told)) <= 2


def test_a_low_count_that_the_next_one_refutes_is_no_die_off():
    inputs = simulated(5)
    counts = list(inputs.counts)
    counts[-3] = replace(counts[-3], count=counts[-3].count / 2)
    found = Model(replace(inputs, counts=tuple(counts)), 2000).die_offs["survey"]
    assert max(one.chance for one in found) < 0.5


@pytest.mark.parametrize("seed", [5, 6])
@pytest.mark.parametrize("multiple", [0, 0.1, 10])
def test_of_a_doubtful_count_both_answers_are_given_and_the_lower_advised(seed, multiple):
    advice = advise(with_last_count(inputs := simulated(seed), multiple))
    [doubt] = advice.doubts
    assert doubt.expected == pytest.approx(last_count(inputs), rel=0.35)
    assert (doubt.used, advice.provisional) == (multiple < 1, True)
    answers = sorted(answer.allowable_harvest for answer in (doubt.if_true, doubt.without))
    assert advice.recommendation.allowable_harvest == answers[0] < answers[1]
    [latest] = [e for e in advice.history if e.season == doubt.season]
    assert (latest.count, latest.count_used) == (doubt.count, doubt.used)
    left_out = advise(replace(inputs, counts=inputs.counts[:-1]), advice.season)
    assert doubt.without.quota == left_out.recommendation.quota


@pytest.mark.parametrize("multiple", [0.1, 1.6, 10])
def test_a_confirmed_count_is_used_without_question(multiple):
    asked = advise(with_last_count(simulated(5), multiple))
    advice = advise(with_last_count(simulated(5), multiple, confirmed=True))
    codes = {"doubtful_count_used", "doubtful_count_unused", "high_count"}
    assert len(codes & {n.code for n in asked.notices}) == 1
    assert not codes & {n.code for n in advice.notices}
    assert advice.history[-1].count_used
    assert advice.recommendation.quota >= asked.recommendation.quota
    assert bool(notices(advice, "die_off")) == (multiple < 1)


def test_neither_a_wide_se_nor_another_survey_talks_down_a_crash():
    inputs = simulated(5)
    truth = world(5).abundance
    index = [Count("index", season, birds / 2) for season, birds in truth.items()]
    counts = (*(replace(c, se=0.08 * c.count) for c in inputs.counts), *index)
    surveys = (*inputs.surveys, Survey("index", "spring", "index"))
    crashed = with_last_count(replace(inputs, counts=counts, surveys=surveys), 0.1)
    decision = decision_of(crashed, QUICK)
    assert decision.present < 0.2 * last_count(inputs)
    assert decision.ruling.allowable == 0


def test_a_second_survey_that_saw_the_same_crash_is_not_set_aside():
    inputs = simulated(5)
    other = [replace(c, survey="other") for c in with_last_count(inputs, 0.2).counts]
    surveys = (*inputs.surveys, Survey("other", "spring"))
    crashed = with_last_count(replace(inputs, surveys=surveys), 0.2)
    counts = ScreenedCounts(replace(crashed, counts=(*crashed.counts, *other)))
    assert [len(counts.used[slug]) for slug in ("survey", "other")] == [len(inputs.counts)] * 2


def test_a_percent_young_far_above_the_best_year_is_held_down_or_left_out():
    inputs = simulated(5)
    earlier = tuple(r for r in inputs.age_ratios if r.season < 2000)
    best = max(r.percent_young / (100 - r.percent_young) for r in earlier)

    def advice(times):
        ratio = AgeRatio("flocks", 2000, 100 * times * best / (1 + times * best))
        return advise(replace(inputs, age_ratios=(*earlier, ratio)))

    record, high, higher, swapped = map(advice, (1.2, 1.4, 1.9, 6))
    assert not notices(record, "high_age_ratio")
    assert notices(high, "high_age_ratio")
    assert record.recommendation.quota < high.recommendation.quota == higher.recommendation.quota
    assert swapped.provisional
    assert [n.code for n in swapped.notices if "age_ratio" in n.code] == ["incredible_age_ratio"]
    assert swapped.recommendation == advise(replace(inputs, age_ratios=earlier)).recommendation


@pytest.mark.parametrize(
    ("inputs", "code"),
    [
        (lambda: simulated(5, (0.001, 0.002)), "objective_far"),
        (lambda: simulated(5, (1000, 2000)), "objective_far"),
        (
            lambda: scaled_harvests(replace(simulated(5, (0.5, 0.6)), rates=()), 1e-3),
            "harvests_tiny",
        ),
        (lambda: replace(simulated(5, (3, 4)), regulations=DEFAULT_REGULATIONS[1:]), "no_closure"),
    ],
)
def test_a_set_up_that_makes_no_sense_is_warned_of(inputs, code):
    assert notices(advise(inputs()), code)
    assert not notices(advise(simulated(5, (0.5, 0.6))), code)


def test_a_count_in_doubt_that_leaves_too_few_is_named():
    inputs = simulated(5)
    notice = refusal_of(with_last_count(replace(inputs, counts=inputs.counts[-3:]), 10))
    assert (notice.code, notice.facts["season"]) == ("too_few_believed", 2000)


def refusal_of(inputs):
    with pytest.raises(NoAdvice) as refusal:
        advise(inputs)
    return refusal.value.notice


@pytest.mark.parametrize(("seed", "factor"), [(2, 10), (5, 15), (6, 1000)])
def test_harvests_that_no_geese_could_bear_are_set_beside_a_count(seed, factor):
    inputs = scaled_harvests(simulated(seed), factor)
    notice = refusal_of(inputs)
    facts = notice.facts
    assert notice.code == "impossible_harvests"
    assert Count("survey", facts["season"], facts["count"]) in inputs.counts
    shot = sum(h.harvest for h in inputs.harvests if h.season == facts["harvest_season"])
    assert facts["harvest"] == pytest.approx(shot)


@pytest.mark.parametrize("place", [10, -1])
def test_one_harvest_beyond_the_whole_flight_is_named(place):
    inputs = simulated(5)
    harvests = list(inputs.harvests)
    harvests[place] = replace(harvests[place], harvest=1000 * harvests[place].harvest)
    notice = refusal_of(replace(inputs, harvests=tuple(harvests)))
    assert (notice.code, notice.facts["harvest_season"]) == (
        "impossible_harvest",
        harvests[place].season,
    )


@pytest.mark.parametrize(
    ("places", "factor"),
    [(slice(0, 3), 1e-6), (slice(8, 10), 1e-3), (slice(-3, None), 1000), (slice(-2, None), 4)],
)
def test_a_run_of_counts_in_another_unit_is_named(places, factor):
    inputs = simulated(5)
    counts = list(inputs.counts)
    counts[places] = [replace(c, count=factor * c.count) for c in counts[places]]
    notice = refusal_of(replace(inputs, counts=tuple(counts)))
    assert notice.code == "impossible_counts"
    assert notice.facts["seasons"] == [c.season for c in counts[places]]


def test_sound_populations_are_never_refused_as_impossible():
    for seed in range(60):
        assert refuse_impossible(Model(scaled_harvests(simulated(seed), 1.5), 2000)) is None
