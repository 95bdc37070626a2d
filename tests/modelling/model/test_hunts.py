"""Hunts that stop, start or go unreported, regulations' effects, and the grades that follow."""

from dataclasses import replace

import numpy as np
import pytest

from modelling import DEFAULT_REGULATIONS, Effort, Harvest, Regulation
from modelling.model.population import Model
from tests.helpers.science import advise, fitted, notices, option, posterior, simulated

SEED = 5  # a spring count, and three hunts


def with_bags(inputs, seasons, bag, hunts=("autumn", "winter", "spring")):
    kept = [h for h in inputs.harvests if not (h.hunt in hunts and h.season in seasons)]
    new = [Harvest(hunt, s, bag) for hunt in hunts for s in seasons if bag is not None]
    return replace(inputs, harvests=(*kept, *new))


def test_a_harvest_that_no_count_has_followed_is_taken_off_and_teaches_nothing():
    inputs = simulated(SEED)
    birds = 0.1 * inputs.counts[-1].count
    few, many = (advise(with_bags(inputs, [2000], n, ["spring"]), 2001) for n in (birds / 2, birds))
    assert few.parameters == many.parameters
    lost = few.history[-1].abundance.median - many.history[-1].abundance.median
    assert lost == pytest.approx(birds / 2 / posterior(few, "retrieval").median, rel=0.05)
    assert notices(many, "surprising_harvest")[-1]["season"] == 2000


@pytest.mark.parametrize("bag", [0.0, 20.0])
def test_a_stopped_hunt_gets_nothing_unless_a_regulation_names_it(bag):
    inputs = with_bags(simulated(SEED, (0.5, 0.6)), range(1994, 1999), bag, ["winter"])
    inputs = with_bags(inputs, [1999], None, ["winter"])
    advice = advise(inputs)
    assert advice.recommendation.quota_by_hunt["winter"] == 0 < advice.recommendation.quota
    assert notices(advice, "hunt_stopped") == [{"hunt": "winter", "season": 1994}]
    assert "winter" not in [facts["hunt"] for facts in notices(advice, "harvest_awaited")]

    reopening = Regulation("again", Effort(1.5), Effort(1.5), by_hunt={"winter": Effort(1.0)})
    advice = advise(replace(inputs, regulations=(*DEFAULT_REGULATIONS, reopening)))
    assert advice.recommendation.quota_by_hunt["winter"] > 0
    assert notices(advice, "opens_hunt") == [{"regulation": "again", "hunt": "winter"}]


def test_birds_taken_in_closed_seasons_do_not_lower_the_usual_harvest():
    seasons = range(1997, 2000)
    inputs = replace(simulated(SEED), past_regulations=dict.fromkeys(seasons, "closed"), rates=())
    usual = min(h.harvest for h in inputs.harvests)
    none, strays, poached = (advise(with_bags(inputs, seasons, n)) for n in (0, 25, usual / 5))
    assert strays.recommendation == none.recommendation
    assert option(poached, "current").harvest.median == pytest.approx(
        option(none, "current").harvest.median, rel=0.03
    )
    assert len(notices(poached, "harvest_while_closed")) == 3
    assert not notices(none, "hunt_idle") + notices(none, "hunt_stopped")


def test_where_nothing_was_ever_shot_the_usual_is_no_hunting_and_opening_is_a_change():
    inputs = with_bags(simulated(SEED, (0.5, 0.6)), range(1980, 2000), 0.0)
    advice = advise(replace(inputs, rates=()))
    assert option(advice, "current").harvest.high == 0
    assert advice.recommendation.regulation == "liberal-spring"
    assert len(notices(advice, "opens_hunt")) == 3
    assert advice.grades.regulation != "measured"


def test_a_hunt_is_not_opened_before_its_first_year():
    inputs = simulated(2, (0.5, 0.6))
    later = replace(inputs.hunts[2], proposed=False, first_season=2005)
    advice = advise(replace(inputs, hunts=(*inputs.hunts[:2], later)))
    assert not any(o.harvest_by_hunt["spring"].high for o in advice.options)


def test_a_stand_in_for_the_sliding_scale_gets_no_quota():
    inputs = simulated(2, (0.5, 0.6))
    advice = advise(replace(inputs, hunts=inputs.hunts[:2]))
    assert advice.recommendation.quota_by_hunt["spring-hunt"] == 0
    assert advice.recommendation.regulation == "liberal"
    assert not notices(advice, "close_call")


def test_a_season_of_liberal_says_something_of_restrictive_and_the_order_holds():
    inputs, seasons = replace(simulated(SEED), rates=()), range(1981, 2000, 2)

    def effects(multiple):
        harvests = (
            replace(h, harvest=multiple * h.harvest)
            if h.hunt != "spring" and h.season in seasons
            else h
            for h in inputs.harvests
        )
        recorded = dict.fromkeys(seasons, "liberal")
        values = fitted(replace(inputs, harvests=tuple(harvests), past_regulations=recorded)).values
        return [values[f"effect:autumn:{r}"] for r in ("restrictive", "liberal", "liberal-spring")]

    (mild, small, _), (harsh, large, twin) = effects(1), effects(3)
    bags = [(h.season in seasons, np.log(h.harvest)) for h in inputs.harvests if h.hunt == "autumn"]
    by_chance = np.exp(np.polyfit(*np.array(bags).T, 1)[0])
    assert np.median(large) == pytest.approx(3 * by_chance, rel=0.15)
    assert np.median(harsh) < 0.9 * 0.6 < 1.1 * 0.6 < np.median(mild)
    assert mild.max() < 1 < small.min()
    np.testing.assert_array_equal(large, twin)


def test_with_nothing_recorded_an_effect_is_as_it_was_stated():
    effects = Model(simulated(SEED), 2000).effects
    rng = np.random.default_rng(1)
    values = effects.values({key: rng.standard_normal(20_000) for key in effects.priors})
    low, middle, high = np.quantile(np.log(values["effect:winter:restrictive"]), [0.16, 0.5, 0.84])
    assert (middle, (high - low) / 2) == pytest.approx((np.log(0.6), 0.2), abs=0.01)


@pytest.mark.parametrize("recorded", [True, False])
def test_a_regulation_is_called_unrecorded_only_if_it_is(recorded):
    inputs = simulated(2, (0.5, 0.6))
    past = {1999: "liberal-spring" if recorded else "liberal"}
    advice = advise(replace(inputs, past_regulations=past))
    assert advice.recommendation.regulation == "liberal-spring"
    assert bool(notices(advice, "regulation_untried")) != recorded


def test_each_figure_is_graded_by_the_data_behind_it():
    inputs = simulated(1)
    whole = advise(inputs)
    assert {whole.grades.quota, *whole.grades.hunts.values()} == {"measured"}
    assert whole.grades.wanted.kind == "precise_count"

    no_young = advise(replace(inputs, age_ratios=inputs.age_ratios[:-1])).grades
    assert (no_young.young, no_young.quota) == ("partly-assumed", "partly-assumed")
    assert no_young.wanted.kind == "age_ratio"

    no_count = advise(replace(inputs, counts=inputs.counts[:-3]), 2000).grades
    assert (no_count.count, no_count.wanted.kind) == ("partly-assumed", "count")

    unreported = advise(with_bags(inputs, range(1984, 2000), None, ["winter"]))
    assert unreported.grades.hunts["winter"] == "assumed"
    assert [facts["hunt"] for facts in notices(unreported, "share_assumed")] == ["winter"]

    counts_alone = advise(replace(inputs, age_ratios=(), harvests=(), rates=()))
    assert counts_alone.grades.quota == "assumed"
    assert notices(counts_alone, "quota_assumed")
    assert not notices(whole, "quota_assumed") + notices(whole, "share_assumed")
