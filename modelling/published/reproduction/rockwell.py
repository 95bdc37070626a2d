"""The printed figures of Rockwell, Cooch & Brault 1997, recomputed."""

from collections.abc import Iterator
from dataclasses import replace

from modelling import matrix
from modelling.published import rockwell as r
from modelling.published.reproduction.figure import Figure, Paper

figure = Paper("Rockwell, Cooch & Brault 1997")

_TABLE_1 = {
    20: "2.118 1.000 0.626 0.437 0.322",
    30: "3.385 1.598 1.000 0.698 0.515",
    40: "4.848 2.289 1.432 1.000 0.737",
    50: "6.579 3.106 1.943 1.357 1.000",
    60: "8.697 4.106 2.569 1.794 1.322",
    70: "11.427 5.396 3.376 2.357 1.737",
    80: "15.280 7.123 4.512 3.151 2.322",
}
_MISPRINTS = {"7.123": "A misprint for 7.213.", "15.280": "Printed as 15.280, for 15.276."}
_SCENARIOS: dict[r.Lever, str] = {
    "adults": "adults only",
    "constant": "constant vulnerability",
    "rising": "rising vulnerability",
}


def figures() -> Iterator[Figure]:
    bay, mid = r.LA_PEROUSE_BAY.life_table, r.MID_CONTINENT.life_table
    yield figure("Growth, La Pérouse Bay", "1.107", bay.growth)
    revised = replace(bay, adult_survival=0.88, young_survival=0.3)
    yield figure("Growth, with survival 0.88 and 0.30", "1.081", revised.growth)
    yield figure("Growth, mid-continent", "1.052", mid.growth)
    for name, table, summed, halved in (
        ("mid-continent", mid, "0.747", "0.583"),
        ("La Pérouse Bay", bay, "0.679", "0.629"),
    ):
        entries = matrix.elasticities(table.matrix)
        yield figure(f"Summed elasticity of P2 to P5, {name}", summed, entries[1:, 1:].sum())
        yield figure(
            f"Growth with adult survival halved, {name}", halved, table.cut("adults", 0.5).growth
        )
    note = "The multiple is cut to three decimals from 0.9438, which gives the tolerance."
    yield figure(
        "Growth with adult survival × 0.943", "0.9999", mid.cut("adults", 0.057).growth, note, 0.001
    )
    note = 'The paper says "just below 1". It takes a cut of 36.1%, not 35.8%, to get there.'
    yield figure(
        "Growth with fertility × 0.642", "0.9999", mid.cut("fertility", 0.358).growth, note
    )
    yield figure("Growth with fertility × 0.943", "1.044", mid.cut("fertility", 0.057).growth)
    for growth, printed in ((0.85, ("0.312", "0.29", "0.27")), (0.95, ("", "0.21", "0.20"))):
        for (lever, name), mortality in zip(_SCENARIOS.items(), printed, strict=True):
            if mortality:
                survival = mid.cut(lever, r.cut_for_growth(mid, growth, lever)).adult_survival
                yield figure(
                    f"Adult mortality for growth {growth}, {name}", mortality, 1 - survival
                )
    kill = r.kill_rate(0.0254, 0.38, 0.8)
    yield figure(
        "Kill rate from bands",
        "0.0836",
        kill,
        "As f / reporting / retrieval; the printed formula is garbled.",
    )
    yield figure("Natural mortality", "0.0398", r.natural_mortality(0.88, kill))
    for mortality, multiple in (
        ("0.27", "2.87"),
        ("0.29", "3.11"),
        ("0.20", "1.99"),
        ("0.21", "2.12"),
    ):
        yield figure(
            f"Kill multiple for adult mortality {mortality}",
            multiple,
            r.kill_multiple(0.88, kill, 1 - float(mortality)),
        )
    nests = (2.5e6, r.MID_CONTINENT.nest_success)
    yield figure(
        "Eggs to take for a 35.8% cut in fertility", "2.666e6", r.eggs_to_remove(*nests, 0.358, 4)
    )
    note = (
        "The paper's figure is 5.7% of the nests. It leaves out nest success and the clutch of 4."
    )
    yield figure(
        "Eggs to take for a 5.7% cut in fertility",
        "1.42e5",
        r.eggs_to_remove(*nests, 0.057, 4),
        note,
    )
    for percent, row in _TABLE_1.items():
        for growth, years in zip((0.9, 0.8, 0.7, 0.6, 0.5), row.split(), strict=True):
            note = _MISPRINTS.get(years, "")
            yield figure(
                f"Years to cut numbers by {percent}% at growth {growth}",
                years,
                r.years_to_reduce(growth, percent / 100),
                note,
            )
