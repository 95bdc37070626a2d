from django import template

from goosemgmt.populations.years import season_label

register = template.Library()
register.filter(season_label)
