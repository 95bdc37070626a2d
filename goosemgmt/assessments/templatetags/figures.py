from django import template

from goosemgmt.assessments.wording import figures
from goosemgmt.populations.years import season_label

register = template.Library()
for form in (
    figures.about,
    figures.brief,
    figures.chance,
    figures.exact,
    figures.limits,
    figures.precise,
    figures.ratio,
    season_label,
):
    register.filter(form)
