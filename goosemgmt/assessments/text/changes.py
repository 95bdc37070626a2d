"""An analyst's confirmation of a count, as a line among an assessment's changes."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.changes import Change
from goosemgmt.assessments.labels import Labels
from goosemgmt.assessments.text.terms import series_name, series_time
from goosemgmt.core.figures import exact


def describe_confirmation(change: Change, labels: Labels) -> str:
    """Return the sentence for a change whose `confirmed` is not None."""
    assert change.season is not None
    assert change.after is not None
    name = series_name(change.kind, change.subject, labels)
    time = series_time(change.kind, change.subject, change.season, labels)
    sentence = (
        _("%(datum)s: an analyst confirmed %(count)s.")
        if change.confirmed
        else _("%(datum)s: the confirmation of %(count)s was withdrawn.")
    )
    datum = ", ".join(filter(None, [name, change.part, time]))
    return sentence % {"datum": datum, "count": exact(change.after)}
