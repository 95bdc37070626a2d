from dataclasses import replace
from functools import cache

import numpy as np
from pydantic import TypeAdapter

from modelling import Advice, Settings, assess
from modelling.fit.posterior import fit_model
from modelling.model.population import Model
from tests.helpers.simulator import simulate

QUICK = Settings(starts=1, parameter_sets=100, draws=1000)


@cache
def world(seed=1):
    """Return a simulated world of 20 seasons.

    Seed 1 has a spring count and three hunts; seed 6 a midwinter index and no spring hunt.
    """
    return simulate(seed, seasons=20)


def simulated(seed=1, band=(0.8, 0.9), **objective):
    """Return a simulated world's inputs, with an objective set in multiples of the last count."""
    last = world(seed).counts[-1].count
    inputs = world(seed).inputs((band[0] * last, band[1] * last))
    return replace(inputs, objective=replace(inputs.objective, **objective))


def advise(inputs, season=None):
    advice = assess(inputs, season, QUICK)
    assert np.isfinite(list(_numbers(TypeAdapter(Advice).dump_python(advice)))).all()
    return advice


def _numbers(value):
    if isinstance(value, float):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers(item)


def fitted(inputs, season=2000):
    return fit_model(Model(inputs, season), QUICK)


def notices(advice, code):
    return [notice.facts for notice in advice.notices if notice.code == code]


def option(advice, slug):
    return next(o for o in advice.options if o.regulation == slug)


def posterior(advice, key):
    return next(p.posterior for p in advice.parameters if p.key == key)


def width(interval):
    return np.log(interval.high / interval.low)
