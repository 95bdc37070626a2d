from typing import Any

from django import template

from goosemgmt.assessments.models import Assessment
from goosemgmt.decisions import services
from goosemgmt.decisions.wording import decision_told

register = template.Library()


@register.inclusion_tag("decisions/_standing.html")
def standing(row: Assessment) -> dict[str, Any]:
    """What has become of some advice."""
    decision = services.decision_for(row.population, row.season)
    told = decision and decision_told(decision)
    return {"assessment": row, "stage": services.stage(row), "decision": decision, "told": told}
