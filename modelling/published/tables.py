"""The papers' own tables, by year. Each constant's docstring says where it is printed."""

from collections.abc import Sequence

from modelling.published.gauvin_reed import Records


def _from(first: int, values: Sequence[float]) -> dict[int, float]:
    return dict(enumerate(values, first))


# fmt: off

# Gauvin & Reed 1987: the Greater Snow Goose.
SPRING_COUNTS = _from(1965, [
    44000, 41000, 56600, 47800, 68800, 89600, 123300, 134800, 143000, 165000, 153800, 165600,
    160000, 192600, 170100, 180000, 170800, 163000, 185000, 225400,
])
"""Table 1; to 1968, as section 6 corrects them."""
PERCENT_YOUNG_QUEBEC = _from(1965, [
    11.2, 38.4, 18.8, 18.9, 30.0, 45.6, 29.7, 0.0, 46.6, 6.4, 32.7, 12.6, 23.9, 20.1, 28.2,
    40.1, 16.8, 25.1, 41.6, 37.6,
])
"""Table 2; to 1968, by the paper's regression."""
PERCENT_YOUNG_USA = _from(1965, [
    2.8, 37.0, 12.4, 12.5, 24.3, 46.8, 11.3, 0.4, 41.1, 2.0, 37.3, 9.8, 23.8, 14.7, 23.2, 36.4,
    17.0, 23.8, 48.9, 27.4,
])
"""Table 2."""
KILL_CANADA = _from(1965, [
    5100, 20100, 16800, 2700, 3300, 25300, 13300, 6100, 26200, 9000, 31400, 25100, 20100, 41200,
    23400, 54400, 29500, 40700, 45300,
])
"""Table 3; to 1966, from section 6."""
KILL_USA = _from(1975, [
    8500, 12300, 28200, 21600, 25000, 27300, 13500, 21700, 40400,
])
"""Table 3. The hunt was closed before."""
RATE_CANADA = _from(1965, [
    10.5, 25.2, 24.9, 3.6, 3.4, 16.3, 8.5, 3.9, 13.1, 5.2, 14.6, 12.2, 8.0, 17.0, 9.8, 20.7,
    13.7, 15.8, 13.8,
])
"""Table 4, in percent."""
RATE_USA = _from(1975, [
    4.6, 6.8, 12.2, 10.7, 11.6, 13.1, 7.3, 10.0, 15.3,
])
"""Table 4, in percent."""
ADJUSTED_YOUNG = _from(1965, [
    14.2, 51.4, 20.5, 40.0, 33.6, 45.5, 25.2, 18.9, 32.6, 9.0, 32.3, 24.1, 39.9, 24.9, 32.6,
    35.1, 24.9, 40.2, 46.4,
])
"""Table 4, in percent."""

# Cooke et al. 2000: the mid-continent Lesser Snow Goose.
MIDWINTER_INDEX = _from(1970, [
    1067300, 1331800, 1025300, 1189700, 1096900, 1562400, 1150300, 1967000, 1285500, 1387700,
    1406300, 1794000, 1755500, 1494400, 1973100, 1449300, 1913800, 1750500, 1956100, 1724300,
    2135800, 2021900, 1744200, 2200800, 2725100, 2398200, 2850900, 2977200,
])
"""Appendix 1, both flyways together, by the year in which the winter begins."""
COLOUR_BANDS = {
    "adult": {
        1988: (606, 13, 1551, 23),
        1992: (913, 7, 2377, 33),
        1993: (1199, 16, 1198, 13),
    },
    "young": {
        1988: (1292, 27, 1383, 28),
        1989: (386, 4, 462, 2),
        1990: (431, 10, 417, 6),
        1991: (1190, 33, 1191, 41),
        1992: (368, 8, 406, 13),
        1993: (2189, 76, 1213, 29),
    },
}
"""Table A-1: birds banded and recovered with no colour band, then with one."""

# fmt: on


def greater_snow_goose(first: int = 1965, last: int = 1983) -> Records:
    """Return Gauvin & Reed's records, with the kills of the years from `first` to `last`."""
    young = {year: percent / 100 for year, percent in PERCENT_YOUNG_QUEBEC.items()}
    kills = {y: (KILL_CANADA[y], KILL_USA.get(y, 0)) for y in range(first, last + 1)}
    return Records(SPRING_COUNTS, young, kills)
