"""A sentence for each warning and each refusal that the model can give."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.labels import Labels
from goosemgmt.assessments.wording.terms import parameter_name, series_name
from goosemgmt.display.figures import about, exact, precise, runs
from goosemgmt.populations.years import season_label
from modelling import Notice

# Warnings that can change what a manager should do, in the order in which they are shown.
SERIOUS = {
    "shortfall": _(
        "Hunters are unlikely to deliver the quota. The most that any candidate is expected to"
        " yield is about %(most)s, which is about %(birds)s short."
    ),
    "quota_limit_closure": _(
        "Even with every hunt closed, the next count is expected to be under the aim. The quota is"
        " therefore zero."
    ),
    "quota_limit_cap": _(
        "No possible harvest reaches the aim by the next count. The quota is capped at a kill of"
        " three quarters of the autumn flight. Give the objective a year by which to reach it."
    ),
    "quota_limit_risk": _(
        "The quota is held down to keep the chance of a count under the floor within the accepted"
        " risk."
    ),
    "quota_limit_change": _(
        "The quota is held by the limit on change from last season’s, so it does not meet the aim."
    ),
    "no_safe_candidate": _(
        "Every candidate exceeds the accepted risk of a count under the floor. The least risky one"
        " is recommended."
    ),
    "close_call": _(
        "“%(regulation)s” comes as near to the aim as the recommended regulation. The data do not"
        " choose between them."
    ),
    "count_set_aside": _(
        "The count of %(count)s in %(season)s (%(survey)s) is too far from those around it to be"
        " believed, and was left out. Check it. If it is right, this advice does not reflect it."
    ),
    "count_awaited": _(
        "There is no usable count for %(seasons)s (%(survey)s). The population is projected from"
        " earlier counts."
    ),
    "harvest_awaited": _(
        "No harvest has been reported for %(seasons)s (%(hunt)s). It is estimated from the other"
        " data, not taken as zero."
    ),
    "age_ratio_awaited": _(
        "The percent young for the autumn of %(year)s is not in yet. The forecast allows for good"
        " and bad breeding years, and will narrow once it is."
    ),
    "few_counts": _(
        "There are only %(number)s counts (%(survey)s). The advice rests largely on what is known"
        " of geese in general."
    ),
    "scale_unknown": _(
        "The counts are an index, and there are no banding rates to tie it to real numbers."
        " Abundance and the quota rest largely on the assumed coverage."
    ),
    "hunt_assumed": _(
        "No hunt is set up, so an autumn hunt of a typical size is assumed. Add the hunts and their"
        " harvests."
    ),
    "harvest_while_closed": _(
        "A harvest was reported for %(seasons)s (%(hunt)s), when the recorded regulation had closed"
        " that hunt. The harvest was believed."
    ),
    "hunt_idle": _(
        "The harvest in %(season)s was zero (%(hunt)s). Candidates that open this hunt assume that"
        " it returns to its earlier level."
    ),
    "prior_conflict": _(
        "The data disagree with an assumption. “%(parameter)s” comes out at %(value)s, far outside"
        " its prior range. Check the units and the life history."
    ),
    "reporting_outdated": _(
        "No band reporting rate was entered, and the one assumed dates from before 1995. Reporting"
        " has risen since, so harvest rates may be overstated. Enter reporting rates."
    ),
    "deadline_passed": _(
        "The objective’s date, %(season)s, has passed, so the aim is to reach it by the next count."
    ),
}
LESSER = {
    "regulation_untried": _(
        "“%(regulation)s” is not recorded for any past season, so how much it changes hunting is"
        " assumed, not measured."
    ),
    "region_missing": _(
        "%(region)s has no count for %(seasons)s (%(survey)s), so there is no total to use."
    ),
    "count_gaps": _(
        "There is no usable count for %(seasons)s (%(survey)s). Estimates are less certain there."
    ),
    "harvest_gaps": _(
        "The harvest is unknown for %(seasons)s (%(hunt)s). It is estimated, not taken as zero."
    ),
    "age_ratio_unknown": _(
        "There is no survey of percent young for the autumn of %(year)s, so the forecast allows for"
        " good and bad breeding years."
    ),
    "no_age_ratios": _(
        "There are no data on percent young. Breeding success is inferred from the other data."
    ),
    "covariate_unknown": _(
        "“%(covariate)s” has no value for %(season)s, so the forecast allows for its usual swings."
    ),
    "covariate_unused": _(
        "“%(covariate)s” was not used. It needs at least %(needed)s values from the first count on,"
        " and they must not all be the same."
    ),
    "rates_ended": _("Survival and harvest rates from banding end with %(season)s."),
    "surprising_count": _(
        "The count of %(value)s in %(season)s (%(subject)s) is far from what earlier data"
        " predicted. It was used; check it."
    ),
    "surprising_harvest": _(
        "The harvest of %(value)s in %(season)s (%(subject)s) is far from what earlier data"
        " predicted. It was used; check it."
    ),
    "surprising_age_ratio": _(
        "The %(value)s percent young in %(season)s (%(subject)s) is far from what earlier data"
        " predicted. It was used; check it."
    ),
    "surprising_rate": _(
        "%(subject)s of %(value)s in %(season)s is far from what earlier data predicted. It was"
        " used; check it."
    ),
    "reporting_assumed": _(
        "No band reporting rate was entered, so the published rate of the time, about 0.38, is"
        " assumed."
    ),
    "direct_recoveries_only": _(
        "The bands give recovery rates but no survival. That needs adults banded in two seasons,"
        " and their recoveries in later seasons."
    ),
    "small_cohorts": _(
        "Years and ages with too few birds banded to expect two recoveries in their first season"
        " give no rate of their own (%(number)s birds in all)."
    ),
    "rates_replaced": _(
        "Entered rates were left out where the bands give the same rate, so that no bird counts"
        " twice (%(number)s in all). If they rest on other birds, name their site in the banding"
        " settings."
    ),
    "regulation_unrecorded": _(
        "No regulation is recorded for %(season)s, so the usual effort is assumed."
    ),
    "no_previous_quota": _(
        "Last season has no stored quota, so the limit on change could not be applied."
    ),
    "hunt_proposed": _(
        "“%(hunt)s” stands in for a hunt that this population does not have, so that a sliding"
        " scale can be drawn. Its size and its effects are assumed."
    ),
    "data_before_counts": _(
        "Data from before the first count, in season %(season)s, were not used (%(number)s in all)."
    ),
    "later_data_unused": _(
        "This advice uses what was known before the hunts of %(season)s. Later data were not used"
        " (%(number)s in all)."
    ),
    "rough_uncertainty": _(
        "The approximation behind the ranges passed its check only weakly (%(effective)s of"
        " %(sets)s parameter sets were effective). Read their ends as rough."
    ),
}
REFUSALS = {
    "too_few_counts": _(
        "At least %(needed)s whole counts are needed (%(survey)s), and there are %(number)s to use."
        " Add counts, with every region of each."
    ),
    "counts_too_old": _(
        "The last count is from %(season)s (%(survey)s), more than %(most)s seasons earlier. Add"
        " recent counts."
    ),
    "fit_failed": _(
        "The model could not be computed for these data, so there is no advice. Check the units of"
        " counts and harvests, and any priors that were changed."
    ),
    "not_converged": _(
        "The fit did not converge, so there is no advice. It was furthest from settling on"
        " “%(parameter)s”. Check the data and the prior that bear on it."
    ),
    "nothing_to_hindcast": _(
        "No count can be forecast (%(survey)s). One needs a count in the year before it, and at"
        " least %(needed)s before it in all."
    ),
}
_SENTENCES = SERIOUS | LESSER | REFUSALS


def in_order(notices: list[Notice]) -> list[Notice]:
    return sorted(notices, key=lambda notice: list(_SENTENCES).index(notice.code))


def worded(notice: Notice, labels: Labels) -> str:
    facts: dict[str, Any] = dict(notice.facts)
    is_rate = notice.code == "surprising_rate"
    source = None if is_rate else facts.get("survey") or facts.get("hunt") or facts.get("subject")

    def when(season: int) -> str:
        return labels.when(source, season) if source else season_label(season)

    forms: dict[str, Any] = {
        "survey": labels.source,
        "hunt": labels.source,
        "covariate": labels.source,
        "subject": lambda slug: (
            series_name("rate", slug, labels) if is_rate else labels.source(slug)
        ),
        "regulation": labels.regulation_names.get,
        "parameter": lambda key: parameter_name(key, labels),
        "season": when,
        "seasons": lambda seasons: runs(seasons, when),
        "birds": about,
        "count": exact,
        "most": about,
        "value": (
            {
                "prior_conflict": precise,
                "surprising_rate": precise,
                "surprising_age_ratio": lambda share: precise(100 * share),
            }.get(notice.code, exact)
        ),
    }
    shown = {name: forms.get(name, str)(fact) for name, fact in facts.items()}
    return str(_SENTENCES[notice.code] % (shown | {"year": facts.get("season")}))
