"""The question from Francis (2000): the sliding scale between autumn and spring harvests."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.records import Record
from goosemgmt.scenarios.charts import AnswerChart, Axis
from goosemgmt.scenarios.definitions import Answer, AnswerTable, Preset, Question, Result, Values
from goosemgmt.scenarios.questions import common
from goosemgmt.scenarios.units import BIRDS, MULTIPLIER, TEXT
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.published import NoAnswer
from modelling.published.francis import ONLY_ADULTS, ONLY_YOUNG, Seasons, spring_allowance

_NAMES = ("autumn_vulnerability", "spring_vulnerability", "mate_loss")
_LOSSES = {
    0.0: _("No widowed bird fails to breed"),
    0.5: _("Half of them fail"),
    1.0: _("All fail"),
}
_AGES = {ONLY_ADULTS: _("Adults"), ONLY_YOUNG: _("Young")}


def _answer(inputs: Values) -> Answer:
    seasons = Seasons(
        *(inputs[name] for name in _NAMES),  # type: ignore[misc]
        adult_mortality=inputs["adult_natural_mortality"],
        young_mortality=inputs["young_natural_mortality"],
        kill_rate=inputs["kill_rate"],
        young_per_bird=common.fledglings(inputs),
        yearling_survival=inputs["yearling_survival"],
    )
    impact, quota = float(seasons.spring_impact()), inputs["quota"]
    autumn = np.linspace(0, quota, 6)
    spring = np.asarray(spring_allowance(quota, autumn, impact))
    charts = [
        AnswerChart(
            _("The sliding scale"),
            Axis(_("Autumn harvest"), BIRDS),
            Axis(_("Spring harvest"), BIRDS),
        ).line("", autumn, spring)
    ]
    tables = [
        AnswerTable(
            _("Pairs with the same effect"),
            [("autumn", _("Autumn"), BIRDS), ("spring", _("Spring"), BIRDS)],
            list(zip(autumn, spring, strict=True)),
        )
    ]
    with suppress(NoAnswer):  # a heavy kill may be impossible at the ends of these ranges
        along = np.linspace(0, max(5, inputs["autumn_vulnerability"]), 11)
        curves = replace(
            seasons, autumn_vulnerability=along, mate_loss=np.array([*_LOSSES])[:, None]
        )
        chart = AnswerChart(
            _("The worth of a spring bird"),
            Axis(_("Vulnerability of young in autumn"), MULTIPLIER),
            Axis(_("Autumn birds"), MULTIPLIER),
        )
        for label, curve in zip(_LOSSES.values(), curves.spring_impact(), strict=True):
            chart.line(label, along, curve)
        charts.insert(0, chart.dots(_("As entered"), [inputs["autumn_vulnerability"]], [impact]))
    with suppress(NoAnswer):
        ages = np.array([*_AGES])
        one_age = replace(
            seasons,
            autumn_vulnerability=ages,
            spring_vulnerability=ages[:, None],
            kill_rate=min(inputs["kill_rate"], 0.02),
        )
        columns = [
            ("spring", _("One spring bird"), TEXT),
            ("adults", _("In autumn adults"), MULTIPLIER),
            ("young", _("In autumn young"), MULTIPLIER),
        ]
        tables.append(
            AnswerTable(
                _("If only one age is shot"),
                columns,
                [
                    (age, *row)
                    for age, row in zip(_AGES.values(), one_age.spring_impact(), strict=True)
                ],
            )
        )
    poor = seasons.impact_in_one_season(np.array([0.25, 1]), np.array([1, 0.25]))
    sentence = _(
        "One goose shot in spring has the effect of %(impact)s shot in autumn. A quota of"
        " %(quota)s in autumn is worth %(spring)s in spring."
    )
    return Answer(
        sentence
        % {
            "impact": MULTIPLIER.format(impact),
            "quota": BIRDS.format(quota),
            "spring": BIRDS.format(spring[0]),
        },
        [
            Result("impact", _("Autumn birds per spring bird"), impact, MULTIPLIER),
            Result(
                "after_a_poor_summer",
                _("After a summer with a quarter of the young"),
                poor[0],
                MULTIPLIER,
            ),
            Result("before_a_poor_summer", _("Before such a summer"), poor[1], MULTIPLIER),
        ],
        charts,
        tables,
    )


def _preset(record: Record) -> Preset:
    demography = record.advice.demography
    kill = (
        demography["usual_harvest"].median
        / demography["retrieval"].median
        / demography["flight"].median
    )
    yearling = LIFE_HISTORIES[record.inputs.life_history].yearling_survival
    scale = record.advice.sliding_scale
    quota = scale.points[-1].autumn + scale.points[-1].spring.median * scale.spring_impact.median
    note = _("The advice’s own scale is for this one season and its ages, so it differs a little.")
    return common.assessment_preset(
        record, note, kill_rate=min(max(kill, 0.01), 0.3), yearling_survival=yearling, quota=quota
    )


_PAPER_SEASONS = Seasons()
SPRING = Question(
    slug="spring",
    title=_("What is a spring bird worth in autumn birds?"),
    source="Francis 2000",
    assumptions=_(
        "The whole harvest falls on 1 September or on 1 May, every year, and adds to natural"
        " deaths."
    ),
    inputs=[
        common.birds_input("quota", _("Quota, if all were taken in autumn"), 0),
        common.multiplier_input(
            "autumn_vulnerability",
            _("Vulnerability of young in autumn"),
            hint=_("Over that of an adult."),
        ),
        common.multiplier_input("spring_vulnerability", _("Vulnerability of young in spring")),
        common.share_input("mate_loss", _("Birds widowed in spring that fail to breed")),
        common.share_input("adult_natural_mortality", _("Natural mortality of adults"), 0, 0.6),
        common.share_input("young_natural_mortality", _("Natural mortality of young"), 0, 0.9),
        common.share_input(
            "yearling_survival", _("Survival of yearlings, over that of adults"), 0.5
        ),
        common.share_input("kill_rate", _("Share of the flight that is killed"), 0.001, 0.5),
        *common.FLEDGLINGS,
    ],
    paper_presets={
        "paper": Preset(
            _("The paper: La Pérouse Bay"),
            {
                "quota": 50_000,
                "autumn_vulnerability": 2,
                "spring_vulnerability": 1,
                "mate_loss": 0.5,
            }
            | {"adult_natural_mortality": 0.08, "young_natural_mortality": 0.25}
            | {"yearling_survival": 0.95, "kill_rate": 0.05}
            | common.fledgling_values(_PAPER_SEASONS.young_per_bird),
            _("The paper prints no fertilities. These are ours, from Rockwell et al. 1997."),
        )
    },
    assessment_preset=_preset,
    answer=_answer,
)
