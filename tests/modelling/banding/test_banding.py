from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter
from scipy.optimize import minimize
from scipy.special import expit
from statsmodels.stats.contingency_tables import StratifiedTable
from statsmodels.stats.proportion import proportion_confint

from modelling import AgeRatio, Banding, Harvest, Hunt, Prior, Rate
from modelling.banding import (
    Bag,
    Findings,
    RecoveryModel,
    Reporting,
    Study,
    analyse,
    bags_of,
    compare_models,
    direct_rates,
    fit_recoveries,
    lincoln,
    reporting_from_rewards,
    vulnerability,
)
from modelling.banding.mortality import mortality_by_cause
from modelling.banding.summary import closed_form
from tests.helpers.cohorts import YEARS, chances, study
from tests.helpers.science import simulated

pytestmark = pytest.mark.lower_bounds

RETRIEVAL, KNOWN = Prior(0.7, 0.87), Prior(0.8, 0.8)


def reporting(*rates, se=0.0):
    return Reporting(Rate("reporting_rate", 2000 + t, rate, se) for t, rate in enumerate(rates))


def by_name(fit):
    return {(e.kind, e.age, e.season): e for e in fit.estimates}


def test_the_general_model_has_the_estimates_and_covariance_of_its_closed_form():
    bandings = study(1)
    fit, exact = fit_recoveries(bandings), closed_form(bandings, plain=True)
    names = [(r.quantity.split("_")[1], r.quantity.split("_")[0], r.season) for r in exact.rates]
    places = [list(by_name(fit)).index(name) for name in names]
    assert fit.parameters == len(places) == 4 * YEARS - 2
    values = [fit.estimates[place].value for place in places]
    assert values == pytest.approx([rate.estimate for rate in exact.rates], abs=1e-6)
    assert fit.covariance[np.ix_(places, places)] == pytest.approx(
        np.array(exact.covariance), abs=1e-8
    )


@pytest.mark.parametrize("form", ["brownie", "seber"])
@pytest.mark.parametrize("variation", ["constant", "period", "trend", "covariate"])
def test_each_model_reaches_the_maximum_that_scipy_finds(form, variation):
    bandings, covariate = study(2, birds=500), np.array([3, 1, 4, 1, 5, 9, 2, 6])
    line = {"period": np.arange(YEARS) >= 3, "trend": np.arange(YEARS), "covariate": covariate}
    line = line.get(variation, np.zeros(YEARS))

    def descent(x):
        survival, recovery = expit(x[:4, None] + x[4:, None] * line / 10).reshape(2, 2, YEARS)
        recovery = recovery * (1 - survival) if form == "seber" else recovery
        total = 0
        for b in bandings:
            cells = np.maximum(
                chances(b.season - 2000, b.age == "young", survival, recovery), 1e-99
            )
            total -= np.log(cells) @ [*b.recovered, b.banded - sum(b.recovered)]
        return total

    model = RecoveryModel(form, variation, variation)
    fit = fit_recoveries(
        bandings, model, periods=[2003], covariate=dict(enumerate(covariate, 2000))
    )
    best = minimize(descent, [1, 0, -3, -2, 0, 0, 0, 0], method="BFGS")
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-4)
    assert (k := fit.parameters) == (4 if variation == "constant" else 8)
    assert fit.criterion() == pytest.approx(2 * best.fun + 2 * k + 2 * k * (k + 1) / (8000 - k - 1))


def test_limits_hold_the_truth_and_the_test_of_fit_has_its_size():
    truth = {"survival": (0.8, 0.5), "recovery": (0.06, 0.12), "kill": (0.125, 0.25)}
    truth["natural"] = (0.075, 0.25)
    held, rejected = {name: [] for name in truth}, []
    for seed in range(150):
        fit = fit_recoveries(study(seed, birds=6000))
        rejected.append(fit.goodness.p < 0.05)
        measured = reporting(np.random.default_rng(seed).normal(0.6, 0.04), se=0.04)
        for year in mortality_by_cause(fit, measured, KNOWN):
            for name, values in truth.items():
                found = getattr(year, name)
                if limits := getattr(found, "interval", found):
                    held[name].append(
                        limits.low <= values[year.survival.age == "young"] <= limits.high
                    )
    assert all(0.92 < np.mean(hits) < 0.98 for hits in held.values())
    assert 0.01 < np.mean(rejected) < 0.1


def test_the_comparison_prefers_the_truth_and_measures_overdispersion():
    falling = expit(np.linspace(-2, -3.2, YEARS))
    comparison = compare_models(study(3, recovery=(falling, 2 * falling), birds=20_000))
    best = comparison.ranking[0].model
    assert (best.survival, best.recovery, best.ages) == ("constant", "trend", 2)
    in_threes = [fit_recoveries(study(seed, birds=6000, together=3)).goodness for seed in range(20)]
    assert np.mean([test.overdispersion for test in in_threes]) == pytest.approx(3, rel=0.12)
    fit = fit_recoveries(study(3))
    assert fit.criterion(3) == pytest.approx(-2 * fit.log_likelihood / 3 + 62, abs=0.1)


def test_a_year_without_banding_keeps_the_others_in_place_and_is_marked():
    survival = ([0.9, 0.8, 0.8, 0.8, 0.8, 0.5, 0.8, 0.8], [0.5] * YEARS)
    bandings = [b for b in study(4, survival, birds=200_000) if b.season != 2003]
    found = by_name(fit_recoveries(bandings))
    adults = [found["survival", "adult", season] for season in range(2000, 2008)]
    assert [e.value and round(e.value, 1) for e in adults] == [
        0.9,
        0.8,
        None,
        None,
        0.8,
        0.5,
        0.8,
        None,
    ]
    assert adults[2].status == found["recovery", "young", 2003].status == "unknown"
    spans = [r for r in closed_form(bandings).rates if r.last_season]
    assert spans == [Rate("adult_survival", 2002, pytest.approx(0.8, abs=0.01), last_season=2003)]


def test_a_year_without_recoveries_is_on_the_boundary_with_no_error():
    recovery = [[0.06, 0.06, 0, *[0.06] * 5]] * 2
    fit = fit_recoveries(study(5, recovery=recovery))
    none = by_name(fit)["recovery", "adult", 2002]
    assert (none.status, none.value, none.se, none.interval) == ("boundary", 0, None, None)
    assert by_name(fit)["survival", "adult", 2002].value == pytest.approx(0.8, abs=0.15)


def test_survival_at_one_is_flagged_and_not_given_an_error_of_zero():
    bandings = [Banding("", 2000, "adult", 500, (20, 30)), Banding("", 2001, "adult", 500, (20,))]
    survival = fit_recoveries(bandings).estimates[0]
    assert (survival.status, survival.value, survival.se) == ("boundary", 1, None)


def test_more_recoveries_than_birds_are_refused():
    with pytest.raises(ValueError, match="adult birds of 2000: 6 recoveries of 5"):
        fit_recoveries([Banding("", 2000, "adult", 5, (3, 3))])


def test_the_harvest_rate_does_not_double_with_the_reporting_rate():
    bandings = [Banding("", 2000, "adult", 1000, (30,)), Banding("", 2001, "adult", 1000, (60,))]
    first, second = direct_rates(bandings, reporting(0.4, 0.8), KNOWN)
    assert [first.harvest.median, second.harvest.median] == pytest.approx([0.075, 0.075])
    assert first.kill.median == pytest.approx(0.075 / 0.8)
    limits = proportion_confint(30, 1000, method="jeffreys")
    assert (first.recovery.low, first.recovery.high) == pytest.approx(limits)


def test_ratios_of_rates_agree_with_statsmodels_and_hold_the_truth():
    bandings = study(6, birds=300)
    cells = [[b.direct_recoveries, b.banded - b.direct_recoveries] for b in bandings]
    table = StratifiedTable(
        [[young, adult] for adult, young in zip(cells[::2], cells[1::2], strict=True)]
    )
    assert vulnerability(bandings).overall.median == pytest.approx(table.riskratio_pooled)
    errors = [
        (rate.estimate - 0.5) / rate.se
        for seed in range(40)
        for rate in reporting_from_rewards(study(seed, recovery=(0.03, 0.06)), study(seed + 99))
    ]
    assert (np.mean(errors), np.std(errors)) == pytest.approx((0, 1), abs=0.15)


def test_lincoln_is_unbiased_with_few_recoveries_and_its_limits_hold():
    rng, found = np.random.default_rng(7), []
    for _ in range(2000):
        cohort = Banding("", 2000, "adult", 300, (rng.binomial(300, 0.05 * 0.8),))
        bag = Bag(2000, "adult", rng.normal(5000, 400), 400)
        found += lincoln([cohort], [bag], reporting(rng.normal(0.8, 0.04), se=0.04))
    assert np.mean([e.abundance.median for e in found]) == pytest.approx(100_000, rel=0.02)
    assert 0.92 < np.mean([e.abundance.low < 100_000 < e.abundance.high for e in found]) < 0.98


def test_a_bag_needs_every_hunt_that_was_held():
    inputs = replace(
        simulated(),
        hunts=(Hunt("a", "autumn"), Hunt("b", "winter", first_season=2001)),
        harvests=(
            *(Harvest("a", season, 1000, 100) for season in (2000, 2001, 2002)),
            Harvest("b", 2001, 500, age="adult"),
        ),
        age_ratios=tuple(AgeRatio("a", season, 40) for season in (2000, 2001, 2002)),
    )
    bags = bags_of(inputs, {"b": 0.6})
    assert [(b.season, b.age, b.birds, b.se) for b in bags] == [
        (2000, "adult", 600, 60),
        (2000, "young", 400, 40),
        (2001, "adult", 900, 60),
    ]


@settings(max_examples=15, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 4),
            st.booleans(),
            st.sampled_from([0, 1, 30]),
            st.lists(st.integers(0, 3), min_size=1, max_size=4),
        ),
        max_size=6,
    )
)
def test_any_small_study_is_analysed_without_a_nan(cohorts):
    bandings = tuple(
        Banding("", 2000 + t, "young" if young else "adult", sum(found) + spare, tuple(found))
        for t, young, spare, found in cohorts
    )
    findings = analyse(Study(bandings, RETRIEVAL, Prior(0.3, 0.5)))
    adapter = TypeAdapter(Findings)
    assert adapter.validate_json(adapter.dump_json(findings)) == findings
    assert all(year.survival.se != 0 != year.recovery.se for year in findings.deaths)
