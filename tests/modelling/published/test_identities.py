"""What must hold for any inputs, and other libraries' answers to the same problems."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from modelling import matrix
from modelling.published import NoAnswer, cooke, gauvin_reed, rockwell, tables
from modelling.published import gauthier_lebreton as gl
from modelling.published.francis import ONLY_ADULTS, Seasons
from modelling.published.koons import Hunters
from modelling.published.linear_kalman import Census, joint_fit, survival_limits
from modelling.published.rockwell_ankney import MID_CONTINENT_1998, Flight

quick = settings(derandomize=True, max_examples=40, database=None, deadline=None)
between = st.floats
life_tables = st.builds(
    rockwell.LifeTable,
    st.lists(between(0.05, 2), min_size=1, max_size=5).map(lambda young: (0.0, *young)),
    between(0.1, 0.9),
    between(0.5, 0.95),
)


@quick
@given(life_tables)
def test_elasticities_sum_to_one_and_match_a_small_change(table):
    assert matrix.elasticities(table.matrix).sum() == pytest.approx(1)
    found = rockwell.vital_rate_elasticities(table)
    for lever, elasticity in zip(
        ("adults", "young", "fertility"), vars(found).values(), strict=True
    ):
        change = (1 - table.cut(lever, 1e-6).growth / table.growth) / 1e-6
        assert elasticity == pytest.approx(change, abs=1e-4)


@quick
@given(life_tables)
def test_stable_stages_values_and_generation_time_obey_their_definitions(table):
    entries, growth = table.matrix, table.growth
    stages, values = matrix.stable_stages(entries), matrix.reproductive_values(entries)
    assert entries @ stages == pytest.approx(growth * stages)
    assert values @ entries == pytest.approx(growth * values)
    ages = np.arange(1, 3000)
    young = np.array(table.fledglings)[np.minimum(ages, len(table.fledglings)) - 1]
    births = young * table.young_survival / growth * (table.adult_survival / growth) ** (ages - 1)
    assume(births[-1] < 1e-12)
    assert births.sum() == pytest.approx(1)
    assert matrix.generation_time(entries) == pytest.approx(ages @ births)


@quick
@given(
    life_tables, between(0.5, 0.99), st.sampled_from(["adults", "constant", "rising", "fertility"])
)
def test_a_solved_cut_gives_the_growth_or_is_refused(table, share, lever):
    wanted = share * float(table.growth)
    if lever == "fertility" and wanted < table.adult_survival:
        with pytest.raises(NoAnswer, match="lever_too_weak"):
            rockwell.cut_for_growth(table, wanted, lever)
    else:
        cut = rockwell.cut_for_growth(table, wanted, lever)
        assert table.cut(lever, cut).growth == pytest.approx(wanted, rel=1e-5)


@quick
@given(between(0.5, 0.85), between(0.01, 0.15), between(0.2, 0.5))
def test_a_kill_multiple_put_back_gives_the_survival(survival, kill, target):
    left = 1 - rockwell.kill_multiple(survival, kill, target) * kill
    assert left * (1 - rockwell.natural_mortality(survival, kill)) == pytest.approx(target)


@quick
@given(between(1e3, 1e7), between(0.9, 1.3), between(0, 0.3), between(0.1, 1), st.integers(1, 30))
def test_a_fixed_harvest_put_back_reaches_the_target_and_another_holds_it(
    birds, growth, kill, share, years
):
    flight = Flight(birds, growth, kill, 0.7, 0.6, 0.8)
    target = share * birds
    assert flight.path(flight.fixed_harvest(target, years), years)[-1] == pytest.approx(target)
    assert flight.path(flight.harvest_for_growth(birds, 1), 3) == pytest.approx(birds)
    assert flight.path(flight.usual_harvest(birds), 1)[1] == pytest.approx(growth * birds)


@quick
@given(between(0.01, 0.3), between(0.01, 0.1))
def test_with_adults_alone_a_spring_bird_is_worth_one_over_winter_survival(mortality, kill):
    seasons = Seasons(
        ONLY_ADULTS, ONLY_ADULTS, adult_mortality=mortality, kill_rate=kill, yearling_survival=1
    )
    assert seasons.spring_impact() == pytest.approx((1 - mortality) ** (-2 / 3), rel=1e-4)


def test_a_poor_summer_on_either_side_makes_the_seasons_more_alike():
    seasons = Seasons(2.0)
    usual, after, before = seasons.impact_in_one_season(
        np.array([1, 0.1, 1]), np.array([1, 1, 0.1])
    )
    assert usual == pytest.approx(seasons.spring_impact(), abs=0.01)
    assert max(after, before) < usual


@quick
@given(between(0.6, 0.98), st.lists(between(0.05, 0.5), min_size=4, max_size=12))
def test_the_balance_finds_the_survival_and_the_young_that_made_its_counts(survival, young):
    counts, kills = {0: 1e5}, {}
    for year, share in enumerate(young):
        kills[year] = (0.1 * counts[year], 0.05 * counts[year])
        counts[year + 1] = gauvin_reed.next_spring(counts[year], share, sum(kills[year]), survival)
    records = gauvin_reed.Records(counts, dict(enumerate(young)), kills)
    assert gauvin_reed.natural_survival(records).median == pytest.approx(survival)
    years = gauvin_reed.adjusted(records, survival)
    assert [year.young for year in years] == pytest.approx(young)
    assert gauvin_reed.replay(years, 2) == pytest.approx(counts)
    assert gauvin_reed.kill_for(counts[0], young[0], counts[1], survival) == pytest.approx(15_000)


def test_least_squares_trend_and_kolmogorov_agree_with_scipy():
    years, counts = np.array(list(tables.MIDWINTER_INDEX.items())).T
    line = stats.linregress(years, np.log(counts))
    growth = cooke.index_growth(tables.MIDWINTER_INDEX).growth
    assert np.log(growth.high) == pytest.approx(line.slope + stats.t.ppf(0.975, 26) * line.stderr)
    values = np.array(list(tables.RATE_CANADA.values())) / 100
    fit = gauvin_reed.fit_beta(values)
    assert fit.distance == pytest.approx(
        stats.kstest(values, stats.beta(*fit.share.beta).cdf).statistic
    )
    assert fit.critical == pytest.approx(stats.kstwo.isf(0.05, len(values)), abs=1e-4)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, 1.055),
        ({"survival": 0.82}, 0.967),
        ({"young_multiple": 0.75}, 0.930),
        ({"young_multiple": 1.25}, 1.24),
        ({"hunting_multiple": 0.75}, 1.124),
        ({"hunting_multiple": 1.25}, 0.988),
    ],
)
def test_simulated_futures_grow_as_was_recomputed(change, expected):
    futures = gauvin_reed.simulate(
        replace(gauvin_reed.GREATER_SNOW_GOOSE_1984, **change), 20, 10_000
    )
    assert gauvin_reed.mean_growth(futures) == pytest.approx(expected, abs=0.004)


def test_stochastic_growth_of_matrices_that_commute_is_their_geometric_mean():
    base = rockwell.MID_CONTINENT.life_table
    found = matrix.stochastic_growth(np.array([1.2 * base.matrix, 0.7 * base.matrix]), [3, 1])
    assert found == pytest.approx(base.growth * 1.2**0.75 * 0.7**0.25, rel=1e-5)


@quick
@given(between(0.9, 1.3), between(0.6, 0.88))
def test_the_generation_time_formula_is_the_matrixs_own_slope(growth, survival):
    recruits = gl.recruits_for(growth, survival)
    entries = gl.spring_matrix(recruits, survival)
    assert matrix.growth_rate(entries) == pytest.approx(growth)
    formula = gl.Demography(growth, float(matrix.generation_time(entries)), 0.06, 0.3)
    adults, young = (gl.survival_multiple(rate, 1.001) for rate in (0.06, 0.3))
    moved = matrix.growth_rate(gl.spring_matrix(recruits * young * 0.999, survival * adults))
    assert formula.growth_at(1.001, fertility=-0.001) == pytest.approx(moved, abs=1e-6)
    assert formula.growth_at(formula.multiple_for(0.95, "young"), "young") == pytest.approx(0.95)


def simulated_census(seed, truth):
    rng = np.random.default_rng(seed)
    rates, numbers, counts = (
        dict(enumerate(rng.uniform(0.03, 0.12, 25))),
        np.array([20, 15, 12, 53]) * 1000,
        {},
    )
    for year, rate in rates.items():
        counts[year] = numbers.sum() * (1 + 0.1 * rng.standard_normal())
        alive = rng.binomial(numbers, truth.at(rate))
        numbers = np.array([rng.poisson(0.3 * numbers @ gl.FERTILITY), *alive[:2], alive[2:].sum()])
    return Census(counts, rates, 0.3)


def test_the_linear_filters_likelihood_is_that_of_a_direct_normal_calculation():
    census = simulated_census(1, gl.BANDING_LINE)
    line = gl.SurvivalLine(*(np.array([value]) for value in vars(gl.BANDING_LINE).values()))
    counts, steps = np.array(list(census.counts.values())), census.matrices(gl.BANDING_LINE)
    # Every state is a linear function of the first and of each year's independent noise.
    effect, noise, totals = np.eye(4, 100), list((0.5 * census.start) ** 2), []
    for year, count in enumerate(counts):
        totals.append(effect.sum(axis=0))
        if year < len(steps):
            step, numbers = steps[year], census.start * count / counts[0]
            noise += [step[0] @ numbers, *(step * (1 - step))[1:] @ numbers]
            effect = step @ effect + np.eye(4, 100, 4 * (year + 1))
    totals = np.array(totals)
    covariance = totals * noise @ totals.T + np.diag((0.1 * counts) ** 2)
    direct = stats.multivariate_normal(totals[:, :4] @ census.start, covariance).logpdf(counts)
    assert census.filtered(line, np.array([0.1])).log_likelihood[0] == pytest.approx(direct)


def test_the_joint_fit_finds_a_true_line_that_banding_has_missed():
    truth = replace(gl.BANDING_LINE, a=0.95)
    fits = [joint_fit(simulated_census(seed, truth)) for seed in range(6)]
    assert [fit.line.at(0.075) for fit in fits] == pytest.approx([truth.at(0.075)] * 6, abs=0.01)
    assert np.mean([fit.cv for fit in fits]) == pytest.approx(0.1, abs=0.02)
    for fit in fits:
        limits = survival_limits(fit.line, fit.covariance, 0.075)
        assert limits.low < truth.at(0.075) < limits.high < limits.low + 0.03


@quick
@given(between(0.2, 1), between(1, 3), between(0.9, 1.02))
def test_at_the_limit_of_control_the_most_effort_just_gives_the_growth(satiation, effort, growth):
    hunters = Hunters(rockwell.MID_CONTINENT.life_table, 5e6, 0.08, 2, satiation)
    limit = hunters.limit_of_control(effort, growth)
    assert limit == pytest.approx(
        optimize.brentq(lambda n: hunters.growth(n, effort) - growth, 1, 1e12), rel=1e-4
    )
    assert hunters.kill_rate(2 * limit, effort) < hunters.kill_rate(limit, effort)


@pytest.mark.parametrize(
    "call",
    [
        lambda: rockwell.LifeTable((0, 1), 0.5, 88),
        lambda: rockwell.kill_rate(0.02, 0, 0.8),
        lambda: rockwell.natural_mortality(0.95, 0.1),
        lambda: rockwell.years_to_reduce(1.02, 0.5),
        lambda: cooke.index_growth({1: 5, 2: 0, 3: 6}),
        lambda: cooke.compare_recoveries([(10, 11, 10, 1)]),
        lambda: MID_CONTINENT_1998.fixed_harvest(3e6, 0),
        lambda: Seasons(mate_loss=50),
        lambda: gauvin_reed.Share(0.1, 0.4),
        lambda: gl.KindsOfYear((1.1, 0.8), (1, 1)).growth(),
    ],
)
def test_an_impossible_input_is_refused(call):
    with pytest.raises(ValueError, match=r"must|\{"):
        call()
