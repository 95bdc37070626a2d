from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from modelling import Survey
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.model.cycle import Conditions, FixedHarvest, Flock, Hazards, run_year

FLOCK = Flock(np.array([200.0, 150.0, 120.0, 530.0]))
CONDITIONS = Conditions(
    LIFE_HISTORIES["generic-goose"],
    productivity=0.5,
    adult_hazard=0.09,
    young_hazard=0.3,
    timings=["autumn", "winter", "winter", "spring"],
    vulnerabilities=[4.0, 2.0, 3.0, 1.2],
    retrieval=0.8,
)
seeded = settings(derandomize=True, max_examples=60, deadline=None, database=None)
hazards = st.lists(st.floats(0, 0.4), min_size=4, max_size=4)


def test_a_year_is_the_matrix_that_its_rates_imply():
    adult_summer, young_summer = np.exp(-0.03), np.exp(-0.1)
    adult_rest = np.exp(-0.06 - 0.05 - 0.02 - 0.01 - 0.03)
    young_rest = np.exp(-0.2 - 4 * 0.05 - 2 * 0.02 - 3 * 0.01 - 1.2 * 0.03)
    f, s = 0.5 * adult_summer * young_rest, adult_summer * adult_rest
    matrix = np.array(
        [
            [0, 0.35 * f, 0.8 * f, f],
            [young_summer * adult_rest, 0, 0, 0],
            [0, s, 0, 0],
            [0, 0, s, s],
        ]
    )
    year = run_year(FLOCK, CONDITIONS, Hazards([0.05, 0.02, 0.01, 0.03]))
    np.testing.assert_allclose(year.end.numbers, matrix @ FLOCK.numbers)
    assert year.survival.adults == pytest.approx(s)
    assert year.survival.young == pytest.approx(young_rest * young_summer)


@seeded
@given(hazards)
def test_with_no_natural_death_every_bird_is_alive_retrieved_or_crippled(values):
    year = run_year(FLOCK, replace(CONDITIONS, adult_hazard=0.0, young_hazard=0.0), Hazards(values))
    assert year.end.numbers.sum() + year.total_harvest.total / 0.8 == pytest.approx(
        year.flight.total
    )


@seeded
@given(hazards)
def test_taking_the_birds_that_a_rate_took_gives_that_rate_back(values):
    by_rate = run_year(FLOCK, CONDITIONS, Hazards(values))
    by_number = run_year(
        FLOCK, CONDITIONS, FixedHarvest([by_rate.harvest(h).total for h in range(4)])
    )
    np.testing.assert_allclose(by_number.hazards, values, atol=1e-5)


@seeded
@given(hazards, st.integers(0, 3), st.floats(0.05, 1))
def test_more_hunting_leaves_fewer_birds_however_compensatory(values, hunt, additivity):
    conditions = replace(CONDITIONS, additivity=additivity)
    more = [value + 0.01 * (h == hunt) for h, value in enumerate(values)]
    left = [run_year(FLOCK, conditions, Hazards(v)).end.numbers.sum() for v in (values, more)]
    assert left[1] < left[0]


def test_additivity_is_the_slope_of_survival_on_a_light_hunt():
    conditions = replace(CONDITIONS, additivity=0.6)
    none, light = (
        run_year(FLOCK, conditions, Hazards([k, 0, 0, 0])).survival.adults for k in (0, 1e-5)
    )
    assert np.log(none / light) / 1e-5 == pytest.approx(0.6, abs=1e-3)


@pytest.mark.parametrize(("satiation", "ratio"), [(0.0, 2.0), (1.0, 1.0)])
def test_satiation_runs_from_a_fixed_rate_to_a_fixed_number(satiation, ratio):
    hunting = Hazards([1e-4] * 4, [1000.0] * 4, satiation)
    small, large = (
        run_year(Flock(k * FLOCK.numbers), CONDITIONS, hunting).total_harvest.total for k in (1, 2)
    )
    assert large / small == pytest.approx(ratio, rel=1e-3)


def test_a_take_larger_than_the_population_is_capped():
    year = run_year(FLOCK, CONDITIONS, FixedHarvest([1e9] * 4))
    assert 0 < year.total_harvest.total < 0.8 * year.flight.total
    assert (year.end.numbers > 0).all()


def test_only_a_spring_hunt_costs_next_summer_its_breeding():
    conditions = replace(CONDITIONS, mate_loss=0.5)
    assert run_year(FLOCK, conditions, Hazards([0.1, 0.1, 0.1, 0])).end.paired == pytest.approx(1)
    widowed = run_year(FLOCK, conditions, Hazards([0, 0, 0, -np.log(0.8)])).end
    assert widowed.paired == pytest.approx(0.9)
    young = [
        run_year(f, conditions, Hazards([0] * 4)).flight.young
        for f in (widowed, Flock(widowed.numbers))
    ]
    assert young[0] / young[1] == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("timing", "counts", "expected"),
    [
        ("spring", "all", 1000),
        ("spring", "adults", 800),
        ("spring", "breeders", 629.1),
        ("breeding", "all", 1000),
        ("breeding", "breeders", 629.1),
        ("autumn", "all", 1339.25),
        ("autumn", "adults", 1000),
        ("winter", "all", 500 + 339.25 / 4),
        ("winter", "breeders", 314.55),
    ],
)
def test_each_survey_sees_its_own_birds(timing, counts, expected):
    immortal = replace(CONDITIONS, adult_hazard=0.0, young_hazard=0.0)
    year = run_year(FLOCK, immortal, Hazards([0, np.log(2), 0, 0.5]))
    assert year.countable(Survey("s", timing, counts=counts)) == pytest.approx(expected)
