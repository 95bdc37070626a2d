from typing import Any

from django import template

from goosemgmt.assessments.records import Record
from goosemgmt.site.reports.charts import report_charts

register = template.Library()


@register.inclusion_tag("site/reports/_hand_round.html")
def hand_round(record: Record) -> dict[str, Any]:
    return {"pk": record.row.pk, "charts": report_charts(record)}
