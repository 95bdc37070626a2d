"""Inputs and starting values that several questions share."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.records import Record
from goosemgmt.monitoring.tables import Text
from goosemgmt.populations.constraints import FIRST_YEAR, LAST_YEAR, MAX_BIRDS
from goosemgmt.scenarios.charts import Axis
from goosemgmt.scenarios.definitions import Input, Preset, Values
from goosemgmt.scenarios.units import BIRDS, GROWTH, MULTIPLIER, PERCENT, YEAR, YOUNG_PER_BIRD
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.published.rockwell import LifeTable

ROCKWELL = "Rockwell, Cooch & Brault 1997"
GROWTH_AXIS = Axis(_("Yearly growth"), GROWTH)
YEAR_AXIS = Axis(_("Year"), YEAR)


def birds_input(name: str, label: Text, minimum: float = 1, **options: Any) -> Input:
    return Input(name, label, BIRDS, minimum, MAX_BIRDS, **options)


def share_input(
    name: str, label: Text, minimum: float = 0, maximum: float = 1, **options: Any
) -> Input:
    return Input(name, label, PERCENT, minimum, maximum, **options)


def growth_input(name: str, label: Text) -> Input:
    return Input(name, label, GROWTH, 0.3, 2)


def multiplier_input(name: str, label: Text, maximum: float = 20, **options: Any) -> Input:
    return Input(name, label, MULTIPLIER, 0, maximum, **options)


YEAR_COLUMN = Input("year", _("year"), YEAR, FIRST_YEAR, LAST_YEAR)
ADULT_SURVIVAL = share_input("adult_survival", _("Adult survival, with hunting"), 0.1, 0.999)
KILL_RATE = share_input(
    "adult_kill_rate",
    _("Adults that hunters kill"),
    0.0001,
    0.8,
    hint=_("With those not retrieved."),
)
RETRIEVAL = share_input("retrieval", _("Birds killed that are retrieved"), 0.05)
WANTED_GROWTH = growth_input("wanted_growth", _("Growth wanted"))
FLEDGLINGS = [
    Input(
        "young_at_2",
        _("Young raised at age 2"),
        YOUNG_PER_BIRD,
        0,
        5,
        _("Over all birds of that age, of both sexes."),
    ),
    Input("young_at_3", _("Young raised at age 3"), YOUNG_PER_BIRD, 0, 5),
    Input("young_at_4", _("Young raised at age 4"), YOUNG_PER_BIRD, 0, 5),
    Input("young_at_5", _("Young raised at 5 and over"), YOUNG_PER_BIRD, 0.01, 5),
]
LIFE_TABLE = [
    ADULT_SURVIVAL,
    share_input("young_survival", _("Young survival, in their first year"), 0.01, 0.999),
    *FLEDGLINGS,
]


def fledglings(values: Values) -> tuple[float, ...]:
    """Return the young raised per bird at ages 1 to 5 and over, from a question's inputs."""
    return (0.0, *(values[age.name] for age in FLEDGLINGS))


def life_table(values: Values) -> LifeTable:
    return LifeTable(fledglings(values), values["young_survival"], values["adult_survival"])


def fledgling_values(young: tuple[Any, ...]) -> Values:
    """Return the `FLEDGLINGS` inputs from the young raised at each age, starting at age 1.

    If there are fewer than five ages, the last stands for the older ones.
    """
    return {age.name: young[min(n, len(young) - 1)] for n, age in enumerate(FLEDGLINGS, 1)}


def life_table_values(table: LifeTable) -> Values:
    survivals = {"adult_survival": table.adult_survival, "young_survival": table.young_survival}
    return survivals | fledgling_values(table.fledglings)


def assessment_preset(record: Record, note: Text = "", **values: Any) -> Preset:
    """Return a preset of the assessment's demography, by its own keys, with `values` added."""
    demography, history = record.advice.demography, LIFE_HISTORIES[record.inputs.life_history]
    young = fledgling_values(
        tuple(demography["productivity"].median * part for part in history.fertility)
    )
    aim = {"wanted_growth": record.advice.aim_as_growth.growth}
    return Preset(_("The latest assessment"), demography | young | aim | values, note)


def assessment_counts(record: Record) -> dict[int, float]:
    """Return the objective survey's counts that were fitted, since its last change of method."""
    survey = record.inputs.survey(record.inputs.objective.survey)
    first = max(survey.method_changes, default=0)
    used = (e for e in record.advice.history if e.count_used and e.season >= first)
    return {e.season: e.count for e in used if e.count}
