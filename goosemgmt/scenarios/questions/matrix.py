"""Questions from Rockwell, Cooch & Brault (1997): what drives growth, and what would cut it."""

from contextlib import suppress
from typing import Any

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
from goosemgmt.scenarios.units import (
    BIRDS,
    DECIMAL,
    DECIMAL_YEARS,
    EGGS,
    GROWTH,
    MULTIPLIER,
    NESTS,
    PERCENT,
    TEXT,
)
from modelling import matrix
from modelling.advice.cross_check import recent_harvest
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.published import NoAnswer, rockwell

_AGES = [_("Under 1"), "1", "2", "3", _("4 and over")]
_SCENARIOS: dict[rockwell.Lever, Any] = {
    "adults": _("Adults alone"),
    "constant": _("Young too, in proportion"),
    "rising": _("Young too, twice as fast"),
}
_ASSUMPTIONS = _("Vital rates are constant, whatever the numbers, and the ages have settled.")


def _answer_drivers(inputs: Values) -> Answer:
    table = common.life_table(inputs)
    entries, growth = table.matrix, float(table.growth)
    elastic, sensitive = matrix.elasticities(entries), matrix.sensitivities(entries)
    rate_elasticities = rockwell.vital_rate_elasticities(table)
    rate_sensitivities = rockwell.vital_rate_sensitivities(table)
    rates = {
        "adult_survival": _("Adult survival"),
        "young_survival": _("Young survival"),
        "fertility": _("Fertility"),
    }
    places = {
        _("Births at age %(age)s") % {"age": "5+" if n == 4 else n + 1}: (0, n) for n in range(1, 5)
    }
    places |= {
        _("Survival from age %(age)s") % {"age": "4+" if n == 4 else n}: (min(n + 1, 4), n)
        for n in range(5)
    }
    values = matrix.reproductive_values(entries)
    sentence = _(
        "The population is multiplied by %(growth)s each year. Adult survival moves that"
        " %(times)s times as much as an equal percentage of fertility."
    )
    axes = Axis(_("Elasticity"), DECIMAL), Axis("", TEXT)
    times = rate_elasticities.adult_survival / rate_elasticities.fertility
    return Answer(
        sentence % {"growth": GROWTH.format(growth), "times": DECIMAL_YEARS.format(times)},
        [
            Result("growth", _("Yearly growth"), growth, GROWTH),
            Result(
                "generation_time",
                _("Generation time, in years"),
                matrix.generation_time(entries),
                DECIMAL_YEARS,
            ),
            Result(
                "adult_survival_elasticity",
                _("Elasticity of adult survival"),
                rate_elasticities.adult_survival,
                DECIMAL,
            ),
            Result(
                "fertility_elasticity",
                _("Elasticity of fertility"),
                rate_elasticities.fertility,
                DECIMAL,
            ),
        ],
        [
            AnswerChart(_("Percent change in growth for 1% in each vital rate"), *axes).bars(
                {label: getattr(rate_elasticities, name) for name, label in rates.items()}
            ),
            AnswerChart(_("And in each entry of the matrix"), *axes).bars(
                {label: elastic[place] for label, place in places.items()}
            ),
        ],
        [
            AnswerTable(
                _("Vital rates"),
                [
                    ("rate", _("Vital rate"), TEXT),
                    ("sensitivity", _("Sensitivity"), DECIMAL),
                    ("elasticity", _("Elasticity"), DECIMAL),
                ],
                [
                    (label, getattr(rate_sensitivities, name), getattr(rate_elasticities, name))
                    for name, label in rates.items()
                ],
            ),
            AnswerTable(
                _("Entries of the matrix"),
                [
                    ("entry", _("Entry"), TEXT),
                    ("value", _("Value"), DECIMAL),
                    ("sensitivity", _("Sensitivity"), DECIMAL),
                    ("elasticity", _("Elasticity"), DECIMAL),
                ],
                [(label, entries[at], sensitive[at], elastic[at]) for label, at in places.items()],
            ),
            AnswerTable(
                _("Ages, just after breeding"),
                [
                    ("age", _("Age"), TEXT),
                    ("share", _("Share of birds"), PERCENT),
                    ("reproductive_value", _("Worth, in young birds"), MULTIPLIER),
                ],
                list(zip(_AGES, matrix.stable_stages(entries), values / values[0], strict=True)),
            ),
        ],
    )


def _answer_cut(inputs: Values) -> Answer:
    table, wanted = common.life_table(inputs), inputs["wanted_growth"]
    survival, kill = inputs["adult_survival"], inputs["adult_kill_rate"]
    natural = rockwell.natural_mortality(survival, kill)
    if wanted >= table.growth:
        raise NoAnswer("no_cut_needed", growth=float(table.growth))
    cuts: dict[rockwell.Lever, float] = {}
    for lever in (*_SCENARIOS, "fertility"):
        with suppress(NoAnswer):
            cuts[lever] = float(rockwell.cut_for_growth(table, wanted, lever))
    shares, rows = np.linspace(0, min(max(0.5, 1.1 * cuts["adults"]), 1), 21), {}
    mortality = AnswerChart(
        _("Growth against adult mortality"),
        Axis(_("Adults that die in a year"), PERCENT),
        common.GROWTH_AXIS,
    )
    for lever, label in _SCENARIOS.items():
        left = survival * (1 - cuts[lever])
        multiple = rockwell.kill_multiple(survival, kill, left)
        rows[lever] = (label, cuts[lever], 1 - left, multiple, multiple * inputs["usual_harvest"])
        mortality.line(label, 1 - survival * (1 - shares), table.cut(lever, shares).growth)
    eggs = cuts.get("fertility") and rockwell.eggs_to_remove(
        inputs["nests"], inputs["nest_success"], cuts["fertility"], inputs["clutch"]
    )
    sentence = _(
        "For growth of %(wanted)s, adult mortality must rise from %(now)s to between %(low)s and"
        " %(high)s. That is %(least)s to %(most)s times today’s kill."
    )
    low, high = rows["rising"], rows["constant"]
    facts = {"wanted": GROWTH.format(wanted), "now": PERCENT.format(1 - survival)}
    facts |= {"low": PERCENT.format(low[2]), "high": PERCENT.format(high[2])}
    facts["least"], facts["most"] = (DECIMAL_YEARS.format(float(row[3])) for row in (low, high))
    return Answer(
        sentence % facts,
        [
            Result("growth", _("Growth now"), table.growth, GROWTH),
            Result("harvest", _("First harvest, with young in proportion"), high[4], BIRDS),
            Result(
                "years",
                _("Years to the reduction"),
                rockwell.years_to_reduce(wanted, inputs["reduction"]) if wanted < 1 else None,
                DECIMAL_YEARS,
            ),
            Result("natural_mortality", _("Natural mortality implied"), natural, PERCENT),
            Result("fertility_cut", _("Or cut fertility alone by"), cuts.get("fertility"), PERCENT),
            Result("eggs", _("Eggs to take for that"), eggs, EGGS),
        ],
        [
            mortality.guide_line(_("Growth wanted"), wanted),
            AnswerChart(
                _("Survival against fertility"), Axis(_("Cut"), PERCENT), common.GROWTH_AXIS
            )
            .line(_("In adult survival"), shares, table.cut("adults", shares).growth)
            .line(_("In fertility"), shares, table.cut("fertility", shares).growth)
            .guide_line(_("Growth wanted"), wanted),
        ],
        [
            AnswerTable(
                _("By whose survival falls"),
                [
                    ("scenario", _("Scenario"), TEXT),
                    ("cut", _("Cut in adult survival"), PERCENT),
                    ("adult_mortality", _("Adult mortality"), PERCENT),
                    ("kill_multiple", _("Times today’s kill"), MULTIPLIER),
                    ("harvest", _("First harvest"), BIRDS),
                ],
                list(rows.values()),
            )
        ],
        []
        if "fertility" in cuts
        else [_("No cut in fertility is enough: adults alone keep growth above that.")],
    )


def _cut_preset(record: Record) -> Preset:
    demography, history = record.advice.demography, LIFE_HISTORIES[record.inputs.life_history]
    adults = demography["flight"].median * (1 - demography["young_this_year"].median)
    note = _(
        "The harvest is the mean of the last five seasons. Nests are a rough figure from the"
        " adults. Nest success and clutch size are the paper’s."
    )
    nests, harvest = adults * history.breeding[-2] / 2, recent_harvest(record.advice.history)
    return common.assessment_preset(
        record, note, **_EGGING | {"nests": nests, "usual_harvest": harvest}
    )


_EGGING = {"reduction": 0.5, "nests": 2.5e6, "nest_success": 0.7448, "clutch": 4}
_PAPER_PRESETS = {
    name: Preset(
        label,
        common.life_table_values(rates.life_table)
        | {"wanted_growth": 0.85, "adult_kill_rate": 0.0836, "usual_harvest": 305_000}
        | _EGGING
        | {"nest_success": rates.nest_success},
    )
    for name, label, rates in (
        ("paper", _("The paper: mid-continent"), rockwell.MID_CONTINENT),
        ("la-perouse-bay", _("The paper: La Pérouse Bay"), rockwell.LA_PEROUSE_BAY),
    )
}

GROWTH_DRIVERS = Question(
    slug="growth",
    title=_("Which vital rates drive growth?"),
    source=common.ROCKWELL,
    assumptions=_ASSUMPTIONS,
    inputs=common.LIFE_TABLE,
    paper_presets=_PAPER_PRESETS,
    assessment_preset=common.assessment_preset,
    answer=_answer_drivers,
)
VITAL_RATE_CUT = Question(
    slug="change",
    title=_("What cut in survival or fertility gives a chosen growth?"),
    source=common.ROCKWELL,
    assumptions=_ASSUMPTIONS,
    inputs=[
        common.WANTED_GROWTH,
        *common.LIFE_TABLE,
        common.KILL_RATE,
        common.birds_input("usual_harvest", _("Harvest now"), 0),
        common.share_input("reduction", _("Reduction in numbers to be timed"), 0.01, 0.99),
        Input("nests", _("Nests"), NESTS, 0, 1e10),
        common.share_input("nest_success", _("Nests that hatch")),
        Input("clutch", _("Clutch size"), EGGS, 1, 15),
    ],
    paper_presets=_PAPER_PRESETS,
    assessment_preset=_cut_preset,
    answer=_answer_cut,
)
