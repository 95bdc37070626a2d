"""The analysis's findings and warnings as sentences."""

from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from goosemgmt.core.figures import exact, format_season_runs, limits, ratio, two_figures
from goosemgmt.populations.years import season_label
from modelling import Notice
from modelling.banding import Findings, RecoveryModel, Study
from modelling.banding.causes import AbundanceEffect

AGES = {"adult": _("Adults"), "young": _("Young")}
READINGS = {
    "compensatory": _("Partly compensatory: other deaths fall when hunters kill more."),
    "additive": _("Additive: the kill adds to other deaths."),
    "over_additive": _("At least additive: other deaths rise with the kill."),
    "cannot_tell": _("The bands cannot tell additive from compensatory hunting."),
}
WITHHELD = {
    "few_seasons": _("Too few seasons can be estimated to trust the correlation."),
    "reporting_unknown": _(
        "Without reporting rates, a change in them would look like compensation."
    ),
    "recapture_misfit": _("Recaptures fit too badly to trust the correlation."),
}
VARIATIONS = {
    "constant": _("constant"),
    "period": _("by period"),
    "year": _("by year"),
    "trend": _("on a trend"),
    "covariate": _("on the covariate"),
}
_COVARIATES = {
    "reporting": _("reporting rate"),
    "abundance": _("count"),
    "hatch_date": _("hatch date"),
}
NOTICES = {
    "reporting_assumed": _(
        "No band reporting rate is entered, so %(rate)s is assumed. Reporting has about doubled"
        " since 1995, and harvest rates, kill rates and Lincoln estimates all hang on it. Enter"
        " reporting rates."
    ),
    "reporting_held": _("There is no reporting rate for %(seasons)s, so the nearest one is used."),
    "young_only": _(
        "Only young were banded. Survival then rests on assumptions that these bands cannot check."
    ),
    "years_unbanded": _("No bird that counts was banded in %(seasons)s."),
    "none_recovered": _("Of the adults or the young banded in %(seasons)s, none was recovered."),
    "bad_fit": _(
        "Even the most general model fits badly: recoveries vary %(overdispersion)s times as much"
        " as it expects. Birds of unlike kinds may be mixed; narrow the selection."
    ),
    "overdispersed": _(
        "Recoveries vary %(overdispersion)s times as much as chance explains, as they do when"
        " families are shot together. The limits are widened to match."
    ),
    "fit_untested": _("There are too few recoveries to test how well the models fit."),
    "survival_boundary": _(
        "The best model puts survival at 0 or 100%% in %(seasons)s. That is a sign of too few"
        " recoveries, so those estimates have no limits and should not be quoted."
    ),
    "survival_unknown": _("The best model cannot estimate survival for each age in %(seasons)s."),
    "kill_exceeds_deaths": _(
        "In %(seasons)s the kill rate leaves next to no room for natural deaths. The reporting or"
        " the retrieval rate may be too low."
    ),
    "lincoln_thin": _(
        "A Lincoln estimate for %(seasons)s rests on fewer than %(least)s recoveries, and is rough."
    ),
    "no_later_recoveries": _(
        "No bird was recovered after its first season, so survival cannot be estimated."
    ),
    "no_recoveries": _("No bird was recovered."),
    "no_recovery_model": _("There are too few birds to fit any model of survival."),
    "few_recaptures": _(
        "Separating the causes of death needs at least %(needed)s live recaptures, and there are"
        " %(number)s."
    ),
    "causes_too_few_summers": _(
        "Separating the causes of death needs banding in %(needed)s summers, and there are"
        " %(summers)s."
    ),
    "causes_too_few_recoveries": _(
        "Separating the causes of death needs %(needed)s recoveries, and there are %(recoveries)s."
    ),
    "causes_too_long": _(
        "The model of causes of death takes at most %(most)s seasons. Choose a later first year."
    ),
    "causes_not_converged": _("The model of causes of death did not converge, and is not shown."),
    "causes_few_draws": _("The limits of the causes of death are rough: they rest on few draws."),
    "causes_no_reporting": _(
        "With no reporting rate, the split between hunting and other deaths is poorly known."
    ),
    "causes_change_unused": _(
        "Young were not banded both before and from %(season)s, so they are judged as one period."
    ),
    "causes_late_records": _(
        "The causes of death leave out %(birds)s birds and %(encounters)s encounters from after the"
        " last season that all sources cover."
    ),
    "causes_no_recaptures": _("No recapture could be used for the causes of death."),
    "causes_only_young": _("The causes of death rest on birds banded as young only."),
    "causes_covariate_constant": _(
        "The %(covariate)s does not vary, so the causes of death do not use it as a covariate."
    ),
    "causes_covariate_filled": _(
        "For the causes of death, the %(covariate)s of %(seasons)s is taken from the years around."
    ),
    "causes_recapture_misfit": _(
        "Recaptures vary %(dispersion)s times as much as the model of causes of death expects, so"
        " its yearly figures and correlations are less sure than they look."
    ),
    "causes_competing_risks": _(
        "%(age)s, %(first_season)s to %(last_season)s: a bird can die only once, which alone would"
        " give a correlation of about %(rho_if_additive)s. Hunting may be additive after all."
    ),
}


def describe_notice(notice: Notice) -> str:
    formatters: dict[str, Any] = {
        "season": season_label,
        "seasons": lambda seasons: format_season_runs(seasons, str),
        "covariate": _COVARIATES.get,
        "birds": exact,
        "age": AGES.get,
        "rho_if_additive": ratio,
        **dict.fromkeys(["rate", "overdispersion", "dispersion"], two_figures),
    }
    facts = {name: formatters.get(name, str)(fact) for name, fact in notice.facts.items()}
    return str(NOTICES[notice.code] % facts)


def describe_model(model: RecoveryModel, study: Study) -> str:
    names = VARIATIONS | ({} if study.covariate else {"covariate": _("following reporting")})
    sentence = (
        gettext("Survival %(survival)s, recovery rate %(recovery)s")
        if model.form == "brownie"
        else gettext("Survival %(survival)s, share of the dead reported %(recovery)s")
    )
    return sentence % {"survival": names[model.survival], "recovery": names[model.recovery]}


def describe_vulnerability(findings: Findings) -> str:
    """Return a sentence on how much likelier young are to be recovered than adults, or ""."""
    if not (overall := findings.vulnerability.overall):
        return ""
    sentence = gettext(
        "Over all years, a young bird is %(times)s times as likely as an adult to be recovered in"
        " its first season (%(limits)s)."
    )
    return sentence % {"times": ratio(overall.median), "limits": limits(overall, ratio)}


def describe_abundance_effect(effect: AbundanceEffect) -> str:
    slope = effect.slope
    if slope.high < 0:
        sentence = gettext("%(age)s: hunters kill a smaller share when geese are many (%(slope)s).")
    elif slope.low > 0:
        sentence = gettext("%(age)s: hunters kill a larger share when geese are many (%(slope)s).")
    else:
        sentence = gettext("%(age)s: no effect of numbers on the share killed is seen (%(slope)s).")
    return sentence % {
        "age": AGES[effect.age],
        "slope": f"{ratio(slope.median)}; {limits(slope, ratio)}",
    }
