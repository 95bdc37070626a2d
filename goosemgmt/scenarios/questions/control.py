"""Whether hunting can still control a population, after Koons and colleagues."""

import numpy as np
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.records import Record
from goosemgmt.scenarios.charts import AnswerChart, Axis
from goosemgmt.scenarios.definitions import Answer, AnswerTable, Preset, Question, Result, Values
from goosemgmt.scenarios.questions import common
from goosemgmt.scenarios.units import BIRDS, GROWTH, MULTIPLIER, PERCENT
from modelling.published.koons import Hunters
from modelling.published.rockwell import MID_CONTINENT

_FAR = 100  # times today's numbers, past which a limit means nothing


def _answer(inputs: Values) -> Answer:
    now, effort, wanted = inputs["flight"], inputs["effort"], inputs["wanted_growth"]
    hunters = Hunters(
        common.life_table(inputs),
        now,
        inputs["adult_kill_rate"],
        inputs["vulnerability"],
        inputs["satiation"],
    )
    limit, needed = hunters.limit_of_control(effort, wanted), hunters.effort_for(wanted)
    within_sight = now / _FAR < limit < now * _FAR
    if limit < now:
        sentence = _(
            "No. Growth of %(wanted)s needs %(needed)s times today’s effort, and the most on"
            " offer is %(effort)s."
        )
    elif within_sight:
        sentence = _(
            "Yes, until the autumn flight passes %(limit)s. Beyond that, even the most effort on"
            " offer cannot hold growth to %(wanted)s."
        )
    else:
        sentence = _("Yes. The most effort on offer holds growth to %(wanted)s at any likely size.")
    facts = {
        "wanted": GROWTH.format(wanted),
        "needed": MULTIPLIER.format(needed),
        "effort": MULTIPLIER.format(effort),
    }
    sizes = now * np.geomspace(0.25, min(max(4, 1.3 * limit / now), 16) if within_sight else 4, 25)
    axis = Axis(_("Autumn flight"), BIRDS)
    efforts = {_("Today’s effort"): 1, _("The most on offer"): effort}
    kill = AnswerChart(_("The kill rate as numbers grow"), axis, Axis(_("Adults killed"), PERCENT))
    growth = AnswerChart(_("Growth as numbers grow"), axis, common.GROWTH_AXIS)
    for label, multiple in efforts.items():
        kill.line(label, sizes, hunters.kill_rate(sizes, multiple))
        growth.line(label, sizes, hunters.growth(sizes, multiple))
    some = now * np.array([0.25, 0.5, 1, 2, 4])
    return Answer(
        sentence % (facts | {"limit": BIRDS.format(limit) if within_sight else ""}),
        [
            Result(
                "limit",
                _("Flight past which control is lost"),
                limit if within_sight else None,
                BIRDS,
            ),
            Result("effort_needed", _("Effort needed now, over today’s"), needed, MULTIPLIER),
            Result(
                "growth", _("Growth now, at the most effort"), hunters.growth(now, effort), GROWTH
            ),
        ],
        [
            growth.guide_line(_("Growth wanted"), wanted).dots(
                _("Now"), [now], [hunters.growth(now)]
            ),
            kill,
        ],
        [
            AnswerTable(
                _("At the most effort on offer"),
                [
                    ("flight", _("Autumn flight"), BIRDS),
                    ("kill_rate", _("Adults killed"), PERCENT),
                    ("growth", _("Growth"), GROWTH),
                ],
                list(
                    zip(
                        some,
                        hunters.kill_rate(some, effort),
                        hunters.growth(some, effort),
                        strict=True,
                    )
                ),
            )
        ],
        [
            _(
                "The limit is very sensitive to satiation, which is seldom well known. Try"
                " both ends of its range."
            )
        ],
    )


def _preset(record: Record) -> Preset:
    advice = record.advice
    most = max(advice.options, key=lambda option: option.harvest.median)
    usual = next(
        (o.harvest.median for o in advice.options if o.regulation == advice.in_force), None
    )
    usual = usual or advice.demography["usual_harvest"].median or most.harvest.median or 1
    note = _(
        "The most effort is roughly that of “%(name)s”: its harvest over that of the regulation"
        " in force."
    )
    return common.assessment_preset(
        record,
        note % {"name": record.labels.regulation_names[most.regulation]},
        effort=most.harvest.median / usual,
    )


CONTROL = Question(
    slug="control",
    title=_("Can hunting still control the population?"),
    source="Koons and colleagues",
    assumptions=_(
        "The kill rate falls as a power of numbers, and nothing else depends on them. The paper"
        " finds that it falls; the curve is ours."
    ),
    inputs=[
        common.growth_input("wanted_growth", _("Growth wanted")),
        common.birds_input("flight", _("Autumn flight now")),
        common.multiplier_input("effort", _("Most effort on offer, over today’s")),
        common.share_input(
            "satiation",
            _("Satiation of hunters"),
            hint=_("0 if they take a fixed rate, and 100 if a fixed number."),
        ),
        common.KILL_RATE,
        common.multiplier_input("vulnerability", _("Vulnerability of young")),
        *common.LIFE_TABLE,
    ],
    paper_presets={
        "paper": Preset(
            _("An illustration: mid-continent"),
            common.life_table_values(MID_CONTINENT.life_table)
            | {"wanted_growth": 1, "flight": 8.87e6, "adult_kill_rate": 0.0836}
            | {"effort": 2, "satiation": 0.5, "vulnerability": 2},
            _(
                "The rates are from Rockwell et al. 1997. The effort, satiation and vulnerability"
                " are illustrative: the paper gives none."
            ),
        )
    },
    assessment_preset=_preset,
    answer=_answer,
)
