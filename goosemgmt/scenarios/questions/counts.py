"""Questions put to a series of counts: its trend, and the linear Kalman model."""

from math import prod

import numpy as np
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.records import Record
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
from goosemgmt.scenarios.questions.generations import GAUTHIER_LEBRETON
from goosemgmt.scenarios.questions.kill import COOKE
from goosemgmt.scenarios.units import BIRDS, DECIMAL, GROWTH, PERCENT, TEXT, YEAR, YOUNG_PER_BIRD
from modelling.arrays import Z95
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.published import cooke, gauthier_lebreton, gauvin_reed, tables
from modelling.published.linear_kalman import Census, joint_fit, survival_limits

_COUNT = common.birds_input("count", _("count"))
_COUNT_AXIS = Axis(_("Count"), BIRDS)


def _answer_trend(inputs: Values) -> Answer:
    counts = {year: count for year, count in sorted(inputs["years"]) if count}
    trend = cooke.index_growth(counts)
    sentence = _("The count has been multiplied by %(median)s a year (%(low)s to %(high)s).")
    return Answer(
        sentence % {name: GROWTH.format(end) for name, end in vars(trend.growth).items()},
        [Result.from_interval("growth", _("Yearly growth"), trend.growth, GROWTH)],
        [
            AnswerChart(_("Counts and their trend"), common.YEAR_AXIS, _COUNT_AXIS)
            .line(_("Trend"), counts, trend.fitted)
            .dots(_("Count"), counts, counts.values())
        ],
        [
            AnswerTable(
                _("Year by year"),
                [
                    ("year", _("Year"), YEAR),
                    ("count", _("Count"), BIRDS),
                    ("trend", _("Trend"), BIRDS),
                ],
                list(zip(counts, counts.values(), trend.fitted, strict=True)),
            )
        ],
    )


def _trend_preset(record: Record) -> Preset:
    survey = record.inputs.objective.survey
    rows = [
        [record.labels.year(survey, season), n]
        for season, n in common.assessment_counts(record).items()
    ]
    return common.assessment_preset(
        record, _("The objective’s counts, since the last change of method."), years=rows
    )


def _answer_kalman(inputs: Values) -> Answer:
    census = Census(
        {year: count for year, count, _rate in inputs["years"] if count},
        {year: rate for year, _count, rate in inputs["years"] if rate is not None},
        inputs["recruits"],
        gauthier_lebreton.SurvivalLine(inputs["a"], inputs["b"], inputs["r"]),
        gauthier_lebreton.SurvivalLine(inputs["a_se"], inputs["b_se"], inputs["r_se"]),
        tuple(young / inputs["young_at_5"] for young in common.fledglings(inputs)),
    )
    fit, alone, years = joint_fit(census), census.matrix_alone(), census.years
    rate = sum(census.harvest_rates[year] for year in years[:-1]) / len(years[:-1])
    before = survival_limits(census.line, np.diag([inputs[f"{n}_se"] ** 2 for n in "abr"]), rate)
    after = survival_limits(fit.line, fit.covariance, rate)
    middle, low, high = zip(*(vars(total).values() for total in fit.totals.values()), strict=True)
    chart = AnswerChart(
        _("The filter, the matrix alone, and the counts"), common.YEAR_AXIS, _COUNT_AXIS
    )
    chart.band(_("95% limits"), years, low, high).line(_("Kalman filter"), years, middle).line(
        _("Matrix alone"), years, alone
    )
    if inputs["survival_multiple"] != 1:
        chart.line(
            _("Matrix, with survival multiplied"),
            years,
            census.matrix_alone(inputs["survival_multiple"]),
        )
    if before.low <= after.median <= before.high:
        sentence = _(
            "Yes. At the mean harvest rate, banding puts adult survival at %(before)s. With the"
            " counts it is %(after)s, which is within banding’s limits."
        )
    else:
        sentence = _(
            "No. At the mean harvest rate, banding puts adult survival at %(before)s. With the"
            " counts it is %(after)s, which is outside banding’s limits."
        )
    lines = (census.line, census.errors, fit.line, fit.errors)
    disagree = any(
        abs(getattr(fit.line, n) - getattr(census.line, n)) > Z95 * getattr(census.errors, n)
        for n in "abr"
    )
    caution = _(
        "The counts pull the line outside its limits from banding: the two disagree, or the"
        " recruits are wrong."
    )
    return Answer(
        sentence % {"before": PERCENT.format(before.median), "after": PERCENT.format(after.median)},
        [
            Result.from_interval(
                "banding_survival", _("Adult survival, from banding"), before, PERCENT
            ),
            Result.from_interval("survival", _("Adult survival, with the counts"), after, PERCENT),
            Result(
                "cv",
                _("Error of a count, as a CV"),
                fit.cv,
                PERCENT,
                max(fit.cv - Z95 * fit.cv_error, 0),
                fit.cv + Z95 * fit.cv_error,
            ),
            Result.from_interval(
                "last_year", _("Numbers in the last year"), fit.totals[years[-1]], BIRDS
            ),
            Result("matrix_alone", _("By the matrix alone"), alone[-1], BIRDS),
        ],
        [chart.dots(_("Count"), census.counts, census.counts.values())],
        [
            AnswerTable(
                _("Survival = (a − b × harvest rate) / r"),
                [
                    ("term", "", TEXT),
                    ("banding", _("From banding"), DECIMAL),
                    ("banding_se", _("SE"), DECIMAL),
                    ("joint", _("With the counts"), DECIMAL),
                    ("joint_se", _("SE"), DECIMAL),
                ],
                [(name, *(getattr(line, name) for line in lines)) for name in "abr"],
            ),
            AnswerTable(
                _("Year by year"),
                [
                    ("year", _("Year"), YEAR),
                    ("count", _("Count"), BIRDS),
                    ("filter", _("Kalman filter"), BIRDS),
                    ("matrix", _("Matrix alone"), BIRDS),
                ],
                list(zip(years, map(census.counts.get, years), middle, alone, strict=True)),
            ),
        ],
        [caution] if disagree else [],
    )


def _kalman_preset(record: Record) -> Preset:
    demography, counts = record.advice.demography, common.assessment_counts(record)
    survival = demography["adult_survival"]
    fertility = LIFE_HISTORIES[record.inputs.life_history].fertility
    rows = [
        [e.season, counts.get(e.season), e.adult_harvest_rate and e.adult_harvest_rate.median]
        for e in record.advice.history
        if min(counts, default=0) <= e.season <= max(counts, default=0)
    ]
    unhunted = survival.median / (1 - demography["adult_kill_rate"].median)
    line = {"a": unhunted, "b": unhunted / demography["retrieval"].median, "r": 1, "r_se": 0}
    errors = {
        "a_se": (survival.high - survival.low) / (2 * Z95),
        "b_se": gauthier_lebreton.BANDING_LINE_ERRORS.b,
    }
    recruits = gauthier_lebreton.recruits_for(
        demography["growth"].median, survival.median, fertility
    )
    note = _(
        "The line and the harvest rates come from the fit, which has seen these counts. For a"
        " true check, enter a line from banding."
    )
    return common.assessment_preset(
        record, note, **line, **errors, years=rows, recruits=recruits, survival_multiple=1
    )


def _earlier_years() -> list[list[float | None]]:
    """Return Gauvin & Reed's counts and adult kill rates, with young five times as vulnerable."""
    rates = {
        y.year: (1 - prod(1 - rate for rate in y.rates)) / (1 + 4 * y.young)
        for y in gauvin_reed.adjusted(tables.greater_snow_goose(), 0.895)
    }
    return [[year, n, rates.get(year)] for year, n in tables.SPRING_COUNTS.items() if year >= 1969]


TREND = Question(
    slug="trend",
    title=_("How fast is the count growing?"),
    source=COOKE,
    assumptions=_(
        "Growth is constant, and each count’s error is its own. Real counts wander, so the limits"
        " are too narrow."
    ),
    inputs=[Input("years", _("Counts"), columns=[common.YEAR_COLUMN, _COUNT])],
    paper_presets={
        "paper": Preset(
            _("The paper: midwinter index"),
            {"years": list(map(list, tables.MIDWINTER_INDEX.items()))},
        )
    },
    assessment_preset=_trend_preset,
    answer=_answer_trend,
)
KALMAN = Question(
    slug="kalman",
    title=_("Do the counts agree with survival from banding?"),
    source=GAUTHIER_LEBRETON,
    assumptions=_(
        "Recruits are the same every year, and adult survival depends on the harvest rate alone."
        " The matrix is ours."
    ),
    inputs=[
        Input(
            "years",
            _("Counts and harvest rates"),
            columns=[
                common.YEAR_COLUMN,
                _COUNT,
                common.share_input("rate", _("adult harvest rate"), 0, 0.8),
            ],
        ),
        Input("a", _("a: survival with no harvest"), DECIMAL, 0.1, 1.2),
        Input("a_se", _("Standard error of a"), DECIMAL, 0, 0.5),
        Input("b", _("b: its fall with the harvest rate"), DECIMAL, 0, 5),
        Input("b_se", _("Standard error of b"), DECIMAL, 0, 5),
        Input("r", _("r: bands that are kept"), DECIMAL, 0.5, 1),
        Input("r_se", _("Standard error of r"), DECIMAL, 0, 0.03),
        Input("recruits", _("Young that see spring, per full-aged bird"), YOUNG_PER_BIRD, 0.01, 3),
        common.multiplier_input(
            "survival_multiple", _("For a second line, multiply survival by"), 1.2
        ),
        *common.FLEDGLINGS,
    ],
    paper_presets={
        "paper": Preset(
            _("The paper’s line, on earlier counts"),
            vars(gauthier_lebreton.BANDING_LINE)
            | {
                f"{name}_se": error
                for name, error in vars(gauthier_lebreton.BANDING_LINE_ERRORS).items()
            }
            | {"years": _earlier_years(), "survival_multiple": 1}
            | {
                "recruits": gauthier_lebreton.recruits_for(
                    1.096, gauthier_lebreton.BANDING_LINE.at(0.06)
                )
            }
            | common.fledgling_values(gauthier_lebreton.FERTILITY),
            _(
                "The paper prints neither its counts nor its matrix. The counts are from Gauvin &"
                " Reed 1987. The rates are ours, from their kills, with young five times as"
                " vulnerable. The recruits give the paper’s growth of 1.096."
            ),
        )
    },
    assessment_preset=_kalman_preset,
    answer=_answer_kalman,
)
