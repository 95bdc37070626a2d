"""The rival models in plain words: what has been learned, and whether it matters to the advice."""

from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.records import Record
from goosemgmt.core.figures import about, chance, format_range
from modelling.advice.learning import RivalModel

_LEANING, _CLEAR = 0.75, 0.95
"""Weights from which the data are said to lean, and to be clear: odds of 3 and 19 to 1."""
_MIN_CREDIBLE_WEIGHT = 0.05

# For each process, the hypothesis without it and the hypothesis with it.
HYPOTHESIS_NAMES = {
    "additivity": (
        gettext_lazy("Hunting is additive"),
        gettext_lazy("Hunting is partly compensatory"),
    ),
    "satiation": (gettext_lazy("Hunters take a fixed rate"), gettext_lazy("Hunters are swamped")),
    "density_dependence": (
        gettext_lazy("Breeding ignores numbers"),
        gettext_lazy("Breeding is density dependent"),
    ),
}
_MEANINGS = {
    "additivity": gettext_lazy("Some of the geese that are shot would have died anyway."),
    "satiation": gettext_lazy("The share that is killed falls as the population grows."),
    "density_dependence": gettext_lazy("Each pair raises fewer young as the population grows."),
}


@dataclass(frozen=True)
class HypothesisSummary:
    """A hypothesis, such as density dependence, with its weight and what that says of it."""

    question: str
    claim: str
    meaning: str
    weight: float
    verdict: str


@dataclass(frozen=True)
class ModelSummary:
    """A rival model in words: its hypotheses, its weight, and the regulation that it favours."""

    answers: list[str]
    weight: float
    regulation: str
    rival: RivalModel


def describe_hypotheses(record: Record) -> list[HypothesisSummary]:
    learning = record.advice.learning
    return [
        HypothesisSummary(
            q, str(HYPOTHESIS_NAMES[q][1]), str(_MEANINGS[q]), weight, _verdict(weight)
        )
        for q in learning.questions
        for weight in learning.support(q)[-1:]
    ]


def _verdict(weight: float) -> str:
    if weight >= _LEANING:
        return _("The data support it") if weight >= _CLEAR else _("The data lean towards it")
    if 1 - weight >= _LEANING:
        return _("The data reject it") if 1 - weight >= _CLEAR else _("The data lean against it")
    return _("The data cannot tell")


def describe_models(record: Record) -> list[ModelSummary]:
    """Return a summary of each rival model, from the highest weight to the lowest."""
    learning = record.advice.learning
    return [
        ModelSummary(
            [str(HYPOTHESIS_NAMES[q][q in rival.has]) for q in learning.questions],
            rival.weights[-1],
            record.labels.regulation_names[rival.regulation],
            rival,
        )
        for rival in sorted(learning.rivals, key=lambda rival: -rival.weights[-1])
    ]


def describe_disagreement(record: Record) -> str:
    """Return a paragraph on how far the rival models' own quotas and regulations differ."""
    rivals, advised = record.advice.learning.rivals, record.advice.recommendation
    quotas = [rival.quota for rival in rivals if rival.weights[-1] >= _MIN_CREDIBLE_WEIGHT]
    low, high = min(quotas), max(quotas)
    spread = _(
        "Taken alone, the models with a weight of at least 5%% give a quota of %(range)s."
    ) % {"range": about(low) if about(low) == about(high) else format_range(low, high, about)}
    names = {"regulation": record.labels.regulation_names[advised.regulation]}
    dissent = [rival.weights[-1] for rival in rivals if rival.regulation != advised.regulation]
    if not dissent:
        return f"{spread} " + _("Every model recommends “%(regulation)s”.") % names
    other = _("Models with %(weight)s of the weight would not recommend “%(regulation)s”.")
    return f"{spread} " + other % (names | {"weight": chance(sum(dissent))})
