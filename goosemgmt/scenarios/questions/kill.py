"""Cooke and colleagues' kill rates, required harvest, and comparison of bands."""

from itertools import combinations

import numpy as np
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.records import Record
from goosemgmt.monitoring.tables import AGES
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


def _rates(v: Values) -> Answer:
    harvest, retrieval = v["usual_harvest"] * v["adults_in_harvest"], v["retrieval"]
    bands = cooke.rates_from_bands(v["recovery"], v["reporting"], retrieval)
    surveys = cooke.rates_from_harvest(harvest, v["adults"], retrieval)
    adults = cooke.population_from_harvest(harvest, bands.harvest)
    reporting = np.linspace(max(v["reporting"] / 2, v["recovery"] / retrieval * 1.001), 1, 30)
    sentence = _(
        "Bands say that hunters kill %(bands)s of adults, and the harvest over the population"
        " says %(surveys)s. If the bands are right, there are %(adults)s adults."
    )
    facts = {"bands": PERCENT.show(float(bands.kill)), "surveys": PERCENT.show(float(surveys.kill))}
    rows = [
        (_("From bands"), bands.harvest, bands.kill, adults),
        (_("From harvest over population"), surveys.harvest, surveys.kill, v["adults"]),
    ]
    return Answer(
        sentence % (facts | {"adults": BIRDS.show(float(adults))}),
        [
            Result("kill_from_bands", _("Kill rate, from bands"), bands.kill, PERCENT),
            Result("kill_from_harvest", _("Kill rate, from the harvest"), surveys.kill, PERCENT),
            Result("adults", _("Adults, from harvest and bands"), adults, BIRDS),
        ],
        [
            Chart(
                _("How much rests on the reporting rate"),
                Axis(_("Bands that are reported"), PERCENT),
                Axis(_("Adult kill rate"), PERCENT),
            )
            .line(
                _("From bands"),
                reporting,
                np.asarray(rockwell.kill_rate(v["recovery"], np.minimum(reporting, 1), retrieval)),
            )
            .level(_("From harvest over population"), float(surveys.kill))
            .dots(_("As entered"), [v["reporting"]], [bands.kill])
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


def _own_rates(record: Record) -> Preset:
    found, rates = record.advice.demography, record.inputs.rates
    latest = {rate.quantity: rate.estimate for rate in sorted(rates, key=lambda rate: rate.end)}
    fitted = next(
        (p.posterior or p.prior for p in record.advice.parameters if p.key == "reporting"), None
    )
    reporting = latest.get("reporting_rate") or (fitted.median if fitted else 0.38)
    note = _("The recovery rate is the latest that was entered.")
    if not (recovery := latest.get("adult_recovery_rate")):
        recovery = found["adult_harvest_rate"].median * reporting
        note = _(
            "No recovery rate was entered. This one is implied by the fit, so it is no check on it."
        )
    adults = found["flight"].median * (1 - found["young_this_year"].median)
    # The harvest is this season's, so its ages must be too, or the two ways would seem to differ.
    shot = adults * found["adult_harvest_rate"].median
    share = shot / max(found["usual_harvest"].median, shot, 1)
    return c.assessment_preset(
        record, note, recovery=recovery, reporting=reporting, adults=adults, adults_in_harvest=share
    )


def _required(v: Values) -> Answer:
    survivals, kills = (
        sorted((v[f"{name}_low"], v[f"{name}_high"])) for name in ("survival", "kill")
    )
    target, harvest = v["target_survival"], v["usual_harvest"] * v["growth_since"]
    # Both high ends together may ask for more deaths by hunting than there are deaths.
    pairs = [(s, min(k, 1 - s)) for s in survivals for k in kills]
    rows = [
        (
            s,
            k,
            rockwell.natural_mortality(s, k),
            m := float(rockwell.kill_multiple(s, k, target)),
            m * harvest,
        )
        for s, k in dict.fromkeys(pairs)
    ]
    least, most = min(row[3] for row in rows), max(row[3] for row in rows)
    chart = Chart(
        _("The multiple, over both ranges"),
        Axis(_("Adult kill rate now"), PERCENT),
        Axis(_("Times today’s kill"), MULTIPLIER),
    )
    for s in dict.fromkeys(survivals):
        along = np.minimum(np.linspace(0.8 * kills[0], 1.2 * kills[1], 25), 1 - s)
        chart.line(
            _("Survival %(survival)s") % {"survival": PERCENT.show(s)},
            along,
            np.asarray(rockwell.kill_multiple(s, along, target)),
        )
    sentence = _(
        "For adult survival of %(target)s, the kill must be %(least)s to %(most)s times today’s:"
        " a first harvest of %(low)s to %(high)s."
    )
    facts = {
        "least": DECIMAL_YEARS.show(least),
        "most": DECIMAL_YEARS.show(most),
        "target": PERCENT.show(target),
    }
    cautions = []
    if survivals[1] + kills[1] > 1:
        cautions.append(_("Where the kill rate was more than all deaths, it was lowered to them."))
    if not least:
        cautions.append(_("Where the multiple is 0, survival is too low even with no hunting."))
    return Answer(
        sentence
        % (facts | {"low": BIRDS.show(least * harvest), "high": BIRDS.show(most * harvest)}),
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
        list(map(str, cautions)),
    )


def _own_required(record: Record) -> Preset:
    found = record.advice.demography
    survival = found["adult_survival"]
    kill = found["adult_kill_rate"]
    target = survival.median * record.advice.aim_as_growth.growth / found["growth"].median
    ends = {
        "survival_low": survival.low,
        "survival_high": survival.high,
        "kill_low": kill.low,
        "kill_high": kill.high,
    }
    note = _(
        "The ranges are the assessment’s 95% limits. Taking their ends together overstates the"
        " doubt."
    )
    return c.assessment_preset(
        record, note, **ends, target_survival=min(target, 0.999), growth_since=1
    )


def _bands(v: Values) -> Answer:
    years = [row for row in v["years"] if None not in row]
    found = cooke.compare_recoveries([(row[1], row[2], row[3], row[4]) for row in years])
    rows = [
        (row[0], row[2] / row[1], row[4] / row[3], z) for row, z in zip(years, found.z, strict=True)
    ]
    if found.p_value < 0.05:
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
        sentence % {"z": SCORE.show(found.composite), "p": P_VALUE.show(found.p_value)},
        [
            Result("z", _("Composite Z"), found.composite, SCORE),
            Result("p_value", _("Two-sided p"), found.p_value, P_VALUE),
        ],
        [
            Chart(_("Direct recovery rates"), c.YEAR_AXIS, Axis(_("Recovered"), PERCENT))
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


def _own_bands(record: Record) -> Preset:
    groups: dict[tuple[str, str], dict[int, tuple[int, int]]] = {}
    for b in sorted(record.inputs.bandings, key=lambda b: (b.age, b.site)):
        if b.banded:
            groups.setdefault((b.age, b.site), {})[b.season] = b.banded, b.direct_recoveries
    for one, other in combinations(groups, 2):
        if one[0] == other[0] and (years := sorted(groups[one].keys() & groups[other].keys())):
            note = _("The groups are %(age)s banded at %(one)s and at %(other)s.")
            rows = [[year, *groups[one][year], *groups[other][year]] for year in years]
            return c.assessment_preset(
                record, note % {"age": AGES[one[0]], "one": one[1], "other": other[1]}, years=rows
            )
    raise NoAnswer("too_few_years", number=0, needed=1)


KILL_RATES = Question(
    "kill-rate",
    _("What share do hunters kill, and how many geese are there?"),
    COOKE,
    _("Banded birds are hunted like the rest, and the harvest survey is unbiased."),
    [
        c.share_input("recovery", _("Adults’ bands recovered in their first season"), 0.0001, 0.8),
        c.share_input("reporting", _("Bands that are reported"), 0.01),
        c.RETRIEVAL,
        c.birds_input("usual_harvest", _("Harvest, of all ages"), 0),
        c.share_input(
            "adults_in_harvest",
            _("Adults in the harvest"),
            hint=_("A share, not a ratio: 0.575 young per adult is 63.5 percent adults."),
        ),
        c.birds_input("adults", _("Adults in the autumn flight")),
    ],
    {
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
    _own_rates,
    _rates,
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
    "required-harvest",
    _("How much must the harvest grow, if today’s rates are uncertain?"),
    COOKE,
    _("Hunting adds to natural deaths, and the harvest keeps its age ratio."),
    [
        c.share_input("target_survival", _("Adult survival wanted"), 0.1, 0.999),
        c.share_input("survival_low", _("Adult survival now, at least"), 0.1, 0.999),
        c.share_input("survival_high", _("Adult survival now, at most"), 0.1, 0.999),
        c.share_input("kill_low", _("Adult kill rate now, at least"), 0.0001, 0.8),
        c.share_input("kill_high", _("Adult kill rate now, at most"), 0.0001, 0.8),
        c.birds_input("usual_harvest", _("Harvest at that rate"), 0),
        c.multiplier_input("growth_since", _("Population now, over that of the harvest’s year")),
    ],
    {
        "paper": Preset(_("The paper: growth 0.85"), _REQUIRED | {"target_survival": 0.72}),
        "slower": Preset(_("The paper: growth 0.95"), _REQUIRED | {"target_survival": 0.795}),
    },
    _own_required,
    _required,
)
BAND_COMPARISON = Question(
    "bands",
    _("Do two groups of banded birds have the same recovery rate?"),
    COOKE,
    _("Birds are recovered independently, and each year has enough recoveries for a normal test."),
    [
        Input(
            "years",
            _("Bandings and direct recoveries"),
            columns=[
                c.YEAR_COLUMN,
                Input("banded", _("first group banded"), INTEGER, 1, 1e9),
                Input("recovered", _("recovered"), INTEGER, 0, 1e9),
                Input("other_banded", _("second group banded"), INTEGER, 1, 1e9),
                Input("other_recovered", _("recovered"), INTEGER, 0, 1e9),
            ],
        )
    ],
    {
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
    _own_bands,
    _bands,
)
