from typing import Any

from django import template

from goosemgmt.assessments.diagnostics.results import check_results
from goosemgmt.assessments.records import Record
from modelling.checks.diagnostics import CHECKS

register = template.Library()


@register.simple_tag
def check_summary(record: Record) -> dict[str, Any]:
    """Return the failed checks, the number of cautions, and whether every check is in."""
    checks = check_results(record)
    return {
        "failed": [check for check in checks if check.verdict == "failed"],
        "cautions": sum(check.verdict == "caution" for check in checks),
        "complete": len(checks) == len(CHECKS),
    }
