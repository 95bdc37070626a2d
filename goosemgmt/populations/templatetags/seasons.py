from django import template

from goosemgmt.populations.defaults import regulation_name
from goosemgmt.populations.years import season_label

register = template.Library()
register.filter(season_label)
register.filter(regulation_name)
