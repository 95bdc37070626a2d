"""The sentences and the table that describe a decision."""

from django.utils.translation import gettext as _

from goosemgmt.assessments import records
from goosemgmt.assessments.changes import Change
from goosemgmt.assessments.labels import Labels
from goosemgmt.assessments.text.changes import describe_change
from goosemgmt.core import stored_json
from goosemgmt.core.figures import exact
from goosemgmt.core.tables import DisplayTable, Row
from goosemgmt.decisions.models import Decision
from goosemgmt.populations.years import season_label


def _labels(decision: Decision) -> Labels:
    return stored_json.from_json(Labels, decision.assessment.labels)


def describe_decision(decision: Decision) -> str:
    """Return the decision as one sentence, which names no person."""
    sentence = _(
        "For %(season)s, the “%(regulation)s” regulation was adopted, with a quota of"
        " %(quota)s geese."
    )
    return sentence % {
        "season": season_label(decision.season),
        "regulation": _labels(decision).regulation_names[decision.regulation],
        "quota": exact(decision.quota),
    }


def quota_by_hunt_table(decision: Decision) -> DisplayTable:
    labels = _labels(decision)
    rows: list[Row] = [
        [(labels.source(slug), labels.agency(slug)), exact(decision.quota_by_hunt[slug])]
        for slug in records.read(decision.assessment).quota_by_hunt
    ]
    return DisplayTable([_("Hunt"), _("Quota")], rows)


def describe_acknowledged_changes(decision: Decision, current_labels: Labels) -> list[str]:
    labels = current_labels.with_sources_of(_labels(decision))
    return [
        describe_change(stored_json.from_json(Change, c), labels)
        for c in decision.acknowledged or ()
    ]
