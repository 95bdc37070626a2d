from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from modelling import Covariate, Hindcast, Interval, NoAdvice, Settings, assess, mohns_rho
from modelling.arrays import Z95
from modelling.checks.diagnostics import (
    CHECKS,
    PARTS,
    diagnose,
    residuals,
    retrospective,
    sensitivity,
    skill,
    variants,
)
from modelling.checks.diagnostics.case import DiagnosticCase
from modelling.checks.diagnostics.sensitivity import TrialAdvice
from modelling.checks.hindcast import Forecast
from modelling.inputs import Count
from tests.helpers import planted
from tests.helpers.science import simulated, world
from tests.helpers.simulator import simulate

QUICK = Settings(starts=1, parameter_sets=40, draws=600)
SEASON = 2000


def checked(name, inputs):
    return CHECKS[name](DiagnosticCase(inputs, SEASON, QUICK), lambda share: None)


@cache
def sound(seed=2):
    return DiagnosticCase(simulated(seed), SEASON, QUICK)


def test_mohns_rho_of_a_worked_example():
    final, peeled = [0.63, 0.74, 0.67, 0.80, 0.82], [0.52, 0.63, 0.51, 0.54, 0.60]
    assert round(mohns_rho(final, peeled), 3) == -0.231
    with pytest.raises(ValueError, match="one peeled value for each"):
        mohns_rho(final, peeled[:1])


@pytest.mark.parametrize(
    ("peeled", "width", "verdict"),
    [(98, 1.2, "passed"), (75, 2.0, "caution"), (75, 1.2, "failed"), (130, 1.2, "failed")],
)
def test_a_revision_fails_only_if_large_beside_its_own_range(peeled, width, verdict):
    first, final = Interval(peeled, peeled / width, peeled * width), Interval(100, 90, 110)
    peels = [retrospective.Peel(season, first, final, {}) for season in range(5)]
    assert retrospective.judge_peels(peels) == (pytest.approx(peeled / 100 - 1), verdict)


def test_the_tests_of_residuals_agree_with_scipy_and_statsmodels():
    rng = np.random.default_rng(1)
    seasons, errors = np.sort(rng.choice(40, 15, replace=False)) * 1.0, rng.normal(0.4, 0.8, 15)
    found, line = residuals.run_residual_tests(seasons, errors), stats.linregress(seasons, errors)
    assert found.p_bias == pytest.approx(stats.ttest_1samp(errors, 0).pvalue)
    assert found.p_spread == pytest.approx(2 * stats.chi2.cdf(errors @ errors, 15))
    assert (found.drift, found.p_drift) == pytest.approx(
        (line.slope * np.ptp(seasons), line.pvalue)
    )
    chances = rng.uniform(0, 0.3, (3, 4))
    adjusted = multipletests(chances.ravel(), method="holm")[1]
    assert residuals.holm(chances).ravel() == pytest.approx(adjusted)


@pytest.mark.parametrize(("ups", "downs"), [(1, 5), (4, 4), (3, 7)])
def test_the_chance_of_runs_is_that_of_counting_every_order(ups, downs):
    orders = [np.isin(range(ups + downs), up) for up in combinations(range(ups + downs), ups)]
    runs = np.array([1 + np.count_nonzero(np.diff(order)) for order in orders])
    for seen in set(runs.tolist()):
        assert residuals.runs_p_value(seen, ups, downs) == pytest.approx(np.mean(runs <= seen))


def judged(change):
    """Eight series of pure noise, of which the first is changed."""
    rng, seasons, nowhere = np.random.default_rng(2), np.arange(30), Interval(1, 1, 1)

    def series(errors):
        return [residuals.ResidualPoint(s, 1, nowhere, e) for s, e in enumerate(errors)]

    while True:
        first, *others = rng.standard_normal((8, len(seasons)))
        found = [change(first, seasons), *others]
        yield residuals.judge_residuals({("count", str(n)): series(e) for n, e in enumerate(found)})


def test_noise_in_many_series_fails_about_once_in_a_hundred():
    results = judged(lambda errors, seasons: errors)
    verdicts = [next(results).verdict for _ in range(400)]
    assert verdicts.count("failed") <= 8  # of which chance gives more once in 50
    assert 0 < verdicts.count("caution") <= 30


@pytest.mark.parametrize(
    ("change", "fault", "verdict"),
    [
        (lambda errors, seasons: errors - 1.5, "low", "failed"),
        (lambda errors, seasons: errors * 2.5, "wide", "failed"),
        (lambda errors, seasons: errors / 4, "narrow", "caution"),
        (lambda errors, seasons: abs(errors) * np.sign(np.cos(seasons / 3)), "runs", "failed"),
        (lambda errors, seasons: errors / 2 + seasons / 10 - 1.5, "rising", "failed"),
    ],
)
def test_each_kind_of_fault_is_named(change, fault, verdict):
    result = next(judged(change))
    assert fault in result.series[0].faults
    assert result.verdict == result.series[0].verdict == verdict


def test_a_sound_population_passes_and_its_fit_follows_the_truth():
    result = CHECKS["residuals"](sound(), print)
    assert result.verdict == "passed"
    assert sum(len(s.points) for s in result.series) == len(sound().model.data.all)
    counts = result.series[0].points
    truth = np.array([world(2).abundance[p.season] for p in counts])
    fitted, observed = np.array([(p.fitted.median, p.observed) for p in counts]).T
    assert np.abs(np.log(fitted / truth)).mean() < np.abs(np.log(observed / truth)).mean()


def test_a_biased_crew_is_caught_and_named():
    result = checked("residuals", planted.biased_age_ratio(simulated(2)))
    found = {s.subject: s.faults for s in result.series if s.faults}
    assert found == {"other-flocks": ["low"]}


def test_what_the_data_cannot_tell_is_named_and_a_wrong_prior_is_caught():
    result = CHECKS["priors"](sound(), print)
    lessons = {p.key: p.lesson for p in result.parameters}
    assert (result.verdict, lessons["mate_loss"]) == ("passed", "nothing")
    assert lessons["count_error:survey"] == "informed"
    assert not {"additivity", "satiation", "density_dependence"} & lessons.keys()
    wrong = [checked("priors", planted.wrong_prior(simulated(seed))) for seed in (1, 2, 3)]
    caught = [[p.key for p in r.of("conflict")] for r in wrong if r.verdict != "passed"]
    assert len(caught) >= 2
    assert all(keys == ["adult_natural_mortality"] for keys in caught)


def scored(misses, width):
    """Counts that grow by a tenth a year, and forecasts that are off by these factors."""
    noise = np.random.default_rng(3).normal(0, 0.02, 30)
    counts = 1000 * 1.1 ** np.arange(30) * np.exp(noise)
    inputs = replace(simulated(), counts=tuple(Count("survey", *c) for c in enumerate(counts)))
    forecasts = [
        Forecast(s, counts[s], counts[s - 1], m, *[m / width, m * width] * 2)
        for s in range(10, 30)
        for m in [counts[s] * misses[s % len(misses)]]
    ]
    return counts, skill.judge_hindcast(inputs, Hindcast(forecasts, {}))


def test_the_simple_rules_are_those_named():
    counts, result = scored([1.001], 1.1)
    rivals = {rival.rule: rival for rival in result.score.rivals}
    line = stats.linregress(range(19, 29), np.log(counts[19:29]))
    assert {rule: rival.forecasts[-1] for rule, rival in rivals.items()} == pytest.approx(
        {
            "last_count": counts[28],
            "three_year_mean": stats.gmean(counts[26:29]),
            "ten_year_trend": np.exp(line.intercept + 29 * line.slope),
        }
    )
    assert list(rivals) == ["ten_year_trend", "last_count", "three_year_mean"]
    assert (rivals["last_count"].mase, result.verdict) == (pytest.approx(1), "passed")


@pytest.mark.parametrize(
    ("misses", "width", "beaten", "overconfident"),
    [
        ([1.001, 1.06], 1.1, "caution", "passed"),
        ([1.07, 0.93], 1.1, "failed", "passed"),
        ([1.001, 1.01], 1.005, "passed", "failed"),
    ],
)
def test_a_winning_rule_and_narrow_ranges_are_told_apart(misses, width, beaten, overconfident):
    score = scored(misses, width)[1].score
    assert (score.beaten, score.overconfident) == (beaten, overconfident)


@pytest.mark.parametrize(
    ("regulation", "quota", "miss", "verdict"),
    [
        ("tied", 110, 0.0, "passed"),
        ("same", 110, 0.5, "passed"),
        ("other", 110, 0.0, "caution"),
        ("same", 200, 0.09, "caution"),
        ("same", 200, 0.11, "failed"),
        ("same", 50, 0.11, "failed"),
    ],
)
def test_a_trial_fails_if_it_moves_both_quota_and_forecast(regulation, quota, miss, verdict):
    needed = Interval(100, 0, 1000)
    advised, other = (
        TrialAdvice("same", ("tied",), 100, needed),
        TrialAdvice(regulation, (), quota, needed),
    )
    assert sensitivity.judge_trial(advised, other, miss) == verdict


@pytest.mark.parametrize(
    ("trial", "left_out", "miss"),
    [
        (Interval(80, 50, 110), True, 0.2),
        (Interval(80, 30, 130), True, 0.0),
        (Interval(50, 0, 100), True, 0.1),
        (Interval(150, 100, 900), True, 0.1),
        (Interval(80, 30, 130), False, 0.2),
    ],
)
def test_only_the_precision_that_a_source_adds_excuses_a_shift(trial, left_out, miss):
    found = sensitivity.forecast_miss(Interval(100, 70, 130), trial, left_out=left_out)
    assert found == pytest.approx(miss)


def test_chance_explains_the_shift_without_a_sound_source_19_times_in_20():
    """A normal mean of 100 ± 10, measured once with an error of 10: the posterior is exact."""
    rng = np.random.default_rng(4)
    measured = rng.normal(rng.normal(100, 10, 4000), 10)

    def normal(mean, sd):
        return Interval(mean, mean - Z95 * sd, mean + Z95 * sd)

    misses = [
        sensitivity.forecast_miss(normal((100 + m) / 2, 50**0.5), normal(100, 10), left_out=True)
        for m in measured
    ]
    assert np.mean(np.array(misses) > 0) == pytest.approx(0.05, abs=0.01)


@pytest.mark.parametrize("kind", ["coverage", "harvest_bias"])
def test_a_trial_takes_the_quota_and_gives_its_count_in_the_surveys_units(kind):
    """A trial's own quota must lead to the same count as it does in its own units."""
    case = sound()
    variant = next(v for v in variants.assumption_variants(case) if v.change.kind == kind)
    fit = case.refit(variant.inputs, SEASON)
    own = sensitivity.next_count(fit, TrialAdvice.of(fit))
    answer = TrialAdvice.of(fit, variant.reported)
    found = sensitivity.next_count(fit, answer, variant.reported, variant.counted)
    assert found.median == pytest.approx(own.median * (0.8 if kind == "coverage" else 1))


def test_each_source_is_left_out_alone_and_the_hunts_stay_as_they_were():
    inputs = simulate(6, seasons=12, banded=400).inputs((1e5, 2e5))
    snow = Covariate("snow", "productivity", {s: s % 7 for s in range(1980, 1993)})
    harvests = [replace(h, harvest=0) if h.season == 1985 else h for h in inputs.harvests]
    hunts = tuple(replace(hunt, proposed=True) for hunt in inputs.hunts)
    covariates = (snow, Covariate("empty", "kill"))
    case = DiagnosticCase(
        replace(inputs, covariates=covariates, harvests=tuple(harvests), hunts=hunts), 1992, QUICK
    )
    found = {(v.change.kind, v.change.subject): v.inputs for v in variants.source_variants(case)}
    assert {("age_ratio", "flocks"), ("bands", ""), ("covariate", "snow")} < found.keys()
    assert not {("count", "survey"), ("covariate", "empty")} & found.keys()
    assert found["covariate", "snow"] == replace(case.inputs, covariates=covariates[1:])

    before, after = case.model, DiagnosticCase(found["harvest", "autumn"], 1992, QUICK).model
    autumn = before.data.of("harvest", "autumn")
    assert after.data.all == [o for o in before.data.all if o not in autumn]
    opened = [
        [model.schedule.is_open(model.inputs.hunts[0], s) for s in model.seasons]
        for model in (before, after)
    ]
    assert opened[0] == opened[1]
    assert set(opened[0]) == {True, False}


@pytest.mark.slow
def test_every_check_of_a_short_series_starts_from_the_advice_and_sees_no_later_data():
    inputs, told = replace(simulated(2), rates=()), []
    result, advice = diagnose(inputs, 1990, QUICK, told.append), assess(inputs, 1990, QUICK)
    assert sorted(name for part in PARTS.values() for name in part) == sorted(result.verdicts)
    assert not {"failed", "untested"} & set(result.verdicts.values())
    assert told == sorted(told)
    assert len(told) > 20
    assert result.sources.advised.quota == advice.recommendation.quota
    last_known = max(count.season for count in inputs.counts if count.season <= 1990)
    assert result.hindcast.forecasts[-1].season == last_known
    assert result.hindcast.forecasts != result.decision_hindcast.forecasts

    peel = result.retrospective.peels[2]
    assert peel.final == advice.history[-4].abundance
    then = assess(inputs, 1987, QUICK).history[-1].abundance
    assert peel.peeled.median == pytest.approx(then.median, rel=0.01)

    quotas = {(t.change.kind, t.change.value): t.answer.quota for t in result.assumptions.trials}
    assert quotas["harvest_bias", 0.8] < quotas["harvest_bias", 1.5]
    assert quotas["coverage", 0.8] > quotas["coverage", 1.1]


@pytest.mark.slow
def test_a_harvest_that_the_other_data_contradict_is_caught():
    result = checked("sources", planted.inflated_harvest(simulated(2)))
    failed = [trial for trial in result.trials if trial.verdict == "failed"]
    assert result.verdict == "failed"
    assert [trial.change for trial in failed] == [variants.InputChange("harvest", "autumn")]
    assert failed[0].next_count.median < result.next_count.median
    assert checked("sources", simulated(2)).verdict in ("passed", "caution")


@pytest.mark.slow
def test_a_wrongly_fixed_coverage_is_caught_and_a_rightly_fixed_one_is_not():
    def coverage_verdicts(inputs):
        trials = checked("assumptions", inputs).trials
        return {trial.verdict for trial in trials if trial.change.kind == "coverage"}

    inputs = simulated(6)
    assert coverage_verdicts(planted.understated_coverage(inputs)) == {"failed"}
    right = planted.with_fixed_coverage(inputs, world(6).coverage)
    assert coverage_verdicts(right) <= {"passed", "caution"}


def test_no_counts_are_refused_as_an_assessment_refuses_them():
    with pytest.raises(NoAdvice, match="too_few_counts"):
        diagnose(replace(simulated(), counts=()))
