"""Gauthier & Lebreton's formula, and their kinds of year."""

from statistics import fmean

import numpy as np
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.records import Record
from goosemgmt.monitoring.tables import Text
from goosemgmt.scenarios.charts import Axis, Chart
from goosemgmt.scenarios.definitions import (
    Answer,
    AnswerTable,
    Input,
    Preset,
    Question,
    Result,
    Values,
)
from goosemgmt.scenarios.questions import common as c
from goosemgmt.scenarios.units import (
    DECIMAL,
    DECIMAL_YEARS,
    GROWTH,
    INTEGER,
    MULTIPLIER,
    PERCENT,
    TEXT,
)
from modelling import matrix
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.published import NoAnswer
from modelling.published import gauthier_lebreton as g

GAUTHIER_LEBRETON = "Gauthier & Lebreton 2004"
_HUNTED: dict[g.Hunted, Text] = {
    "both": _("Both ages"),
    "young": _("Young alone"),
    "adults": _("Adults alone"),
}
_KINDS = {"good": _("Good"), "average": _("Average"), "bad": _("Bad")}
_MULTIPLE_AXIS = Axis(_("Times today’s harvest rate"), MULTIPLIER)
_RATES = [
    c.share_input("adult_harvest_rate", _("Harvest rate of adults"), 0.0001, 0.8),
    c.share_input("young_harvest_rate", _("Harvest rate of young"), 0.0001, 0.9),
]


def _multiple(v: Values) -> Answer:
    adults, young = v["adult_harvest_rate"], v["young_harvest_rate"]
    geese, wanted = (
        g.Demography(v["growth"], v["generation_time"], adults, young),
        v["wanted_growth"],
    )
    fertility, rows = v["fertility"] - 1, []
    if (both := float(geese.multiple_for(wanted, "both", fertility))) < 0:
        raise NoAnswer("growth_too_high", growth=float(geese.growth_at(0.0, "both", fertility)))
    if both > geese.most_multiple("both"):
        raise NoAnswer("beyond_every_bird")
    chart = Chart(_("Growth against harvest"), _MULTIPLE_AXIS, c.GROWTH_AXIS)
    for hunted, label in _HUNTED.items():
        multiple, most = (
            float(geese.multiple_for(wanted, hunted, fertility)),
            geese.most_multiple(hunted),
        )
        rates = (
            adults * (1 if hunted == "young" else multiple),
            young * (1 if hunted == "adults" else multiple),
        )
        rows.append(
            (label, multiple, *rates) if 0 <= multiple <= most else (label, None, None, None)
        )
        ends = np.array([min(both, 1) / 2, min(max(3, 1.5 * both), most)])
        chart.line(label, ends, np.asarray(geese.growth_at(ends, hunted, fertility)))
    sentence = _(
        "Growth of %(wanted)s needs %(multiple)s times today’s harvest rates, of both ages."
    )
    return Answer(
        sentence % {"wanted": GROWTH.show(wanted), "multiple": MULTIPLIER.show(both)},
        [
            *(
                Result(hunted, row[0], row[1], MULTIPLIER)
                for hunted, row in zip(_HUNTED, rows, strict=True)
            ),
            Result(
                "adult_survival_elasticity",
                _("Elasticity of adult survival"),
                1 - 1 / v["generation_time"],
                DECIMAL,
            ),
        ],
        [chart.level(_("Growth wanted"), wanted)],
        [
            AnswerTable(
                _("By which age is hunted harder"),
                [
                    ("hunted", "", TEXT),
                    ("multiple", _("Multiple"), MULTIPLIER),
                    ("adults", _RATES[0].label, PERCENT),
                    ("young", _RATES[1].label, PERCENT),
                ],
                rows,
            )
        ],
        [str(_("Where there is no answer, changing that age’s harvest alone cannot do it."))]
        * any(row[1] is None for row in rows),
    )


def _kinds(v: Values) -> Answer:
    growths, chances = (
        tuple(v[f"{kind}_{what}"] for kind in _KINDS) for what in ("growth", "years")
    )
    years = g.KindsOfYear(growths, chances, v["adult_survival"], c.fledglings(v))
    rates = v["adult_harvest_rate"], v["young_harvest_rate"]
    multiples = np.linspace(1, min(3, 0.95 / max(rates)), 5)
    adults, young = (np.asarray(g.survival_multiple(rate, multiples)) for rate in rates)
    curves = years.growth(np.array([adults, adults**0, adults]), np.array([young, young, young**0]))
    chart = Chart(_("Long-run growth against harvest"), _MULTIPLE_AXIS, c.GROWTH_AXIS)
    for label, curve in zip(_HUNTED.values(), curves, strict=True):
        chart.line(label, multiples, curve)
    growth, mean = float(curves[0, 0]), float(matrix.growth_rate(years.mean_matrix))
    sentence = _(
        "Over many such years the population is multiplied by %(growth)s a year. The mean year,"
        " repeated, would give %(mean)s."
    )
    return Answer(
        sentence % {"growth": GROWTH.show(growth), "mean": GROWTH.show(mean)},
        [
            Result("growth", _("Long-run growth"), growth, GROWTH),
            Result("mean_growth", _("Growth of the mean year"), mean, GROWTH),
            Result(
                "generation_time",
                _("Its generation time, in years"),
                matrix.generation_time(years.mean_matrix),
                DECIMAL_YEARS,
            ),
        ],
        [chart.level(_("Stable"), 1)],
        [
            AnswerTable(
                _("Growth, by which age is hunted harder"),
                [
                    ("multiple", _("Multiple"), MULTIPLIER),
                    *((h, label, GROWTH) for h, label in _HUNTED.items()),
                ],
                list(zip(multiples, *curves, strict=True)),
            )
        ],
    )


def _own_kinds(record: Record) -> Preset:
    """The paper's classes of year, with recruits in proportion to young per adult."""
    found = {name: interval.median for name, interval in record.advice.demography.items()}
    fertility, survival = (
        LIFE_HISTORIES[record.inputs.life_history].fertility,
        found["adult_survival"],
    )
    usual = g.recruits_for(found["growth"], survival, fertility) * (
        1 / found["young_in_flight"] - 1
    )
    shares = [e.share_young.median for e in record.advice.history if e.share_young]
    values: Values = {}
    for kind, (low, high) in zip(_KINDS, ((0.3, 1), (0.1, 0.3), (0, 0.1)), strict=True):
        own = [share for share in shares if low <= share < high]
        ratio = fmean([share / (1 - share) for share in own or [low + 0.05]])
        growth = matrix.growth_rate(g.spring_matrix(usual * ratio, survival, fertility))
        values |= {f"{kind}_growth": float(growth), f"{kind}_years": len(own)}
    return c.assessment_preset(
        record,
        _("Years are classed as in the paper: good from 30% young, and bad under 10%."),
        **values,
    )


_GEESE = vars(g.GREATER_SNOW_GOOSE)
HARVEST_MULTIPLE = Question(
    "harvest-multiple",
    _("What multiple of the harvest rate gives a chosen growth?"),
    GAUTHIER_LEBRETON,
    _(
        "Hunting adds to natural deaths. The formula is a straight line from today’s rates, so it"
        " is rough for a large change."
    ),
    [
        c.WANTED_GROWTH,
        c.growth_input("growth", _("Growth now")),
        Input("generation_time", _("Generation time"), DECIMAL_YEARS, 1.5, 50),
        *_RATES,
        c.multiplier_input(
            "fertility", _("Multiply fertility by"), 3, hint=_("Under 1 if eggs are taken.")
        ),
    ],
    {
        "paper": Preset(
            _("The paper: Greater Snow Goose"), _GEESE | {"wanted_growth": 1, "fertility": 1}
        )
    },
    lambda record: c.assessment_preset(record, fertility=1),
    _multiple,
)
KINDS_OF_YEAR = Question(
    "kinds-of-year",
    _("How do good and bad years add up?"),
    GAUTHIER_LEBRETON,
    _(
        "Years differ only in their recruits, and come in random order. The matrices are ours,"
        " calibrated to the three growth rates."
    ),
    [
        c.growth_input("good_growth", _("Growth if all years were good")),
        c.growth_input("average_growth", _("If all were average")),
        c.growth_input("bad_growth", _("If all were bad")),
        Input("good_years", _("Number of good years"), INTEGER, 0, 1000),
        Input("average_years", _("Number of average years"), INTEGER, 0, 1000),
        Input("bad_years", _("Number of bad years"), INTEGER, 0, 1000),
        c.ADULT_SURVIVAL,
        *_RATES,
        *c.FLEDGLINGS,
    ],
    {
        "paper": Preset(
            _("The paper: Greater Snow Goose"),
            {
                "good_growth": 1.17,
                "average_growth": 1.01,
                "bad_growth": 0.84,
                "adult_survival": 0.83,
            }
            | {"good_years": 6, "average_years": 3, "bad_years": 1}
            | _GEESE
            | c.fledgling_values(g.FERTILITY),
            _("The young raised are ours, and only their proportions matter here."),
        )
    },
    _own_kinds,
    _kinds,
)
