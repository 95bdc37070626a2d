"""An evaluation in names and plain sentences."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.records import Record
from goosemgmt.display.figures import about, brief, chance, exact, percent, precise
from goosemgmt.strategies.services import Finished
from modelling.strategy.evaluation import ADVISED
from modelling.strategy.measures import Average
from modelling.strategy.truths import ASSESSED, TRUTHS

STRATEGIES = {
    ADVISED: gettext_lazy("Follow the advice"),
    "table": gettext_lazy("Policy table"),
    "thresholds": gettext_lazy("Count thresholds"),
    "fixed-rate": gettext_lazy("Fixed share of the count"),
    "fixed-number": gettext_lazy("Fixed quota"),
    "no-change": gettext_lazy("Never change"),
}
WORLDS = {
    ASSESSED: gettext_lazy("As assessed"),
    "compensatory": gettext_lazy("Hunting is half compensatory"),
    "swamped": gettext_lazy("Hunters are swamped"),
    "crowded": gettext_lazy("Crowding cuts breeding"),
    "drifting-survey": gettext_lazy("The surveys drift"),
    "under-reported": gettext_lazy("Harvest is under-reported"),
}
CHANGES = {
    "alternate-counts": gettext_lazy("Count every second year"),
    "halved-error": gettext_lazy("Halve the count’s error"),
    "no-banding": gettext_lazy("Stop banding"),
}


def share(fraction: float) -> str:
    return percent(round(fraction, 2))


def points(fraction: float) -> str:
    """A difference of two shares, in percentage points."""
    shown = round(100 * fraction, 1)
    return ("−" if shown < 0 else "+" if shown > 0 else "") + exact(abs(shown))


def strategy_told(name: str, record: Record, found: Finished) -> str:
    plan, names = found.plan, record.labels.regulation_names
    if name == "thresholds":
        steps = [names[plan.policy.regulations[step]] for step in plan.thresholds.steps]
        limits = map(brief, plan.thresholds.counts)
        return _(
            "By the last count: “%(first)s” under %(lowest)s, “%(second)s” under %(low)s,"
            " “%(third)s” up to %(high)s, and “%(fourth)s” over that."
        ) % dict(
            zip(
                ("first", "second", "third", "fourth", "lowest", "low", "high"),
                (*steps, *limits),
                strict=True,
            )
        )
    told = {
        ADVISED: _("Assess every year, and adopt the regulation that is recommended."),
        "table": _("Assess every year, and look the regulation up in the table below."),
        "fixed-rate": _("A quota of %(birds)s geese for every 100 in the last count."),
        "fixed-number": _("A quota of %(birds)s geese every year."),
        "no-change": _("Keep the “%(regulation)s” regulation, whatever happens."),
    }
    return told[name] % {
        "birds": precise(100 * plan.rate) if name == "fixed-rate" else about(plan.number),
        "regulation": names.get(record.advice.in_force, record.advice.in_force),
    }


def world_told(name: str) -> str:
    truth = TRUTHS[name]
    told = {
        ASSESSED: _("With all the doubt that the assessment leaves."),
        "compensatory": _("Half of the birds shot in a light hunt would have died anyway."),
        "swamped": _("They take much the same number, however many geese there are."),
        "crowded": _("Twice the geese have half the odds of raising young."),
        "drifting-survey": _("Unnoticed, they count %(drift)s more of the geese each year."),
        "under-reported": _("Unnoticed, reports fall by %(fall)s from now on."),
    }
    facts = {"drift": share(truth.coverage_trend - 1), "fall": share(1 - truth.harvest_reported)}
    return told[name] % facts


def headline(found: Finished) -> str:
    measures = found.result.truths[ASSESSED][ADVISED].measures
    return _(
        "Over %(years)s years, following the advice keeps the count within the objective in"
        " %(within)s of years, with a harvest of about %(harvest)s geese a year."
    ) % {
        "years": found.plan.years,
        "within": share(measures["within"].value),
        "harvest": about(measures["harvest"].value),
    }


def findings(found: Finished) -> list[str]:
    strategies = found.result.truths[ASSESSED]
    own = {key: mean.value for key, mean in strategies[ADVISED].measures.items()}
    facts = {key: share(value) for key, value in own.items()}
    facts |= {"risk": chance(own["risk"]), "danger": about(found.result.danger)}
    told = [_("The count is over the objective in %(above)s of years, and under it in %(below)s.")]
    if found.result.danger:
        told.append(_("The chance that it ever falls under %(danger)s is %(risk)s."))
    swings = _(
        "From one year to the next the quota moves by %(quota_swing)s on average. The regulation"
        " changes in %(changes)s of years, and all hunts are closed in %(closures)s."
    )
    return [" ".join(told) % facts, swings % facts, _rival_told(found), _worst_world_told(found)]


def _rival_told(found: Finished) -> str:
    strategies = found.result.truths[ASSESSED]
    name = max(
        (name for name in STRATEGIES if name != ADVISED),
        key=lambda name: strategies[name].measures["within"].value,
    )
    gain = strategies[name].against_advised["within"]
    if not gain.clear:
        told = _("The best of the other strategies, “%(name)s”, does about as well: %(within)s.")
    elif gain.value > 0:
        told = _("“%(name)s” is within the objective more often: in %(within)s of years.")
    else:
        told = _("No other strategy does as well. The best, “%(name)s”, reaches %(within)s.")
    within = share(strategies[name].measures["within"].value)
    return told % {"name": STRATEGIES[name], "within": within}


def _worst_world_told(found: Finished) -> str:
    within = {
        name: found.result.truths[name][ADVISED].measures["within"].value
        for name in WORLDS
        if name != ASSESSED
    }
    worst = min(within, key=within.__getitem__)
    return _(
        "Of the ways in which the model could be wrong, the advice does worst in the case"
        " “%(name)s”: within the objective in %(within)s of years."
    ) % {"name": WORLDS[worst], "within": share(within[worst])}


def monitoring_told(found: Finished) -> list[str]:
    told = [
        f"{_within_told(name, changed.against_advised['within'])} "
        f"{_risk_told(changed.against_advised['risk'])}"
        for name in CHANGES
        if (changed := found.result.monitoring.get(name))
    ]
    if "no-banding" not in found.result.monitoring:
        told.append(
            _("No survival or harvest rates have come in lately, so there is no banding to stop.")
        )
    return told


def _within_told(name: str, gain: Average) -> str:
    if not gain.clear:
        told = _("%(change)s: no clear effect on the time within the objective.")
    elif gain.value > 0:
        told = _("%(change)s: within the objective in %(years)s more years out of 100.")
    else:
        told = _("%(change)s: within the objective in %(years)s fewer years out of 100.")
    return told % {"change": CHANGES[name], "years": precise(abs(100 * gain.value))}


def _risk_told(rise: Average) -> str:
    if not rise.clear:
        return _("No clear effect on the risk.")
    return _("The risk rises.") if rise.value > 0 else _("The risk falls.")
