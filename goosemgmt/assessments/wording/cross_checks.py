"""The published methods beside the quota, and why each differs from it."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.records import Record
from goosemgmt.display.figures import about, between

# The paper, the question that lets one try it, and why it differs.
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


def cross_checks_told(record: Record) -> list[dict[str, Any]]:
    return [
        dict(zip(("source", "question", "why"), _METHODS[check.method], strict=True)) | vars(check)
        for check in record.advice.cross_checks
    ]


def cross_check_summary(record: Record) -> str:
    medians = [check.harvest.median for check in record.advice.cross_checks]
    if not medians:
        return ""
    advised = record.advice.recommendation
    told = _(
        "For the same aim, the published methods give %(range)s, beside the quota of %(quota)s."
        " They differ because each leaves out something that the advice includes: this year’s"
        " young, the ages of the birds shot, or crippling loss."
    )
    spread = (
        between(min(medians), max(medians), about)
        if about(min(medians)) != about(max(medians))
        else about(medians[0])
    )
    if spread == about(advised.quota):
        told = _("For the same aim, the published methods also give %(quota)s.")
    limited = _("The quota is also held to the limits that the objective sets.")
    return " ".join(
        [
            told % {"range": spread, "quota": about(advised.quota)},
            *[limited] * (advised.quota_limit not in ("none", "closure")),
        ]
    )
