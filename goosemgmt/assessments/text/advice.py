"""The advice in one sentence, and the dates that it names."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.core.figures import about
from goosemgmt.populations.years import season_label
from modelling.fit.estimates import present_count


def next_count_time(record: Record) -> str:
    """Return the year or the winter of the count that the advice forecasts."""
    return record.labels.when(record.inputs.objective.survey, record.advice.season + 1)


def deadline(record: Record) -> str | None:
    """Return the year or the winter by which the objective is to be met, if it has one."""
    objective = record.inputs.objective
    return (
        record.labels.when(objective.survey, objective.by_season) if objective.by_season else None
    )


def describe_advice(record: Record) -> str:
    """Return the advice as a sentence: the regulation, the quota, and what they should lead to."""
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
        sentence = _(
            "%(action)s, with a quota of zero: even with no hunting, the %(next)s count is expected"
            " to be under the aim of %(aim)s."
        )
    elif closed and advised.quota < 0.5 and (advised.allowable_harvest or 0) >= 0.5:
        sentence = _(
            "%(action)s, under which there is no hunting: about %(room)s geese could be taken,"
            " but no candidate that opens a hunt keeps near enough to that."
        )
    elif closed and advised.quota < 0.5:
        sentence = _(
            "%(action)s, under which there is no hunting, for an expected %(next)s count of about"
            " %(count)s."
        )
    elif advised.quota < 0.5:
        sentence = _(
            "%(action)s, with a quota of zero, for an expected %(next)s count of about %(count)s."
        )
    elif closed:  # only in format 1
        sentence = _(
            "%(action)s: there is room for a quota of about %(quota)s geese, but no candidate that"
            " opens a hunt keeps near enough to it."
        )
    elif advised.shortfall:
        sentence = _(
            "%(action)s, with a quota of about %(quota)s geese, although hunters are expected to"
            " fall about %(shortfall)s short of it."
        )
    elif advised.aim_kind == "no-change" and stays_within:
        sentence = _(
            "%(action)s, with a quota of about %(quota)s geese: the %(next)s count is expected to"
            " stay within the objective."
        )
    else:
        sentence = _(
            "%(action)s, with a quota of about %(quota)s geese, to bring the %(next)s count to"
            " about %(count)s."
        )
    names = {
        "season": season_label(record.advice.season),
        "regulation": record.labels.regulation_names[advised.regulation],
    }
    opened_hunts = [n.facts["hunt"] for n in record.advice.notices if n.code == "opens_hunt"]
    if opened_hunts:
        sentence += " " + _(
            "This is a change: it opens hunting where there is none now (%(hunts)s)."
        )
    return sentence % {
        "hunts": ", ".join(record.labels.source(str(slug)) for slug in opened_hunts),
        "room": about(advised.allowable_harvest or 0),
        "action": action % names,
        "next": next_count_time(record),
        "quota": about(advised.quota),
        "shortfall": about(advised.shortfall),
        "aim": about(advised.aim),
        "count": about(advised.next_count.median),
    }
