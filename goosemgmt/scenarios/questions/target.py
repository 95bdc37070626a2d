"""The question from Rockwell & Ankney (2000): the fixed harvest that reaches a target by a date."""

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
from goosemgmt.scenarios.units import BIRDS, GROWTH, YEARS
from modelling.published import NoAnswer
from modelling.published.rockwell_ankney import Flight


def _answer(inputs: Values) -> Answer:
    adults = (1 - inputs["young_in_flight"], inputs["adults_in_harvest"])
    flight = Flight(
        inputs["flight"], inputs["growth"], inputs["adult_kill_rate"], *adults, inputs["retrieval"]
    )
    target, years = inputs["target"], inputs["years"]
    if (harvest := float(flight.fixed_harvest(target, years))) < 0:
        raise NoAnswer("target_too_high", birds=float(flight.path(0.0, years)[-1]))
    steps, growth = np.arange(years + 1), flight.fixed_growth(target, years)
    by_number, by_rate = flight.path(harvest, years), flight.birds * growth**steps
    falling = np.asarray(flight.harvest_for_growth(by_rate, growth))
    holding = flight.harvest_for_growth(target, 1)
    sentence = ngettext(
        "A harvest of %(harvest)s in one year takes the autumn flight from %(start)s to"
        " %(target)s.",
        "A harvest of %(harvest)s in each of %(years)s years takes the autumn flight from"
        " %(start)s to %(target)s.",
        years,
    )
    facts = {
        name: BIRDS.format(n)
        for name, n in (("harvest", harvest), ("start", inputs["flight"]), ("target", target))
    }
    cautions = [
        _(
            "A fixed harvest is unstable: a small error grows each year, so count the birds"
            " every year."
        )
    ]
    if holding < 0:
        cautions.append(_("This population falls even with no hunting, so no harvest holds it."))
    return Answer(
        sentence % (facts | {"years": years}),
        [
            Result("harvest", _("The same harvest each year"), harvest, BIRDS),
            Result(
                "first_harvest_at_fixed_rate",
                _("Or, at a fixed rate, in the first year"),
                falling[0],
                BIRDS,
            ),
            Result("fixed_growth", _("Growth at that fixed rate"), growth, GROWTH),
            Result(
                "holding_harvest",
                _("Harvest that then holds the target"),
                holding if holding >= 0 else None,
                BIRDS,
            ),
            Result(
                "usual_harvest",
                _("Harvest there at today’s rate"),
                flight.usual_harvest(target),
                BIRDS,
            ),
        ],
        [
            AnswerChart(
                _("Two paths to the target"),
                Axis(_("Years from now"), YEARS),
                Axis(_("Autumn flight"), BIRDS),
            )
            .line(_("The same harvest each year"), steps, by_number)
            .line(_("The same rate each year"), steps, by_rate)
            .guide_line(_("Target"), target)
        ],
        [
            AnswerTable(
                _("Year by year"),
                [
                    ("year", _("Year"), YEARS),
                    ("flight", _("Flight, by fixed harvest"), BIRDS),
                    ("flight_at_fixed_rate", _("Flight, by fixed rate"), BIRDS),
                    ("harvest_at_fixed_rate", _("Harvest, by fixed rate"), BIRDS),
                ],
                list(zip(steps.tolist(), by_number, by_rate, [*falling[:-1], None], strict=True)),
            )
        ],
        cautions,
    )


def _preset(record: Record) -> Preset:
    advice = record.advice
    target = advice.demography["flight"].median * advice.aim_as_growth.whole_way
    note = _("The target is the objective, put in birds of the autumn flight.")
    return common.assessment_preset(record, note, target=target, years=advice.aim_as_growth.years)


TARGET = Question(
    slug="target",
    title=_("What harvest reaches a target by a date?"),
    source="Rockwell & Ankney 2000",
    assumptions=_(
        "The population has no ages, and grows at a constant rate but for the change in harvest."
    ),
    inputs=[
        common.birds_input("flight", _("Autumn flight now")),
        common.birds_input("target", _("Autumn flight wanted")),
        Input("years", _("Time in which to get there"), YEARS, 1, 50),
        common.growth_input("growth", _("Growth under today’s hunting")),
        common.share_input(
            "adult_kill_rate", common.KILL_RATE.label, 0, 0.8, hint=common.KILL_RATE.hint
        ),
        common.share_input("young_in_flight", _("Young in the autumn flight"), 0, 0.9),
        common.share_input(
            "adults_in_harvest",
            _("Adults in the harvest"),
            0.01,
            hint=_("A share, not a ratio: 0.575 young per adult is 63.5 percent adults."),
        ),
        common.RETRIEVAL,
    ],
    paper_presets={
        "paper": Preset(
            _("The paper: mid-continent, 1998"),
            {
                "flight": 8.87e6,
                "target": 3e6,
                "years": 7,
                "growth": 1.037,
                "adult_kill_rate": 0.0915,
            }
            | {"young_in_flight": 0.27, "adults_in_harvest": 0.635, "retrieval": 0.8},
            _(
                "At a fixed rate the paper gives 2.12 million for the first year. It takes that"
                " from a target for adult survival, not from this model."
            ),
        )
    },
    assessment_preset=_preset,
    answer=_answer,
)
