from math import hypot
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews.forms import BirdsByHuntForm
from goosemgmt.assessments.services import current_inputs_for
from goosemgmt.core.figures import round_birds
from goosemgmt.decisions.allocation import CurrentQuota
from goosemgmt.decisions.seasons import harvests_by_hunt
from goosemgmt.decisions.services import MAX_TEXT_LENGTH, decision_in_force_on
from goosemgmt.monitoring.setups.fields import NumberField


def _text_field(label: Any, **options: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": 3})
    return forms.CharField(
        label=label, max_length=MAX_TEXT_LENGTH, required=False, widget=widget, **options
    )


class NoteForm(forms.Form):
    text = _text_field(_("Your comment"), help_text=_("It is kept for good, with your name."))


class AdoptForm(BirdsByHuntForm):
    """A manager's decision, prefilled from the one in force on this advice, or from the advice."""

    reason = _text_field(
        _("Reason"),
        help_text=_(
            "Needed to depart from the advice or to supersede a decision. It is shown on any public"
            " page."
        ),
    )
    acknowledge = forms.BooleanField(
        label=_("I know that the data have changed since this advice, and adopt it all the same"),
        required=False,
    )

    def __init__(self, record: Record, **binding: Any) -> None:
        super().__init__(**binding)
        names, advised = record.labels.regulation_names, record.advice.recommendation
        in_force = decision_in_force_on(record.row)
        self.fields["regulation"] = forms.ChoiceField(
            label=_("Regulation"),
            choices={
                option.regulation: names[option.regulation] for option in record.advice.options
            },
            initial=(in_force or advised).regulation,
        )
        birds: dict[str, float | None] = {
            slug: in_force.quota_by_hunt[slug] if in_force else round_birds(number)
            for slug, number in record.quota_by_hunt.items()
        }
        self.add_hunts(record, birds)

    def arguments(self) -> dict[str, Any]:
        """Return the cleaned data as keyword arguments for `services.adopt`."""
        cleaned = {
            name: self.cleaned_data[name] for name in ("regulation", "reason", "acknowledge")
        }
        return cleaned | {"quota_by_hunt": self.by_hunt()}


class SlidingScaleForm(forms.Form):
    """A planned autumn and winter harvest, from the allocation page's slider."""

    autumn = forms.IntegerField(min_value=0, max_value=10**10, required=False)


class AutumnHarvestForm(BirdsByHuntForm):
    """The harvest of each autumn and winter hunt, prefilled with what agencies have entered."""

    se = NumberField(label=_("SE of their sum"), required=False)

    def __init__(self, quota: CurrentQuota, typed: dict[str, Any]) -> None:
        super().__init__({})
        record = quota.record
        entered = harvests_by_hunt(current_inputs_for(record)[0], record.advice.season)
        known = [entered[slug] for slug in quota.autumn_hunts if slug in entered]
        birds = dict.fromkeys(quota.autumn_hunts) | {h.hunt: h.harvest for h in known}
        self.add_hunts(record, birds, required=False)
        self.fields["se"].initial = round(hypot(*(h.se or 0 for h in known))) or None
        self.fill(typed)

    def known_harvests(self) -> dict[str, float] | None:
        """Return the harvests by hunt, or None if any is missing or invalid."""
        return self.by_hunt() if self.is_valid() and None not in self.by_hunt().values() else None
