"""The sentence of each warning and each refusal of an assessment, by the code of its notice.

The model reports only a code and facts, and `modelling/notices.py` says where to add one. Then:

1. Add its sentence to `SERIOUS_WARNINGS` or `MINOR_WARNINGS`, and say in it what to do. Warnings
   are shown in the order of this file.
2. `%(birds)s` stands for the fact `birds`. `_fact_formatters` in `notices.py` writes each fact by
   its name; `share`, for one, is written as a chance, from "<1%" to ">99%". A new name needs a
   formatter there, and a value in `FACTS` in `tests/goosemgmt/assessments/test_notices.py`.
3. Run `make translations`, put the French in `goosemgmt/locale/fr/LC_MESSAGES/django.po`, and run
   it again.

It then appears on the advice page, in the report, in the API and in `goosemgmt assess`.
"""

from django.utils.translation import gettext_lazy as _

# About a latest count. The page shows each with buttons to confirm the count or leave it out.
COUNT_WARNINGS = {
    "doubtful_count_used": _(
        "The count of %(count)s in %(season)s (%(survey)s) is far from the %(birds)s or so that"
        " the other data predicted. This advice takes it to be true, which is safer for the geese."
        " Check it, then confirm it or leave it out."
    ),
    "doubtful_count_unused": _(
        "The count of %(count)s in %(season)s (%(survey)s) is far from the %(birds)s or so that"
        " the other data predicted. For now this advice does without it, which is safer for the"
        " geese. Check it, then confirm it or leave it out for good."
    ),
    "high_count": _(
        "The count of %(count)s in %(season)s (%(survey)s) is higher than earlier counts make"
        " likely, so this advice reads it as about %(birds)s. Check it, then confirm it or leave"
        " it out."
    ),
}

# These can change what a manager should do. The page lists them under "Before you decide".
SERIOUS_WARNINGS = COUNT_WARNINGS | {
    "incredible_age_ratio": _(
        "The %(value)s percent young in %(season)s (%(survey)s) is too far above other years to"
        " be believed, and is not used until a count has followed. Check that adults and young"
        " were not swapped."
    ),
    "high_age_ratio": _(
        "The %(value)s percent young in %(season)s (%(survey)s) is higher than the other data"
        " make likely, so this advice reads it as %(share)s until a count has followed. Check that"
        " adults and young were not swapped."
    ),
    "objective_far": _(
        "The objective is more than ten times away from every count (%(survey)s). Check that it"
        " is in that survey’s units."
    ),
    "die_off": _(
        "The fall in the count of %(season)s (%(survey)s) is more likely a real loss of geese"
        " than an error of the survey, and is read as one. Look for its cause. If the survey’s"
        " method changed, record that in its set-up."
    ),
    "no_closure": _(
        "The quota is zero, but no candidate closes the hunts; “%(regulation)s” is only the"
        " lightest. Do not open the season, and add a closure to the candidates."
    ),
    "no_safe_candidate": _(
        "Every candidate exceeds the accepted risk of a count under the floor. The least risky"
        " one is recommended. Consider measures beyond the hunting regulations."
    ),
    # The model makes each "quota_limit_" code from `Recommendation.quota_limit`.
    "quota_limit_closure": _(
        "Even with every hunt closed, the next count is expected to be under the aim, so the"
        " quota is zero. Check the latest data, and consider measures beyond the hunting"
        " regulations."
    ),
    "quota_limit_risk": _(
        "The quota is held down to keep the chance of a count under the floor within the"
        " accepted risk. Do not adopt a larger one."
    ),
    "quota_assumed": _(
        "The quota is mostly assumed: it rests more on what is known of geese in general than"
        " on this population’s data. Treat it as a rough guide, and see “What the quota rests"
        " on” for the data to collect."
    ),
    "harvests_tiny": _(
        "The quota is over a hundred times what hunters are expected to take. Check that the"
        " harvests are in birds, and that no hunt is missing."
    ),
    "yields_more": _(
        "“%(regulation)s” is expected to yield about %(birds)s, which is more than the quota of"
        " %(most)s. Close the season once the quota is reached, or add a candidate that yields"
        " less."
    ),
    "opens_hunt": _(
        "“%(regulation)s” opens a hunt that is not held now (%(hunt)s). Arrange for its harvest"
        " to be reported from the start."
    ),
    "share_assumed": _(
        "%(share)s of the quota goes to a hunt with no recent harvest data (%(hunt)s), so what it"
        " can take is a guess. Treat the split as rough until that hunt has reported."
    ),
    "prior_conflict": _(
        "The data disagree with an assumption. “%(parameter)s” comes out at %(value)s, far"
        " outside its prior range. Check the units and the life history."
    ),
    "erratic_series": _(
        "One series swings far more from year to year than such data usually do (%(subject)s)."
        " Check it for slips, and for a change of units or method."
    ),
    "erratic_rate": _(
        "One rate is far from what the other data imply (%(subject)s). Check its values and"
        " their standard errors."
    ),
    "erratic_data": _(
        "Breeding, deaths or harvests swing far more from year to year than is usual for geese."
        " Check the data for slips and for changes of method, and record past regulations."
    ),
    "count_set_aside": _(
        "The count of %(count)s in %(season)s (%(survey)s) is too far from those around it to"
        " be believed, and was left out. Check it. If it is right, this advice does not reflect"
        " it."
    ),
    "count_awaited": _(
        "There is no usable count for %(seasons)s (%(survey)s). The population is projected"
        " from earlier counts. Enter the count as soon as it is made, and assess again."
    ),
    "few_counts": _(
        "There are only %(number)s counts (%(survey)s). The advice rests largely on what is"
        " known of geese in general. Enter any older counts."
    ),
    "scale_unknown": _(
        "The counts are an index, and there are no banding rates to tie it to real numbers."
        " Abundance and the quota rest largely on the assumed coverage. Enter banding rates, or"
        " set a prior for the coverage."
    ),
    "hunt_assumed": _(
        "No hunt is set up, so an autumn hunt of a typical size is assumed. Add the hunts and"
        " their harvests."
    ),
    "harvest_while_closed": _(
        "A harvest was reported for %(seasons)s (%(hunt)s), when the recorded regulation had"
        " closed that hunt. The birds were counted as taken, but a closure is still forecast to"
        " take none. If the hunt was open, correct the record of regulations."
    ),
    "reporting_outdated": _(
        "No band reporting rate was entered, and the one assumed dates from before 1995."
        " Reporting has risen since, so harvest rates may be overstated. Enter reporting rates."
    ),
    "quota_limit_cap": _(
        "No possible harvest reaches the aim by the next count. The quota is capped at a kill of"
        " three quarters of the autumn flight. Give the objective a later year, or lower its"
        " largest planned fall."
    ),
    "decline_limited": _(
        "The population is estimated to be too far above the objective to be brought there at"
        " once. At the largest planned fall, %(share)s a year, it will take at least %(years)s."
        " Plan for that, or review the objective."
    ),
    "shortfall": _(
        "Hunters are unlikely to deliver the quota. The most that any candidate is expected to"
        " yield is about %(most)s, which is about %(birds)s short. Consider a candidate with"
        " more hunting, or accept slower progress."
    ),
    "yields_less": _(
        "“%(regulation)s” is expected to yield about %(birds)s, which is less than the quota of"
        " %(most)s. To use the whole quota, add a candidate that yields nearer to it."
    ),
    "share_beyond_reach": _(
        "One hunt could not take its agreed share under any candidate (%(hunt)s). It is given about"
        " %(birds)s, and the rest goes to the other hunts. Review the shares."
    ),
    "quota_limit_change": _(
        "The limit on change holds the quota away from what the objective calls for. If progress"
        " is too slow, widen the limit."
    ),
    "change_limit_waived": _(
        "The quota is cut by more than the limit on change, from about %(birds)s in the last open"
        " season. That limit does not keep a quota high after a closure, or where the count would"
        " fall too fast. Give that reason in the decision."
    ),
    "deadline_passed": _(
        "The objective’s date, %(season)s, leaves no season in which to reach it, and no longer"
        " sets the pace. Give the objective a new date."
    ),
    "harvest_awaited": _(
        "No harvest has been reported for %(seasons)s (%(hunt)s). It is estimated from the"
        " other data, not taken as zero. Enter any that are known, and assess again."
    ),
    "age_ratio_awaited": _(
        "The percent young for the autumn of %(year)s is not in yet, so the forecast allows for"
        " good and bad breeding years. Enter it when it comes, and assess again."
    ),
    "hunt_stopped": _(
        "A hunt has taken next to nothing since %(season)s (%(hunt)s), so it counts as stopped."
        " To reopen it, name it among a candidate regulation’s exceptions. If a regulation closed"
        " it, record that regulation for those seasons."
    ),
    "hunt_idle": _(
        "The harvest in %(season)s was zero, or next to it (%(hunt)s). Candidates that open"
        " this hunt assume that it returns to its earlier level. If the figure is only unknown,"
        " remove it."
    ),
    "close_call": _(
        "“%(regulation)s” comes as near to the aim as the recommended regulation. The data do"
        " not choose between them, so choose on other grounds."
    ),
}

# The page lists these under "Also bear in mind".
MINOR_WARNINGS = {
    "regulation_untried": _(
        "“%(regulation)s” is not recorded for any past season, so how much it changes hunting"
        " has not been seen. If it has been in force, record those seasons."
    ),
    # The model makes each "surprising_" code from the kind of datum.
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
    "past_die_off": _(
        "The fall in the count of %(season)s (%(survey)s) is read as a sudden loss of geese. If"
        " the survey’s method changed then, record that in its set-up."
    ),
    "no_previous_quota": _(
        "Last season has no stored quota, so the limit on change could not be applied. Compare"
        " the quota with last season’s yourself."
    ),
    "no_open_quota": _(
        "The last seasons were closed, and no open season before them has a stored quota, so"
        " the limit on change could not be applied. Compare the quota with the last open"
        " season’s yourself."
    ),
    "regulation_unrecorded": _(
        "No regulation is recorded for %(season)s, so the usual effort is assumed. Record the"
        " one that was in force."
    ),
    "region_missing": _(
        "%(region)s has no count for %(seasons)s (%(survey)s), so there is no total to use."
        " Enter that region’s count, or the whole total."
    ),
    "count_gaps": _(
        "There is no usable count for %(seasons)s (%(survey)s). Estimates are less certain"
        " there. Enter any that exist."
    ),
    "harvest_gaps": _(
        "The harvest is unknown for %(seasons)s (%(hunt)s). It is estimated, not taken as zero."
        " Enter any that are known."
    ),
    "age_ratio_unknown": _(
        "There is no survey of percent young for the autumn of %(year)s, so the forecast allows"
        " for good and bad breeding years. A survey of autumn flocks would narrow it."
    ),
    "no_age_ratios": _(
        "There are no data on percent young. Breeding success is inferred from the other data."
        " Enter any from flocks or from harvests."
    ),
    "covariate_unknown": _(
        "“%(covariate)s” has no value for %(season)s, so the forecast allows for its usual"
        " swings. Enter it if it is known."
    ),
    "covariate_unused": _(
        "“%(covariate)s” was not used. It needs at least %(needed)s values from the first count"
        " on, and they must not all be the same. Add values, or remove it."
    ),
    "rates_ended": _(
        "Survival and harvest rates from banding end with %(season)s. Enter any later ones."
    ),
    "reporting_assumed": _(
        "No band reporting rate was entered, so the published rate of the time, about 0.38, is"
        " assumed. Enter one if it is known."
    ),
    "direct_recoveries_only": _(
        "The bands give recovery rates but no survival. That needs adults banded in two"
        " seasons, and their recoveries in later seasons. Import those if they exist."
    ),
    "small_cohorts": _(
        "Years and ages with too few birds banded to expect two recoveries in their first season"
        " give no rate of their own (%(number)s birds in all). Band more birds in each year."
    ),
    "rates_replaced": _(
        "Entered rates were left out where the bands give the same rate, so that no bird counts"
        " twice (%(number)s in all). If they rest on other birds, name their site in the banding"
        " settings."
    ),
    "hunt_proposed": _(
        "“%(hunt)s” stands in for a hunt that this population does not have, so that a sliding"
        " scale can be drawn. Its size and its effects are assumed. If such a hunt is planned,"
        " add it to the set-up."
    ),
    "data_before_counts": _(
        "Data from before the first count, in season %(season)s, were not used (%(number)s in"
        " all). To use them, enter earlier counts."
    ),
    "later_data_unused": _(
        "This advice uses what was known before the hunts of %(season)s. Later data were not"
        " used (%(number)s in all). To use them, assess a later season."
    ),
    "rough_uncertainty": _(
        "The approximation behind the ranges passed its check only weakly (%(effective)s of"
        " %(sets)s parameter sets were effective). Read their ends as rough."
    ),
}

# Why there is no advice. The model raises each as `NoAdvice("its_code", ...)`.
REFUSALS = {
    "too_few_counts": _(
        "At least %(needed)s whole counts are needed (%(survey)s), and there are %(number)s to"
        " use. Add counts, with every region of each."
    ),
    "too_few_believed": _(
        "There is no advice. The count of %(count)s in %(season)s (%(survey)s) is too far above"
        " the earlier ones to be believed, and without it there are too few. Correct it, give it"
        " the status “confirmed”, or add other counts."
    ),
    "counts_too_old": _(
        "The last count is from %(season)s (%(survey)s), more than %(most)s seasons earlier."
        " Add recent counts."
    ),
    "impossible_counts": _(
        "There is no advice, because these counts cannot all be true (%(survey)s): %(counts)s in"
        " %(seasons)s, beside %(count)s in %(season)s. No population grows so fast. Remove any"
        " that stand for “not counted”, check the units, and record any change of the survey’s"
        " method."
    ),
    "impossible_harvests": _(
        "There is no advice, because the harvests are more than the geese could bear year after"
        " year: %(harvest)s in %(harvest_season)s, beside a count of %(count)s in %(season)s"
        " (%(survey)s), with %(share)s young in autumn. Check the unit of each, and whether"
        " the harvests include another population. If the survey counts only part of the geese,"
        " set it up as an index."
    ),
    "impossible_harvest": _(
        "There is no advice, because one season’s harvest is more than all the geese:"
        " %(harvest)s in %(harvest_season)s, beside a count of %(count)s in %(season)s"
        " (%(survey)s). Check the unit of both, and whether the harvest includes another"
        " population."
    ),
    "fit_failed": _(
        "These data could not be fitted, so there is no advice. Check the units of counts and"
        " harvests, and any priors that were changed."
    ),
    "not_converged": _(
        "The data could not be reconciled, so there is no advice. The figure that fits worst is"
        " %(value)s in %(season)s (%(series)s). Check it and its series, and any priors that"
        " were changed."
    ),
    "nothing_to_hindcast": _(
        "No count can be forecast (%(survey)s). One needs a count in the year before it, and at"
        " least %(needed)s before it in all."
    ),
}

SENTENCES = SERIOUS_WARNINGS | MINOR_WARNINGS | REFUSALS
