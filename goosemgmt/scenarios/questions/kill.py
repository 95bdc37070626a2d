"""Questions from Cooke and colleagues (2000): kill rates, required harvest and recovery rates."""

from itertools import combinations

import numpy as np
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.records import Record
from goosemgmt.monitoring.tables import AGES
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
    DECIMAL_YEARS,
    INTEGER,
    MULTIPLIER,
    P_VALUE,
    PERCENT,
    SCORE,
    TEXT,
    YEAR,
)
from modelling.published import NoAnswer, cooke, rockwell, tables

COOKE = "Cooke, Francis, Cooch & Alisauskas 2000"


def _answer_rates(inputs: Values) -> Answer:
    harvest, retrieval = inputs["usual_harvest"] * inputs["adults_in_harvest"], inputs["retrieval"]
    bands = cooke.rates_from_bands(inputs["recovery"], inputs["reporting"], retrieval)
    surveys = cooke.rates_from_harvest(harvest, inputs["adults"], retrieval)
    adults = cooke.population_from_harvest(harvest, bands.harvest)
    reporting = np.linspace(
        max(inputs["reporting"] / 2, inputs["recovery"] / retrieval * 1.001), 1, 30
    )
    kill_rates = rockwell.kill_rate(inputs["recovery"], np.minimum(reporting, 1), retrieval)
    sentence = _(
        "Bands say that hunters kill %(bands)s of adults, and the harvest over the population"
        " says %(surveys)s. If the bands are right, there are %(adults)s adults."
    )
    facts = {
        "bands": PERCENT.format(float(bands.kill)),
        "surveys": PERCENT.format(float(surveys.kill)),
    }
    rows = [
        (_("From bands"), bands.harvest, bands.kill, adults),
        (_("From harvest over population"), surveys.harvest, surveys.kill, inputs["adults"]),
    ]
    return Answer(
        sentence % (facts | {"adults": BIRDS.format(float(adults))}),
        [
            Result("kill_from_bands", _("Kill rate, from bands"), bands.kill, PERCENT),
            Result("kill_from_harvest", _("Kill rate, from the harvest"), surveys.kill, PERCENT),
            Result("adults", _("Adults, from harvest and bands"), adults, BIRDS),
        ],
        [
            AnswerChart(
                _("How much rests on the reporting rate"),
                Axis(_("Bands that are reported"), PERCENT),
                Axis(_("Adult kill rate"), PERCENT),
            )
            .line(_("From bands"), reporting, np.asarray(kill_rates))
            .guide_line(_("From harvest over population"), float(surveys.kill))
            .dots(_("As entered"), [inputs["reporting"]], [bands.kill])
        ],
        [
            AnswerTable(
                _("The two ways"),
                [
                    ("way", "", TEXT),
                    ("harvest_rate", _("Harvest rate"), PERCENT),
                    ("kill_rate", _("Kill rate"), PERCENT),
                    ("adults", _("Adults in autumn"), BIRDS),
                ],
                rows,
            )
        ],
    )


def _rates_preset(record: Record) -> Preset:
    demography, rates = record.advice.demography, record.inputs.rates
    latest = {rate.quantity: rate.estimate for rate in sorted(rates, key=lambda rate: rate.end)}
    fitted = next(
        (p.posterior or p.prior for p in record.advice.parameters if p.key == "reporting"), None
    )
    reporting = latest.get("reporting_rate") or (fitted.median if fitted else 0.38)
    note = _("The recovery rate is the latest that was entered.")
    if not (recovery := latest.get("adult_recovery_rate")):
        recovery = demography["adult_harvest_rate"].median * reporting
        note = _(
            "No recovery rate was entered. This one is implied by the fit, so it is no check on it."
        )
    adults = demography["flight"].median * (1 - demography["young_this_year"].median)
    # The harvest is this season's, so its ages must be too, or the two ways would seem to differ.
    shot = adults * demography["adult_harvest_rate"].median
    share = shot / max(demography["usual_harvest"].median, shot, 1)
    return common.assessment_preset(
        record, note, recovery=recovery, reporting=reporting, adults=adults, adults_in_harvest=share
    )


def _answer_required(inputs: Values) -> Answer:
    survivals, kills = (
        sorted((inputs[f"{name}_low"], inputs[f"{name}_high"])) for name in ("survival", "kill")
    )
    target, harvest = inputs["target_survival"], inputs["usual_harvest"] * inputs["growth_since"]
    # Both high ends together may ask for more deaths by hunting than there are deaths.
    pairs = [(s, min(k, 1 - s)) for s in survivals for k in kills]
    rows = []
    for s, k in dict.fromkeys(pairs):
        multiple = float(rockwell.kill_multiple(s, k, target))
        rows.append((s, k, rockwell.natural_mortality(s, k), multiple, multiple * harvest))
    least, most = min(row[3] for row in rows), max(row[3] for row in rows)
    chart = AnswerChart(
        _("The multiple, over both ranges"),
        Axis(_("Adult kill rate now"), PERCENT),
        Axis(_("Times today’s kill"), MULTIPLIER),
    )
    for s in dict.fromkeys(survivals):
        along = np.minimum(np.linspace(0.8 * kills[0], 1.2 * kills[1], 25), 1 - s)
        chart.line(
            _("Survival %(survival)s") % {"survival": PERCENT.format(s)},
            along,
            np.asarray(rockwell.kill_multiple(s, along, target)),
        )
    sentence = _(
        "For adult survival of %(target)s, the kill must be %(least)s to %(most)s times today’s:"
        " a first harvest of %(low)s to %(high)s."
    )
    facts = {
        "least": DECIMAL_YEARS.format(least),
        "most": DECIMAL_YEARS.format(most),
        "target": PERCENT.format(target),
    }
    cautions = []
    if survivals[1] + kills[1] > 1:
        cautions.append(_("Where the kill rate was more than all deaths, it was lowered to them."))
    if not least:
        cautions.append(_("Where the multiple is 0, survival is too low even with no hunting."))
    return Answer(
        sentence
        % (facts | {"low": BIRDS.format(least * harvest), "high": BIRDS.format(most * harvest)}),
        [
            Result("least_multiple", _("Least multiple"), least, MULTIPLIER),
            Result("most_multiple", _("Greatest multiple"), most, MULTIPLIER),
            Result("least_harvest", _("Least harvest"), least * harvest, BIRDS),
            Result("most_harvest", _("Greatest harvest"), most * harvest, BIRDS),
        ],
        [
            chart.dots(
                _("The ends of the ranges"), [row[1] for row in rows], [row[3] for row in rows]
            )
        ],
        [
            AnswerTable(
                _("At the ends of the ranges"),
                [
                    ("survival", _("Survival now"), PERCENT),
                    ("kill_rate", _("Kill rate now"), PERCENT),
                    ("natural_mortality", _("Natural mortality"), PERCENT),
                    ("multiple", _("Times today’s kill"), MULTIPLIER),
                    ("harvest", _("First harvest"), BIRDS),
                ],
                rows,
            )
        ],
        cautions,
    )


def _required_preset(record: Record) -> Preset:
    demography = record.advice.demography
    survival = demography["adult_survival"]
    kill = demography["adult_kill_rate"]
    target = survival.median * record.advice.aim_as_growth.growth / demography["growth"].median
    ends = {
        "survival_low": survival.low,
        "survival_high": survival.high,
        "kill_low": kill.low,
        "kill_high": kill.high,
    }
    note = _(
        "The ranges are the assessment’s 95% limits. Taking their ends together overstates the"
        " uncertainty."
    )
    return common.assessment_preset(
        record, note, **ends, target_survival=min(target, 0.999), growth_since=1
    )


def _answer_bands(inputs: Values) -> Answer:
    years = [row for row in inputs["years"] if None not in row]
    comparison = cooke.compare_recoveries([(row[1], row[2], row[3], row[4]) for row in years])
    rows = [
        (row[0], row[2] / row[1], row[4] / row[3], z)
        for row, z in zip(years, comparison.z, strict=True)
    ]
    if comparison.p_value < 0.05:
        sentence = _(
            "The recovery rates differ by more than chance would give (Z is %(z)s, and p is %(p)s)."
        )
    else:
        sentence = _(
            "The recovery rates differ by no more than chance would give (Z is %(z)s, and p is"
            " %(p)s)."
        )
    when, first, second, _z = zip(*rows, strict=True)
    return Answer(
        sentence
        % {"z": SCORE.format(comparison.composite), "p": P_VALUE.format(comparison.p_value)},
        [
            Result("z", _("Composite Z"), comparison.composite, SCORE),
            Result("p_value", _("Two-sided p"), comparison.p_value, P_VALUE),
        ],
        [
            AnswerChart(_("Direct recovery rates"), common.YEAR_AXIS, Axis(_("Recovered"), PERCENT))
            .line(_("First group"), when, first)
            .line(_("Second group"), when, second)
            .dots("", when * 2, first + second)
        ],
        [
            AnswerTable(
                _("Year by year"),
                [
                    ("year", _("Year"), YEAR),
                    ("first", _("First group"), PERCENT),
                    ("second", _("Second group"), PERCENT),
                    ("z", "Z", SCORE),
                ],
                rows,
            )
        ],
    )


def _bands_preset(record: Record) -> Preset:
    """Return the first two sites that banded one age in the same years. Raises NoAnswer if none."""
    groups: dict[tuple[str, str], dict[int, tuple[int, int]]] = {}
    for b in sorted(record.inputs.bandings, key=lambda b: (b.age, b.site)):
        if b.banded:
            groups.setdefault((b.age, b.site), {})[b.season] = b.banded, b.direct_recoveries
    for one, other in combinations(groups, 2):
        if one[0] == other[0] and (years := sorted(groups[one].keys() & groups[other].keys())):
            note = _("The groups are %(age)s banded at %(one)s and at %(other)s.")
            rows = [[year, *groups[one][year], *groups[other][year]] for year in years]
            return common.assessment_preset(
                record, note % {"age": AGES[one[0]], "one": one[1], "other": other[1]}, years=rows
            )
    raise NoAnswer("too_few_years", number=0, needed=1)


KILL_RATES = Question(
    slug="kill-rate",
    title=_("What share do hunters kill, and how many geese are there?"),
    source=COOKE,
    assumptions=_("Banded birds are hunted like the rest, and the harvest survey is unbiased."),
    inputs=[
        common.share_input(
            "recovery", _("Adults’ bands recovered in their first season"), 0.0001, 0.8
        ),
        common.share_input("reporting", _("Bands that are reported"), 0.01),
        common.RETRIEVAL,
        common.birds_input("usual_harvest", _("Harvest, of all ages"), 0),
        common.share_input(
            "adults_in_harvest",
            _("Adults in the harvest"),
            hint=_("A share, not a ratio: 0.575 young per adult is 63.5 percent adults."),
        ),
        common.birds_input("adults", _("Adults in the autumn flight")),
    ],
    paper_presets={
        "paper": Preset(
            _("The paper: mid-continent, 1994"),
            {
                "recovery": 0.011,
                "reporting": 0.38,
                "retrieval": 0.8,
                "usual_harvest": 400_000,
                "adults_in_harvest": 0.575,
                "adults": 5.6e6,
            },
            _(
                "The paper reads its age ratio of 0.575 as the share of adults, and so does this."
                " Rockwell & Ankney read it as young per adult."
            ),
        )
    },
    assessment_preset=_rates_preset,
    answer=_answer_rates,
)
_REQUIRED = {
    "survival_low": 0.89,
    "survival_high": 0.94,
    "kill_low": 0.036,
    "kill_high": 0.05,
    "usual_harvest": 400_000,
    "growth_since": 1.2,
}
REQUIRED_HARVEST = Question(
    slug="required-harvest",
    title=_("How much must the harvest grow, if today’s rates are uncertain?"),
    source=COOKE,
    assumptions=_("Hunting adds to natural deaths, and the harvest keeps its age ratio."),
    inputs=[
        common.share_input("target_survival", _("Adult survival wanted"), 0.1, 0.999),
        common.share_input("survival_low", _("Adult survival now, at least"), 0.1, 0.999),
        common.share_input("survival_high", _("Adult survival now, at most"), 0.1, 0.999),
        common.share_input("kill_low", _("Adult kill rate now, at least"), 0.0001, 0.8),
        common.share_input("kill_high", _("Adult kill rate now, at most"), 0.0001, 0.8),
        common.birds_input("usual_harvest", _("Harvest at that rate"), 0),
        common.multiplier_input(
            "growth_since", _("Population now, over that of the harvest’s year")
        ),
    ],
    paper_presets={
        "paper": Preset(_("The paper: growth 0.85"), _REQUIRED | {"target_survival": 0.72}),
        "slower": Preset(_("The paper: growth 0.95"), _REQUIRED | {"target_survival": 0.795}),
    },
    assessment_preset=_required_preset,
    answer=_answer_required,
)
BAND_COMPARISON = Question(
    slug="bands",
    title=_("Do two groups of banded birds have the same recovery rate?"),
    source=COOKE,
    assumptions=_(
        "Birds are recovered independently, and each year has enough recoveries for a normal test."
    ),
    inputs=[
        Input(
            "years",
            _("Bandings and direct recoveries"),
            columns=[
                common.YEAR_COLUMN,
                Input("banded", _("first group banded"), INTEGER, 1, 1e9),
                Input("recovered", _("recovered"), INTEGER, 0, 1e9),
                Input("other_banded", _("second group banded"), INTEGER, 1, 1e9),
                Input("other_recovered", _("recovered"), INTEGER, 0, 1e9),
            ],
        )
    ],
    paper_presets={
        name: Preset(
            label,
            {"years": [[year, *row] for year, row in tables.COLOUR_BANDS[age].items()]},
            _("The second group had colour bands too."),
        )
        for name, label, age in (
            ("paper", _("The paper: adults"), "adult"),
            ("young", _("The paper: young"), "young"),
        )
    },
    assessment_preset=_bands_preset,
    answer=_answer_bands,
)
