"""Questions from Gauvin & Reed (1987): the survival that balances counts, and simulated futures."""

from contextlib import suppress
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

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
from goosemgmt.scenarios.units import (
    BIRDS,
    DECIMAL,
    GROWTH,
    INTEGER,
    PERCENT,
    SCORE,
    TEXT,
    YEAR,
    YEARS,
)
from modelling import Interval
from modelling.advice.cross_check import MIN_BALANCE_YEARS, balance_records
from modelling.published import NoAnswer, gauvin_reed, tables

_SOURCE = "Gauvin & Reed 1987"
_SHARES = {
    "young": _("Young in autumn"),
    "first": _("First hunt’s kill"),
    "later": _("Later hunts’ kill"),
}


def _rows_to_records(rows: list[list[Any]]) -> gauvin_reed.Records:
    return gauvin_reed.Records(
        {year: count for year, count, *_rest in rows if count},
        {year: young for year, _count, young, *_kills in rows if young is not None},
        {year: kills for year, _count, _young, *kills in rows if None not in kills},
    )


def _records_to_rows(records: gauvin_reed.Records) -> list[list[Any]]:
    def kills(year: int) -> list[float | None]:
        taken = records.kills.get(year)
        return [taken[0], sum(taken[1:])] if taken else [None, None]

    return [[y, n, records.young.get(y), *kills(y)] for y, n in sorted(records.counts.items())]


def _shares(years: list[gauvin_reed.Adjusted]) -> dict[str, list[float]]:
    """Return the yearly shares of young and of each kill, without the years a hunt was closed."""
    rates = ([y.rates[hunt] for y in years if y.rates[hunt]] for hunt in (0, 1))
    return dict(zip(_SHARES, ([max(y.young, 0) for y in years], *rates), strict=True))


def _answer_balance(inputs: Values) -> Answer:
    records = _rows_to_records(inputs["years"])
    survival = gauvin_reed.natural_survival(records)
    years = gauvin_reed.adjusted(records, survival.median)
    fits, cautions = [], []
    for name, shares in _shares(years).items():
        with suppress(NoAnswer):
            fit = gauvin_reed.fit_beta(shares)
            share = fit.share
            fits.append(
                (_SHARES[name], share.mean, share.sd, *share.beta, fit.distance, fit.critical)
            )
    if survival.median > 1:
        cautions.append(
            _(
                "A survival over 100% is impossible: young are undercounted, kills"
                " overestimated, or birds come from elsewhere."
            )
        )
    when, spared = [y.year for y in years], gauvin_reed.replay(years, 1)
    sentence = _(
        "The counts balance best if %(survival)s of geese survive all but hunting each year"
        " (%(low)s to %(high)s)."
    )
    median, low, high = map(PERCENT.format, (survival.median, survival.low, survival.high))
    return Answer(
        sentence % {"survival": median, "low": low, "high": high},
        [
            Result.from_interval("survival", _("Natural survival"), survival, PERCENT),
            Result("years", _("Years balanced"), len(years), INTEGER),
        ],
        [
            AnswerChart(
                _("Young in the autumn flight"), common.YEAR_AXIS, Axis(_("Young"), PERCENT)
            )
            .line(_("Adjusted, so that each year balances"), when, [y.young for y in years])
            .dots(_("Observed"), when, map(records.young.get, when)),
            AnswerChart(
                _("Had there been no later hunt"),
                common.YEAR_AXIS,
                Axis(_("Spring numbers"), BIRDS),
            )
            .line(_("With the first hunt alone"), spared, spared.values())
            .dots(_("Counted"), spared, map(records.counts.get, spared)),
        ][: 1 + any(y.rates[1] for y in years)],
        [
            AnswerTable(
                _("Beta distributions, and Kolmogorov’s test"),
                [
                    ("of", "", TEXT),
                    ("mean", _("Mean"), PERCENT),
                    ("sd", _("SD"), PERCENT),
                    ("p", "p", SCORE),
                    ("q", "q", SCORE),
                    ("distance", "D", DECIMAL),
                    ("critical", _("D that rejects"), DECIMAL),
                ],
                fits,
            ),
            AnswerTable(
                _("Year by year"),
                [
                    ("year", _("Year"), YEAR),
                    ("autumn", _("Autumn flight"), BIRDS),
                    ("young", _("Young, adjusted"), PERCENT),
                    ("first", _SHARES["first"], PERCENT),
                    ("later", _SHARES["later"], PERCENT),
                ],
                [(y.year, y.autumn, y.young, *y.rates) for y in years],
            ),
        ],
        cautions,
    )


def _assessment_records(record: Record) -> tuple[gauvin_reed.Records, Any]:
    """Return the entered data, or the fit's estimates if those are too few; and a note of which."""
    history = record.advice.history
    records = balance_records(record.inputs, history)
    if len(records.young.keys() & records.years) >= MIN_BALANCE_YEARS:
        return records, _("From the counts, autumn flocks and harvests that were entered.")
    fitted = gauvin_reed.Records(
        {e.season: e.abundance.median for e in history},
        {e.season: e.share_young.median for e in history if e.share_young},
        {e.season: [e.harvest.median, 0] for e in history if e.harvest},
    )
    return fitted, _(
        "Too few years have a whole spring count, flocks and every harvest. These are the fit’s"
        " own smooth estimates, with all hunts as one, so they understate the uncertainty."
    )


def _balance_preset(record: Record) -> Preset:
    records, note = _assessment_records(record)
    return common.assessment_preset(record, note, years=_records_to_rows(records))


def _answer_futures(inputs: Values) -> Answer:
    young, *hunts = (
        gauvin_reed.Share(inputs[f"{name}_mean"], inputs[f"{name}_sd"]) for name in _SHARES
    )
    changes = {
        name: inputs[name]
        for name in ("young_multiple", "hunting_multiple", "poor_years", "poor_young")
    }
    scenario = gauvin_reed.Scenario(
        inputs["spring"], inputs["natural_survival"], young, tuple(hunts), **changes
    )
    futures = gauvin_reed.simulate(scenario, inputs["years"], inputs["runs"], inputs["seed"])
    steps = range(inputs["years"] + 1)
    low, lower, middle, upper, high = np.quantile(futures, [0.025, 0.25, 0.5, 0.75, 0.975], axis=1)
    log = bool(low.all() and futures[:, :5].all())
    chart = AnswerChart(
        _("Simulated futures, on a log scale") if log else _("Simulated futures"),
        Axis(_("Years from now"), YEARS),
        Axis(_("Spring numbers"), BIRDS, log),
    )
    chart.band(_("Half of them, and 95%"), steps, low, high).band("", steps, lower, upper)
    for run in range(5):
        chart.trace("" if run else _("Five of them"), steps, futures[:, run])
    sentence = ngettext(
        "After a year the middle future has %(middle)s geese, and 95%% have from %(low)s to"
        " %(high)s.",
        "After %(years)s years the middle future has %(middle)s geese, and 95%% have from %(low)s"
        " to %(high)s.",
        inputs["years"],
    )
    ends = {"middle": middle, "low": low, "high": high}
    facts = {name: BIRDS.format(end[-1]) for name, end in ends.items()}
    columns = steps, middle, low, high, futures.mean(axis=1), futures.std(axis=1)
    return Answer(
        sentence % (facts | {"years": inputs["years"]}),
        [
            Result.from_interval(
                "numbers", _("Numbers at the end"), Interval.of(futures[-1]), BIRDS
            ),
            Result(
                "typical_growth",
                _("Growth of the middle future"),
                gauvin_reed.typical_growth(futures),
                GROWTH,
            ),
            Result(
                "mean_growth", _("Mean yearly growth"), gauvin_reed.mean_growth(futures), GROWTH
            ),
            Result(
                "chance_of_decline",
                _("Futures that end lower"),
                np.mean(futures[-1] < futures[0]),
                PERCENT,
            ),
        ],
        [chart.line(_("The middle"), steps, middle)],
        [
            AnswerTable(
                _("Year by year"),
                [
                    ("year", _("Year"), YEARS),
                    ("median", _("Middle"), BIRDS),
                    ("low", _("95% from"), BIRDS),
                    ("high", _("to"), BIRDS),
                    ("mean", _("Mean"), BIRDS),
                    ("sd", _("SD"), BIRDS),
                ],
                list(zip(*columns, strict=True)),
            )
        ],
    )


def _share_values(**shares: gauvin_reed.Share) -> Values:
    return {
        f"{name}_{part}": value
        for name, share in shares.items()
        for part, value in vars(share).items()
    }


_SIMULATION_DEFAULTS = {
    "years": 20,
    "runs": 10_000,
    "seed": 1,
    "young_multiple": 1,
    "hunting_multiple": 1,
    "poor_years": 0,
    "poor_young": 0.1,
}


def _futures_preset(record: Record) -> Preset:
    records, note = _assessment_records(record)
    records = _rows_to_records(_records_to_rows(records))
    survival = min(gauvin_reed.natural_survival(records).median, 1)
    shares = {
        name: gauvin_reed.Share(
            float(np.mean(values or 0)), float(np.std(values, ddof=1)) if values[1:] else 0
        )
        for name, values in _shares(gauvin_reed.adjusted(records, survival)).items()
    }
    spring = record.advice.history[-1].abundance
    note = f"{note} {_('The shares are those of all the years, whatever their regulations.')}"
    return common.assessment_preset(
        record,
        note,
        **_SIMULATION_DEFAULTS,
        **_share_values(**shares),
        spring=spring,
        natural_survival=survival,
    )


BALANCE = Question(
    slug="balance",
    title=_("What natural survival balances the counts?"),
    source=_SOURCE,
    assumptions=_(
        "The counts are whole and exact, and young survive like adults. Kills that are not"
        " retrieved count as natural deaths."
    ),
    inputs=[
        Input(
            "years",
            _("Counts, young and kills"),
            columns=[
                common.YEAR_COLUMN,
                common.birds_input("count", _("spring count")),
                common.share_input("young", _("young in autumn"), 0, 0.99),
                common.birds_input("first", _("first hunt"), 0),
                common.birds_input("later", _("later hunts"), 0),
            ],
        )
    ],
    paper_presets={
        "paper": Preset(
            _("The paper: 1967 to 1980"),
            {"years": _records_to_rows(tables.greater_snow_goose(1967, 1980))[2:-3]},
            _("The paper prints 89.5% for these years."),
        ),
        "all-years": Preset(
            _("The paper: 1965 to 1983"), {"years": _records_to_rows(tables.greater_snow_goose())}
        ),
    },
    assessment_preset=_balance_preset,
    answer=_answer_balance,
)
_BASE = gauvin_reed.GREATER_SNOW_GOOSE_1984
_PAPER_VALUES = (
    _SIMULATION_DEFAULTS
    | _share_values(young=_BASE.young, first=_BASE.hunts[0], later=_BASE.hunts[1])
    | {"spring": _BASE.spring, "natural_survival": _BASE.survival}
)
FUTURES = Question(
    slug="futures",
    title=_("Where could chance take the population?"),
    source=_SOURCE,
    assumptions=_(
        "Young and kill rates vary at random, and neither depends on numbers nor on the year"
        " before."
    ),
    inputs=[
        common.birds_input("spring", _("Spring numbers now")),
        Input("years", _("Time ahead"), YEARS, 1, 50),
        common.share_input("natural_survival", _("Natural survival"), 0.1),
        common.multiplier_input("young_multiple", _("Multiply the young by"), 3),
        common.multiplier_input("hunting_multiple", _("Multiply the kill rates by"), 5),
        Input("poor_years", _("Poor summers to begin with"), YEARS, 0, 50),
        common.share_input("poor_young", _("Young after a poor summer"), 0, 0.9),
        common.share_input("young_mean", _("Young in autumn, on average"), 0, 0.9),
        common.share_input("young_sd", _("Yearly SD of the young"), 0, 0.4),
        common.share_input("first_mean", _("First hunt’s kill, on average"), 0, 0.9),
        common.share_input("first_sd", _("Yearly SD of the first kill"), 0, 0.4),
        common.share_input("later_mean", _("Later hunts’ kill, of those left"), 0, 0.9),
        common.share_input("later_sd", _("Yearly SD of the later kill"), 0, 0.4),
        Input("runs", _("Futures to simulate"), INTEGER, 40, 20_000),
        Input("seed", _("Seed of the random numbers"), INTEGER, 0, 1e9),
    ],
    paper_presets={
        name: Preset(label, _PAPER_VALUES | change)
        for name, label, change in (
            ("paper", _("The paper: Greater Snow Goose, 1984"), {}),
            ("lower-survival", _("The paper: survival 82%"), {"natural_survival": 0.82}),
            ("fewer-young", _("The paper: a quarter fewer young"), {"young_multiple": 0.75}),
            ("more-young", _("The paper: a quarter more young"), {"young_multiple": 1.25}),
            ("less-hunting", _("The paper: a quarter less hunting"), {"hunting_multiple": 0.75}),
            ("more-hunting", _("The paper: a quarter more hunting"), {"hunting_multiple": 1.25}),
            ("poor-summers", _("The paper: five poor summers"), {"poor_years": 5}),
            ("fixed-young", _("The paper: young fixed"), {"young_mean": 0.314, "young_sd": 0}),
            ("from-1964", _("The paper: from 1964"), {"spring": 46_500}),
        )
    },
    assessment_preset=_futures_preset,
    answer=_answer_futures,
)
