"""Filters and tags that every template has, without loading them."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from goosemgmt.core import dates, stored_text
from goosemgmt.core.charts import WIDTHS

register = template.Library()
for function in (dates.day, dates.moment):
    register.filter(function, expects_localtime=True)
register.filter(stored_text.display_author)
register.filter(stored_text.display_reason)
register.filter(stored_text.translate_with_numbers)


@register.filter
def colon(label: object) -> str:
    """Add a colon to a label, after a space in French."""
    return _("%(label)s:") % {"label": label}


@register.inclusion_tag("core/_chart.html")
def chart(
    route: str, *args: Any, alt: str, width: str = "wide", query: str = "", lazy: bool = False
) -> dict[str, Any]:
    """Show a chart at `width`, or narrow on a phone. The route takes `args`, and then a width."""

    def image(size: str) -> dict[str, Any]:
        url = reverse(route, args=[*args, size]) + (f"?{query}" if query else "")
        return {"url": url, "width": WIDTHS[size][0], "height": WIDTHS[size][1]}

    return {"narrow": image("narrow"), "image": image(width), "alt": alt, "lazy": lazy}
