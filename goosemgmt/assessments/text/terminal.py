"""Advice as plain text, for commands."""

from collections.abc import Sequence
from textwrap import fill

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.advice import describe_advice, next_count_time
from goosemgmt.assessments.text.changes import describe_change
from goosemgmt.assessments.text.doubtful_counts import either_way_table
from goosemgmt.assessments.text.grades import describe_most_useful_datum, graded_figures
from goosemgmt.assessments.text.notices import describe_warnings
from goosemgmt.assessments.text.rule import describe_aim
from goosemgmt.core.figures import about, chance, limits, ratio
from goosemgmt.core.tables import Cell
from modelling import Interval

_WIDTH = 100
_MAX_CHANGES = 20


def format_table(rows: Sequence[Sequence[str]]) -> str:
    """Return the rows as lines of left-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _format_interval(interval: Interval) -> str:
    return f"{about(interval.median)} ({limits(interval)})" if interval.high else "0"


def _format_cell(cell: Cell) -> str:
    figure, note = cell
    return f"{figure} ({note})" if note else figure


def _bullets(title: str, lines: list[str]) -> str:
    items = [fill(line, _WIDTH, initial_indent="- ", subsequent_indent="  ") for line in lines]
    return "\n".join([title, *items]) if items else ""


def format_advice(record: Record) -> str:
    """Return the advice as `goosemgmt assess` prints it."""
    advice, labels = record.advice, record.labels
    advised, impact = advice.recommendation, advice.sliding_scale.spring_impact
    tags = [
        (labels.historical, _("historical data")),
        (labels.illustrative_objective, _("illustrative objective")),
        (record.provisional, _("provisional advice")),
    ]
    title = "; ".join([labels.name, *(tag for applies, tag in tags if applies)])
    count = _("%(next)s count (95%% range)") % {"next": next_count_time(record)}
    options = [
        [
            ("* " if o.regulation == advised.regulation else "  ")
            + labels.regulation_names[o.regulation],
            _format_interval(o.harvest),
            _format_interval(o.next_count),
            *map(chance, (o.p_below, o.p_within, o.p_above)),
        ]
        for o in advice.options
    ]
    split = [
        f"{labels.source(slug)}: {about(birds)}"
        for slug, birds in record.quota_by_hunt.items()
        if birds
    ]
    changes = [describe_change(change, labels) for change in record.changes]
    if len(changes) > _MAX_CHANGES:
        changes[_MAX_CHANGES:] = [
            _("And %(number)s more.") % {"number": len(changes) - _MAX_CHANGES}
        ]
    blocks = [
        f"{title}\n{'=' * len(title)}",
        fill(describe_advice(record), _WIDTH),
        fill(describe_aim(record), _WIDTH),
        format_table(
            [
                [
                    "  " + _("Regulation"),
                    _("Harvest (95%% range)") % (),
                    count,
                    _("Below"),
                    _("Within"),
                    _("Above"),
                ],
                *options,
            ]
        ),
        _bullets(_("Quota by hunt:"), split),
        _("One spring bird has the effect of %(impact)s autumn birds (%(range)s).")
        % {"impact": ratio(impact.median), "range": limits(impact, ratio)},
        _bullets(
            _("What the quota rests on:"),
            [f"{row.figure}: {row.grade_name.lower()}" for row in graded_figures(record)],
        ),
        describe_most_useful_datum(record),
        _bullets(_("Warnings:"), describe_warnings(record)),
        format_table([both.headings, *(list(map(_format_cell, row)) for row in both.rows)])
        if (both := either_way_table(record))
        else "",
        _bullets(_("Changed since the previous assessment:"), changes),
    ]
    return "\n\n".join(filter(None, blocks))
