"""Each candidate regulation, projected to the first count that follows all the season's hunts."""

from dataclasses import dataclass

from modelling.arrays import Interval
from modelling.fit.projection import ProjectedCount, Projector


@dataclass(frozen=True)
class Option:
    regulation: str
    harvest: Interval
    harvest_by_hunt: dict[str, Interval]
    next_count: Interval
    """As it will be counted: the survey's error is included."""
    p_below: float
    p_within: float
    p_above: float
    p_under_floor: float | None


def project_option(futures: Projector, regulation: str, outcome: ProjectedCount) -> Option:
    inputs, year = futures.model.inputs, outcome.first_year
    objective = inputs.objective
    below, not_above = outcome.chance_below(objective.low), outcome.chance_below(objective.high)
    return Option(
        regulation=regulation,
        harvest=Interval.of(year.total_harvest.total),
        harvest_by_hunt={
            hunt.slug: Interval.of(year.harvest(h).total) for h, hunt in enumerate(inputs.hunts)
        },
        next_count=outcome.count,
        p_below=below,
        p_within=not_above - below,
        p_above=1 - not_above,
        p_under_floor=None if objective.floor is None else outcome.chance_below(objective.floor),
    )
