"""Each candidate regulation, projected to the first count that follows all the season's hunts."""

from dataclasses import dataclass

import numpy as np

from modelling.arrays import Interval
from modelling.assessment.futures import Futures, Outcome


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


def option_of(futures: Futures, regulation: str, outcome: Outcome) -> Option:
    inputs, year, count = futures.model.inputs, outcome.first_year, outcome.count
    objective = inputs.objective
    return Option(
        regulation=regulation,
        harvest=Interval.of(year.total_harvest.total),
        harvest_by_hunt={hunt.slug: Interval.of(year.harvest(h).total) for h, hunt in enumerate(inputs.hunts)},
        next_count=Interval.of(count),
        p_below=float(np.mean(count < objective.low)),
        p_within=float(np.mean((objective.low <= count) & (count <= objective.high))),
        p_above=float(np.mean(count > objective.high)),
        p_under_floor=None if objective.floor is None else float(np.mean(count < objective.floor)),
    )
