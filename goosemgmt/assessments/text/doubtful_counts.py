"""Latest counts that an analyst is asked to confirm, with the advice either way."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.notice_sentences import COUNT_WARNINGS
from goosemgmt.assessments.text.notices import describe_notice
from goosemgmt.core.figures import about
from goosemgmt.core.tables import EMPTY_CELL, Cell, DisplayTable
from modelling.advice.doubtful_counts import AlternativeAdvice
from modelling.notices import Fact


class CountToConfirm(NamedTuple):
    """A warning about a count, and the hidden fields of the form that settles it."""

    warning: str
    survey: Fact
    season: Fact
    total: Fact


def counts_to_confirm(record: Record) -> list[CountToConfirm]:
    return [
        CountToConfirm(
            describe_notice(n, record.labels),
            n.facts["survey"],
            n.facts["season"],
            n.facts["count"],
        )
        for n in record.advice.notices
        if n.code in COUNT_WARNINGS
    ]


def advice_either_way(record: Record) -> list[tuple[str, AlternativeAdvice | None, bool]]:
    """Return the advice with and without the first doubtful count.

    Each entry has a name, the advice if there can be any, and whether it is the advice given.
    """
    return [
        reading
        for doubt in record.advice.doubts[:1]
        for reading in (
            (_("If the count is true"), doubt.if_true, doubt.used),
            (_("Without the count"), doubt.without, not doubt.used),
        )
    ]


def either_way_table(record: Record) -> DisplayTable | None:
    """Return `advice_either_way` as a table; or None if no count is in doubt."""

    def cells(answer: AlternativeAdvice | None) -> list[Cell]:
        if answer is None:
            return [EMPTY_CELL, ("–", _("No advice"))]
        name = record.labels.regulation_names[answer.regulation]
        return [(about(answer.present), ""), (about(answer.quota), name)]

    rows = [
        [(name, _("Advised") if advised else ""), *cells(answer)]
        for name, answer, advised in advice_either_way(record)
    ]
    headings = [_("Reading"), _("Present estimate"), _("Quota")]
    return DisplayTable(headings, rows) if rows else None
