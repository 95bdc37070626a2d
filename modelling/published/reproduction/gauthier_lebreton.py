"""The printed figures of Gauthier & Lebreton 2004, recomputed."""

from collections.abc import Iterator

import numpy as np

from modelling.published import gauthier_lebreton as g
from modelling.published.reproduction.figure import Figure, Paper
from modelling.solving import harvest_for

figure = Paper("Gauthier & Lebreton 2004")

_RATES = "The harvest rates are printed to two decimals, which gives the tolerance."
_OURS = "Our copy lacks the matrices. Ours are calibrated to the three printed growth rates."
_CASES: dict[g.Hunted, str] = {"both": "1.75", "young": "2.3", "adults": "2.7"}


def figures() -> Iterator[Figure]:
    geese = g.GREATER_SNOW_GOOSE
    lower = g.Demography(geese.growth, geese.generation_time, 0.055, 0.295)
    for hunted, printed in _CASES.items():
        multiple = geese.multiple_for(1.0, hunted)
        spread = round(float(lower.multiple_for(1.0, hunted) - multiple), 2)
        yield figure(
            f"Harvest multiple that stops growth: {hunted}", printed, multiple, _RATES, spread
        )
    yield figure("Elasticity of adult survival", "0.84", 1 - 1 / geese.generation_time)
    years = g.KindsOfYear()
    note = f"{_OURS} Those are printed to two decimals, which gives the tolerance."
    yield figure(
        "Stochastic growth, 6 good to 3 average to 1 bad", "1.094", years.growth(), note, 0.005
    )
    whole = np.array(1.0)
    adults = 0.83 * (1 - harvest_for(lambda cut: years.growth(adults=1 - cut), 1.0, whole / 2))
    young = 0.42 * (1 - harvest_for(lambda cut: years.growth(young=1 - cut), 1.0, whole))
    note = f"{_OURS} The printed figure is from simulations that the paper itself finds biased low."
    yield figure("Adult survival that stops growth", "0.76", adults, note)
    yield figure("Young survival that stops growth", "0.24", young, note)
