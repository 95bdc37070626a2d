"""The papers' figures, against a separate calculation from the papers' own inputs."""

from collections import Counter
from decimal import Decimal
from functools import cache

import pytest

from modelling.published.reproduction import reproduce

pytestmark = pytest.mark.lower_bounds

figures = cache(reproduce)

RECOMPUTED = {
    "Growth, La Pérouse Bay": "1.1068",
    "Growth, with survival 0.88 and 0.30": "1.0809",
    "Growth, mid-continent": "1.0516",
    "Summed elasticity of P2 to P5, mid-continent": "0.7470",
    "Summed elasticity of P2 to P5, La Pérouse Bay": "0.6785",
    "Growth with adult survival halved, mid-continent": "0.5832",
    "Growth with adult survival halved, La Pérouse Bay": "0.6287",
    "Growth with adult survival × 0.943": "0.9992",
    "Growth with fertility × 0.642": "1.0005",
    "Growth with fertility × 0.943": "1.0440",
    "Adult mortality for growth 0.85, adults only": "0.3119",
    "Adult mortality for growth 0.85, constant vulnerability": "0.2887",
    "Adult mortality for growth 0.85, rising vulnerability": "0.2691",
    "Adult mortality for growth 0.95, constant vulnerability": "0.2050",
    "Adult mortality for growth 0.95, rising vulnerability": "0.1953",
    "Kill multiple for adult mortality 0.27": "2.870",
    "Kill multiple for adult mortality 0.29": "3.119",
    "Kill multiple for adult mortality 0.20": "1.997",
    "Kill multiple for adult mortality 0.21": "2.122",
    "Years to cut numbers by 80% at growth 0.8": "7.213",
    "Least kill multiple for survival 0.795": "3.03",
    "Greatest kill multiple for survival 0.795": "5.13",
    "Least kill multiple for survival 0.72": "4.63",
    "Greatest kill multiple for survival 0.72": "7.27",
    "Yearly harvest from 8.87 to 3 million in 7 years": "1.414e6",
    "Autumn flight in 2004": "4.22e6",
    "Harvest that holds 3 million": "0.338e6",
    "Harvest from 3 million at the 1997 rate": "0.252e6",
    "Growth at adult survival 0.94": "1.114",
    "Growth at adult survival 0.89": "1.062",
    "Spring impact: adults only, natural mortality 0.04": "1.037",
    "Spring impact: adults only, natural mortality 0.08": "1.067",
    "Spring impact: adults only, natural mortality 0.14": "1.117",
    "Spring impact: young only, natural mortality 0.1": "1.073",
    "Spring impact: young only, natural mortality 0.25": "1.211",
    "Spring impact: young only, natural mortality 0.4": "1.406",
    "Spring impact: young 1 times as vulnerable in autumn, mate loss 0": "1.108",
    "Spring impact: young 2 times as vulnerable in autumn, mate loss 0": "1.229",
    "Spring impact: young 3 times as vulnerable in autumn, mate loss 0": "1.319",
    "Spring impact: young 1 times as vulnerable in autumn, mate loss 1": "1.288",
    "Spring impact: young 2 times as vulnerable in autumn, mate loss 1": "1.430",
    "Spring impact: young 3 times as vulnerable in autumn, mate loss 1": "1.535",
    "Spring impact: young 2 times as vulnerable in autumn, mate loss 0.5": "1.329",
    "Spring impact: young 3 times as vulnerable in autumn, mate loss 0.5": "1.426",
    "Spring impact: spring young against autumn adults": "0.60",
    "Spring impact: spring adults against autumn young": "2.17",
    "Natural survival, 1967 to 1980": "0.908",
    "Natural survival, lower limit": "0.828",
    "Natural survival, upper limit": "0.987",
    "Table 4: Canadian rate, 1983": "14.0",
    "Table 4: US rate, 1983": "14.5",
    "Table 4: adjusted percent young, 1983": "46.0",
    "Beta for the young: p": "5.14",
    "Beta for the young: q": "11.23",
    "Beta for the Canadian rate: p": "3.13",
    "Beta for the Canadian rate: q": "21.6",
    "Beta for the US rate: p": "8.39",
    "Beta for the US rate: q": "73.9",
    "Kolmogorov's D for the young": "0.147",
    "Kolmogorov's D for the Canadian rate": "0.110",
    "Kolmogorov's D for the US rate": "0.193",
    "Quebec on US percent young: slope": "0.84",
    "Quebec on US percent young: intercept": "6.9",
    "Figure 19, young fixed at 31.4%: mean yearly growth": "1.023",
    "Harvest multiple that stops growth: both": "1.73",
    "Harvest multiple that stops growth: young": "2.32",
    "Harvest multiple that stops growth: adults": "2.62",
    "Elasticity of adult survival": "0.845",
    "Stochastic growth, 6 good to 3 average to 1 bad": "1.10",
}


@pytest.mark.parametrize(("quantity", "expected"), RECOMPUTED.items())
def test_it_gives_the_recomputed_value_to_its_last_digit(quantity, expected):
    [figure] = [figure for figure in figures() if figure.quantity == quantity]
    unit = 10.0 ** Decimal(expected).as_tuple().exponent
    assert figure.computed == pytest.approx(float(expected), abs=unit)


def test_what_differs_is_known_and_says_why():
    differing = [figure for figure in figures() if not figure.agrees]
    assert all(figure.note for figure in differing)
    assert Counter(figure.source.split()[0] for figure in differing) == {
        "Rockwell,": 4,
        "Cooke": 1,
        "Francis": 3,
        "Gauvin": 10,
        "Gauthier": 2,
    }
    assert len({(figure.source, figure.quantity) for figure in figures()}) == len(figures()) > 60
