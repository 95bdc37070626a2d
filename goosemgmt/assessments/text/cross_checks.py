"""The published methods beside the quota: whether they agree with it, and why each differs."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.records import Record
from goosemgmt.core.figures import about, format_range, percent, two_figures
from modelling.advice.cross_check import MAX_RATIO, NEGLIGIBLE, median_harvest, methods_agree

# Each method's paper, the slug of the scenario question that runs it, and why it may differ.
_METHODS = {
    "rockwell": (
        "Rockwell, Cooch & Brault 1997",
        "change",
        gettext_lazy(
            "Multiplies the mean harvest of the last five seasons, so it lags a population that"
            " is changing."
        ),
    ),
    "cooke": (
        "Cooke et al. 2000",
        "required-harvest",
        gettext_lazy(
            "The same multiple, on this season’s flight. It takes young survival to fall only as"
            " fast as that of adults."
        ),
    ),
    "rockwell_ankney": (
        "Rockwell & Ankney 2000",
        "target",
        gettext_lazy(
            "Counts young and adults alike, and spreads the harvest evenly over the years to any"
            " deadline."
        ),
    ),
    "gauthier_lebreton": (
        "Gauthier & Lebreton 2004",
        "harvest-multiple",
        gettext_lazy(
            "A straight line from today’s rates, for an ordinary year, with no crippling loss."
        ),
    ),
    "gauvin_reed": (
        "Gauvin & Reed 1987",
        "balance",
        gettext_lazy(
            "Balances this year’s young against a survival fitted to the raw counts, with no ages."
        ),
    ),
}


def describe_cross_checks(record: Record) -> list[dict[str, Any]]:
    """Return each published method's harvest, with its paper and why it may differ."""
    return [
        dict(zip(("source", "question", "why"), _METHODS[check.method], strict=True)) | vars(check)
        for check in record.advice.cross_checks
    ]


def _harvest_for_aim(record: Record) -> float:
    """Return the harvest to compare with the published methods.

    They know nothing of limits or closures, so a quota set by one is not comparable.
    """
    advised = record.advice.recommendation
    unlimited = advised.quota > 0 and advised.quota_limit == "none"
    return advised.quota if unlimited else advised.harvest_needed.median


def cross_checks_disagree(record: Record) -> bool:
    """Return whether published methods apply, and their median is far from the advice."""
    checks, flight = record.advice.cross_checks, record.advice.demography["flight"].median
    return bool(checks) and not methods_agree(checks, _harvest_for_aim(record), flight)


def cross_check_summary(record: Record) -> str:
    """Return a paragraph on whether the published methods agree; or "" if none applies."""
    checks, advised = record.advice.cross_checks, record.advice.recommendation
    if not checks:
        return ""
    medians = [check.harvest.median for check in checks]
    low, high = min(medians), max(medians)
    figures = {
        "range": format_range(low, high, about) if about(low) != about(high) else about(low),
        "median": about(median_harvest(checks)),
        "harvest": about(_harvest_for_aim(record)),
        "quota": about(advised.quota),
        "ratio": two_figures(MAX_RATIO),
        "share": percent(NEGLIGIBLE),
    }
    given = _("For the same aim, the published methods give %(range)s.")
    if cross_checks_disagree(record):
        sentences = [
            given,
            _(
                "Their median of %(median)s does not agree with the %(harvest)s of this advice."
                " Most of them assume an ordinary breeding year, so a very good or very poor one"
                " can explain that. Find the reason before relying on the quota."
            ),
        ]
    elif figures["range"] == figures["quota"]:
        sentences = [_("For the same aim, the published methods also give %(quota)s.")]
    else:
        sentences = [
            given,
            _(
                "Their median of %(median)s agrees with the %(harvest)s of this advice, to within"
                " a factor of %(ratio)s or %(share)s of the autumn flight."
            ),
        ]
    if advised.quota_limit not in ("none", "closure"):
        sentences.append(_("The quota is also held to the limits that the objective sets."))
    return " ".join(sentences) % figures
