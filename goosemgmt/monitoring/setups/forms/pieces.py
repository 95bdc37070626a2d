"""A form for each piece of a set-up. `checking` has the last word on what they give."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from goosemgmt.monitoring.setups import labels
from goosemgmt.monitoring.setups.document import Fields, Pieces
from goosemgmt.monitoring.setups.fields import LinesField, NumberField, YearField, YearsField
from goosemgmt.monitoring.setups.sections import MAX_TEXT_LENGTH
from goosemgmt.populations.models import MAX_EFFORT
from modelling.inputs.parameters import PARAMETERS


def _name(label: Any = None, **options: Any) -> forms.CharField:
    return forms.CharField(label=label or _("Name"), max_length=200, **options)


def _text(label: Any, **options: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": 3})
    return forms.CharField(label=label, max_length=MAX_TEXT_LENGTH, widget=widget, **options)


def _agency(label: Any) -> forms.CharField:
    hint = _("Its contributors can enter these data. Choose one, or type a new name.")
    return _name(
        label, help_text=hint, widget=forms.TextInput({"list": "agencies", "autocomplete": "off"})
    )


def _choice(label: Any, choices: dict[str, Any], **options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=choices, **options)


def _tick(label: Any, **options: Any) -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False, **options)


def _percent(label: Any, most: float = 100, **options: Any) -> NumberField:
    return NumberField(label=label, scale=100, most=most, **options)


def _effort(label: Any, **options: Any) -> NumberField:
    return _percent(label, 100 * MAX_EFFORT, **options)


def hunts_in(pieces: Pieces) -> dict[str, Fields]:
    return {piece.key: fields for piece, fields in pieces.items() if piece.section == "hunts"}


class PieceForm(forms.Form):
    """`stored` is the piece as it is, and empty for a new one."""

    def __init__(self, stored: Fields, pieces: Pieces, **binding: Any) -> None:
        super().__init__(initial=dict(stored), **binding)
        self.stored = stored
        if "slug" in stored:
            self.initial["name"] = stored["name"] or stored["slug"]
        self.prepare(pieces)

    def prepare(self, pieces: Pieces) -> None:
        """Add the fields and choices that depend on the rest of the set-up."""

    def piece(self) -> Fields:
        typed = {n: value for n, value in self.cleaned_data.items() if n in self.declared_fields}
        return self.stored | typed


class PopulationForm(PieceForm):
    name = _name()
    life_history = _choice(
        _("Life history"),
        labels.LIFE_HISTORIES,
        help_text=_("Sets the ages at which birds breed, and the assumptions that you start with."),
    )
    description = _text(_("Description"), required=False, help_text=_("Shown with the advice."))
    historical = _tick(_("These are historical data, not a population being managed now"))


class ObjectiveForm(PieceForm):
    survey = _choice(_("Survey in whose units it is stated"), {})
    low = NumberField(label=_("Low end, in birds"))
    high = NumberField(label=_("High end, in birds"), least=1)
    illustrative = _tick(_("This objective is illustrative, and not that of an adopted plan"))
    by_year = YearField(
        label=_("Year by which to reach it"),
        required=False,
        help_text=_("With none, the advice aims to reach it by the next count."),
    )
    path = _choice(_("Way of getting there"), labels.PATHS)
    floor = NumberField(
        label=_("Floor, in birds"), least=1, required=False, help_text=_("A count to stay above.")
    )
    risk = _percent(_("Accepted chance of a count under the floor, in percent"), 50, least=1)
    max_quota_change = _percent(
        _("Largest change in the quota from one season to the next, in percent"),
        1000,
        required=False,
        help_text=_(
            "It counts from the quota of the last open season, so a hunt can reopen after a"
            " closure. Leave it empty for no limit."
        ),
    )
    max_decline = _percent(
        _("Largest planned fall of the count in a year, in percent"),
        help_text=_(
            "However far the population is above the objective, the advice plans no faster fall"
            " than this."
        ),
    )

    def clean_max_decline(self) -> float:
        fraction: float = self.cleaned_data["max_decline"]
        if fraction == 0:
            raise forms.ValidationError(_("Give a number above 0, and at most 100."))
        return fraction

    def prepare(self, pieces: Pieces) -> None:
        surveys = {p.key: f["name"] or p.key for p, f in pieces.items() if p.section == "surveys"}
        self.fields["survey"] = _choice(self.fields["survey"].label, surveys)


class SurveyForm(PieceForm):
    name = _name()
    agency = _agency(_("Agency"))
    timing = _choice(_("When it is made"), labels.SURVEY_TIMINGS)
    closing_year = _tick(
        _("A midwinter survey that is named for the year in which the winter ends"),
        help_text=_("Tick it if your tables call January 2019 “2019”, and not “2018”."),
    )
    coverage = _choice(_("What it covers"), labels.COVERAGES)
    counts = _choice(_("Which birds it counts"), labels.COUNTED)
    regions = LinesField(
        label=_("Regions"),
        required=False,
        help_text=_(
            "One to a line, if it is reported in parts. They add up only when all have reported."
        ),
    )
    method_changes = YearsField(
        label=_("Changes of method"),
        required=False,
        help_text=_(
            "The first year of each new method, as in 1998, 2004. A step there is not taken for"
            " growth."
        ),
    )


class HuntForm(PieceForm):
    name = _name()
    agency = _agency(_("Agency"))
    timing = _choice(_("When it is held"), labels.HUNT_TIMINGS)
    first_year = YearField(
        label=_("First year"), required=False, help_text=_("If it was closed before then.")
    )
    proposed = _tick(_("It is only proposed, and has never been held"))


class CovariateForm(PieceForm):
    name = _name(help_text=_("Such as “Snow melt” or “Licences sold”."))
    unit = _name(
        _("Unit"),
        required=False,
        help_text=_("Such as °C or “day of the year”. Any will do, if every year has the same."),
    )
    agency = _agency(_("Agency"))
    drives = _choice(
        _("What it may drive"),
        labels.DRIVEN,
        help_text=_(
            "The model estimates how strongly. It takes each season’s value as known before that"
            " season’s hunts."
        ),
    )
    hunt = _choice(
        _("For the kill, in which hunt"),
        {},
        required=False,
        help_text=_(
            "With one hunt, its years are named as that hunt’s are. Otherwise a year means the"
            " season that opens on its 1 May."
        ),
    )

    def prepare(self, pieces: Pieces) -> None:
        hunts = {slug: hunt["name"] or slug for slug, hunt in hunts_in(pieces).items()}
        self.fields["hunt"].choices = {"": _("All hunts")} | hunts  # type: ignore[attr-defined]


class RegulationForm(PieceForm):
    name = _name()
    description = _text(
        _("What it allows"),
        required=False,
        help_text=_("Season length, bag limit, special methods."),
    )
    autumn_effort = _effort(
        _("Hunting pressure in autumn and winter, in percent of the usual"),
        initial=1,
        help_text=_("0 is closed, 100 is the usual, and 150 is half as much again."),
    )
    spring_effort = _effort(_("Hunting pressure in spring, in percent of the usual"), initial=1)
    uncertainty = _percent(
        _("Uncertainty of those figures, in percent, as a CV"),
        initial=0.2,
        help_text=_("It does not apply to 0 or 100."),
    )
    opens_new_hunts = _tick(_("It opens the proposed hunts"))
    candidate = _tick(
        _("It is a candidate"),
        initial=True,
        help_text=_("Untick for a past regulation that is no longer on offer."),
    )

    def prepare(self, pieces: Pieces) -> None:
        for slug, hunt in hunts_in(pieces).items():
            label = _("Exception for “%(hunt)s”, in percent of the usual") % {
                "hunt": hunt["name"] or slug
            }
            self.fields[f"effort-{slug}"] = _effort(label, required=False)
            self.initial[f"effort-{slug}"] = self.stored.get("efforts", {}).get(slug)

    def piece(self) -> Fields:
        efforts = {
            name.removeprefix("effort-"): effort
            for name, effort in self.cleaned_data.items()
            if name.startswith("effort-") and effort is not None
        }
        return super().piece() | {"efforts": efforts}


class PriorForm(PieceForm):
    low = NumberField()
    high = NumberField()
    source = _text(
        _("Source"), help_text=_("Where these limits come from. It is shown with the advice.")
    )

    def prepare(self, pieces: Pieces) -> None:
        parameter = self.stored["parameter"]
        unit = labels.PARAMETERS[parameter][1]
        most = 100 if PARAMETERS[parameter].scale == "logit" else 1000
        for name, label in (
            ("low", _("Low limit (%(unit)s)")),
            ("high", _("High limit (%(unit)s)")),
        ):
            self.fields[name] = NumberField(
                label=label % {"unit": unit.name}, scale=unit.scale, most=most
            )

    def clean(self) -> None:
        ends = [self.cleaned_data.get(name) for name in ("low", "high")]
        if (
            None not in ends
            and ends[0] != ends[1]
            and PARAMETERS[self.stored["parameter"]].scale == "logit"
            and {0, 1} & set(ends)
        ):
            self.add_error(
                None, _("Unless the limits are equal, both must be above 0 and below 100.")
            )


class SharesForm(PieceForm):
    def prepare(self, pieces: Pieces) -> None:
        for slug, hunt in hunts_in(pieces).items():
            self.fields[f"share-{slug}"] = _percent(hunt["name"] or slug, required=False)
            self.initial[f"share-{slug}"] = hunt["share"]


class NewPopulationForm(forms.Form):
    """The least that makes a whole set-up."""

    name = _name(_("Name of the population"))
    life_history = PopulationForm.base_fields["life_history"]
    survey_name = _name(
        _("Its main survey"),
        help_text=_("The count in which the objective is stated, such as “Spring count”."),
    )
    agency = _agency(_("Agency that makes it"))
    timing = SurveyForm.base_fields["timing"]
    closing_year = SurveyForm.base_fields["closing_year"]
    coverage = SurveyForm.base_fields["coverage"]
    low = NumberField(label=_("Low end of the objective, in birds counted"))
    high = NumberField(label=_("High end of the objective, in birds counted"), least=1)
    illustrative = ObjectiveForm.base_fields["illustrative"]
    historical = PopulationForm.base_fields["historical"]


FORMS: dict[str, type[PieceForm]] = {
    "population": PopulationForm,
    "objective": ObjectiveForm,
    "surveys": SurveyForm,
    "hunts": HuntForm,
    "covariates": CovariateForm,
    "regulations": RegulationForm,
    "priors": PriorForm,
}
