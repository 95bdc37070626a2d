"""The corridor rule on geese whose next count is a line, so that each answer has a closed form."""

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from modelling import Objective
from modelling.advice.rule import RuleState, decide
from modelling.advice.split import cap_shares

GROWTH, COST, SPREAD = 1.2, 1.25, 0.1
YIELDS = np.array([0.0, 6.0, 12.0, 18.0])  # closed, restrictive, current, liberal


class Line:
    """The count grows by a fifth, less 1.25 for each bird harvested."""

    closed = YIELDS == 0

    def __init__(self, objective, present):
        self.objective, self.present = objective, present
        self.medians = self.next_count(YIELDS)
        self.unchanged = self.medians[2]
        self.risks = ndtr(np.log((objective.floor or 1e-9) / self.medians) / SPREAD)

    def harvests(self, blend):
        return self

    def next_count(self, birds):
        return GROWTH * self.present - COST * birds

    def reaching(self, count, count_season):
        years = count_season - 2000
        annuity = (GROWTH**years - 1) / (GROWTH - 1)
        return max((self.present * GROWTH**years - count) / annuity / COST, 0.0)

    def within_risk(self, birds):
        median = self.objective.floor * np.exp(-ndtri(self.objective.risk) * SPREAD)
        return min(birds, self.reaching(median, 2001))


def ruled(present, *, previous=0.0, closed=False, peak=0.0, last_count=2000, **more):
    """The middle third is from 100 to 110."""
    objective = Objective("survey", 90, 120, **more)
    position = RuleState(present, last_count, 2001, np.array(2), np.array(closed), previous, peak)
    return decide(objective, position, Line(objective, present))


@pytest.mark.parametrize(
    ("present", "more", "aim"),
    [
        (96, {}, 100.2),  # in the corridor with no change
        (81, {}, 90),  # the root of 81 times 100
        (160, {}, (160 * 110) ** 0.5),
        (400, {}, 320),  # a fifth is the most
        (400, {"max_decline": 0.1}, 360),
        (220, {"by_season": 2004}, 220 * 0.5**0.25),
        (130, {"by_season": 2001}, 110),
        (130, {"by_season": 2000}, (130 * 110) ** 0.5),  # the date has passed
        (220, {"by_season": 2004, "last_count": 1999}, 220 * 0.5**0.4),
        (400, {"last_count": 1999}, 256),  # two years of a fifth
        (30, {"by_season": 2030, "peak": 80}, 64),  # a far date, after a die-off
        (96, {"peak": 400}, 100.2),  # a fall that ends in the objective is not made good
    ],
)
def test_the_aim_and_the_harvest_that_meets_it(present, more, aim):
    ruling = ruled(present, **more)
    assert ruling.aim == pytest.approx(aim)
    assert ruling.allowable == pytest.approx(max((GROWTH * present - aim) / COST, 0))


def test_a_fixed_number_taken_every_year_ends_on_the_near_edge_of_the_middle_third():
    birds, count = float(ruled(200, by_season=2006, path="fixed-number").allowable), 200
    for _ in range(6):
        count = GROWTH * count - COST * birds
    assert count == pytest.approx(110)


@pytest.mark.parametrize(
    ("present", "more", "birds"),
    [
        (160, {"previous": 10}, 12),
        (81, {"previous": 10}, 8),
        (81, {"previous": 10, "closed": True}, 5.76),
        (160, {"previous": 10, "closed": True}, 12),
        (81, {"previous": 100}, 25.92),  # no further than a fall of a fifth
        (20, {"previous": 10, "peak": 80}, 0),
        (70, {"previous": 10, "peak": 80}, 3.2),  # back to 80 first
        (160, {"previous": 0}, (192 - (160 * 110) ** 0.5) / COST),
    ],
)
def test_the_limit_on_change(present, more, birds):
    assert ruled(present, max_quota_change=0.2, **more).allowable == pytest.approx(birds)


def test_risk_overrides_the_limit_on_change_and_the_aim_and_the_regulation_follow():
    ruling = ruled(100, previous=20, max_quota_change=0.1, floor=98, risk=0.1)
    aim = 98 * np.exp(1.281552 * SPREAD)
    assert (ruling.change_limited, ruling.aim) == pytest.approx((18, aim))
    assert ruling.quota == pytest.approx((120 - aim) / COST, rel=1e-5)
    assert ruling.choice == 1


def test_under_a_closure_the_quota_is_zero_though_some_harvest_is_allowable():
    ruling = ruled(73)
    assert (ruling.choice, ruling.quota) == (0, 0)
    assert ruling.allowable == pytest.approx((87.6 - 7300**0.5) / COST)


@pytest.mark.parametrize(
    ("birds", "parts"),
    [(10, [5, 2, 3]), (40, [150 / 7, 60 / 7, 10]), (70, [30, 30, 10]), (180, [60, 100, 20])],
)
def test_what_a_hunt_cannot_take_passes_to_the_others(birds, parts):
    shares, reach = np.array([0.5, 0.2, 0.3, 0.0]), np.array([30.0, 50.0, 10.0, 99.0])
    np.testing.assert_allclose(birds * cap_shares(shares, reach, birds), [*parts, 0])
