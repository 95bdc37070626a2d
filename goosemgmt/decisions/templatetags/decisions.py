from typing import Any

from django import template

from goosemgmt.assessments.models import Assessment
from goosemgmt.decisions import services
from goosemgmt.decisions.text import describe_decision

register = template.Library()


@register.inclusion_tag("decisions/_status.html")
def decision_status(row: Assessment) -> dict[str, Any]:
    """Show whether the advice has been put forward, sent back or decided."""
    decision = services.decision_for_season(row.population, row.season)
    return {
        "assessment": row,
        "stage": services.review_stage(row),
        "decision": decision,
        "decision_text": decision and describe_decision(decision),
    }
