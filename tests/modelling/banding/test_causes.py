"""The cause-specific model against independent answers, known truths and awkward studies."""

import json
from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit, logit

from modelling.arrays import Interval
from modelling.banding.causes import History, checks, fit_causes, hamiltonian
from modelling.banding.causes.design import Period, build_design, fill_gaps
from modelling.banding.causes.histories import tally
from modelling.banding.causes.likelihood import (
    CauseLikelihood,
    expected_recaptures,
    survival_if_not_shot,
)
from modelling.banding.causes.posterior import Posterior
from modelling.banding.causes.results import interpret_correlation
from modelling.notices import NoAdvice
from tests.helpers.live_dead_simulator import Plan, forward, simulate

SMALL = Plan(birds=3000, seasons=8, gaps=(1972,), change=1973, recapture=0.3)
STUDY = simulate(1, SMALL)
TALLIES = tally(STUDY.histories, STUDY.last_season)


@pytest.fixture
def brief(monkeypatch):
    """Fewer draws, for tests that do not look at the tails."""
    monkeypatch.setattr(hamiltonian, "TARGET_EFFECTIVE_DRAWS", 400)


def random_rates(seasons):
    return np.random.default_rng(1).uniform(0.05, 0.45, (10, len(seasons)))


def posterior_of(likelihood):
    rng = np.random.default_rng(2)
    design = build_design(TALLIES.seasons, 1973, *rng.uniform(0.3, 0.8, (3, 8)))
    posterior = Posterior(design, likelihood, rng.uniform(0, 30, (2, 16, 1)))
    return posterior, rng.normal(0, 0.5, (posterior.size, 1))


def codes(causes):
    return {each.code for each in causes.notices}


def holds(interval, value):
    return interval.low <= value <= interval.high


def assert_sound(causes):
    json.dumps(asdict(causes), allow_nan=False)
    assert causes.years
    for year in causes.years:
        for rate in year.hunting, year.other, year.survival:
            assert 0 < rate.low < rate.median < rate.high < 1


@pytest.mark.parametrize("last_season", [STUDY.last_season, STUDY.last_season - 2])
def test_summed_arrays_give_the_likelihood_of_the_forward_algorithm(last_season):
    tallies = tally(STUDY.histories, last_season)
    rates = random_rates(tallies.seasons)
    catching = [season + 1 not in SMALL.gaps for season in tallies.seasons]
    each = forward(STUDY.histories, tallies.seasons, catching, rates)
    value, _ = CauseLikelihood.of(tallies)(logit(rates)[..., None])
    assert value[0] == pytest.approx(each @ [h.birds for h in STUDY.histories], rel=1e-12)


def test_the_gradient_matches_finite_differences_even_where_survival_is_bent():
    posterior, point = posterior_of(CauseLikelihood.of(TALLIES))
    rates = expit(posterior.logits(point))
    assert 0 < np.mean(rates[:2] + rates[2:4] > 1) < 1
    nudges = 1e-6 * np.eye(posterior.size)
    differences = (posterior(point + nudges)[0] - posterior(point - nudges)[0]) / 2e-6
    assert posterior(point)[1][:, 0] == pytest.approx(differences, rel=1e-5, abs=1e-4)


def test_survival_is_what_the_two_causes_leave_and_never_negative():
    share, _ = survival_if_not_shot(np.array([0.2, 0.2, 0.6]), np.array([0.3, 0.78, 0.9]))
    assert 0.8 * share[:2] == pytest.approx([0.5, 0.02])
    assert 0 < share[2] < 0.001


def test_the_scores_carry_a_bivariate_normal_prior():
    posterior, point = posterior_of(lambda logits: (0, np.zeros_like(logits)))
    design, start = posterior.design, posterior.spreads.start

    def natural(points):
        fixed = design.offset[..., None] + design.columns @ points[:start]
        effects = (posterior.logits(points) - fixed)[:4].reshape(32, -1)
        return np.concatenate([points[:start], *posterior.variation(points), effects])

    def expected(point):
        nudges = 1e-6 * np.eye(posterior.size)
        total = np.linalg.slogdet(natural(point + nudges) - natural(point - nudges))[1]
        total += stats.norm.logpdf(point[:start]).sum()
        effects = natural(point)[-32:].reshape(2, 2, 8)
        for cells, (s,), (v,), (rho,) in zip(
            design.members > 0, *posterior.variation(point), strict=True
        ):
            normal = stats.multivariate_normal(cov=[[s * s, rho * s * v], [rho * s * v, v * v]])
            total += normal.logpdf(effects[:, cells].T).sum() + stats.halfnorm.logpdf([s, v]).sum()
        return total

    difference = posterior(point)[0] - posterior(-point / 2)[0]
    assert difference[0] == pytest.approx(expected(point) - expected(-point / 2), abs=1e-5)


def test_the_sampler_finds_the_quantiles_of_a_skewed_correlated_density():
    mixing = np.array([[1, 0], [30, 0.5]])
    back = np.linalg.inv(mixing)

    def density(points):
        logs = back @ points
        return (2 * logs - np.exp(logs)).sum(axis=0), back.T @ (2 - np.exp(logs))

    with np.errstate(all="ignore"):
        draws = hamiltonian.sample(density, np.zeros(2), np.eye(2), np.random.default_rng(1))
    for chances in stats.gamma(2).cdf(np.exp(back @ draws.points)):
        assert np.quantile(chances, [0.025, 0.975]) == pytest.approx([0.025, 0.975], abs=0.015)
        assert np.median(chances) == pytest.approx(0.5, abs=0.05)


def test_effective_draws_match_an_autoregression_and_see_chains_that_disagree():
    series = np.random.default_rng(1).standard_normal((2000, 1, 16))
    for t in range(1, len(series)):
        series[t] += 0.8 * series[t - 1]
    assert hamiltonian.effective_draws(series)[0] == pytest.approx(32_000 * 0.2 / 1.8, rel=0.15)
    assert hamiltonian.effective_draws(series + np.arange(16))[0] < 30


def test_expected_recaptures_match_the_chances_of_each_first_recapture():
    seasons, rates = TALLIES.seasons, random_rates(TALLIES.seasons)
    released = np.zeros((4, 8))
    released[0, 0] = 1
    expected = expected_recaptures(
        replace(TALLIES, released=released), 1 - rates[:2] - rates[2:4], rates[6:]
    )
    assert any(TALLIES.catching[: len(seasons)])
    for t, season in enumerate(seasons):
        if TALLIES.catching[t]:
            history = History(1969, "young", (season + 1,))
            chance = np.exp(forward([history], seasons[: t + 1], TALLIES.catching, rates))
            assert expected[t] == pytest.approx(chance[0])
    assert expected[seasons.index(1971)] == 0


@pytest.fixture(scope="module")
def strong():
    plan = Plan(rho=(-0.9, 0.9, 0), hatch_effect=0.3, recapture=0.1, reporting_error=0)
    study = simulate(1, plan)
    return study, fit_causes(
        study.histories,
        study.last_season,
        reporting=study.reporting,
        hatch_date=study.hatch_date,
        change=1990,
    )


def test_strong_correlations_are_found_in_their_own_periods(strong):
    _, causes = strong
    early, late, adults = causes.correlations
    assert (early.last_season, late.first_season, adults.age) == (1989, 1990, "adult")
    assert (early.reading, late.reading) == ("compensatory", "over_additive")
    assert holds(adults.rho, 0)
    assert holds(causes.hatch_effect, 0.3)
    assert causes.birds == 86_210
    assert not causes.notices


def test_yearly_intervals_hold_the_truth(strong):
    study, causes = strong
    assert_sound(causes)
    for i, cause in enumerate(["hunting", "other"]):
        held = [holds(getattr(y, cause), study.truth[y.age, y.season][i]) for y in causes.years]
        assert np.mean(held) > 0.85


def test_hunting_does_not_double_when_reporting_does(strong):
    study, causes = strong
    assert study.reporting[2010] == 2 * study.reporting[1969]
    ratios = [y.hunting.median / study.truth[y.age, y.season][0] for y in causes.years[42:]]
    assert np.mean(ratios[-10:]) / np.mean(ratios[:20]) == pytest.approx(1, abs=0.15)


def test_hunting_is_no_more_certain_than_its_detection(strong):
    assert min(y.hunting.high / y.hunting.low for y in strong[1].years) > 1.3


def test_seasons_beside_a_summer_without_banding_are_marked(strong):
    unknown = [(y.age, y.season) for y in strong[1].years if not y.informed]
    gaps = [1995, 1996, 1997, 2008, 2009]
    assert unknown == [(age, season) for age in ("young", "adult") for season in gaps]


def test_abundance_effects_are_recovered_and_change_nothing_else(brief):
    study = simulate(1, Plan(birds=20_000, seasons=14, abundance_effects=(-1.24, -0.68)))
    given = study.histories, study.last_season
    plain = fit_causes(*given, reporting=study.reporting)
    causes = fit_causes(*given, reporting=study.reporting, abundance=study.abundance)
    for effect, truth in zip(causes.abundance_effects, (-1.24, -0.68), strict=True):
        assert effect.slope.low < truth < effect.slope.high < 0
    assert (plain.years, plain.correlations) == (causes.years, causes.correlations)
    assert plain.abundance_effects == []


def test_a_small_study_of_adults_with_a_season_of_no_recoveries(brief):
    study = simulate(1, Plan(birds=800, seasons=5, shares=(0, 0, 1), recapture=0))
    histories = [replace(h, shot=None) if h.shot == 1971 else h for h in study.histories]
    causes = fit_causes(histories, 1973, reporting={1970: 1}, abundance={1970: 5}, change=1971)
    assert_sound(causes)
    assert [y.season for y in causes.years if not y.informed] == [1971, 1973]
    assert {y.age for y in causes.years} == {"adult"}
    assert [c.reading for c in causes.correlations] == ["cannot_tell"]
    assert codes(causes) == {
        "causes_no_recaptures",
        "causes_covariate_filled",
        "causes_covariate_constant",
        "causes_change_unused",
    }


def test_young_alone_without_recaptures_or_reporting_rates_inform_no_season(brief):
    study = simulate(1, Plan(birds=1500, seasons=7, shares=(1, 0, 0), recapture=0))
    causes = fit_causes(study.histories, study.last_season - 1)
    assert_sound(causes)
    assert not any(y.informed for y in causes.years)
    assert {"causes_only_young", "causes_no_reporting", "causes_late_records"} <= codes(causes)


def test_erratic_recapture_effort_withholds_the_reading(brief):
    study = simulate(1, Plan(birds=20_000, seasons=12, recapture=0.1, effort_sd=0.6))
    causes = fit_causes(study.histories, study.last_season, reporting=study.reporting)
    assert "causes_recapture_misfit" in codes(causes)
    readings = {(c.reading, c.withheld) for c in causes.correlations}
    assert readings == {("cannot_tell", "recapture_misfit")}


@pytest.mark.parametrize(
    ("informed", "reporting", "doubt"),
    [
        (4, {1970: 0.4, 1989: 0.4}, "few_seasons"),
        (20, None, "reporting_unknown"),
        (20, {1985: 0.4, 2010: 0.7}, "reporting_unknown"),
        (20, {1980: 0.4, 2010: 0.7}, None),
    ],
)
def test_a_reading_needs_enough_seasons_and_reporting_rates(informed, reporting, doubt):
    assert (
        checks.reason_to_withhold(Period(0, range(1970, 1990)), informed, reporting, False) == doubt
    )


def test_compensation_no_stronger_than_competing_risks_carries_a_warning(brief):
    plan = Plan(
        birds=100_000,
        seasons=25,
        rho=(-0.85, 0, 0),
        change=2000,
        hunting=(0.25, 0, 0.07),
        other=(0.4, 0, 0.1),
        hunting_sd=(0.6, 0, 0.3),
        other_sd=(0.3, 0, 0.4),
        recapture=0.1,
    )
    study = simulate(1, plan)
    causes = fit_causes(study.histories, study.last_season, reporting=study.reporting)
    assert causes.correlations[0].reading == "compensatory"
    (warning,) = causes.notices
    assert (warning.code, warning.facts["age"]) == ("causes_competing_risks", "young")
    assert warning.facts["rho_if_additive"] == pytest.approx(-0.25 / 0.6 * 2, abs=0.2)


def test_a_summer_of_young_alone_has_no_recaptures_where_adults_are_usual():
    histories = [History(season, "young", shot=season, birds=5) for season in range(2000, 2005)]
    histories += [History(2000, "adult", (2001,)), History(2001, "adult"), History(2003, "adult")]
    assert tally(histories, 2004).catching.tolist() == [True, False, True, False, False]


def test_records_after_the_last_season_are_counted_and_left_out():
    histories = [History(season, "adult", shot=season, birds=5) for season in range(2000, 2004)]
    histories.append(History(2000, "young", (2003, 2004), shot=2004, birds=2))
    tallies = tally(histories, 2002)
    assert (tallies.banded.sum(), tallies.caught.sum(), tallies.shot.sum()) == (17, 2, 15)
    assert (tallies.late_birds, tallies.late_encounters) == (5, 4)


def test_gaps_in_a_covariate_are_filled_and_reported():
    assert fill_gaps({3: 4.0, 1: 2.0}, range(5)).tolist() == [2, 2, 3, 4, 4]
    _, (told,) = checks.covariate_series("abundance", {3: 4.0, 1: 2.0}, range(5))
    assert told.facts == {"covariate": "abundance", "seasons": [0, 2, 4]}


@pytest.mark.parametrize(
    ("low", "high", "reading"),
    [
        (-0.72, -0.04, "compensatory"),
        (-0.06, 0.81, "additive"),
        (-0.59, 0.67, "cannot_tell"),
        (0.1, 0.8, "over_additive"),
    ],
)
def test_readings(low, high, reading):
    assert interpret_correlation(Interval((low + high) / 2, low, high)) == reading


@pytest.mark.parametrize(
    "wrong",
    [
        {"age": "gosling"},
        {"birds": -1},
        {"birds": 1.5},
        {"recaptured": (2000,)},
        {"recaptured": (2002, 2002)},
        {"recaptured": (2003, 2002)},
        {"shot": 1999},
        {"recaptured": (2002,), "shot": 2001},
    ],
)
def test_impossible_histories_are_errors(wrong):
    with pytest.raises(ValueError, match=r"must|but alive"):
        History(**{"season": 2000, "age": "young"} | wrong)


@pytest.mark.parametrize(
    "wrong", [{"reporting": {1970: 0}}, {"reporting": {1970: 38}}, {"abundance": {1970: np.nan}}]
)
def test_impossible_covariates_are_errors(wrong):
    with pytest.raises(ValueError, match="must be"):
        fit_causes(STUDY.histories, STUDY.last_season, **wrong)


@pytest.mark.parametrize(
    ("histories", "code"),
    [
        ([], "causes_too_few_summers"),
        ([History(season, "adult") for season in (1970, 1971, 1972)], "causes_too_few_recoveries"),
        ([*STUDY.histories, History(197, "adult")], "causes_too_long"),
    ],
)
def test_refusals(histories, code):
    with pytest.raises(NoAdvice, match=code):
        fit_causes(histories, STUDY.last_season)


def test_chains_that_do_not_mix_are_refused(monkeypatch):
    monkeypatch.setattr(hamiltonian, "MAX_PATH_LENGTH", 0.01)
    monkeypatch.setattr(hamiltonian, "MAX_TOTAL_STEPS", 0)
    with pytest.raises(NoAdvice, match="causes_not_converged"):
        fit_causes(STUDY.histories, STUDY.last_season)
