from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews.forms import BirdsByHuntForm
from goosemgmt.core.figures import round_birds
from goosemgmt.decisions.services import MAX_TEXT_LENGTH, decision_in_force_on


def _text(label: Any, **options: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": 3})
    return forms.CharField(
        label=label, max_length=MAX_TEXT_LENGTH, required=False, widget=widget, **options
    )


class NoteForm(forms.Form):
    text = _text(_("Your comment"), help_text=_("It is kept for good, with your name."))


class AdoptForm(BirdsByHuntForm):
    reason = _text(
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
        """It starts from the decision in force on this advice; or else from the advice."""
        super().__init__(**binding)
        names, advised = record.labels.regulation_names, record.advice.recommendation
        standing = decision_in_force_on(record.row)
        self.fields["regulation"] = forms.ChoiceField(
            label=_("Regulation"),
            choices={
                option.regulation: names[option.regulation] for option in record.advice.options
            },
            initial=(standing or advised).regulation,
        )
        birds: dict[str, float | None] = {
            slug: standing.quota_by_hunt[slug] if standing else round_birds(number)
            for slug, number in record.quota_by_hunt.items()
        }
        self.add_hunts(record, birds)

    def arguments(self) -> dict[str, Any]:
        typed = {name: self.cleaned_data[name] for name in ("regulation", "reason", "acknowledge")}
        return typed | {"quota_by_hunt": self.by_hunt()}
