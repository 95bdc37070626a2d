from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy.special import ndtr

from modelling import DEFAULT_REGULATIONS, Objective
from modelling.advice.assessment import assess_with_draws
from modelling.advice.recommendation import RuleCalculation
from modelling.checks.strategy import evaluation, monitoring
from modelling.checks.strategy.advised import AdvisedRule
from modelling.checks.strategy.dynamic_programming import best_policy, grid_probabilities
from modelling.checks.strategy.loop import Simulation, Trajectory, initial_knowledge, simulate
from modelling.checks.strategy.measures import Average, scores
from modelling.checks.strategy.operating_models import (
    OPERATING_MODELS,
    OperatingModel,
    apply_operating_model,
)
from modelling.checks.strategy.policy import policy_table
from modelling.checks.strategy.rules import FixedNumber, FixedRate, NoChange, PolicyRule, Thresholds
from modelling.checks.strategy.stock import Stock
from modelling.fit.estimates import present_count
from modelling.fit.projection import Projector
from tests.helpers.replay import Watched, compared
from tests.helpers.science import QUICK, simulated

SPRING, MIDWINTER = 1, 6


@cache
def assessed(seed):
    advice, draws = assess_with_draws(simulated(seed), settings=QUICK)
    return advice.season, draws, present_count(advice.history)


def run_of(seed, band=(0.85, 1.15), *, replicates=40, years=12, last_quota=None, **objective):
    """The band and the floor are in multiples of the present count."""
    season, draws, present = assessed(seed)
    if "floor" in objective:
        objective["floor"] *= present
    objective = Objective("survey", band[0] * present, band[1] * present, **objective)
    stock = Stock(
        replace(simulated(seed), objective=objective, previous_quota=last_quota), season, draws
    )
    return Simulation(
        stock, present, OperatingModel(), monitoring.programme(stock), replicates, years, 1
    )


@pytest.mark.parametrize("seed", [SPRING, MIDWINTER])
@pytest.mark.parametrize(
    "objective",
    [
        {"band": (0.4, 2.5)},
        {"band": (0.2, 1.2)},
        {"band": (0.9, 1.1)},
        {"band": (0.6, 0.7)},
        {"band": (2, 3)},
        {"band": (2, 3), "floor": 1.8},
        {"band": (0.6, 0.7), "floor": 0.6, "risk": 0.05},
        {"band": (0.45, 0.55), "by_season": 2006},
        {"band": (0.45, 0.55), "by_season": 2006, "path": "fixed-number"},
        {"band": (0.5, 0.6), "max_quota_change": 0.1, "last_quota": 50_000},
    ],
    ids=str,
)
def test_in_its_first_year_the_loop_gives_the_real_advice(seed, objective):
    run = run_of(seed, replicates=2, **objective)
    stock = run.stock
    real = RuleCalculation(Projector(stock.model, stock.draws), run.present).recommend()
    order = AdvisedRule().decide(stock, initial_knowledge(run))
    assert stock.candidates[order.regulation[0]].slug in (real.regulation, *real.tied_with)
    flight = np.median(
        stock.year(stock.draws.values, stock.draws.state, 2000, stock.in_force).flight.total
    )
    assert order.quota[0] == pytest.approx(real.quota, abs=0.01 * flight)


def test_years_later_the_loop_still_says_what_a_whole_refit_of_its_data_says():
    run = run_of(MIDWINTER, (0.6, 0.8), replicates=2, years=7)
    found = compared(run, QUICK)
    assert np.abs(np.log(found.truth / run.present)).max() > 0.1  # there was something to follow
    assert max(*found.present_gap, *found.quota_gap) < 0.5


@pytest.mark.parametrize("seed", [SPRING, MIDWINTER])
def test_with_no_change_the_loop_is_the_assessments_own_projection(seed):
    run = run_of(seed, replicates=1000, years=6)
    stock = run.stock
    last = stock.season + 6 - stock.counted_in_winter
    projected = np.log(Projector(stock.model, stock.draws).outcome(None, last).expected)
    looped = np.log(simulate(run, NoChange()).count[-1])
    assert looped.mean() == pytest.approx(projected.mean(), abs=4 * Average.mean(looped).error)
    assert looped.std() == pytest.approx(projected.std(), rel=0.12)


@pytest.mark.parametrize("seed", [SPRING, MIDWINTER])
def test_the_filter_tracks_the_truth_better_than_the_count_does(seed):
    watched = Watched(NoChange())
    truth = simulate(run_of(seed), watched).count[:-1]
    estimated, counted = (
        np.log(np.array([getattr(known, name) for known in watched.known[1:]]) / truth)
        for name in ("present", "count")
    )
    assert counted.std() == pytest.approx(watched.known[0].count_error, rel=0.15)
    assert estimated.std() < 0.85 * counted.std()
    assert abs(estimated.mean()) < 0.02


def test_the_filter_learns_a_regulations_effect_where_it_is_tried_and_a_little_elsewhere():
    watched = Watched(Thresholds([], [3]))
    run = run_of(SPRING)
    simulate(run, watched)
    key, idle = "effect:autumn:liberal", "effect:autumn:restrictive"
    true = run.stock.some_draws(run.replicates, 0, run.block)[0]
    first, last = (
        known.assessor.centre(known.belief)[0] for known in watched.known[:: run.years - 1]
    )
    assert np.std(np.log(last[key] / true[key])) < 0.85 * np.std(np.log(first[key] / true[key]))
    moved, moved_idle = (np.log(last[k] / first[k]) for k in (key, idle))
    assert moved_idle.std() < moved.std()
    assert np.corrcoef(moved, moved_idle)[0, 1] < -0.5


def test_the_filter_believes_a_die_off_and_the_hunts_close():
    run = replace(run_of(5, years=4), truth=OperatingModel(die_offs={1: 0.7}))
    watched = Watched(AdvisedRule(by_quota=True))
    history = simulate(run, watched)
    assert np.median(history.count[1] / history.count[0]) == pytest.approx(0.3, rel=0.15)
    assert np.median(watched.known[2].present / history.count[1]) == pytest.approx(1, abs=0.1)
    assert history.harvest[0].all()
    assert not history.harvest[2].any()


def test_hunters_who_are_held_to_the_quota_follow_it_and_not_the_regulation():
    run = run_of(SPRING, (0.5, 0.6), replicates=200, years=2, max_quota_change=0, last_quota=1.2e5)
    held, free = (simulate(run, AdvisedRule(by_quota)).harvest[0] for by_quota in (True, False))
    assert np.median(held) == pytest.approx(1.2e5, rel=0.06)
    assert np.median(free) > 1.15 * 1.2e5


def test_the_advice_holds_a_population_that_no_change_loses():
    run = run_of(MIDWINTER, years=20)
    ours, unchanged = (
        scores(run.stock.objective, simulate(run, r)) for r in (AdvisedRule(), NoChange())
    )
    gain = Average.mean(ours["within"] - unchanged["within"])
    assert gain.clear
    assert gain.value > 0.1


def test_hunters_miss_a_quota_either_way_and_never_pass_the_most_liberal_regulation():
    run = run_of(SPRING, replicates=300, years=2)
    most = simulate(run, Thresholds([], [len(DEFAULT_REGULATIONS) - 1])).harvest[0]
    small = 0.2 * np.median(most)
    taken = simulate(run, FixedNumber(small)).harvest[0] / small
    assert np.median(taken) == pytest.approx(1, abs=0.06)
    assert 0.08 < taken.std() < 0.4
    np.testing.assert_allclose(simulate(run, FixedRate(5.0)).harvest[0], most, rtol=1e-5)


@pytest.mark.parametrize("name", [name for name, truth in OPERATING_MODELS.items() if truth.values])
def test_another_truth_agrees_about_today_and_parts_from_it_later(name):
    stock = run_of(SPRING).stock
    drawn = stock.some_draws(50, 9)
    true = apply_operating_model(stock, OPERATING_MODELS[name], *drawn)

    def growth(values, state, regulation, times=1):
        state = stock.model.ordinary(state)
        state[0] += np.log(times)
        year = stock.year(values, state, stock.season, regulation)
        return year.end.numbers.sum(axis=0) / year.start.numbers.sum(axis=0)

    def today(values, state):
        year = stock.year(values, stock.model.ordinary(state), stock.season, stock.in_force)
        survival = year.survival
        return [survival.adults, survival.young, year.conditions.productivity, *year.hazards]

    # Compensation moves deaths between the summer and the winter, and so the flight a little.
    np.testing.assert_allclose(today(*true), today(*drawn), rtol=0.01)
    np.testing.assert_allclose(today(*true)[:3], today(*drawn)[:3], rtol=1e-6)
    later = (stock.candidates[0], 1) if name == "compensatory" else (stock.in_force, 3)
    gain = np.median(growth(*true, *later) / growth(*drawn, *later)) - 1
    assert gain > 0.003 if name == "swamped" else gain < -0.003


def test_biased_reports_mislead_the_assessment_and_leave_the_geese_alone():
    run = run_of(SPRING)
    found = {}
    for name in ("assessed", "drifting-survey", "under-reported"):
        watched = Watched(NoChange())
        history = simulate(replace(run, truth=OPERATING_MODELS[name]), watched)
        last = watched.known[-1]
        values, state = last.assessor.centre(last.belief)
        believed = run.stock.year(
            values, state, last.season, run.stock.model.all_open
        ).total_harvest.total
        found[name] = history.count, last.count, believed
    true, counted, believed = found["assessed"]
    np.testing.assert_array_equal(found["drifting-survey"][0], true)
    np.testing.assert_allclose(found["drifting-survey"][1] / counted, 1.01**11)
    assert np.median(found["under-reported"][2] / believed) == pytest.approx(0.7, abs=0.07)


def test_less_monitoring_leaves_more_doubt_and_better_counts_leave_less():
    run = run_of(SPRING, replicates=4)

    def doubt(change):
        watched = Watched(NoChange())
        simulate(replace(run, programme=monitoring.programme(run.stock, change)), watched)
        return np.diagonal(watched.known[-1].belief.covariance, axis1=1, axis2=2).mean(axis=0)

    usual, mortality = doubt("usual"), run.stock.model.size
    assert doubt("halved-error")[0] < 0.7 * usual[0] < usual[0] < doubt("alternate-counts")[0] / 1.2
    assert doubt("no-banding")[mortality] > usual[mortality]


def test_there_is_no_banding_to_stop_where_no_rates_have_come_in_lately():
    season, draws, _present = assessed(SPRING)
    inputs = simulated(SPRING)
    old = replace(inputs, rates=tuple(r for r in inputs.rates if r.season < 1990))
    assert "no-banding" in monitoring.possible_changes(Stock(inputs, season, draws))
    assert "no-banding" not in monitoring.possible_changes(Stock(old, season, draws))


def test_the_measures_of_a_history_worked_by_hand():
    column = np.array([[1], [2], [3], [4]])
    history = Trajectory(
        count=np.array([[40.0], [100], [150], [250]]),
        harvest=np.array([[0.0], [10], [30], [20]]),
        quota=np.full((4, 1), 5.0),
        regulation=np.minimum(column, 2),
    )
    found = {key: row[0] for key, row in scores(Objective("", 100, 200), history).items()}
    assert found == pytest.approx(
        {"within": 0.5, "below": 0.25, "above": 0.25, "risk": 1, "harvest": 15, "closures": 0.25}
        | {"harvest_swing": 40 / 50, "quota": 5, "quota_swing": 0, "changes": 1 / 3}
    )
    assert scores(Objective("", 100, 200, floor=30), history)["risk"] == 0
    assert scores(Objective("", 0, 200), history)["risk"] == 1


def test_birds_are_summed_up_by_a_median_which_a_runaway_future_does_not_move():
    birds = np.random.default_rng(1).normal(1000, 100, 900)
    birds[0] = 1e9
    found = Average.of("harvest", birds)
    assert found.error == pytest.approx(np.sqrt(np.pi / 2) * 100 / 30, rel=0.3)
    assert found.value == pytest.approx(1000, abs=3 * found.error)
    paired = Average.of("harvest", birds + 5, less=birds)
    assert (paired.value, paired.error) == pytest.approx((5, 0), abs=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_dynamic_programming_finds_the_best_of_every_possible_policy(seed):
    rng, states = np.random.default_rng(seed), np.arange(5)
    transitions, costs = rng.dirichlet([0.3] * 5, (3, 5)), rng.random((3, 5))

    def value(policy):  # summed year by year, with no linear algebra
        total, where = np.zeros(5), np.eye(5)
        for year in range(120):
            total += 0.8**year * where @ costs[policy, states]
            where = where @ transitions[policy, states]
        return total

    values = {policy: value(list(policy)) for policy in product(range(3), repeat=5)}
    best = min(values, key=lambda policy: values[policy].sum())
    policy, found = best_policy(transitions, costs, 0.8)
    assert tuple(policy) == best
    np.testing.assert_allclose(found, values[best], rtol=1e-9)


def test_on_a_grid_it_finds_the_known_optimum_of_a_linear_population():
    """x' = x - u + noise, at a cost of x² + u², is best met by u = Px with P from Riccati's
    equation, where one step would take half of x."""
    x, u, discount = np.linspace(-4, 4, 161), np.linspace(-3, 3, 121), 0.9
    noise = 0.3 * np.interp((np.arange(41) + 0.5) / 41, ndtr(x), x)
    ahead = x[None, :, None] - u[:, None, None] + noise
    costs = (ahead**2).mean(axis=-1) + u[:, None] ** 2
    policy, _ = best_policy(grid_probabilities(ahead, x), costs, discount)
    gain = max(np.roots([discount, 2 - discount, -1]))
    middle = np.abs(x) <= 2
    np.testing.assert_allclose(u[policy][middle], gain * x[middle], atol=0.05)


@cache
def table_of(seed, **objective):
    run = run_of(seed, years=20, **objective)
    return run, policy_table(run.stock, run.present, initial_knowledge(run).count_error)


def test_the_table_hunts_harder_with_more_geese_and_more_young_and_beats_no_change():
    run, policy = table_of(MIDWINTER)
    best = np.array(policy.best)
    assert (best[0] == 0).all()
    assert (best[-1] == 4).all()
    assert (np.diff(best, axis=0) >= 0).all()
    assert (np.diff(best, axis=1) >= 0).all()
    assert (best[:, -1] > best[:, 0]).any()
    table, unchanged = (
        scores(run.stock.objective, simulate(run, r)) for r in (PolicyRule(policy), NoChange())
    )
    assert (table["within"] - unchanged["within"]).mean() > 0.1


def test_a_floor_makes_the_table_more_careful():
    free, held = (np.array(table_of(MIDWINTER, **o)[1].best) for o in ({}, {"floor": 0.85}))
    assert (held < free).sum() > 5 * (held > free).sum()


def test_a_last_block_is_short_and_blocks_differ():
    run = run_of(SPRING)
    plan = evaluation.EvaluationPlan(130, 3, run.present, None, 0.1, 1.0, None, [])
    runs = [evaluation.build_run(run.stock, plan, *p) for p in plan.pieces if p[0] == "assessed"]
    first, second = (simulate(one, NoChange()).count for one in runs)
    assert (first.shape, second.shape) == ((3, 100), (3, 30))
    assert not np.isin(second[-1], first[-1]).any()
    with pytest.raises(ValueError, match="at least two"):
        evaluation.plan_evaluation(run.stock, run.present, 1, 30)
