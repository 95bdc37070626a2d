"""The corridor rule in words: the reason for the aim, and the working that leads to the quota."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.advice import deadline, next_count_time
from goosemgmt.core.figures import about, exact, format_range, percent
from modelling.advice.recommendation import Corridor
from modelling.advice.rule import middle_third


def describe_aim(record: Record) -> str:
    """Return a sentence that gives the aim for the next count, and the reason for it."""
    advised = record.advice.recommendation
    corridor = advised.corridor
    return (_reason(record, corridor) if corridor else _format_1_reason(advised.aim_kind)) % {
        "aim": about(advised.aim),
        "wanted": about(corridor.aim if corridor else advised.aim),
        "deadline": deadline(record),
        "most": percent(record.inputs.objective.max_decline),
    }


def _reason(record: Record, corridor: Corridor) -> str:
    advised = record.advice.recommendation
    if advised.quota_limit in ("change", "risk"):
        return _(
            "The way to the objective would lead to a next count of about %(wanted)s. A limit on"
            " the quota moves the aim to about %(aim)s."
        )
    if corridor.aim == corridor.least >= corridor.present:
        return _(
            "The count has fallen by more than %(most)s a year. The aim is first to win back what"
            " was lost beyond that, which takes a next count of about %(aim)s."
        )
    if corridor.aim == corridor.least:
        return _(
            "The aim for the next count is about %(aim)s. Any less would be a fall of more than"
            " %(most)s a year."
        )
    return {
        "no-change": _(
            "With no change, the next count is expected to be in the middle third of the objective,"
            " or on the way there. The aim is therefore that count, about %(aim)s."
        ),
        "middle": _(
            "The aim for the next count is about %(aim)s: the least change in hunting that leads to"
            " the middle third of the objective in two years."
        ),
        "fixed-rate": _(
            "The aim for the next count is about %(aim)s: a step on the way to the middle third of"
            " the objective by %(deadline)s, at the same rate each year."
        ),
        "fixed-number": _(
            "The aim for the next count is about %(aim)s: a step on the way to the middle third of"
            " the objective by %(deadline)s, with the same harvest each year."
        ),
    }[advised.aim_kind]


def _format_1_reason(kind: str) -> str:
    """Return the reason under the rule of format 1: stored advice keeps the reason that it had."""
    return {
        "no-change": _(
            "The population is within the objective, and the regulation in force is likely to keep"
            " it there. The aim is therefore the count expected with no change, about %(aim)s."
        ),
        "hold": _(
            "The population is within the objective, but the regulation in force would carry it out"
            " within three seasons. The aim for the next count is about %(aim)s, so that it drifts"
            " no further from the middle."
        ),
        "middle": _(
            "The aim for the next count is about %(aim)s: the point in the middle third of the"
            " objective that needs the least change in hunting."
        ),
        "fixed-rate": _(
            "The aim for the next count is about %(aim)s: a step on the way to the middle of the"
            " objective by %(deadline)s, at the same rate each year."
        ),
        "fixed-number": _(
            "The aim for the next count is about %(aim)s: a step on the way to the middle of the"
            " objective by %(deadline)s, with the same harvest each year."
        ),
    }[kind]


def calculation_steps(record: Record) -> list[tuple[str, str, str]]:
    """Return the name, method and figure of each step from the present estimate to the quota.

    The figures have digits enough to follow on a calculator. Format 1 has no steps.
    """
    advised, objective = record.advice.recommendation, record.inputs.objective
    corridor, birds = advised.corridor, advised.allowable_harvest
    if corridor is None or birds is None:
        return []
    winter = record.inputs.survey(objective.survey).timing == "winter"
    facts = {
        "next_time": next_count_time(record),
        "steps": 1 + winter,
        "years": corridor.years,
        "left": exact(round((1 - objective.max_decline) ** (1 + winter), 4)),
    }
    by_rate = _(
        "Present estimate × (each end of the middle third ÷ present estimate) to the power"
        " %(steps)s/%(years)s"
    )
    by_number = _("From the model: under the yearly harvests that reach each end on time")
    fixed_number = (
        objective.path == "fixed-number" and (objective.by_season or 0) > record.advice.season
    )
    model = _("From the model")
    steps = [
        (_("Present estimate"), model, _four_digits(corridor.present)),
        (
            _("Middle third of the objective"),
            "",
            format_range(*middle_third(objective), _four_digits),
        ),
        (
            _("Corridor for the %(next_time)s count") % facts,
            by_number if fixed_number else by_rate % facts,
            format_range(corridor.low, corridor.high, _four_digits),
        ),
        (
            _("Lowest count that the limit on decline allows"),
            _("Present estimate × %(left)s; or more, after a sudden fall") % facts,
            _four_digits(corridor.least),
        ),
        (_("%(next_time)s count with no change") % facts, model, _four_digits(corridor.unchanged)),
        (
            _("Aim"),
            _("The point of the corridor nearest to that count, and not under the lowest allowed"),
            _four_digits(corridor.aim),
        ),
    ]
    if advised.quota_limit in ("change", "risk"):
        steps.append(
            (_("Aim, after the limits on change and risk"), model, _four_digits(advised.aim))
        )
    steps.append(
        (_("%(next_time)s count with no hunting") % facts, model, _four_digits(corridor.unhunted))
    )
    how = ""
    if birds >= 1 and advised.quota_limit != "cap":
        cost = exact(round((corridor.unhunted - advised.aim) / birds, 3))
        steps.append((_("Fall in that count for each goose harvested"), model, cost))
        how = _("(Count with no hunting − aim) ÷ the fall for each goose")
    return [
        *steps,
        (_("Allowable harvest"), how, _four_digits(birds)),
        (
            _("Quota"),
            _("The same; or zero, if the regulation closes every hunt"),
            _four_digits(advised.quota),
        ),
    ]


def describe_rule_chart() -> str:
    return _(
        "The line gives the harvest that this rule would allow if the count were estimated higher"
        " or lower, with all else as it is today. The quota is that harvest, unless the"
        " recommended regulation closes every hunt."
    )


def describe_sliding_scale(record: Record) -> str:
    """Return how to use the sliding scale, or why there is nothing to use it for."""
    if not record.advice.recommendation.quota:
        return _("With a quota of zero, there is nothing to move between the seasons.")
    if len(record.advice.sliding_scale.points) == 1:
        return _("Neither season could take more than its part, so there is nothing to move.")
    use = _(
        "Every point on the line has the same effect as the quota. Once the autumn and winter"
        " harvest is known, read the spring quota from it."
    )
    limited = _("The line is held to what the hunts can take, and to the accepted risk.")
    return use if record.is_format_1 else f"{use} {limited}"


def _four_digits(birds: float) -> str:
    return exact(round(float(f"{birds:.4g}")))
