from typing import Any

from django import template

from goosemgmt.assessments.diagnostics.results import check_results
from goosemgmt.assessments.records import Record
from modelling.checks.diagnostics import CHECKS

register = template.Library()


@register.simple_tag
def checks_of(record: Record) -> dict[str, Any]:
    """What the advice page says of its checks."""
    found = check_results(record)
    return {
        "failed": [finding for finding in found if finding.verdict == "failed"],
        "cautions": sum(finding.verdict == "caution" for finding in found),
        "complete": len(found) == len(CHECKS),
    }
