from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.records import Record
from goosemgmt.core.figures import round_birds
from goosemgmt.monitoring.setups.fields import NumberField
from goosemgmt.populations.constraints import MAX_BIRDS

CUSTOM_HARVEST = "+own"
"""The choice of a harvest for each hunt, in place of a regulation. No slug can be like it."""


class BirdsByHuntForm(forms.Form):
    """The base of forms that take a number of birds for each of an assessment's hunts."""

    def add_hunts(self, record: Record, birds: dict[str, float | None], **options: Any) -> None:
        """Add a field for each hunt slug in `birds`, with its number as the initial value."""
        self.hunts = list(birds)
        for slug, number in birds.items():
            label = record.labels.source(slug)
            self.fields[f"hunt-{slug}"] = NumberField(
                label=label, initial=number, most=MAX_BIRDS, **options
            )

    def fill(self, typed: dict[str, Any]) -> None:
        """Set the data from `typed`, or else from each initial value. Add every field first."""
        self.data = {
            name: typed.get(name, field.prepare_value(field.initial) or "")
            for name, field in self.fields.items()
        }

    def hunt_fields(self) -> list[forms.BoundField]:
        return [self[f"hunt-{slug}"] for slug in self.hunts]

    def by_hunt(self) -> dict[str, Any]:
        return {slug: self.cleaned_data[f"hunt-{slug}"] for slug in self.hunts}


class WhatIfForm(BirdsByHuntForm):
    """The inputs of "What if". It is always bound: what the URL omits is as in the advice."""

    regulation = forms.ChoiceField(label=_("Regulation"))
    percent_young = NumberField(
        label=_("Percent young this autumn"),
        most=99,
        required=False,
        help_text=_("Leave it empty to keep what the assessment knows."),
    )
    low = NumberField(label=_("Low end of the objective"))
    high = NumberField(label=_("High end of the objective"), least=1)

    def __init__(self, record: Record, typed: dict[str, Any]) -> None:
        super().__init__({})
        names, objective = record.labels.regulation_names, record.inputs.objective
        choices = {option.regulation: names[option.regulation] for option in record.advice.options}
        self.fields["regulation"] = forms.ChoiceField(
            label=_("Regulation"),
            choices=choices | {CUSTOM_HARVEST: _("A harvest that I set")},
            initial=record.advice.recommendation.regulation,
        )
        self.add_hunts(record, {s: round_birds(n) for s, n in record.quota_by_hunt.items()})
        self.fields["low"].initial, self.fields["high"].initial = objective.low, objective.high
        self.fill(typed)

    def arguments(self) -> dict[str, Any]:
        """Return the cleaned data as the keyword arguments of `run_what_if`."""
        typed = {name: self.cleaned_data[name] for name in self.declared_fields}
        custom = {"regulation": None, "harvest": self.by_hunt()}
        return typed | custom if typed["regulation"] == CUSTOM_HARVEST else typed
