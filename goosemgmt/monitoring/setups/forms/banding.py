"""The form of the banding settings. Its page turns each list of codes into boxes to tick."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from goosemgmt.monitoring.setups.document import Fields, Pieces
from goosemgmt.monitoring.setups.fields import (
    ByYearField,
    CodesField,
    LinesField,
    NumberField,
    SeasonField,
    SeasonsField,
)
from goosemgmt.monitoring.setups.forms.pieces import PieceForm, hunts_in

CORRECTION = "correction-"


def _degrees(label: Any, most: int, hint: Any = "") -> NumberField:
    return NumberField(label=label, least=-most, most=most, required=False, help_text=hint)


class BandingForm(PieceForm):
    species = CodesField(label=_("Species"), help_text=_("Needed if the files hold several."))
    ages = CodesField(label=_("Age at banding"), help_text=_("An unknown age never counts."))
    sexes = CodesField(label=_("Sex"))
    statuses = CodesField(label=_("Status"))
    markers = CodesField(
        label=_("Markers and reward bands"),
        help_text=_("Collars and rewards change how often a bird is shot or reported."),
    )
    banding_months = CodesField(
        label=_("Month of banding"),
        help_text=_("The models take every bird to be banded in summer, before the hunts."),
    )
    banding_flyways = CodesField(label=_("Flyway of banding"))
    banding_regions = CodesField(label=_("Province or state of banding"))
    south = _degrees(_("Southern limit, in degrees"), 90)
    north = _degrees(_("Northern limit, in degrees"), 90)
    west = _degrees(_("Western limit, in degrees"), 180, _("Negative in the Americas."))
    east = _degrees(_("Eastern limit, in degrees"), 180)
    first_year = SeasonField(label=_("First year of banding"), required=False)
    last_year = SeasonField(label=_("Last year of banding"), required=False)

    how_obtained = CodesField(label=_("Encounters that are recoveries"))
    recaptures = CodesField(
        label=_("Encounters that are live recaptures"),
        help_text=_(
            "Only the model of causes of death uses them, and only those of a later summer, where"
            " the bird was banded."
        ),
    )
    recovery_months = CodesField(label=_("Month of recovery"))
    recovery_flyways = CodesField(label=_("Flyway of recovery"))
    recovery_regions = CodesField(label=_("Province or state of recovery"))
    letter_dates = forms.BooleanField(
        label=_("Count recoveries that are dated only by the finder’s letter"), required=False
    )
    last_season = SeasonField(
        label=_("Last season whose recoveries are all in"),
        required=False,
        help_text=_("If empty, the last one that had ended by the latest encounter."),
    )

    reporting = forms.ChoiceField(
        label=_("Reporting rates"),
        choices={
            "entered": _("As entered"),
            "rewards": _("From reward and control bands, and as entered for other years"),
        },
    )
    rewards_reported = NumberField(
        label=_("Reward bands that are reported, in percent"), scale=100, least=10, most=100
    )
    periods = SeasonsField(
        label=_("Seasons in which a new period begins"),
        required=False,
        help_text=_("Adds models whose rates are constant within periods."),
    )
    covariate = ByYearField(
        label=_("A covariate"),
        required=False,
        help_text=_("A year and a value on each line. If empty, the reporting rate is used."),
    )
    females_only = forms.BooleanField(
        label=_("Use only females for causes of death, since males seldom return"), required=False
    )
    young_change = SeasonField(
        label=_("Season from which compensation in young is judged afresh"), required=False
    )
    hatch_dates = ByYearField(
        label=_("Mean hatch dates"),
        required=False,
        help_text=_("A year and a day of the year on each line."),
    )
    in_advice = forms.BooleanField(label=_("Use the bands in the advice"), required=False)
    independent_sites = LinesField(
        label=_("Sites whose entered rates rest on other birds"),
        required=False,
        help_text=_("One on each line. Other entered rates give way to the bands’ own."),
    )

    def prepare(self, pieces: Pieces) -> None:
        self.hunts = hunts_in(pieces)
        for slug, hunt in self.hunts.items():
            label = _("Correction of the harvest: %(hunt)s") % {"hunt": hunt["name"] or slug}
            self.fields[CORRECTION + slug] = NumberField(label=label, most=5)
            self.initial[CORRECTION + slug] = self.stored["harvest_corrections"].get(slug, 1)

    def piece(self) -> Fields:
        factors = {slug: self.cleaned_data[CORRECTION + slug] for slug in self.hunts}
        corrections = {slug: factor for slug, factor in factors.items() if factor != 1}
        return super().piece() | {"harvest_corrections": corrections}
