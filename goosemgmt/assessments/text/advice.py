"""The advice in one sentence, the reason for its aim, and what has changed."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.changes import Change
from goosemgmt.assessments.labels import Labels
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.confirmations import describe_confirmation
from goosemgmt.assessments.text.terms import series_name, series_time
from goosemgmt.core.figures import about, exact
from goosemgmt.populations.years import season_label
from modelling.fit.estimates import present_count

_SET_UP = {
    "life_history": gettext_lazy("The life history was changed."),
    "objective": gettext_lazy("The objective was changed."),
    "surveys": gettext_lazy("The surveys’ set-up was changed."),
    "hunts": gettext_lazy("The hunts’ set-up was changed."),
    "regulations": gettext_lazy("The candidate regulations were changed."),
    "past_regulations": gettext_lazy("The record of past regulations was changed."),
    "previous_quota": gettext_lazy("The quota from which the limit on change starts was changed."),
    "covariates": gettext_lazy("The covariates’ set-up was changed."),
    "priors": gettext_lazy("The priors were changed."),
    "independent_sites": gettext_lazy("The list of rates that stand beside the bands was changed."),
}


def next_count_time(record: Record) -> str:
    return record.labels.when(record.inputs.objective.survey, record.advice.season + 1)


def deadline(record: Record) -> str | None:
    objective = record.inputs.objective
    return (
        record.labels.when(objective.survey, objective.by_season) if objective.by_season else None
    )


def describe_advice(record: Record) -> str:
    advised = record.advice.recommendation
    objective, closed = record.inputs.objective, record.advice.recommended.harvest.high == 0
    ends = (present_count(record.advice.history), advised.next_count.median)
    stays_within = all(objective.low <= count <= objective.high for count in ends)
    if advised.regulation == record.advice.in_force:
        action = _("For %(season)s, keep the “%(regulation)s” regulation")
    else:
        action = _("For %(season)s, adopt the “%(regulation)s” regulation")
    if any(notice.code == "no_closure" for notice in record.advice.notices):
        action = _("For %(season)s, do not open the season")
    if advised.quota_limit == "closure":
        whole = _(
            "%(action)s, with a quota of zero: even with no hunting, the %(next)s count is expected"
            " to be under the aim of %(aim)s."
        )
    elif closed and advised.quota < 0.5 and (advised.allowable_harvest or 0) >= 0.5:
        whole = _(
            "%(action)s, under which there is no hunting: about %(room)s geese could be taken,"
            " but no candidate that opens a hunt keeps near enough to that."
        )
    elif closed and advised.quota < 0.5:
        whole = _(
            "%(action)s, under which there is no hunting, for an expected %(next)s count of about"
            " %(count)s."
        )
    elif advised.quota < 0.5:
        whole = _(
            "%(action)s, with a quota of zero, for an expected %(next)s count of about %(count)s."
        )
    elif closed:  # only in format 1
        whole = _(
            "%(action)s: there is room for a quota of about %(quota)s geese, but no candidate that"
            " opens a hunt keeps near enough to it."
        )
    elif advised.shortfall:
        whole = _(
            "%(action)s, with a quota of about %(quota)s geese, although hunters are expected to"
            " fall about %(shortfall)s short of it."
        )
    elif advised.aim_kind == "no-change" and stays_within:
        whole = _(
            "%(action)s, with a quota of about %(quota)s geese: the %(next)s count is expected to"
            " stay within the objective."
        )
    else:
        whole = _(
            "%(action)s, with a quota of about %(quota)s geese, to bring the %(next)s count to"
            " about %(count)s."
        )
    names = {
        "season": season_label(record.advice.season),
        "regulation": record.labels.regulation_names[advised.regulation],
    }
    opened = [n.facts["hunt"] for n in record.advice.notices if n.code == "opens_hunt"]
    if opened:
        whole += " " + _("This is a change: it opens hunting where there is none now (%(hunts)s).")
    return whole % {
        "hunts": ", ".join(record.labels.source(str(slug)) for slug in opened),
        "room": about(advised.allowable_harvest or 0),
        "action": action % names,
        "next": next_count_time(record),
        "quota": about(advised.quota),
        "shortfall": about(advised.shortfall),
        "aim": about(advised.aim),
        "count": about(advised.next_count.median),
    }


def describe_change(change: Change, labels: Labels) -> str:
    if change.confirmed is not None:
        return describe_confirmation(change, labels)
    if change.season is None:
        return str(_SET_UP[change.subject])
    time = series_time(change.kind, change.subject, change.season, labels)
    facts = {
        "datum": ", ".join(
            filter(None, [series_name(change.kind, change.subject, labels), change.part, time])
        ),
        "before": exact(change.before or 0),
        "after": exact(change.after or 0),
    }
    if change.before is None:
        return _("%(datum)s: %(after)s was added.") % facts
    if change.after is None:
        return _("%(datum)s: %(before)s is no longer used.") % facts
    if change.before == change.after:
        return _("%(datum)s: its precision or its span was revised.") % facts
    return _("%(datum)s: revised from %(before)s to %(after)s.") % facts
