"""The tables and sentences of a review. Pages and reports show the same ones."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.draws import load_futures
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews.bridges import Comparison
from goosemgmt.assessments.reviews.what_if import WhatIfResult
from goosemgmt.assessments.text.terms import series_name
from goosemgmt.core.figures import about, chance, exact, format_change, limits
from goosemgmt.core.tables import Cell, DisplayTable, interval_cell
from goosemgmt.populations.years import season_label
from modelling.advice.review.bridge import BridgeStep, ChangeCause, abundance_and_quota
from modelling.advice.review.what_if import CountOutlook, DecisionTable, TableCase, decision_table

CASES = {
    "low": gettext_lazy("Low population"),
    "middle": gettext_lazy("Middle population"),
    "high": gettext_lazy("High population"),
    "failed": gettext_lazy("Failed breeding"),
    "good": gettext_lazy("Good breeding"),
}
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


def compute_decision_table(record: Record) -> DecisionTable:
    return decision_table(load_futures(record))


def _prospect(prospect: CountOutlook) -> Cell:
    told = _("%(range)s; %(chance)s within")
    count = prospect.count
    return about(count.median), told % {"range": limits(count), "chance": chance(prospect.p_within)}


def cases_table(record: Record, found: DecisionTable, cases: tuple[TableCase, ...]) -> DisplayTable:
    """Some of the decision table's columns."""

    def heading(case: TableCase) -> str:
        if case in ("failed", "good"):
            return _("%(case)s: %(share)s young") % {
                "case": CASES[case],
                "share": chance(found.cases[case]),
            }
        return _("%(case)s: %(birds)s") % {"case": CASES[case], "birds": about(found.cases[case])}

    advised = record.advice.recommendation.regulation
    return DisplayTable(
        [_("Regulation"), *map(heading, cases)],
        [
            [
                (record.labels.regulation_names[slug], _("Recommended") if slug == advised else ""),
                *(_prospect(row[case]) for case in cases),
            ]
            for slug, row in found.rows.items()
        ],
    )


def outlook_table(record: Record, answer: WhatIfResult) -> DisplayTable:
    return DisplayTable(
        [_("Year"), _("Count"), _("Below"), _("Within"), _("Above")],
        [
            [
                (record.labels.when(answer.objective.survey, season), ""),
                interval_cell(p.count),
                *((chance(share), "") for share in (p.p_below, p.p_within, p.p_above)),
            ]
            for season, p in answer.trial.outlook.items()
        ],
    )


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


def bridge_table(comparison: Comparison) -> DisplayTable:
    """Of one that has its steps."""

    def end(record: Record) -> list[Cell]:
        return [
            (assessment_name(record), ""),
            *((format_change(n).lstrip("+"), "") for n in abundance_and_quota(record.advice)),
        ]

    steps = [
        [
            (f"{number}. {step_name(step, comparison.later)}", ""),
            (format_change(step.abundance), ""),
            (format_change(step.quota), ""),
        ]
        for number, step in enumerate(comparison.steps or (), 1)
    ]
    headings = [_("Step"), _("Geese on 1 May"), _("Quota")]
    return DisplayTable(headings, [end(comparison.earlier), *steps, end(comparison.later)])


def bridge_summary(comparison: Comparison) -> str:
    before, after = (
        about(abundance_and_quota(r.advice)[1]) for r in (comparison.earlier, comparison.later)
    )
    if before == after:
        return _("The advised quota is still about %(after)s.") % {"after": after}
    told = _("The advised quota went from about %(before)s to about %(after)s.") % {
        "before": before,
        "after": after,
    }
    if not comparison.steps:
        return told
    largest = max(comparison.steps, key=lambda step: abs(step.quota))
    facts = {
        "told": told,
        "step": step_name(largest, comparison.later),
        "change": format_change(largest.quota),
    }
    return _("%(told)s The largest step is “%(step)s”, at %(change)s.") % facts


def describe_forecast_check(comparison: Comparison) -> str:
    """The earlier forecast beside what was then counted; or nothing, until there is a count."""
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
