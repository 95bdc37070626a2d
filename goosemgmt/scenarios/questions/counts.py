"""Questions put to a series of counts: its trend, and the linear Kalman model."""

from math import prod

import numpy as np
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.records import Record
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
from goosemgmt.scenarios.questions.generations import GAUTHIER_LEBRETON
from goosemgmt.scenarios.questions.kill import COOKE
from goosemgmt.scenarios.units import BIRDS, DECIMAL, GROWTH, PERCENT, TEXT, YEAR, YOUNG_PER_BIRD
from modelling.arrays import Z95
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.published import cooke, gauvin_reed, tables
from modelling.published import gauthier_lebreton as g
from modelling.published.linear_kalman import Census, joint_fit, survival_limits

_COUNT = c.birds_input("count", _("count"))
_COUNT_AXIS = Axis(_("Count"), BIRDS)


def _trend(v: Values) -> Answer:
    counts = {year: count for year, count in sorted(v["years"]) if count}
    trend = cooke.index_growth(counts)
    sentence = _("The count has been multiplied by %(median)s a year (%(low)s to %(high)s).")
    return Answer(
        sentence % {name: GROWTH.show(end) for name, end in vars(trend.growth).items()},
        [Result.ranged("growth", _("Yearly growth"), trend.growth, GROWTH)],
        [
            Chart(_("Counts and their trend"), c.YEAR_AXIS, _COUNT_AXIS)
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


def _own_trend(record: Record) -> Preset:
    survey = record.inputs.objective.survey
    rows = [
        [record.labels.year(survey, season), n] for season, n in c.assessment_counts(record).items()
    ]
    return c.assessment_preset(
        record, _("The objective’s counts, since the last change of method."), years=rows
    )


def _kalman(v: Values) -> Answer:
    census = Census(
        {year: count for year, count, _rate in v["years"] if count},
        {year: rate for year, _count, rate in v["years"] if rate is not None},
        v["recruits"],
        g.SurvivalLine(v["a"], v["b"], v["r"]),
        g.SurvivalLine(v["a_se"], v["b_se"], v["r_se"]),
        tuple(young / v["young_at_5"] for young in c.fledglings(v)),
    )
    fit, alone, years = joint_fit(census), census.matrix_alone(), census.years
    rate = sum(census.harvest_rates[year] for year in years[:-1]) / len(years[:-1])
    before = survival_limits(census.line, np.diag([v[f"{n}_se"] ** 2 for n in "abr"]), rate)
    after = survival_limits(fit.line, fit.covariance, rate)
    middle, low, high = zip(*(vars(total).values() for total in fit.totals.values()), strict=True)
    chart = Chart(_("The filter, the matrix alone, and the counts"), c.YEAR_AXIS, _COUNT_AXIS)
    chart.band(_("95% limits"), years, low, high).line(_("Kalman filter"), years, middle).line(
        _("Matrix alone"), years, alone
    )
    if v["survival_multiple"] != 1:
        chart.line(
            _("Matrix, with survival multiplied"),
            years,
            census.matrix_alone(v["survival_multiple"]),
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
    moved = any(
        abs(getattr(fit.line, n) - getattr(census.line, n)) > Z95 * getattr(census.errors, n)
        for n in "abr"
    )
    return Answer(
        sentence % {"before": PERCENT.show(before.median), "after": PERCENT.show(after.median)},
        [
            Result.ranged("banding_survival", _("Adult survival, from banding"), before, PERCENT),
            Result.ranged("survival", _("Adult survival, with the counts"), after, PERCENT),
            Result(
                "cv",
                _("Error of a count, as a CV"),
                fit.cv,
                PERCENT,
                max(fit.cv - Z95 * fit.cv_error, 0),
                fit.cv + Z95 * fit.cv_error,
            ),
            Result.ranged("last_year", _("Numbers in the last year"), fit.totals[years[-1]], BIRDS),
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
        [
            str(
                _(
                    "The counts pull the line outside its limits from banding: the two disagree,"
                    " or the recruits are wrong."
                )
            )
        ]
        * moved,
    )


def _own_kalman(record: Record) -> Preset:
    found, counts = record.advice.demography, c.assessment_counts(record)
    survival, fertility = (
        found["adult_survival"],
        LIFE_HISTORIES[record.inputs.life_history].fertility,
    )
    rows = [
        [e.season, counts.get(e.season), e.adult_harvest_rate and e.adult_harvest_rate.median]
        for e in record.advice.history
        if min(counts, default=0) <= e.season <= max(counts, default=0)
    ]
    unhunted = survival.median / (1 - found["adult_kill_rate"].median)
    line = {"a": unhunted, "b": unhunted / found["retrieval"].median, "r": 1, "r_se": 0}
    errors = {"a_se": (survival.high - survival.low) / (2 * Z95), "b_se": g.BANDING_LINE_ERRORS.b}
    recruits = g.recruits_for(found["growth"].median, survival.median, fertility)
    note = _(
        "The line and the harvest rates come from the fit, which has seen these counts. For a"
        " true check, enter a line from banding."
    )
    return c.assessment_preset(
        record, note, **line, **errors, years=rows, recruits=recruits, survival_multiple=1
    )


def _earlier_years() -> list[list[float | None]]:
    """Gauvin & Reed's kill, as a rate for adults if young are five times as vulnerable."""
    rates = {
        y.year: (1 - prod(1 - rate for rate in y.rates)) / (1 + 4 * y.young)
        for y in gauvin_reed.adjusted(tables.greater_snow_goose(), 0.895)
    }
    return [[year, n, rates.get(year)] for year, n in tables.SPRING_COUNTS.items() if year >= 1969]


TREND = Question(
    "trend",
    _("How fast is the count growing?"),
    COOKE,
    _(
        "Growth is constant, and each count’s error is its own. Real counts wander, so the limits"
        " are too narrow."
    ),
    [Input("years", _("Counts"), columns=[c.YEAR_COLUMN, _COUNT])],
    {
        "paper": Preset(
            _("The paper: midwinter index"),
            {"years": list(map(list, tables.MIDWINTER_INDEX.items()))},
        )
    },
    _own_trend,
    _trend,
)
KALMAN = Question(
    "kalman",
    _("Do the counts agree with survival from banding?"),
    GAUTHIER_LEBRETON,
    _(
        "Recruits are the same every year, and adult survival depends on the harvest rate alone."
        " The matrix is ours."
    ),
    [
        Input(
            "years",
            _("Counts and harvest rates"),
            columns=[c.YEAR_COLUMN, _COUNT, c.share_input("rate", _("adult harvest rate"), 0, 0.8)],
        ),
        Input("a", _("a: survival with no harvest"), DECIMAL, 0.1, 1.2),
        Input("a_se", _("Standard error of a"), DECIMAL, 0, 0.5),
        Input("b", _("b: its fall with the harvest rate"), DECIMAL, 0, 5),
        Input("b_se", _("Standard error of b"), DECIMAL, 0, 5),
        Input("r", _("r: bands that are kept"), DECIMAL, 0.5, 1),
        Input("r_se", _("Standard error of r"), DECIMAL, 0, 0.03),
        Input("recruits", _("Young that see spring, per full-aged bird"), YOUNG_PER_BIRD, 0.01, 3),
        c.multiplier_input("survival_multiple", _("For a second line, multiply survival by"), 1.2),
        *c.FLEDGLINGS,
    ],
    {
        "paper": Preset(
            _("The paper’s line, on earlier counts"),
            vars(g.BANDING_LINE)
            | {f"{name}_se": error for name, error in vars(g.BANDING_LINE_ERRORS).items()}
            | {"years": _earlier_years(), "survival_multiple": 1}
            | {"recruits": g.recruits_for(1.096, g.BANDING_LINE.at(0.06))}
            | c.fledgling_values(g.FERTILITY),
            _(
                "The paper prints neither its counts nor its matrix. The counts are from Gauvin &"
                " Reed 1987. The rates are ours, from their kills, with young five times as"
                " vulnerable. The recruits give the paper’s growth of 1.096."
            ),
        )
    },
    _own_kalman,
    _kalman,
)
