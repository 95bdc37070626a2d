"""The fixed part of every logit, with its priors: logits = offset + columns @ standard normals."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import logit

from modelling.arrays import Array
from modelling.banding.causes.likelihood import DETECTION, HUNTING, OTHER, RECAPTURE, ROWS

Age = Literal["young", "adult"]
AGES: tuple[Age, Age] = ("young", "adult")

LOGIT_SD = 1.75
"""The paper's prior on mean mortalities, used for the slopes on covariates too."""
RECAPTURE_MEAN, RECAPTURE_SD, RECAPTURE_TREND_SD = -2.5, 2.0, 1.0

RETRIEVAL = 0.8
DETECTION_CV = 0.125
"""The CV of the level of detection: 7.5% for retrieval and 10% for reporting, in quadrature."""
DETECTION_AGE_SD = 0.1
DETECTION_SLOPE_SD = 0.15
UNKNOWN_DETECTION, UNKNOWN_DETECTION_SD = 0.4, 0.6
"""The prior of detection where there are no reporting rates: from 0.17 to 0.68."""


@dataclass(frozen=True)
class Period:
    """Seasons in which one age has the same mean mortalities, variances and correlation."""

    age: int
    seasons: range


@dataclass(frozen=True)
class CauseDesign:
    """The matrices that turn coefficients into the logits of the ten rates."""

    periods: list[Period]
    members: Array
    """(periods, 2, seasons): 1 where an age and season belong to the period."""
    offset: Array
    """The logits with every coefficient at 0: (10, seasons)."""
    columns: Array
    """(10, seasons, coefficients), each scaled by its prior's standard deviation."""
    names: list[str]


def fill_gaps(values: Mapping[int, float], seasons: range) -> Array:
    """Return a value for every season: straight lines across gaps, and level beyond the ends."""
    known = sorted(values)
    return np.asarray(np.interp(seasons, known, [values[season] for season in known]))


def build_design(
    seasons: range,
    change: int | None = None,
    reporting: Array | None = None,
    hatch_date: Array | None = None,
    abundance: Array | None = None,
) -> CauseDesign:
    """Build the design. Covariates are (seasons,); hatch date and abundance are standardised here.

    logit d = c + a + b (c - mean c) for each age, where c = logit(RETRIEVAL * reporting rate). The
    bands measure h d far better than either factor, so a and b have priors centred on 0.
    """
    size = len(seasons)
    young = [seasons]
    if change is not None:
        young = [range(seasons.start, change), range(change, seasons.stop)]
    periods = [*(Period(0, each) for each in young), Period(1, seasons)]
    members = np.zeros((len(periods), 2, size))
    offset = np.zeros((ROWS, size))
    columns: dict[str, Array] = {}

    def add(name: str, rows: int | slice, values: Array | float) -> None:
        columns[name] = np.zeros((ROWS, size))
        columns[name][rows] = values

    for i, period in enumerate(periods):
        members[i, period.age] = np.isin(seasons, period.seasons)
        add(f"hunting {i}", HUNTING, LOGIT_SD * members[i])
        add(f"other {i}", OTHER, LOGIT_SD * members[i])
    if hatch_date is not None:
        add("hatch date", OTHER.start, LOGIT_SD * _standard(hatch_date))

    if reporting is None:
        offset[DETECTION] = logit(UNKNOWN_DETECTION)
        add("detection", DETECTION, UNKNOWN_DETECTION_SD)
    else:
        offset[DETECTION] = logit(RETRIEVAL * reporting)
        add("detection", DETECTION, DETECTION_CV / (1 - RETRIEVAL * reporting.mean()))
    for i, age in enumerate(AGES):
        row = DETECTION.start + i
        add(f"detection {age}", row, DETECTION_AGE_SD)
        add(f"reporting {age}", row, DETECTION_SLOPE_SD * (offset[row] - offset[row].mean()))
        if abundance is not None:
            add(f"abundance {age}", HUNTING.start + i, LOGIT_SD * _standard(abundance))

    offset[RECAPTURE] = RECAPTURE_MEAN
    cubic = np.polynomial.legendre.legvander(np.linspace(-1, 1, size), 3).T
    for row in range(RECAPTURE.start, RECAPTURE.stop):
        for degree, term in enumerate(cubic):
            spread = RECAPTURE_TREND_SD if degree else RECAPTURE_SD
            add(f"recapture {row} {degree}", row, spread * term)
    return CauseDesign(periods, members, offset, np.stack([*columns.values()], axis=-1), [*columns])


def _standard(values: Array) -> Array:
    return np.asarray((values - values.mean()) / values.std(ddof=1))
