"""The report's contents, in order. Each table is described once, for the PDF and the workbook."""

from collections.abc import Iterable
from typing import TypeVar

from goosemgmt.assessments.records import Record
from goosemgmt.decisions.models import Decision
from goosemgmt.reports.parts import Section
from goosemgmt.reports.sections import (
    advice,
    basis,
    changes,
    checks,
    data,
    decision,
    learning,
    review,
    rule,
)

T = TypeVar("T")


def sections(record: Record, published: Decision | None = None) -> list[Section]:
    public = published is not None
    found = [
        decision.section(record, published),
        rule.both_answers(record),
        advice.population(record),
        rule.rule(record),
        advice.options(record),
        review.decision_table(record),
        advice.quota(record),
        advice.sliding_scale(record),
        rule.rests_on(record),
        learning.section(record),
        checks.section(record),
        advice.cross_check(record),
        changes.what_changed(record, public=public),
        data.data(record),
        basis.assumptions(record, public=public),
        basis.provenance(record),
    ]
    return [section for section in found if section.parts]


def every(kind: type[T], found: Iterable[Section]) -> list[T]:
    return [part for section in found for part in section.parts if isinstance(part, kind)]
