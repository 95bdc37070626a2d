"""A fitted population in the terms that the published methods use."""

import numpy as np

from modelling import matrix
from modelling.arrays import Array, Numbers
from modelling.fit.projection import Projector
from modelling.model.cycle import ByAge, Flock, Hazards, projection, run_year

_DRAWS = 400
_TRACE = 1e-9  # a closed hunt still has an age ratio


def demographic_rates(projector: Projector) -> dict[str, Array]:
    """Return draws of the rates of an ordinary year under the regulation in force, by name.

    They are for the stable age structure, except that `flight`, `young_this_year` and
    `usual_harvest` are this season's own.
    """
    model, season = projector.model, projector.season
    values, state = projector.thinned(_DRAWS)
    ordinary = model.ordinary(state)
    hunting = model.hazards(values, ordinary, season, model.schedule.regulation(season - 1))
    this_year, usual = model.year(values, state, hunting), model.year(values, ordinary, hunting)
    conditions, hazards = usual.conditions, Hazards(usual.hazards)
    matrices, paired = projection(conditions, hazards)
    year = run_year(Flock(matrix.stable_stages(matrices).T, paired), conditions, hazards)

    weights = [hazard + _TRACE for hazard in year.hazards]
    caught = sum(
        (birds * ByAge(w, w) for birds, w in zip(year.catchable, weights, strict=True)),
        ByAge(0.0, 0.0),
    )

    def vulnerability(*timings: str) -> Numbers:
        hunts = [h for h, timing in enumerate(conditions.timings) if timing in timings]
        return sum(weights[h] * conditions.vulnerabilities[h] for h in hunts) / sum(
            weights[h] for h in hunts
        )

    found: dict[str, Numbers] = {
        "growth": matrix.growth_rate(matrices),
        "generation_time": matrix.generation_time(matrices),
        "productivity": conditions.productivity * paired,
        "adult_survival": year.survival.adults,
        # None breeds before its second year is out, so that year's losses can go in the first.
        "young_survival": year.survival.young * conditions.life_history.yearling_survival,
        "adult_kill_rate": -np.expm1(-sum(year.hazards)),
        "adult_harvest_rate": year.total_harvest.adults / year.flight.adults,
        "young_harvest_rate": year.total_harvest.young / year.flight.young,
        "young_in_flight": year.flight.share_young,
        "adults_in_harvest": 1 - caught.share_young,
        "vulnerability": vulnerability("autumn", "winter", "spring"),
        "autumn_vulnerability": vulnerability("autumn", "winter"),
        "spring_vulnerability": vulnerability("spring"),
        "flight": this_year.flight.total,
        "young_this_year": this_year.flight.share_young,
        "usual_harvest": this_year.total_harvest.total,
        "adult_natural_mortality": values["adult_natural_mortality"],
        "young_natural_mortality": values["young_natural_mortality"],
        "retrieval": values["retrieval"],
        "satiation": values["satiation"],
        "mate_loss": values["mate_loss"],
    }
    return {name: np.asarray(draws) for name, draws in found.items()}
