from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from modelling import Banding, Rate, hindcast
from modelling.banding import yearly_rates
from modelling.fit.likelihood import Likelihood
from tests.helpers.cohorts import study
from tests.helpers.known_rates import (
    HARVEST_RATE,
    KNOWN,
    SURVIVAL,
    YOUNG_HARVEST_RATE,
    at_the_priors,
)
from tests.helpers.science import QUICK, advise, notices, posterior, width
from tests.helpers.simulator import simulate


def banded(seed, seasons=20, **study):
    world = simulate(seed, seasons, **study)
    last = world.counts[-1].count
    inputs = world.inputs((0.8 * last, 0.9 * last))
    return world, replace(inputs, rates=world.bands.reporting_rates())


def test_bands_multiply_the_likelihood_by_the_normal_of_their_estimates():
    truth = {
        "adult_survival": SURVIVAL,
        "young_survival": 0.75 * 0.7 * 0.97**3,
        "adult_recovery_rate": 0.5 * HARVEST_RATE,
        "young_recovery_rate": 0.5 * 0.75 * YOUNG_HARVEST_RATE,
    }
    drawn = study(1, list(truth.values())[:2], list(truth.values())[2:])
    bandings = tuple(replace(b, season=b.season - 12) for b in drawn if b.season != 2004)
    without = replace(KNOWN, rates=(Rate("reporting_rate", 1990, 0.5),))
    model, filtered = at_the_priors(replace(without, bandings=bandings))
    (block,) = yearly_rates(bandings)
    shifted = np.array([rate.estimate for rate in block.rates]) + 0.002
    normal = multivariate_normal(
        [np.log(truth[rate.quantity] + 0.002) for rate in block.rates],
        np.array(block.covariance) / np.outer(shifted, shifted) + 1e-4 * np.eye(len(shifted)),
    )
    added = filtered.log_likelihood - at_the_priors(without)[1].log_likelihood
    assert added[0] == pytest.approx(normal.logpdf(np.log(shifted)), abs=0.02)
    states = Likelihood(model).filter(np.zeros((1, len(model.fitted)))).states
    assert max(state.mean.shape[1] for state in states) <= model.size + 8


def test_the_yearly_estimates_have_the_covariance_that_they_state():
    blocks = [yearly_rates(study(seed, birds=1000))[0] for seed in range(300)]
    logs = np.log([[rate.estimate for rate in block.rates] for block in blocks])
    truth = {"adult_survival": 0.8, "young_survival": 0.5, "adult_recovery_rate": 0.06}
    truth = np.array([truth.get(rate.quantity, 0.12) for rate in blocks[0].rates])
    scales = np.exp(logs[:, None] + logs[..., None])
    stated = np.mean([block.covariance for block in blocks] / scales, axis=0)
    whitened = np.linalg.solve(np.linalg.cholesky(stated), (logs - np.log(truth)).T)
    assert np.abs(whitened.mean(axis=1)).max() < 0.2
    assert np.cov(whitened) == pytest.approx(np.eye(len(truth)), abs=0.3)


def test_small_cohorts_do_not_raise_the_recovery_rate():
    def weighted_mean(seed):
        """Weight the estimates of a rate that is truly 0.12, as a likelihood would."""
        (block,) = yearly_rates(study(seed, birds=30))
        variances = np.diag(block.covariance)
        logs, weights = np.transpose(
            [
                (np.log(rate.estimate), rate.estimate**2 / variance)
                for rate, variance in zip(block.rates, variances, strict=True)
                if rate.quantity == "young_recovery_rate"
            ]
        )
        return np.average(logs, weights=weights)

    assert np.exp(np.mean(list(map(weighted_mean, range(200))))) == pytest.approx(0.12, rel=0.1)


def test_a_handful_of_birds_gives_no_rate_and_the_advice_says_so():
    _world, inputs = banded(1, banded=500)
    few = tuple(
        replace(b, banded=3, recovered=(0,) * len(b.recovered)) if b.season == 1990 else b
        for b in inputs.bandings
    )
    assert 1990 not in {r.season for r in yearly_rates(few)[0].rates}
    assert notices(advise(replace(inputs, bandings=few)), "small_cohorts") == [{"number": 6}]


def test_bands_tie_an_index_to_real_numbers():
    world, inputs = banded(6, banded=2000)
    with_bands, without = (advise(i).history[-1] for i in (inputs, replace(inputs, bandings=())))
    assert width(with_bands.abundance) < 0.6 * width(without.abundance)
    assert with_bands.abundance.low < world.abundance[world.season] < with_bands.abundance.high


def test_compensation_in_the_bands_lowers_additivity():
    def additivity(truth):
        _world, inputs = banded(1, 35, banded=20_000, additivity=truth)
        return posterior(advise(inputs), "additivity").median

    assert additivity(0.0) < additivity(1.0) - 0.05


def test_only_overlapping_rates_give_way_to_the_bands():
    _world, inputs = banded(1, banded=500)
    rates = (Rate("adult_survival", 1990, 0.8), Rate("adult_survival", 1999, 0.8))
    advice = advise(replace(inputs, rates=rates))
    assert notices(advice, "rates_replaced") == [{"number": 1}]
    direct = tuple(replace(b, recovered=b.recovered[:1]) for b in inputs.bandings)
    advice = advise(replace(inputs, rates=rates, bandings=direct))
    assert (notices(advice, "rates_replaced"), notices(advice, "direct_recoveries_only")) == (
        [],
        [{}],
    )


def test_a_hindcast_sees_only_the_recoveries_before_its_cut():
    _world, inputs = banded(1, banded=500)

    def forecast(altered_from):
        def altered(b: Banding):
            found = [0 if s >= altered_from else n for s, n in enumerate(b.recovered, b.season)]
            return replace(b, recovered=tuple(found))

        counts = tuple(count for count in inputs.counts if count.season <= 1998)
        data = replace(inputs, counts=counts, bandings=tuple(map(altered, inputs.bandings)))
        return hindcast(data, first=1998, settings=QUICK).forecasts

    assert forecast(1998) == forecast(2100) != forecast(1997)
