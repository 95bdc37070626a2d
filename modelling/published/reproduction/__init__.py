"""Each published figure that rests on printed inputs, beside what this package computes.

`figure` compares the two. `rockwell`, `cooke`, `rockwell_ankney`, `francis`, `gauvin_reed` and
`gauthier_lebreton` each list the figures of one paper.
"""

from modelling.published.reproduction import (
    cooke,
    francis,
    gauthier_lebreton,
    gauvin_reed,
    rockwell,
    rockwell_ankney,
)
from modelling.published.reproduction.figure import Figure

__all__ = ["Figure", "reproduce"]


def reproduce() -> list[Figure]:
    """Recompute every published figure that rests on printed inputs, paper by paper."""
    papers = (rockwell, cooke, rockwell_ankney, francis, gauvin_reed, gauthier_lebreton)
    return [figure for paper in papers for figure in paper.figures()]
