"""Plain names for the choices of a set-up, and for the model's parameters with their units."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from goosemgmt.monitoring.tables import Text

LIFE_HISTORIES = {
    "greater-snow-goose": _("Greater Snow Goose"),
    "lesser-snow-goose": _("Lesser Snow Goose"),
    "generic-goose": _("Another goose (wider assumptions)"),
}
SURVEY_TIMINGS = {
    "spring": _("Spring, after all hunts"),
    "breeding": _("Summer, on the breeding grounds"),
    "autumn": _("Autumn, before the hunts"),
    "winter": _("Midwinter"),
}
HUNT_TIMINGS = {"autumn": _("Autumn"), "winter": _("Winter"), "spring": _("Spring")}
COVERAGES = {"complete": _("The whole population"), "index": _("An index: an unknown share of it")}
COUNTED = {"all": _("All birds"), "adults": _("Adults only"), "breeders": _("Breeding birds only")}
DRIVEN = {"productivity": _("Breeding success"), "kill": _("The kill by hunters")}
PATHS = {
    "fixed-rate": _("The same rate of change each year"),
    "fixed-number": _("The same harvest each year"),
}
SECTIONS = {
    "population": _("Population"),
    "objective": _("Objective"),
    "surveys": _("Survey"),
    "hunts": _("Hunt"),
    "covariates": _("Covariate"),
    "regulations": _("Regulation"),
    "priors": _("Assumption"),
    "calendar": _("Calendar"),
    "banding": _("Banding settings"),
}


@dataclass(frozen=True)
class PriorUnit:
    """The unit in which a parameter's prior is shown and typed."""

    name: Text
    scale: float = 1
    """The factor from what is stored to what is shown."""


_PERCENT, _TIMES = PriorUnit(_("percent"), 100), PriorUnit(_("times"))
_SPREAD = PriorUnit(_("percent, as an SD of logs"), 100)

PARAMETERS: dict[str, tuple[Text, PriorUnit]] = {
    "adult_natural_mortality": (_("Adults that would die in a year with no hunting"), _PERCENT),
    "young_natural_mortality": (_("Young that would die in a year with no hunting"), _PERCENT),
    "fledgling_survival": (_("Young that live from banding to the autumn"), _PERCENT),
    "productivity": (
        _("Breeding success, in the first years of data"),
        PriorUnit(_("young per adult")),
    ),
    "kill_rate": (_("Adults that a hunt kills, in its first years"), _PERCENT),
    "vulnerability": (_("How much likelier a young bird is to be shot than an adult"), _TIMES),
    "retrieval": (_("Birds killed that are retrieved"), _PERCENT),
    "reporting": (_("Bands that are reported, if no rate is entered"), _PERCENT),
    "satiation": (_("Whether hunters take a fixed rate (0) or a fixed number (100)"), _PERCENT),
    "additivity": (_("Hunting deaths that add to natural ones"), _PERCENT),
    "density_dependence": (
        _("Fall in breeding success as numbers rise, if any"),
        PriorUnit(_("percent of its odds, for 1% more birds")),
    ),
    "covariate": (_("Effect of a covariate that is one SD above its mean"), _TIMES),
    "mate_loss": (_("Birds widowed in spring that then fail to breed"), _PERCENT),
    "coverage": (_("Birds that an index counts, of those alive"), _PERCENT),
    "method_step": (_("The count before a change of method, over the count after"), _TIMES),
    "productivity_sd": (_("Swing in breeding success from year to year"), _SPREAD),
    "productivity_drift": (_("Lasting change in breeding success, each year"), _SPREAD),
    "mortality_sd": (_("Swing in natural mortality from year to year"), _SPREAD),
    "kill_sd": (_("Swing in one hunt’s kill rate from year to year"), _SPREAD),
    "hunting_sd": (_("Swing that all of a season’s hunts share"), _SPREAD),
    "kill_drift": (_("Lasting change in a kill rate, each year"), _SPREAD),
    "count_error": (_("Error of a count, beyond its SE"), _SPREAD),
    "age_ratio_error": (_("Error of an age ratio, beyond that of its sample"), _SPREAD),
    "harvest_error": (_("Error of a harvest estimate, beyond its SE"), _SPREAD),
    "survival_error": (_("Error of a survival rate, beyond its SE"), _SPREAD),
    "rate_error": (_("Error of a harvest or recovery rate, beyond its SE"), _SPREAD),
}
