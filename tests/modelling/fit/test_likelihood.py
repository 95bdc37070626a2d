from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import multivariate_normal

from modelling import AgeRatio, Banding, CorrelatedRates, Harvest, NoAdvice, Prior, Rate
from modelling.fit import search
from modelling.fit.likelihood import Likelihood
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.inputs.parameters import PARAMETERS, check_prior
from modelling.model.observations import build_observations
from tests.helpers.known_rates import (
    HARVEST_RATE,
    KNOWN,
    SURVIVAL,
    YOUNG_HARVEST_RATE,
    at_the_priors,
    fixed,
)
from tests.helpers.science import advise, fitted, posterior, simulated, width


def rate_residuals(inputs):
    model, filtered = at_the_priors(inputs)
    return [
        r for o, r in zip(model.data.all, filtered.residuals[0], strict=True) if o.kind == "rate"
    ]


def test_correlated_rates_multiply_the_likelihood_by_their_multivariate_normal():
    """The joint likelihood of Gauthier & Lebreton 2004."""
    estimates = np.array([0.8, 0.86, 0.79])
    covariance = 4e-4 * np.array([[1, -0.5, 0.2], [-0.5, 2, -0.6], [0.2, -0.6, 1.5]])
    rates = (
        Rate("adult_survival", 1980, 0.8),
        Rate("adult_survival", 1985, 0.86, last_season=1989),
        Rate("adult_survival", 1995, 0.79),
    )
    joint = replace(KNOWN, correlated_rates=(CorrelatedRates(rates, covariance.tolist()),))
    added = at_the_priors(joint)[1].log_likelihood - at_the_priors(KNOWN)[1].log_likelihood
    shifted = estimates + 0.002
    banding = multivariate_normal(
        [np.log(SURVIVAL + 0.002)] * 3, covariance / np.outer(shifted, shifted) + 1e-4 * np.eye(3)
    )
    assert added[0] == pytest.approx(banding.logpdf(np.log(shifted)), abs=0.01)


@pytest.mark.parametrize("last_season", [None, 1994])
@pytest.mark.parametrize(
    ("quantity", "expected"),
    [
        ("adult_survival", SURVIVAL),
        ("young_survival", 0.75 * 0.7 * 0.97**3),
        ("adult_harvest_rate", HARVEST_RATE),
        ("young_harvest_rate", YOUNG_HARVEST_RATE),
        ("adult_recovery_rate", 0.5 * HARVEST_RATE),
        ("young_recovery_rate", 0.5 * 0.75 * YOUNG_HARVEST_RATE),
    ],
)
def test_each_rate_is_predicted_by_its_closed_form_for_a_year_or_a_span(
    quantity, expected, last_season
):
    rates = (
        Rate(quantity, 1990, expected, last_season=last_season),
        Rate("reporting_rate", 1990, 0.5),
    )
    assert rate_residuals(replace(KNOWN, rates=rates)) == pytest.approx([0], abs=0.01)


def test_a_reporting_rate_that_doubles_does_not_double_the_harvest_rate():
    rates = [
        (Rate("reporting_rate", s, p), Rate("adult_recovery_rate", s, p * HARVEST_RATE))
        for s, p in ((1990, 0.4), (1991, 0.8))
    ]
    assert rate_residuals(replace(KNOWN, rates=sum(rates, ()))) == pytest.approx([0, 0], abs=0.01)


def test_a_reported_error_is_a_floor_under_the_observations():
    inputs = simulated()
    vague = replace(inputs, counts=tuple(replace(c, se=0.5 * c.count) for c in inputs.counts))
    model, filtered = at_the_priors(vague)
    spreads = [
        s
        for o, s in zip(model.data.all, np.exp(filtered.log_spreads[0]), strict=True)
        if o.kind == "count"
    ]
    assert min(spreads) > 0.5


def test_harvest_by_age_becomes_one_total_and_one_ratio_and_no_datum_is_used_twice():
    parts = (Harvest("autumn", 1990, 600, 30, "adult"), Harvest("autumn", 1990, 400, 40, "young"))
    bare = replace(simulated(), harvests=parts, age_ratios=(), rates=())

    def used(**changes):
        return [
            (o.kind, o.value, o.se)
            for o in build_observations(replace(bare, **changes)).all
            if o.kind != "count"
        ]

    assert used() == [("age_ratio", 0.4, 0), ("harvest", 1000, 50)]
    entered = {
        "harvests": (*parts, Harvest("autumn", 1990, 1010)),
        "age_ratios": (AgeRatio("autumn", 1990, 45),),
    }
    assert used(**entered) == [("age_ratio", 0.45, 0), ("harvest", 1010, 0)]
    bands = {"harvests": (), "bandings": (Banding("colony", 1990, "adult", 2000, (50,)),)}
    banded = ("rate", pytest.approx(0.025, abs=3e-4), 0)
    bands["rates"] = (Rate("adult_harvest_rate", 1989, 0.03, last_season=1990, site="cape"),)
    assert used(**bands) == [banded]
    assert used(**bands, independent_sites=("cape",)) == [("rate", 0.03, 0), banded]


def test_uncertainty_in_a_parameter_widens_the_intervals():
    inputs = replace(simulated(6), rates=())
    known = advise(replace(inputs, priors=fixed(coverage=0.5)))
    assert width(advise(inputs).history[-1].abundance) > 2 * width(known.history[-1].abundance)


def test_an_analysts_prior_replaces_the_presets_for_its_subject_only():
    advice = advise(
        replace(simulated(), priors={"vulnerability:winter": Prior(6.9, 7.1, "a study")})
    )
    assert posterior(advice, "vulnerability:winter").median == pytest.approx(7, rel=0.02)
    assert [p.key for p in advice.parameters if p.source == "a study"] == ["vulnerability:winter"]


def test_the_search_ends_at_the_mode_that_scipy_finds():
    fit = fitted(simulated())
    run, size = Likelihood(fit.model).filter, len(fit.model.fitted)

    def descent(scores):
        sets = scores + 1e-6 * np.eye(size + 1, size, k=-1)
        heights = search.log_posterior(run(sets), sets)
        return -heights[0], -(heights[1:] - heights[0]) / 1e-6

    reference = minimize(
        descent, np.zeros(size), jac=True, method="L-BFGS-B", bounds=[(-5, 5)] * size
    )
    assert fit.mode.log_posterior == pytest.approx(-reference.fun, abs=0.01)


def test_a_fit_that_did_not_converge_gives_no_advice(monkeypatch):
    monkeypatch.setattr(search, "_MAX_PASSES", 2)
    with pytest.raises(NoAdvice, match="not_converged"):
        advise(simulated())


@pytest.mark.parametrize("name", LIFE_HISTORIES)
def test_every_preset_has_a_possible_prior_with_a_source_for_every_parameter(name):
    priors = LIFE_HISTORIES[name].priors
    assert {key.split(":")[0] for key in priors} == PARAMETERS.keys() <= priors.keys()
    for key, prior in priors.items():
        check_prior(key.split(":")[0], prior)
        assert prior.source


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"life_history": "duck"}, "unknown life history 'duck'"),
        ({"harvests": (Harvest("summer", 1990, 1),)}, "unknown hunt 'summer'"),
        ({"priors": {"retrieval": Prior(0.5, 1.5)}}, "below 1"),
        (
            {
                "correlated_rates": (
                    CorrelatedRates((Rate("adult_survival", 1990, 0.8),), ((-1.0,),)),
                )
            },
            "semi-definite",
        ),
    ],
)
def test_inputs_that_contradict_themselves_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        advise(replace(simulated(), **change))
