from dataclasses import replace

import numpy as np
import pytest

from modelling import Covariate
from modelling.model.covariates import StandardisedCovariate
from tests.helpers.science import advise, notices, option, posterior, simulated, width, world


def before_the_age_ratio(*covariates):
    inputs = simulated(2)
    ratios = tuple(ratio for ratio in inputs.age_ratios if ratio.season < 2000)
    return replace(inputs, age_ratios=ratios, covariates=covariates)


def summers(this_year):
    """How good each simulated summer truly was, in made-up degrees."""
    degrees = {season: 2 + 3 * quality for season, quality in world(2).summers.items()}
    return Covariate("warmth", "productivity", degrees | {2000: this_year})


def test_a_known_summer_moves_and_narrows_advice_given_before_the_age_ratio():
    blind = advise(before_the_age_ratio())
    cold, warm = (advise(before_the_age_ratio(summers(d))) for d in (3, 7))
    assert posterior(warm, "covariate:warmth").low > 1
    young = [a.demography["young_this_year"] for a in (cold, blind, warm)]
    assert young[0].median < young[1].median < young[2].median
    assert width(young[2]) < width(young[1])
    assert cold.recommendation.quota < blind.recommendation.quota < warm.recommendation.quota


def test_a_covariate_of_kill_moves_its_own_hunt_and_noise_moves_nothing():
    rng = np.random.default_rng(1)
    noise = Covariate("noise", "productivity", {s: rng.normal() for s in range(1980, 2001)})
    keenness = world(2).keenness

    def advice(licences):
        sold = Covariate("licences", "kill", keenness | {2000: licences}, hunt="autumn")
        return advise(replace(simulated(2), covariates=(sold, noise)))

    few, many = advice(min(keenness.values())), advice(max(keenness.values()))
    idle = posterior(many, "covariate:noise")
    assert idle.low < 1 < idle.high
    assert posterior(many, "covariate:licences").low > 1
    low, high = (option(a, "current").harvest_by_hunt for a in (few, many))
    assert high["autumn"].median > 1.5 * low["autumn"].median
    assert high["winter"].median == pytest.approx(low["winter"].median, rel=0.15)


def test_a_covariate_that_cannot_be_used_is_named_and_changes_nothing():
    flat = Covariate("flat", "kill", dict.fromkeys(range(1980, 2000), 5.0))
    advice = advise(replace(simulated(2), covariates=(flat,)))
    assert [facts["covariate"] for facts in notices(advice, "covariate_unused")] == ["flat"]
    assert advice.recommendation == advise(simulated(2)).recommendation


def test_a_gap_is_filled_as_far_as_the_series_remembers_and_units_do_not_matter():
    seasons, rng = range(200), np.random.default_rng(2)

    def next_score(values):
        return StandardisedCovariate(
            Covariate("x", "kill", dict(enumerate(values))), seasons
        ).score(200)

    weather = rng.normal(size=200)
    assert next_score(weather) == pytest.approx((0, 1), abs=0.15)
    assert next_score(1e200 * weather + 3e200) == pytest.approx(next_score(weather))
    assert next_score(np.arange(200.0)) == pytest.approx((np.sqrt(3), 0), abs=0.03)
