"""The printed figures of Cooke et al. 2000, recomputed."""

from collections.abc import Iterator

import numpy as np

from modelling.published import cooke as c
from modelling.published import tables
from modelling.published.reproduction.figure import Figure, Paper
from modelling.published.rockwell import kill_multiple

figure = Paper("Cooke et al. 2000")

_Z = {"adult": ("1.08 -1.46 0.56", "0.10"), "young": ("0.12 1.04 0.94 -0.94 -0.88 1.75", "0.82")}


def figures() -> Iterator[Figure]:
    for site, recovery, kill in (
        ("La Pérouse Bay", 0.011, "0.036"),
        ("Queen Maud Gulf", 0.0078, "0.026"),
    ):
        yield figure(
            f"Kill rate from bands, {site}", kill, c.rates_from_bands(recovery, 0.38, 0.8).kill
        )
    yield figure("Adults in the 1994 flight", "5.6e6", c.adults_from_colonies(4.38e6, 0.3))
    rates = c.rates_from_harvest(0.575 * 400_000, 5.6e6, 0.8)
    note = "The age ratio of 0.575 is read here, as in the paper, as the share of adults."
    yield figure("Adult harvest rate from harvest over population", "0.04", rates.harvest, note)
    yield figure("Kill rate from harvest over population", "0.05", rates.kill)
    yield figure(
        "Recoveries per bird killed, from the survival line",
        "0.32",
        c.recoveries_per_kill(0.92, 2.9),
    )

    survival, kills = np.array([[0.89], [0.94]]), np.array([0.036, 0.05])
    low, high = (np.asarray(kill_multiple(survival, kills, target)) for target in (0.795, 0.72))
    yield figure("Least kill multiple for survival 0.795", "3.0", low.min())
    yield figure("Greatest kill multiple for survival 0.795", "5", low.max())
    note = "Equation 4 gives 4.63 at survival 0.89 and kill 0.05; 4.5 needs a kill of 0.052."
    yield figure("Least kill multiple for survival 0.72", "4.5", high.min(), note)
    yield figure("Greatest kill multiple for survival 0.72", "7.3", high.max())

    def needed(survival: float, kill: float, target: float) -> float:
        return float(c.required_harvest(survival, kill, target, 400_000, 1.2))

    yield figure("Least harvest needed in 1999", "1.5e6", needed(0.89, 0.05, 0.795))
    yield figure("Greatest harvest needed in 1999", "3.4e6", needed(0.94, 0.036, 0.72))
    note = "With the kill rate from harvest over population, unrounded."
    yield figure(
        "Best estimate of the harvest needed in 1999",
        "2.1e6",
        needed(0.89, float(rates.kill), 0.72),
        note,
    )
    yield figure(
        "Growth of the midwinter index, 1970 to 1997",
        "1.03",
        c.index_growth(tables.MIDWINTER_INDEX).growth.median,
    )
    for age, (yearly, composite) in _Z.items():
        years = tables.COLOUR_BANDS[age]
        found = c.compare_recoveries(list(years.values()))
        for year, printed, z in zip(years, yearly.split(), found.z, strict=True):
            yield figure(f"Table A-1: Z, {age}, {year}", printed, z)
        yield figure(f"Table A-1: composite Z, {age}", composite, found.composite)
