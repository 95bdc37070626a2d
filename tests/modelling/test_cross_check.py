from dataclasses import replace

import pytest

from modelling.life_history import LIFE_HISTORIES
from modelling.published.rockwell import LifeTable
from tests.modelling.helpers import advise, simulated

ALWAYS = ["rockwell", "cooke", "rockwell_ankney", "gauthier_lebreton"]


def medians(advice):
    return {check.method: check.harvest.median for check in advice.cross_checks}


@pytest.mark.parametrize(("seed", "methods"), [(1, [*ALWAYS, "gauvin_reed"]), (6, ALWAYS)])
def test_the_methods_that_apply_fall_within_the_advices_own_range(seed, methods):
    advice = advise(simulated(seed))
    needed = advice.recommendation.harvest_needed
    assert list(medians(advice)) == methods
    assert all(needed.low < birds < needed.high for birds in medians(advice).values())
    found = {name: interval.median for name, interval in advice.demography.items()}
    young = tuple(
        found["productivity"] * n for n in LIFE_HISTORIES[simulated(seed).life_history].fertility
    )
    table = LifeTable(young, found["young_survival"], found["adult_survival"])
    assert table.growth == pytest.approx(found["growth"], abs=0.01)


def test_a_lower_objective_needs_more_by_every_method():
    higher, lower = (medians(advise(simulated(band=band))) for band in ((0.8, 0.9), (0.6, 0.7)))
    assert all(lower[method] > birds for method, birds in higher.items())


def test_after_a_closure_no_method_multiplies_a_harvest_of_nothing():
    inputs = simulated()
    last = max(count.season for count in inputs.counts) - 1
    harvests = tuple(harvest for harvest in inputs.harvests if harvest.season < last)
    advice = advise(replace(inputs, harvests=harvests, past_regulations={last: "closed"}))
    assert list(medians(advice)) == ["rockwell_ankney", "gauvin_reed"]
