"""Filters that every template has, without loading them."""

from django import template
from django.utils.translation import gettext as _

from goosemgmt.core import dates, stored_text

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
