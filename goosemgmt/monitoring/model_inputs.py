"""Turning a stored population into `modelling.Inputs`."""

from dataclasses import fields
from operator import attrgetter
from typing import Any, TypeVar

from django.db.models import Model

import modelling
from goosemgmt.monitoring import tables
from goosemgmt.monitoring.services import known_entries
from goosemgmt.monitoring.setups.document import banding_settings_of
from goosemgmt.populations.models import Population, Regulation

T = TypeVar("T")


def _from_row(kind: type[T], row: Model, **derived: Any) -> T:
    """Build the dataclass `kind` from the row's fields of the same names, and those `derived`."""
    names = [field.name for field in fields(kind)]  # type: ignore[arg-type]
    return kind(
        **{name: derived[name] if name in derived else getattr(row, name) for name in names}
    )


def monitoring_inputs(population: Population) -> modelling.Inputs:
    """Return the population's set-up and its tables of data as inputs, without any band records."""
    objective = population.objective
    return modelling.Inputs(
        life_history=population.life_history,
        objective=_from_row(modelling.Objective, objective, survey=objective.survey.slug),
        surveys=tuple(
            _from_row(
                modelling.Survey,
                s,
                method_changes=tuple(s.method_changes),
                regions=tuple(s.regions),
            )
            for s in population.surveys.all()
        ),
        hunts=tuple(_from_row(modelling.Hunt, hunt) for hunt in population.hunts.all()),
        regulations=tuple(
            map(_regulation, population.regulations.prefetch_related("efforts__hunt"))
        ),
        priors={str(prior): _from_row(modelling.Prior, prior) for prior in population.priors.all()},
        **_data_fields(population),
    )


def _data_fields(population: Population) -> dict[str, Any]:
    """Return the fields of `Inputs` that hold data, without the values that are left out."""
    data, settings = known_entries(population, left_out=""), banding_settings_of(population)

    def rows(table: tables.DataTable) -> list[Any]:
        return [(s, season, e) for (s, season), e in data.items() if s.table == table.name]

    def ordered(values: list[T], *key: str) -> tuple[T, ...]:
        return tuple(sorted(values, key=attrgetter(*key)))

    counts = [
        modelling.Count(s.source, season, e.value, e.se, s.part, e.is_confirmed)
        for s, season, e in rows(tables.COUNTS)
    ]
    harvests = [
        modelling.Harvest(s.source, season, e.value, e.se, s.age)
        for s, season, e in rows(tables.HARVEST)
    ]
    rates = [
        modelling.Rate(s.source, season, e.value, e.se, e.last_season, s.part)
        for s, season, e in rows(tables.RATES)
    ]
    return {
        "counts": ordered(counts, "survey", "season", "region"),
        "age_ratios": tuple(
            modelling.AgeRatio(s.source, season, e.value, e.sample_size and float(e.sample_size))
            for s, season, e in rows(tables.AGE_RATIOS)
        ),
        "harvests": ordered(harvests, "hunt", "season", "age"),
        "rates": tuple(rates),
        "independent_sites": tuple(settings.independent_sites),
        "covariates": tuple(
            _from_row(
                modelling.Covariate,
                c,
                values={
                    season: e.value
                    for s, season, e in rows(tables.COVARIATES)
                    if s.source == c.slug
                },
            )
            for c in population.covariates.all()
        ),
        "past_regulations": {season: e.value for _s, season, e in rows(tables.REGULATIONS)},
    }


def _regulation(row: Regulation) -> modelling.Regulation:
    def effort(multiple: float) -> modelling.Effort:
        # Closure is certain, and the usual effort is what the data measure.
        return modelling.Effort(multiple, 0.0 if multiple in (0, 1) else row.uncertainty)

    return _from_row(
        modelling.Regulation,
        row,
        autumn=effort(row.autumn_effort),
        spring=effort(row.spring_effort),
        by_hunt={exception.hunt.slug: effort(exception.effort) for exception in row.efforts.all()},
    )
