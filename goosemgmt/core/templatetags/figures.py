"""The formats of `core.figures` as template filters."""

from django import template

from goosemgmt.core import figures

register = template.Library()
for function in (
    figures.about,
    figures.brief,
    figures.chance,
    figures.exact,
    figures.five_figures,
    figures.limits,
    figures.percent,
    figures.two_figures,
    figures.ratio,
):
    register.filter(function)
