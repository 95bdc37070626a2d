"""The printed figures of Gauvin & Reed 1987, recomputed."""

from collections.abc import Iterator
from dataclasses import replace

from modelling.published import gauvin_reed as g
from modelling.published import tables
from modelling.published.reproduction.figure import Figure, Paper

figure = Paper("Gauvin & Reed 1987")

_EARLY = "The counts before 1969 are printed to the hundred, which gives the tolerance."


def figures() -> Iterator[Figure]:
    survival = g.natural_survival(tables.greater_snow_goose(1967, 1980))
    note = "Least squares on the printed data does not give it. Its objective's m² should be m."
    yield figure("Natural survival, 1967 to 1980", "0.895", survival.median, note)
    yield figure("Natural survival, lower limit", "0.812", survival.low, note)
    yield figure("Natural survival, upper limit", "0.982", survival.high, note)
    years = g.adjusted(tables.greater_snow_goose(), 0.895)
    yield from _table_4(years)
    yield from _distributions(years)
    quebec = {year: p for year, p in tables.PERCENT_YOUNG_QUEBEC.items() if year >= 1969}
    slope, intercept, _filled = g.fill_by_regression(quebec, tables.PERCENT_YOUNG_USA)
    note = "From 1969 to 1984. The paper does not say which years it used."
    yield figure("Quebec on US percent young: slope", "0.795", slope, note)
    yield figure("Quebec on US percent young: intercept", "8.95", intercept, note)
    yield from _scenarios()


def _table_4(years: list[g.Adjusted]) -> Iterator[Figure]:
    columns = {
        "Canadian rate": tables.RATE_CANADA,
        "US rate": tables.RATE_USA,
        "adjusted percent young": tables.ADJUSTED_YOUNG,
    }
    for row in years:
        for (name, printed), share in zip(columns.items(), (*row.rates, row.young), strict=True):
            if row.year in printed:
                early = (_EARLY, 0.2) if row.year < 1969 else ("", 0.0)
                found = figure(
                    f"Table 4: {name}, {row.year}", f"{printed[row.year]:.1f}", 100 * share, *early
                )
                note = "It does not follow from the printed counts and kills."
                yield found if found.agrees else replace(found, note=note)


def _distributions(years: list[g.Adjusted]) -> Iterator[Figure]:
    young = g.fit_beta([year.young for year in years])
    canada, usa = (g.fit_beta([y.rates[h] for y in years if y.rates[h]]) for h in (0, 1))
    for name, mean, variance, printed in (
        ("young", 0.314, 0.0124, ("5.15", "11.23")),
        ("US rate", 0.102, 0.0011, ("8.369", "73.76")),
    ):
        note = "From the printed mean and variance, whose rounding gives the tolerance."
        betas = (g.Share(mean, (variance + slack) ** 0.5).beta for slack in (0, 0.00005))
        for letter, text, value, moved in zip("pq", printed, *betas, strict=True):
            yield figure(
                f"Beta for the {name}: {letter}", text, value, note, round(value - moved, 2)
            )
    note = "From the rates themselves. The printed mean and variance give 2.64 and 18.8."
    for letter, text, value in zip("pq", ("3.12", "21.5"), canada.share.beta, strict=True):
        yield figure(f"Beta for the Canadian rate: {letter}", text, value, note)
    note = "The paper looks only at steps of 0.01, which gives the tolerance; D here is exact."
    yield figure("Kolmogorov's D for the young", "0.145", young.distance, note, 0.01)
    yield figure("Kolmogorov's D for the Canadian rate", "0.107", canada.distance, note, 0.01)
    note = "It does not follow from the nine rates. The fit is accepted either way."
    yield figure("Kolmogorov's D for the US rate", "0.076", usa.distance, note, 0.01)
    yield figure("D that rejects at 5%, for 19 values", "0.301", young.critical)


def _scenarios() -> Iterator[Figure]:
    base = g.GREATER_SNOW_GOOSE_1984

    def growth(scenario: g.Scenario) -> float:
        return g.mean_growth(g.simulate(scenario, 20, 5000))

    for name, rising, scenario in (
        ("Figure 12, as fitted", True, base),
        ("Figure 13, natural survival 0.82", False, replace(base, survival=0.82)),
        ("Figure 14, young × 0.75", False, replace(base, young_multiple=0.75)),
        ("Figure 15, young × 1.25", True, replace(base, young_multiple=1.25)),
        ("Figure 16, hunting × 0.75", True, replace(base, hunting_multiple=0.75)),
        ("Figure 17, hunting × 1.25", False, replace(base, hunting_multiple=1.25)),
    ):
        yield figure.direction(name, rising, growth(scenario))
    note = (
        'The paper says "stable", taken here as within 1% a year. Its own equation 7 gives growth.'
    )
    yield figure(
        "Figure 19, young fixed at 31.4%: mean yearly growth",
        "1.00",
        growth(replace(base, young=g.Share(0.314))),
        note,
    )
    poor = g.mean_growth(g.simulate(replace(base, poor_years=5), 5, 5000))
    yield figure.direction("Figure 18, five years of 10% young", False, poor)
