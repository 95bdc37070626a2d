"""What if: a manager's question, checked and put to an assessment's draws."""

from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.draws import load_futures
from goosemgmt.assessments.records import Record
from goosemgmt.core.figures import chance, round_birds
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.errors import InputError, InputMessage, describe_invalid_choice
from goosemgmt.monitoring.setups.fields import NumberField
from goosemgmt.populations.constraints import MAX_BIRDS
from modelling import Objective
from modelling.advice.recommendation import Decision, Recommendation
from modelling.advice.review.what_if import WhatIf, max_share_young, project_plan, with_young
from modelling.fit.estimates import present_count
from modelling.fit.projection import HarvestPlan
from modelling.model.cycle import FixedHarvest

CUSTOM_HARVEST = "+own"
"""In place of a regulation's slug, which cannot be like it: a harvest for each hunt."""


@dataclass(frozen=True)
class WhatIfResult:
    regulation: str | None
    wanted: float | None
    """The harvest that was asked for, if one was."""
    objective: Objective
    trial: WhatIf
    advised: Recommendation | None
    """What the advice would be with this percent young and objective, if either was changed."""


def validate_hunts(record: Record, birds: dict[str, float], field: str) -> None:
    if unknown := birds.keys() - record.quota_by_hunt.keys():
        raise InputError(
            InputMessage(
                describe_invalid_choice(tidy(min(unknown)), record.quota_by_hunt), column=field
            )
        )


def run_what_if(
    record: Record,
    regulation: str | None = None,
    harvest: dict[str, float] | None = None,
    percent_young: float | None = None,
    low: float | None = None,
    high: float | None = None,
) -> WhatIfResult:
    """Whatever is not given is as the advice has it. A hunt not named in `harvest` takes none."""
    advice, stated = record.advice, record.inputs.objective
    objective = replace(stated, low=stated.low if low is None else low, high=high or stated.high)
    if objective.low > objective.high:
        raise InputError(
            InputMessage(gettext("it is above the objective's high end"), column="low")
        )
    futures = load_futures(record, objective)
    if percent_young is not None:
        if percent_young / 100 > (most := max_share_young(futures)):
            cause = gettext("even if every egg fledged, only about %(most)s would be young")
            raise InputError(InputMessage(cause % {"most": chance(most)}, column="percent_young"))
        futures = with_young(futures, percent_young / 100)
    plan: HarvestPlan
    if harvest is None:
        regulation = regulation or advice.recommendation.regulation
        candidates = {r.slug: r for r in futures.model.inputs.regulations if r.candidate}
        if not (plan := candidates.get(regulation)):
            raise InputError(
                InputMessage(describe_invalid_choice(regulation, candidates), column="regulation")
            )
    elif regulation:
        raise InputError(
            InputMessage(gettext("give a regulation or a harvest, not both"), column="harvest")
        )
    else:
        validate_hunts(record, harvest, "harvest")
        plan = FixedHarvest([harvest.get(hunt.slug, 0.0) for hunt in advice.hunts])
    changed = percent_young is not None or objective != stated
    return WhatIfResult(
        regulation,
        None if harvest is None else sum(harvest.values()),
        objective,
        project_plan(futures, plan),
        Decision(futures, present_count(advice.history)).recommend() if changed else None,
    )


class BirdsByHuntForm(forms.Form):
    """With a number of birds for each of some hunts."""

    def add_hunts(self, record: Record, birds: dict[str, float | None], **options: Any) -> None:
        self.hunts = list(birds)
        for slug, number in birds.items():
            label = record.labels.source(slug)
            self.fields[f"hunt-{slug}"] = NumberField(
                label=label, initial=number, most=MAX_BIRDS, **options
            )

    def fill(self, typed: dict[str, Any]) -> None:
        """Once every field is there. One that was not typed takes its initial value."""
        self.data = {
            name: typed.get(name, field.prepare_value(field.initial) or "")
            for name, field in self.fields.items()
        }

    def hunt_fields(self) -> list[forms.BoundField]:
        return [self[f"hunt-{slug}"] for slug in self.hunts]

    def by_hunt(self) -> dict[str, Any]:
        return {slug: self.cleaned_data[f"hunt-{slug}"] for slug in self.hunts}


class WhatIfForm(BirdsByHuntForm):
    """It is always bound: what the address does not give is as the advice has it."""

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
        typed = {name: self.cleaned_data[name] for name in self.declared_fields}
        own = {"regulation": None, "harvest": self.by_hunt()}
        return typed | own if typed["regulation"] == CUSTOM_HARVEST else typed
