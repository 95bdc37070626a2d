"""Each prior that bears on a population, in plain units, with its source."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from goosemgmt.core.figures import exact, format_range
from goosemgmt.core.spreadsheets.numbers import round_for_storage
from goosemgmt.core.stored_text import display_source
from goosemgmt.monitoring.setups import labels
from goosemgmt.monitoring.setups.document import piece_key
from goosemgmt.monitoring.setups.validation import Document, prior_subjects
from goosemgmt.monitoring.tables import QUANTITIES
from modelling import Prior
from modelling.inputs.life_history import prior_in_force
from modelling.inputs.parameters import PARAMETERS


@dataclass(frozen=True)
class PriorInForce:
    """The prior of one parameter, for one survey, hunt or quantity if it has a `subject`."""

    parameter: str
    subject: str
    about: str
    """The subject's name."""
    prior: Prior
    own: bool
    """Whether an analyst has set a prior for this very parameter and subject."""
    is_preset: bool
    """Whether it is the life history's: an analyst has set neither it nor one for all subjects."""

    @property
    def key(self) -> str:
        return piece_key({"parameter": self.parameter, "subject": self.subject})

    @property
    def meaning(self) -> str:
        return str(labels.PARAMETERS[self.parameter][0])

    @property
    def source(self) -> str:
        return display_source(self.prior.source, is_preset=self.is_preset)

    @property
    def unit(self) -> labels.PriorUnit:
        return labels.PARAMETERS[self.parameter][1]

    @property
    def limits(self) -> str:
        low, high = (
            round_for_storage(end * self.unit.scale) for end in (self.prior.low, self.prior.high)
        )
        return exact(low) if low == high else format_range(low, high, exact)


def priors_in_force(document: Document) -> list[PriorInForce]:
    """Return every prior that bears on a set-up: the analysts' own, or else the life history's."""
    own = {piece_key(p): Prior(p["low"], p["high"], p["source"]) for p in document["priors"]}
    surveys, hunts = ({s["slug"]: s for s in document[name]} for name in ("surveys", "hunts"))
    names = QUANTITIES | {slug: s["name"] or slug for slug, s in (surveys | hunts).items()}
    priors = []
    for parameter in PARAMETERS:
        subjects = prior_subjects(parameter, list(surveys), list(hunts))
        general = not PARAMETERS[parameter].subject or parameter in own
        for subject in ["", *subjects] if general else subjects:
            key = piece_key({"parameter": parameter, "subject": subject})
            if key in own or not subject or _applies(parameter, subject, surveys.get(subject)):
                timing = hunts[subject]["timing"] if subject in hunts else ""
                prior = prior_in_force(document["life_history"], own, parameter, subject, timing)
                about = names[subject] if subject else _("Unless set below") if subjects else ""
                is_preset = key not in own and parameter not in own
                priors.append(
                    PriorInForce(parameter, subject, str(about), prior, key in own, is_preset)
                )
    return priors


def _applies(parameter: str, subject: str, survey: Document | None) -> bool:
    if survey and parameter == "coverage":
        return bool(survey["coverage"] == "index")
    if survey and parameter == "method_step":
        return bool(survey["method_changes"])
    if subject in QUANTITIES and PARAMETERS[parameter].subject == "quantity":
        is_survival = subject.endswith("survival")
        return subject != "reporting_rate" and is_survival == (parameter == "survival_error")
    return True
