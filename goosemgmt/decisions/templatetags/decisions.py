from typing import Any

from django import template

from goosemgmt.assessments.models import Assessment
from goosemgmt.decisions import services
from goosemgmt.decisions.text import describe_decision

register = template.Library()


@register.inclusion_tag("decisions/_status.html")
def decision_status(row: Assessment) -> dict[str, Any]:
    """What has become of some advice."""
    decision = services.decision_for_season(row.population, row.season)
    told = decision and describe_decision(decision)
    return {
        "assessment": row,
        "stage": services.review_stage(row),
        "decision": decision,
        "told": told,
    }
