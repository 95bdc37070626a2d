"""Each candidate regulation, projected to the first count that follows all the season's hunts."""

from dataclasses import dataclass

from modelling.arrays import Interval
from modelling.fit.projection import ProjectedCount, Projector


@dataclass(frozen=True)
class Option:
    """What one candidate regulation would lead to."""

    regulation: str
    harvest: Interval
    """Birds retrieved in all hunts this season."""
    harvest_by_hunt: dict[str, Interval]
    next_count: Interval
    """The next count as it will be reported, with the survey's error."""
    p_below: float
    """The probability that the next count is below the objective."""
    p_within: float
    p_above: float
    p_under_floor: float | None
    """The probability that it is under the floor, or None if there is no floor."""


def project_option(projector: Projector, regulation: str, outcome: ProjectedCount) -> Option:
    inputs, year = projector.model.inputs, outcome.first_year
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
