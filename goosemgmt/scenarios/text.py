"""Why a question has no answer: a sentence for each code of `NoAnswer`."""

from django.utils.translation import gettext_lazy as _

from goosemgmt.scenarios.units import BIRDS, GROWTH, PERCENT
from modelling import Notice

REASONS = {
    "target_too_high": _(
        "That target cannot be reached in time: with no hunting at all, the flight would reach"
        " only %(birds)s. Lower it, or allow more years."
    ),
    "no_cut_needed": _(
        "Growth is %(growth)s already, so nothing needs to be cut. Choose a lower growth."
    ),
    "growth_too_high": _("Even with no hunting, growth would be only about %(growth)s."),
    "beyond_every_bird": _("That growth would need a harvest of more than every bird of one age."),
    "lever_too_weak": _("That growth cannot be reached this way: the least is %(least)s."),
    "not_declining": _("A population that does not decline is never reduced."),
    "kill_over_all": _(
        "These figures say that hunters kill more birds than there are. Check their units."
    ),
    "kill_over_deaths": _(
        "These figures say that hunters kill more birds than die in all. Lower the kill rate, the"
        " vulnerability or the survival."
    ),
    "kill_dwarfs_count": _(
        "These figures say that hunters killed nearly every bird in %(year)s. Check that the"
        " counts and the kills are all in birds."
    ),
    "too_few_to_kill": _("There are too few birds of the vulnerable age for so large a kill."),
    "too_few_years": _(
        "This needs at least %(needed)s years with all their figures, and there are %(number)s."
    ),
    "more_recovered_than_banded": _("A year has more birds recovered than banded."),
    "nothing_to_compare": _(
        "In one year neither group has a recovery, or all are recovered. Leave that year out."
    ),
    "spread_too_wide": _(
        "A share that averages %(mean)s cannot vary so widely. Give a smaller SD."
    ),
    "no_harvest": _("No multiple of no harvest changes anything."),
    "growth_under_survival": _(
        "Growth cannot be at or under adult survival, even in a year with no young."
    ),
    "no_years": _("Give at least one year of some kind."),
    "no_harvest_rate": _("Every year but the last needs a harvest rate, and %(year)s has none."),
    "no_survivors": _("At the highest harvest rate, this line leaves no adult alive. Lower b."),
    "no_fit": _(
        "No line near this one fits these counts. Check the recruits and the counts’ units."
    ),
}
_UNITS = {"birds": BIRDS, "growth": GROWTH, "least": GROWTH, "mean": PERCENT}


def describe_refusal(notice: Notice) -> str:
    facts = {
        name: _UNITS[name].format(fact)
        if name in _UNITS and isinstance(fact, int | float)
        else fact
        for name, fact in notice.facts.items()
    }
    return REASONS[notice.code] % facts
