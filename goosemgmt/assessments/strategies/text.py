"""The names and sentences of an evaluation of strategies."""

from itertools import pairwise
from math import ceil

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.strategies.services import FinishedEvaluation
from goosemgmt.core.figures import about, brief, chance, exact, rough_percent, two_figures
from modelling.checks.strategy.evaluation import ADVISED
from modelling.checks.strategy.measures import MEASURES_IN_BIRDS, Average
from modelling.checks.strategy.operating_models import ASSESSED, OPERATING_MODELS

STRATEGIES = {
    ADVISED: gettext_lazy("Follow the advice"),
    "table": gettext_lazy("Policy table"),
    "thresholds": gettext_lazy("Count thresholds"),
    "fixed-rate": gettext_lazy("Fixed share of the count"),
    "fixed-number": gettext_lazy("Fixed quota"),
    "no-change": gettext_lazy("Never change"),
}
SCENARIOS = {
    ASSESSED: gettext_lazy("As assessed"),
    "compensatory": gettext_lazy("Hunting is half compensatory"),
    "swamped": gettext_lazy("Hunters are swamped"),
    "crowded": gettext_lazy("Breeding is density dependent"),
    "drifting-survey": gettext_lazy("The surveys drift"),
    "under-reported": gettext_lazy("Harvest is under-reported"),
}
MONITORING_CHANGES = {
    "alternate-counts": gettext_lazy("Count every second year"),
    "halved-error": gettext_lazy("Halve the count’s error"),
    "no-banding": gettext_lazy("Stop banding"),
}


def format_risk(risk: Average, evaluation: FinishedEvaluation) -> str:
    """Return a risk as text. If no replicate fell, or all did, bound it by the rule of three."""
    if 0 < risk.value < 1:
        return chance(risk.value)
    unseen = min(ceil(300 / evaluation.plan.replicates), 99) / 100
    return f">{rough_percent(1 - unseen)}" if risk.value else f"<{rough_percent(unseen)}"


def format_points(fraction: float) -> str:
    """Return a difference of two shares, signed and in percentage points."""
    points = round(100 * fraction, 1)
    return ("−" if points < 0 else "+" if points > 0 else "") + exact(abs(points))


def describe_strategy(name: str, record: Record, evaluation: FinishedEvaluation) -> str:
    plan, names = evaluation.plan, record.labels.regulation_names
    if name == "thresholds":
        return _describe_thresholds(record, evaluation)
    sentences = {
        ADVISED: _("Assess every year, and adopt the regulation that is recommended."),
        "table": _("Assess every year, and look the regulation up in the table below."),
        "fixed-rate": _("A quota of %(birds)s geese for every 100 in the last count."),
        "fixed-number": _("A quota of %(birds)s geese every year."),
        "no-change": _("Keep the “%(regulation)s” regulation, whatever happens."),
    }
    return sentences[name] % {
        "birds": two_figures(100 * plan.rate) if name == "fixed-rate" else about(plan.number),
        "regulation": names.get(record.advice.in_force, record.advice.in_force),
    }


def _describe_thresholds(record: Record, evaluation: FinishedEvaluation) -> str:
    rule, slugs = evaluation.plan.thresholds, evaluation.plan.policy.regulations
    names = [record.labels.regulation_names[slugs[step]] for step in rule.steps]
    steps = [
        _("Under %(count)s, “%(regulation)s”.") % {"regulation": name, "count": brief(count)}
        for count, (name, following) in zip(rule.counts, pairwise(names), strict=True)
        if name != following
    ]
    rest = _("Otherwise, “%(regulation)s”.") if steps else _("Always “%(regulation)s”.")
    return " ".join([_("Go by the last count."), *steps, rest % {"regulation": names[-1]}])


def describe_scenario(name: str) -> str:
    """Return what is true of the geese or the surveys in one of `SCENARIOS`."""
    scenario = OPERATING_MODELS[name]
    sentences = {
        ASSESSED: _("With all the uncertainty that the assessment leaves."),
        "compensatory": _("Half of the birds shot in a light hunt would have died anyway."),
        "swamped": _("They take much the same number, however many geese there are."),
        "crowded": _("Twice the geese have half the odds of raising young."),
        "drifting-survey": _("Unnoticed, they count %(drift)s more of the geese each year."),
        "under-reported": _("Unnoticed, reports fall by %(fall)s from now on."),
    }
    facts = {
        "drift": rough_percent(scenario.coverage_trend - 1),
        "fall": rough_percent(1 - scenario.harvest_reported),
    }
    return sentences[name] % facts


def headline(evaluation: FinishedEvaluation) -> str:
    """Return a sentence on how following the advice does, if the model is right."""
    measures = evaluation.result.truths[ASSESSED][ADVISED].measures
    return _(
        "Over %(years)s years, following the advice keeps the count within the objective in"
        " %(within)s of years, with a harvest of about %(harvest)s geese a year."
    ) % {
        "years": evaluation.plan.years,
        "within": rough_percent(measures["within"].value),
        "harvest": about(measures["harvest"].value),
    }


def describe_results(evaluation: FinishedEvaluation) -> list[str]:
    """Return paragraphs on risks, swings, the best other strategy and the worst scenario."""
    strategies = evaluation.result.truths[ASSESSED]
    advised = strategies[ADVISED].measures
    facts = {key: rough_percent(average.value) for key, average in advised.items()}
    facts |= {
        "risk": format_risk(advised["risk"], evaluation),
        "danger": about(evaluation.result.danger),
    }
    risks = [
        _("The count is over the objective in %(above)s of years, and under it in %(below)s."),
        _("The chance that it ever falls under %(danger)s is %(risk)s."),
    ]
    swings = _(
        "From one year to the next the quota moves by %(quota_swing)s on average. The regulation"
        " changes in %(changes)s of years, and all hunts are closed in %(closures)s."
    )
    return [
        " ".join(risks) % facts,
        swings % facts,
        _describe_best_other(evaluation),
        _describe_worst_scenario(evaluation),
    ]


def _describe_best_other(evaluation: FinishedEvaluation) -> str:
    strategies = evaluation.result.truths[ASSESSED]
    name = max(
        (name for name in STRATEGIES if name != ADVISED),
        key=lambda name: strategies[name].measures["within"].value,
    )
    gain = strategies[name].against_advised["within"]
    if not gain.clear:
        sentence = _(
            "The best of the other strategies, “%(name)s”, does about as well: %(within)s."
        )
    elif gain.value > 0:
        sentence = _("“%(name)s” is within the objective more often: in %(within)s of years.")
    else:
        sentence = _("No other strategy does as well. The best, “%(name)s”, reaches %(within)s.")
    within = rough_percent(strategies[name].measures["within"].value)
    return sentence % {"name": STRATEGIES[name], "within": within}


def _describe_worst_scenario(evaluation: FinishedEvaluation) -> str:
    within = {
        name: evaluation.result.truths[name][ADVISED].measures["within"].value
        for name in SCENARIOS
        if name != ASSESSED
    }
    worst = min(within, key=within.__getitem__)
    return _(
        "Of the ways in which the model could be wrong, the advice does worst in the case"
        " “%(name)s”: within the objective in %(within)s of years."
    ) % {"name": SCENARIOS[worst], "within": rough_percent(within[worst])}


def describe_monitoring(evaluation: FinishedEvaluation) -> list[tuple[str, str]]:
    """Return the name of each change of monitoring, and its effects that are clear of chance."""
    rows = []
    for slug, name in MONITORING_CHANGES.items():
        if changed := evaluation.result.monitoring.get(slug):
            rows.append((str(name), _describe_effects(changed.against_advised)))
        else:
            rows.append((str(name), _("No survival or harvest rates have come in lately.")))
    return rows


def _describe_effects(differences: dict[str, Average]) -> str:
    rising_or_falling = {
        "within": (
            _("Years within the objective rise by %(size)s in 100."),
            _("Years within the objective fall by %(size)s in 100."),
        ),
        "below": (
            _("Years under the objective rise by %(size)s in 100."),
            _("Years under the objective fall by %(size)s in 100."),
        ),
        "risk": (_("The risk rises."), _("The risk falls.")),
        "quota": (
            _("The yearly quota rises by about %(size)s geese."),
            _("The yearly quota falls by about %(size)s geese."),
        ),
        "quota_swing": (_("The quota swings more."), _("The quota swings less.")),
    }
    sentences = []
    for measure, (rises, falls) in rising_or_falling.items():
        if (change := differences[measure]).clear:
            size = abs(change.value)
            amount = about(size) if measure in MEASURES_IN_BIRDS else exact(round(100 * size, 1))
            sentences.append((rises if change.value > 0 else falls) % {"size": amount})
    return " ".join(sentences) or _("No effect is large enough to show in this many futures.")
