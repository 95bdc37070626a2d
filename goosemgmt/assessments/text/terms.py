"""Plain names for the model's series and parameters."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.labels import Labels
from goosemgmt.assessments.records import Record
from goosemgmt.core.stored_text import display_source
from goosemgmt.monitoring.tables import QUANTITIES
from goosemgmt.populations.years import season_label
from modelling.inputs.parameters import PARAMETERS

_KINDS = {
    "count": gettext_lazy("Count"),
    "age_ratio": gettext_lazy("Percent young"),
    "harvest": gettext_lazy("Harvest"),
    "covariate": gettext_lazy("Covariate"),
    "banded": gettext_lazy("Birds banded"),
    "recovered": gettext_lazy("Bands recovered"),
}


def series_name(kind: str, subject: str, labels: Labels) -> str:
    """Return a name such as "Count: Spring survey". `subject` is a slug, a site or a rate."""
    if kind == "rate":
        return str(QUANTITIES[subject])
    source = subject if kind in ("banded", "recovered") else labels.source(subject)
    return _("%(kind)s: %(source)s") % {"kind": _KINDS[kind], "source": source}


def series_time(kind: str, subject: str, season: int, labels: Labels) -> str:
    """Return the year or the season by which this series dates a value."""
    return (
        labels.when(subject, season)
        if kind in ("count", "age_ratio", "harvest", "covariate")
        else season_label(season)
    )


def prior_source(key: str, source: str, record: Record) -> str:
    """Return the source of the parameter's prior in this assessment, as its reader sees it."""
    name, subject, *_rest = [*key.split(":"), ""]
    is_preset = record.inputs.priors.keys().isdisjoint([name, f"{name}:{subject}"])
    return display_source(source, is_preset=is_preset)


def parameter_name(key: str, labels: Labels) -> str:
    """Return the name of a parameter, whose key is `name[:subject[:detail]]`."""
    name, subject, detail, *_rest = [*key.split(":"), "", ""]
    if name == "effect":
        names = {"regulation": labels.regulation_names[detail], "hunt": labels.source(subject)}
        return _("Effort under “%(regulation)s” over the usual (%(hunt)s)") % names
    if name == "reporting_bias":
        return _("True band reporting rate over the one entered")
    meaning = _(PARAMETERS[name].meaning)
    if not subject:
        return meaning
    about = (
        QUANTITIES[subject] if PARAMETERS[name].subject == "quantity" else labels.source(subject)
    )
    return (
        f"{meaning} ({about}, {labels.when(subject, int(detail))})"
        if detail
        else f"{meaning} ({about})"
    )
