"""Questions from Gauthier & Lebreton (2004): the harvest multiple, and good and bad years."""

from statistics import fmean

import numpy as np
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.records import Record
from goosemgmt.monitoring.tables import Text
from goosemgmt.scenarios.charts import AnswerChart, Axis
from goosemgmt.scenarios.definitions import (
    Answer,
    AnswerTable,
    Input,
    Preset,
    Question,
    Result,
    Values,
)
from goosemgmt.scenarios.questions import common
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
from modelling.published import NoAnswer, gauthier_lebreton

GAUTHIER_LEBRETON = "Gauthier & Lebreton 2004"
_HUNTED: dict[gauthier_lebreton.Hunted, Text] = {
    "both": _("Both ages"),
    "young": _("Young alone"),
    "adults": _("Adults alone"),
}
_KINDS = {"good": _("Good"), "average": _("Average"), "bad": _("Bad")}
_MULTIPLE_AXIS = Axis(_("Times today’s harvest rate"), MULTIPLIER)
_RATES = [
    common.share_input("adult_harvest_rate", _("Harvest rate of adults"), 0.0001, 0.8),
    common.share_input("young_harvest_rate", _("Harvest rate of young"), 0.0001, 0.9),
]


def _answer_multiple(inputs: Values) -> Answer:
    adults, young = inputs["adult_harvest_rate"], inputs["young_harvest_rate"]
    geese = gauthier_lebreton.Demography(inputs["growth"], inputs["generation_time"], adults, young)
    wanted = inputs["wanted_growth"]
    fertility, rows = inputs["fertility"] - 1, []
    if (both := float(geese.multiple_for(wanted, "both", fertility))) < 0:
        raise NoAnswer("growth_too_high", growth=float(geese.growth_at(0.0, "both", fertility)))
    if both > geese.most_multiple("both"):
        raise NoAnswer("beyond_every_bird")
    chart = AnswerChart(_("Growth against harvest"), _MULTIPLE_AXIS, common.GROWTH_AXIS)
    for hunted, label in _HUNTED.items():
        multiple = float(geese.multiple_for(wanted, hunted, fertility))
        most = geese.most_multiple(hunted)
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
        sentence % {"wanted": GROWTH.format(wanted), "multiple": MULTIPLIER.format(both)},
        [
            *(
                Result(hunted, row[0], row[1], MULTIPLIER)
                for hunted, row in zip(_HUNTED, rows, strict=True)
            ),
            Result(
                "adult_survival_elasticity",
                _("Elasticity of adult survival"),
                1 - 1 / inputs["generation_time"],
                DECIMAL,
            ),
        ],
        [chart.guide_line(_("Growth wanted"), wanted)],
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
        [_("Where there is no answer, changing that age’s harvest alone cannot do it.")]
        * any(row[1] is None for row in rows),
    )


def _answer_kinds(inputs: Values) -> Answer:
    growths, chances = (
        tuple(inputs[f"{kind}_{what}"] for kind in _KINDS) for what in ("growth", "years")
    )
    years = gauthier_lebreton.KindsOfYear(
        growths, chances, inputs["adult_survival"], common.fledglings(inputs)
    )
    rates = inputs["adult_harvest_rate"], inputs["young_harvest_rate"]
    multiples = np.linspace(1, min(3, 0.95 / max(rates)), 5)
    adults, young = (
        np.asarray(gauthier_lebreton.survival_multiple(rate, multiples)) for rate in rates
    )
    curves = years.growth(np.array([adults, adults**0, adults]), np.array([young, young, young**0]))
    chart = AnswerChart(_("Long-run growth against harvest"), _MULTIPLE_AXIS, common.GROWTH_AXIS)
    for label, curve in zip(_HUNTED.values(), curves, strict=True):
        chart.line(label, multiples, curve)
    growth, mean = float(curves[0, 0]), float(matrix.growth_rate(years.mean_matrix))
    sentence = _(
        "Over many such years the population is multiplied by %(growth)s a year. The mean year,"
        " repeated, would give %(mean)s."
    )
    return Answer(
        sentence % {"growth": GROWTH.format(growth), "mean": GROWTH.format(mean)},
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
        [chart.guide_line(_("Stable"), 1)],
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


def _kinds_preset(record: Record) -> Preset:
    """Class the fitted years as the paper does, with recruits in proportion to young per adult."""
    demography = {name: interval.median for name, interval in record.advice.demography.items()}
    fertility = LIFE_HISTORIES[record.inputs.life_history].fertility
    survival = demography["adult_survival"]
    usual = gauthier_lebreton.recruits_for(demography["growth"], survival, fertility) * (
        1 / demography["young_in_flight"] - 1
    )
    shares = [e.share_young.median for e in record.advice.history if e.share_young]
    values: Values = {}
    for kind, (low, high) in zip(_KINDS, ((0.3, 1), (0.1, 0.3), (0, 0.1)), strict=True):
        of_kind = [share for share in shares if low <= share < high]
        ratio = fmean([share / (1 - share) for share in of_kind or [low + 0.05]])
        growth = matrix.growth_rate(
            gauthier_lebreton.spring_matrix(usual * ratio, survival, fertility)
        )
        values |= {f"{kind}_growth": float(growth), f"{kind}_years": len(of_kind)}
    return common.assessment_preset(
        record,
        _("Years are classed as in the paper: good from 30% young, and bad under 10%."),
        **values,
    )


_PAPER_VALUES = vars(gauthier_lebreton.GREATER_SNOW_GOOSE)
HARVEST_MULTIPLE = Question(
    slug="harvest-multiple",
    title=_("What multiple of the harvest rate gives a chosen growth?"),
    source=GAUTHIER_LEBRETON,
    assumptions=_(
        "Hunting adds to natural deaths. The formula is a straight line from today’s rates, so it"
        " is rough for a large change."
    ),
    inputs=[
        common.WANTED_GROWTH,
        common.growth_input("growth", _("Growth now")),
        Input("generation_time", _("Generation time"), DECIMAL_YEARS, 1.5, 50),
        *_RATES,
        common.multiplier_input(
            "fertility", _("Multiply fertility by"), 3, hint=_("Under 1 if eggs are taken.")
        ),
    ],
    paper_presets={
        "paper": Preset(
            _("The paper: Greater Snow Goose"), _PAPER_VALUES | {"wanted_growth": 1, "fertility": 1}
        )
    },
    assessment_preset=lambda record: common.assessment_preset(record, fertility=1),
    answer=_answer_multiple,
)
KINDS_OF_YEAR = Question(
    slug="kinds-of-year",
    title=_("How do good and bad years add up?"),
    source=GAUTHIER_LEBRETON,
    assumptions=_(
        "Years differ only in their recruits, and come in random order. The matrices are ours,"
        " calibrated to the three growth rates."
    ),
    inputs=[
        common.growth_input("good_growth", _("Growth if all years were good")),
        common.growth_input("average_growth", _("If all were average")),
        common.growth_input("bad_growth", _("If all were bad")),
        Input("good_years", _("Number of good years"), INTEGER, 0, 1000),
        Input("average_years", _("Number of average years"), INTEGER, 0, 1000),
        Input("bad_years", _("Number of bad years"), INTEGER, 0, 1000),
        common.ADULT_SURVIVAL,
        *_RATES,
        *common.FLEDGLINGS,
    ],
    paper_presets={
        "paper": Preset(
            _("The paper: Greater Snow Goose"),
            {
                "good_growth": 1.17,
                "average_growth": 1.01,
                "bad_growth": 0.84,
                "adult_survival": 0.83,
            }
            | {"good_years": 6, "average_years": 3, "bad_years": 1}
            | _PAPER_VALUES
            | common.fledgling_values(gauthier_lebreton.FERTILITY),
            _("The young raised are ours, and only their proportions matter here."),
        )
    },
    assessment_preset=_kinds_preset,
    answer=_answer_kinds,
)
