from typing import Any

from django import template

from goosemgmt.assessments.records import Record
from goosemgmt.site.reports.charts import report_charts

register = template.Library()


@register.inclusion_tag("site/reports/_handout_links.html")
def handout_links(record: Record) -> dict[str, Any]:
    """Show the links to an assessment's report, workbook, archive and charts."""
    return {"pk": record.row.pk, "charts": report_charts(record)}
