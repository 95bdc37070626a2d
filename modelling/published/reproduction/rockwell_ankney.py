"""The printed figures of Rockwell & Ankney 2000, recomputed."""

from collections.abc import Iterator
from dataclasses import replace

from modelling.published.cooke import required_harvest
from modelling.published.reproduction.figure import Figure, Paper
from modelling.published.rockwell import MID_CONTINENT, cut_for_growth
from modelling.published.rockwell_ankney import MID_CONTINENT_1998 as flight

figure = Paper("Rockwell & Ankney 2000")


def figures() -> Iterator[Figure]:
    harvest = flight.fixed_harvest(3e6, 7)
    yield figure("Yearly harvest from 8.87 to 3 million in 7 years", "1.41e6", harvest)
    printed = ["8.33", "7.72", "7.01", "6.20", "5.28", "4.21", "3.00"]
    for year, birds, path in zip(
        range(1999, 2006), printed, flight.path(harvest, 7)[1:], strict=True
    ):
        yield figure(f"Autumn flight in {year}", f"{birds}e6", path)
    yield figure("Harvest that holds 3 million", "0.34e6", flight.harvest_for_growth(3e6, 1))
    yield figure("Harvest from 3 million at the 1997 rate", "0.25e6", flight.usual_harvest(3e6))
    yield figure("Yearly growth on the fixed-rate path", "0.857", flight.fixed_growth(3e6, 7))
    table = MID_CONTINENT.life_table
    high, usual = (replace(table, adult_survival=survival) for survival in (0.94, 0.89))
    yield figure("Growth at adult survival 0.94", "1.11", high.growth)
    yield figure("Growth at adult survival 0.89", "1.06", usual.growth)
    yield figure(
        "Cut in fertility that offsets survival of 0.94",
        "0.42",
        cut_for_growth(high, table.growth, "fertility"),
    )
    yield figure(
        "The same, shared with young survival",
        "0.24",
        cut_for_growth(high, table.growth, "recruitment"),
    )
    for target, birds in ((0.795, "1.6e6"), (0.72, "2.5e6")):
        needed = required_harvest(0.89, 0.043, target, 400_000, 1.2)
        yield figure(
            f"First harvest for survival {target}, by Cooke's method",
            birds,
            needed,
            "With the mean of Cooke's two kill rates.",
        )
