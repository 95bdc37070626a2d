"""Filters that every template has, without loading them."""

from django import template
from django.utils.translation import gettext as _

from goosemgmt.display import dates, stock

register = template.Library()
for form in (dates.day, dates.day_of_year, dates.moment):
    register.filter(form, expects_localtime=True)
register.filter(stock.display_author)
register.filter(stock.display_reason)
register.filter(stock.translate_with_numbers)


@register.filter
def colon(label: object) -> str:
    """French puts a space before it."""
    return _("%(label)s:") % {"label": label}
