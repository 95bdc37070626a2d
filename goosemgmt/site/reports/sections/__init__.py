"""The report's contents, in order. Each table is described once, for the PDF and the workbook."""

from collections.abc import Iterable
from typing import TypeVar

from goosemgmt.assessments.records import Record
from goosemgmt.decisions.models import Decision
from goosemgmt.site.reports.parts import ReportSection
from goosemgmt.site.reports.sections import (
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


def report_sections(record: Record, published: Decision | None = None) -> list[ReportSection]:
    """Return the sections that have any content. With `published`, they are the public ones."""
    public = published is not None
    sections = [
        decision.decision_section(record, published),
        rule.doubtful_count_section(record),
        advice.population_section(record),
        rule.rule_section(record),
        advice.options_section(record),
        review.decision_table_section(record),
        advice.quota_section(record),
        advice.sliding_scale_section(record),
        rule.grades_section(record),
        learning.rival_models_section(record),
        checks.diagnostics_section(record),
        advice.cross_check_section(record),
        changes.changes_section(record, public=public),
        data.data_section(record),
        basis.assumptions_section(record, public=public),
        basis.provenance_section(record),
    ]
    return [section for section in sections if section.parts]


def parts_of_type(kind: type[T], sections: Iterable[ReportSection]) -> list[T]:
    return [part for section in sections for part in section.parts if isinstance(part, kind)]
