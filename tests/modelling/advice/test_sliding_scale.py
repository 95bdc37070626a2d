"""Francis 2000, through the same function that gives the advice its sliding scale."""

import pytest
from scipy.optimize import brentq

from tests.helpers.francis import (
    CASES,
    conditions,
    scale,
    steady_year,
)


@pytest.mark.parametrize(("case", "published", "recomputed"), CASES[:-1])
def test_the_sliding_scale_gives_the_impacts_of_francis(case, published, recomputed):
    impact = scale(conditions(**case)).spring_impact.median
    assert impact == pytest.approx(recomputed, abs=0.02)
    assert impact == pytest.approx(published, abs=0.04)  # the recomputation is up to 0.03 from him


@pytest.mark.parametrize(("case", "published", "recomputed"), CASES[-4:])
def test_matching_growth_rates_as_he_did_gives_the_recomputed_impacts(case, published, recomputed):
    def growth(autumn, spring):
        return steady_year(conditions(**case), autumn, spring).end.numbers.sum()

    target = growth(0.05, 0)
    by_growth = 0.05 / brentq(lambda spring: growth(0, spring) - target, 0.01, 0.1, xtol=1e-6)
    assert by_growth == pytest.approx(recomputed, abs=0.01)  # the last case has two decimals
    # Swapping all young for all adults in every year, not in one, shifts reproductive values.
    assert scale(conditions(**case)).spring_impact.median == pytest.approx(by_growth, rel=0.04)


def test_half_the_autumn_harvest_leaves_half_the_spring_one():
    # Francis's example: 50,000 + 0, 25,000 + 20,000 and 0 + 40,000 at an impact of 1.25.
    result = scale(conditions(autumn=2))
    first, middle, last = result.points[0], result.points[5], result.points[-1]
    assert first.spring.median == pytest.approx(last.autumn / result.spring_impact.median)
    assert middle.autumn == pytest.approx(last.autumn / 2)
    assert middle.spring.median == pytest.approx(first.spring.median / 2, rel=0.01)
    assert last.spring.median == pytest.approx(0, abs=1e-6)
