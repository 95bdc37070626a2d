"""A sentence for each change in an assessment's inputs."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.changes import Change
from goosemgmt.assessments.labels import Labels
from goosemgmt.assessments.text.terms import series_name, series_time
from goosemgmt.core.figures import exact

_SET_UP = {
    "life_history": gettext_lazy("The life history was changed."),
    "objective": gettext_lazy("The objective was changed."),
    "surveys": gettext_lazy("The surveys’ set-up was changed."),
    "hunts": gettext_lazy("The hunts’ set-up was changed."),
    "regulations": gettext_lazy("The candidate regulations were changed."),
    "past_regulations": gettext_lazy("The record of past regulations was changed."),
    "previous_quota": gettext_lazy("The quota from which the limit on change starts was changed."),
    "covariates": gettext_lazy("The covariates’ set-up was changed."),
    "priors": gettext_lazy("The priors were changed."),
    "independent_sites": gettext_lazy("The list of rates that stand beside the bands was changed."),
}


def describe_change(change: Change, labels: Labels) -> str:
    if change.season is None:
        return str(_SET_UP[change.subject])
    time = series_time(change.kind, change.subject, change.season, labels)
    facts = {
        "datum": ", ".join(
            filter(None, [series_name(change.kind, change.subject, labels), change.part, time])
        ),
        "before": exact(change.before or 0),
        "after": exact(change.after or 0),
    }
    if change.confirmed is not None:
        sentence = (
            _("%(datum)s: an analyst confirmed %(count)s.")
            if change.confirmed
            else _("%(datum)s: the confirmation of %(count)s was withdrawn.")
        )
        return sentence % {"datum": facts["datum"], "count": facts["after"]}
    if change.before is None:
        return _("%(datum)s: %(after)s was added.") % facts
    if change.after is None:
        return _("%(datum)s: %(before)s is no longer used.") % facts
    if change.before == change.after:
        return _("%(datum)s: its precision or its span was revised.") % facts
    return _("%(datum)s: revised from %(before)s to %(after)s.") % facts
