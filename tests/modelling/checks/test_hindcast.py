from dataclasses import replace

import pytest

from modelling import Hindcast, NoAdvice, Rate, hindcast
from modelling.checks.hindcast import Forecast
from tests.helpers.science import QUICK, simulated


def forecast(inputs, season, decision_time):
    """The forecast of one count. Later counts are dropped only to save time."""
    inputs = replace(inputs, counts=tuple(c for c in inputs.counts if c.season <= season))
    [only] = hindcast(inputs, first=season, decision_time=decision_time, settings=QUICK).forecasts
    return only.median, only.low, only.high


def altered(inputs, table, field, chosen):
    rows = getattr(inputs, table)
    assert any(map(chosen, rows))
    return replace(
        inputs,
        **{
            table: tuple(
                replace(r, **{field: 0.7 * getattr(r, field)}) if chosen(r) else r for r in rows
            )
        },
    )


@pytest.mark.parametrize("decision_time", [False, True])
@pytest.mark.parametrize("seed", [1, 6], ids=["spring", "midwinter"])
def test_altering_data_after_the_cut_off_does_not_move_a_forecast(seed, decision_time):
    inputs = simulated(seed)
    autumn = 1995 + (seed == 6)  # a midwinter count follows its own season's autumn
    later = altered(inputs, "counts", "count", lambda c: c.season >= 1995)
    later = altered(
        later, "harvests", "harvest", lambda h: h.season >= (autumn if h.hunt == "autumn" else 1995)
    )
    later = altered(later, "age_ratios", "percent_young", lambda r: r.season >= autumn)
    later = altered(later, "rates", "estimate", lambda r: r.season >= 1995)
    later = replace(later, past_regulations={1996: "closed"})
    assert forecast(later, 1995, decision_time) == forecast(inputs, 1995, decision_time)


def test_the_last_seasons_harvest_is_earlier_data_but_is_not_known_at_decision_time():
    inputs = simulated()
    changed = altered(inputs, "harvests", "harvest", lambda h: h.season == 1994)
    assert forecast(changed, 1995, True) == forecast(inputs, 1995, True)
    assert forecast(changed, 1995, False) != forecast(inputs, 1995, False)


def test_an_estimate_over_a_span_exists_only_after_its_last_year():
    inputs = simulated()
    span = replace(
        inputs, rates=(*inputs.rates, Rate("adult_survival", 1985, 0.7, 0.005, last_season=1995))
    )
    assert forecast(span, 1995, False) == forecast(inputs, 1995, False)
    assert forecast(span, 1996, False) != forecast(inputs, 1996, False)


def test_only_a_count_with_one_the_year_before_is_forecast():
    inputs = simulated()
    gappy = replace(inputs, counts=tuple(c for c in inputs.counts if c.season != 1998))
    assert [f.season for f in hindcast(gappy, first=1997, settings=QUICK).forecasts] == [1997, 2000]
    with pytest.raises(NoAdvice, match="nothing_to_hindcast"):
        hindcast(inputs, first=2001)


def test_scores_are_those_worked_by_hand():
    result = Hindcast(
        [
            Forecast(1, 100, 25, 200, 90, 400, 150, 300),
            Forecast(2, 100, 400, 100, 50, 200, 80, 120),
        ],
        {},
    )
    assert result.mase == pytest.approx(0.25)  # log 2 over log 16
    assert result.bias == pytest.approx(0.346574, abs=1e-6)
    assert (result.coverage80, result.coverage95) == (0.5, 1.0)
