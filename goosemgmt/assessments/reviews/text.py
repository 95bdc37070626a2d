"""The names and sentences of a bridge. Pages and reports show the same ones."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews.bridges import AssessmentComparison
from goosemgmt.assessments.text.terms import series_name
from goosemgmt.core.figures import about, exact, format_change, limits
from goosemgmt.populations.years import season_label
from modelling.advice.review.bridge import BridgeStep, ChangeCause, abundance_and_quota

_CAUSES = {
    "software": gettext_lazy("A new version of goosemgmt"),
    "revised": gettext_lazy("Revised data"),
    "set_up": gettext_lazy("Changed settings"),
    "time": gettext_lazy("The season going as forecast, before any new data"),
    "regulations": gettext_lazy("The record of regulations in force"),
    "previous_quota": gettext_lazy("A change in the last open season’s quota"),
    "bands": gettext_lazy("Band recoveries"),
    "objective": gettext_lazy("A changed objective"),
}


def step_name(step: BridgeStep, later: Record) -> str:
    def name(cause: ChangeCause) -> str:
        if cause.kind in _CAUSES:
            return str(_CAUSES[cause.kind])
        return _("New data (%(series)s)") % {
            "series": series_name(cause.kind, cause.subject, later.labels)
        }

    return "; ".join(map(name, step.causes))


def assessment_name(record: Record) -> str:
    facts = {"id": record.row.pk, "season": season_label(record.advice.season)}
    return _("Assessment %(id)s, for %(season)s") % facts


def bridge_summary(comparison: AssessmentComparison) -> str:
    """Return how the quota changed; and the largest step, once the steps are computed."""
    before, after = (
        about(abundance_and_quota(r.advice)[1]) for r in (comparison.earlier, comparison.later)
    )
    if before == after:
        return _("The advised quota is still about %(after)s.") % {"after": after}
    summary = _("The advised quota went from about %(before)s to about %(after)s.") % {
        "before": before,
        "after": after,
    }
    if not comparison.steps:
        return summary
    largest = max(comparison.steps, key=lambda step: abs(step.quota))
    facts = {
        "told": summary,
        "step": step_name(largest, comparison.later),
        "change": format_change(largest.quota),
    }
    return _("%(told)s The largest step is “%(step)s”, at %(change)s.") % facts


def describe_forecast_check(comparison: AssessmentComparison) -> str:
    """Return the earlier forecast beside what was then counted; or "" until there is a count."""
    if not (check := comparison.check) or check.count is None:
        return ""
    earlier, forecast = comparison.earlier, check.forecast
    if check.count < forecast.low:
        verdict = _("below that range")
    else:
        verdict = _("above that range") if check.count > forecast.high else _("within that range")
    return _(
        "Under “%(regulation)s”, the %(time)s count was forecast at about %(forecast)s (%(range)s)."
        " It came in at %(count)s, %(verdict)s."
    ) % {
        "regulation": check.regulation_name,
        "time": earlier.labels.when(earlier.inputs.objective.survey, check.season),
        "forecast": about(forecast.median),
        "range": limits(forecast),
        "count": exact(check.count),
        "verdict": verdict,
    }
