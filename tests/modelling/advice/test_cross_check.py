from dataclasses import replace

import pytest

from modelling import Interval
from modelling.advice.cross_check import CrossCheck, methods_agree
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.published.rockwell import LifeTable
from tests.helpers.science import advise, simulated

ALWAYS = ["rockwell", "cooke", "rockwell_ankney", "gauthier_lebreton"]


def medians(advice):
    return {check.method: check.harvest.median for check in advice.cross_checks}


@pytest.mark.parametrize(("seed", "methods"), [(1, [*ALWAYS, "gauvin_reed"]), (6, ALWAYS)])
def test_the_methods_that_apply_agree_with_the_quota_and_not_with_twice_or_half_of_it(
    seed, methods
):
    advice = advise(simulated(seed))
    quota, flight = advice.recommendation.quota, advice.demography["flight"].median
    assert list(medians(advice)) == methods
    agreed = [methods_agree(advice.cross_checks, n * quota, flight) for n in (0.5, 1, 2)]
    assert agreed == [False, True, False]
    assert all(quota / 2 < birds < 2 * quota for birds in medians(advice).values())
    found = {name: interval.median for name, interval in advice.demography.items()}
    young = tuple(
        found["productivity"] * n for n in LIFE_HISTORIES[simulated(seed).life_history].fertility
    )
    table = LifeTable(young, found["young_survival"], found["adult_survival"])
    assert table.growth == pytest.approx(found["growth"], abs=0.01)


@pytest.mark.parametrize(
    ("published", "harvest", "agreed"),
    [
        ([90, 100, 900], 140, True),
        ([90, 100, 900], 143, False),
        ([0, 100, 110], 71, True),
        ([0, 100, 110], 70, False),
        ([0, 0, 0], 9, True),
        ([0, 0, 0], 11, False),
    ],
)
def test_agreement_goes_by_the_median_method_however_wide_the_ranges(published, harvest, agreed):
    checks = [CrossCheck("any", Interval(birds, 0, 1000)) for birds in published]
    assert methods_agree(checks, harvest, flight=1000) is agreed


def test_a_lower_objective_needs_more_by_every_method():
    higher, lower = (medians(advise(simulated(band=band))) for band in ((0.8, 0.9), (0.6, 0.7)))
    assert higher.keys() >= set(ALWAYS)
    assert all(lower[method] > birds for method, birds in higher.items())


def test_after_a_closure_no_method_multiplies_a_harvest_of_nothing():
    inputs = simulated()
    last = max(count.season for count in inputs.counts) - 1
    harvests = tuple(harvest for harvest in inputs.harvests if harvest.season < last)
    advice = advise(replace(inputs, harvests=harvests, past_regulations={last: "closed"}))
    assert list(medians(advice)) == ["rockwell_ankney", "gauvin_reed"]
