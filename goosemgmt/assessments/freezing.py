"""A population's rows as the frozen inputs of the model."""

from dataclasses import fields
from operator import attrgetter
from typing import Any, TypeVar

from django.db.models import Model, Q

import modelling
from goosemgmt.monitoring.models import AgeRatio, Count, Harvest, Recovery
from goosemgmt.populations.models import Population, Regulation

T = TypeVar("T")


def _copied(kind: type[T], row: Model, **derived: Any) -> T:
    """A value of `kind` whose fields, unless derived, are the row's of the same name."""
    names = [field.name for field in fields(kind)]  # type: ignore[arg-type]
    return kind(
        **{name: derived[name] if name in derived else getattr(row, name) for name in names}
    )


def _ordered(values: list[T], *key: str) -> tuple[T, ...]:
    """Sorted here, because databases collate text differently and the hash must not."""
    return tuple(sorted(values, key=attrgetter(*key)))


def freeze(population: Population) -> modelling.Inputs:
    """To fit the result, call it within `steady(population)`: no load may land between tables."""
    objective = population.objective
    counts = Count.objects.filter(survey__population=population).select_related("survey")
    ratios = AgeRatio.objects.filter(
        Q(survey__population=population) | Q(hunt__population=population)
    ).select_related("survey", "hunt")
    harvests = Harvest.objects.filter(hunt__population=population).select_related("hunt")
    direct = Recovery.objects.filter(
        banding__population=population, seasons_later=0
    ).select_related("banding")
    return modelling.Inputs(
        life_history=population.life_history,
        objective=_copied(modelling.Objective, objective, survey=objective.survey.slug),
        surveys=tuple(
            _copied(
                modelling.Survey,
                s,
                method_changes=tuple(s.method_changes),
                regions=tuple(s.regions),
            )
            for s in population.surveys.all()
        ),
        hunts=tuple(_copied(modelling.Hunt, hunt) for hunt in population.hunts.all()),
        counts=_ordered(
            [_copied(modelling.Count, c, survey=c.survey.slug) for c in counts],
            "survey",
            "season",
            "region",
        ),
        age_ratios=_ordered(
            [_copied(modelling.AgeRatio, r, source=r.source.slug) for r in ratios],
            "source",
            "season",
        ),
        harvests=_ordered(
            [_copied(modelling.Harvest, h, hunt=h.hunt.slug) for h in harvests],
            "hunt",
            "season",
            "age",
        ),
        rates=_ordered(
            [_copied(modelling.Rate, rate) for rate in population.rates.all()],
            "quantity",
            "site",
            "season",
        ),
        bandings=_ordered(
            [_copied(modelling.Banding, r.banding, direct_recoveries=r.recovered) for r in direct],
            "site",
            "season",
            "age",
        ),
        regulations=tuple(
            map(_regulation, population.regulations.prefetch_related("efforts__hunt"))
        ),
        past_regulations=dict(
            population.past_regulations.values_list("season", "regulation__slug")
        ),
        priors={str(prior): _copied(modelling.Prior, prior) for prior in population.priors.all()},
    )


def _regulation(row: Regulation) -> modelling.Regulation:
    def effort(multiple: float) -> modelling.Effort:
        # Closure is certain, and the usual effort is what the data measure.
        return modelling.Effort(multiple, 0.0 if multiple in (0, 1) else row.uncertainty)

    return _copied(
        modelling.Regulation,
        row,
        autumn=effort(row.autumn_effort),
        spring=effort(row.spring_effort),
        by_hunt={exception.hunt.slug: effort(exception.effort) for exception in row.efforts.all()},
    )
