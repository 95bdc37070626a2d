from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit, logsumexp
from scipy.stats import multivariate_t

from modelling import Prior
from modelling.fit.likelihood import Likelihood
from modelling.fit.search import log_posterior
from tests.helpers.learning import support
from tests.helpers.science import advise, fitted, simulated

SIMPLE = {"additivity": Prior(1, 1), "satiation": Prior(0, 0), "density_dependence": Prior(0, 0)}


def opened(question):
    return {key: prior for key, prior in SIMPLE.items() if key != question}


def log_evidence(fit):
    """Estimate the evidence by plain importance sampling, with no quadratic approximation."""
    spread = np.linalg.inv(fit.mode.information)
    proposal = multivariate_t(fit.mode.scores, spread, df=8, seed=1)
    scores = proposal.rvs(600)
    with np.errstate(all="ignore"):
        heights = log_posterior(Likelihood(fit.model).filter(scores), scores)
    return logsumexp(heights - proposal.logpdf(scores)) - len(spread) * np.log(2 * np.pi) / 2


@pytest.mark.slow
def test_one_fit_gives_the_weights_of_models_that_are_fitted_apart():
    inputs = simulated(2)
    simple = log_evidence(fitted(replace(inputs, priors=SIMPLE)))
    for question in SIMPLE:
        richer = fitted(replace(inputs, priors=opened(question)))
        apart = expit(log_evidence(richer) - simple)
        assert richer.rivals.weights()[1] == pytest.approx(apart, abs=0.1), question


@pytest.mark.slow
@pytest.mark.parametrize("question", ["satiation", "density_dependence"])
@pytest.mark.parametrize("true", [True, False])
def test_the_true_model_gains_weight(question, true):
    early, late = np.mean([support(question, true, seed, (3, 40)) for seed in range(3)], axis=0)
    assert late > max(early, 0.75) if true else late < min(early, 0.25)


def test_weights_stay_put_where_the_data_cannot_tell():
    weights = support("additivity", True, 1, after=range(0, 31, 5), counts_only=True)
    assert weights == pytest.approx([0.5] * 7, abs=0.05)


def test_a_weight_for_a_past_season_is_what_the_data_until_then_give():
    inputs = simulated(2)
    until = {
        table: tuple(datum for datum in getattr(inputs, table) if datum.season <= 1992)
        for table in ("counts", "age_ratios", "harvests", "rates")
    }
    then = fitted(replace(inputs, **until), 1992).rivals.weights()
    assert fitted(inputs).rivals.weights(1992) == pytest.approx(then, abs=0.05)


def test_the_advice_lies_among_its_rivals_and_each_advises_as_it_would_alone():
    advice = advise(replace(simulated(2), priors=opened("density_dependence")))
    learning, quota = advice.learning, advice.recommendation.quota
    plain, crowded = learning.rivals
    assert (learning.questions, plain.has) == (("density_dependence",), ())
    assert learning.support("density_dependence") == crowded.weights
    assert np.add(plain.weights, crowded.weights) == pytest.approx(1)
    assert 0.97 * min(plain.quota, crowded.quota) < quota < 1.03 * max(plain.quota, crowded.quota)

    alone = advise(replace(simulated(2), priors=SIMPLE))
    assert (alone.learning.questions, alone.learning.rivals[0].weights[-1]) == ((), 1)
    assert plain.quota == pytest.approx(alone.recommendation.quota, rel=0.05)
