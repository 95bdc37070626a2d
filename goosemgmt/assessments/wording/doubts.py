"""Latest counts that an analyst is asked to confirm, with the advice either way."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.wording.notices import worded
from goosemgmt.assessments.wording.sentences import TO_CONFIRM
from goosemgmt.display.figures import about
from goosemgmt.display.tables import NOTHING, Cell, Table
from modelling.decision.doubts import Answer
from modelling.notices import Fact


class Query(NamedTuple):
    told: str
    survey: Fact
    season: Fact
    total: Fact


def queries(record: Record) -> list[Query]:
    return [
        Query(worded(n, record.labels), n.facts["survey"], n.facts["season"], n.facts["count"])
        for n in record.advice.notices
        if n.code in TO_CONFIRM
    ]


def answers(record: Record) -> list[tuple[str, Answer | None, bool]]:
    """Each reading's name, its answer, and whether that is the one advised."""
    return [
        reading
        for doubt in record.advice.doubts[:1]
        for reading in (
            (_("If the count is true"), doubt.if_true, doubt.used),
            (_("Without the count"), doubt.without, not doubt.used),
        )
    ]


def answers_table(record: Record) -> Table | None:
    def cells(answer: Answer | None) -> list[Cell]:
        if answer is None:
            return [NOTHING, ("–", _("No advice"))]
        name = record.labels.regulation_names[answer.regulation]
        return [(about(answer.present), ""), (about(answer.quota), name)]

    rows = [
        [(name, _("Advised") if advised else ""), *cells(answer)]
        for name, answer, advised in answers(record)
    ]
    headings = [_("Reading"), _("Present estimate"), _("Quota")]
    return Table(headings, rows) if rows else None
