"""What the bands can and cannot support, and where the model does not suit them."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from modelling.arrays import Array
from modelling.banding.causes.design import Period, fill_gaps
from modelling.banding.causes.histories import YEARLING, Tallies, by_age
from modelling.banding.causes.likelihood import expected_recaptures
from modelling.banding.causes.results import ReasonWithheld
from modelling.notices import Notice, notice

MAX_DISPERSION = 3.0
MIN_INFORMED = 5


def informed_seasons_by_age(tallies: Tallies) -> NDArray[np.bool_]:
    """Return where (2, seasons) an age's mortalities can be estimated without the other seasons.

    That takes birds of the age released, one shot and one known to have survived, and older birds
    handled in the next summer to compare the survivors with.
    """
    released = by_age(tallies.released) > 0
    compared = np.append(released[1, 1:], tallies.caught[:, -1].any())
    survived = by_age(tallies.caught + tallies.missed) > 0
    return np.asarray(released & (by_age(tallies.shot) > 0) & survived & compared)


def reason_to_withhold(
    period: Period, informed_seasons: int, reporting: Mapping[int, float] | None, misfit: bool
) -> ReasonWithheld | None:
    """Return a reason not to interpret a period's correlation, if there is one.

    An unseen change in reporting moves deaths from one cause to the other, which looks like
    compensation. So the rates given must span at least half of the period.
    """
    span = range(min(reporting), max(reporting) + 1) if reporting else range(0)
    if informed_seasons < MIN_INFORMED:
        return "few_seasons"
    if 2 * sum(season in span for season in period.seasons) < len(period.seasons):
        return "reporting_unknown"
    return "recapture_misfit" if misfit else None


def data_notices(tallies: Tallies) -> Iterator[Notice]:
    if tallies.late_birds or tallies.late_encounters:
        birds, encounters = tallies.late_birds, tallies.late_encounters
        yield notice("causes_late_records", birds=birds, encounters=encounters)
    if not tallies.caught.any():
        yield notice("causes_no_recaptures")
    if not tallies.banded[YEARLING:].any():
        yield notice("causes_only_young")


def covariate_series(
    name: str, values: Mapping[int, float] | None, seasons: range
) -> tuple[Array | None, list[Notice]]:
    """Return a covariate's value in every season (None if absent or constant), and warnings."""
    if not values:
        return None, []
    if not np.isfinite(list(values.values())).all():
        raise ValueError(f"{name} must be finite; leave out a season that has no value")
    series = fill_gaps(values, seasons)
    if name != "reporting" and np.ptp(series) <= 1e-9 * np.abs(series).max():
        return None, [notice("causes_covariate_constant", covariate=name)]
    gaps = [season for season in seasons if season not in values]
    return series, [notice("causes_covariate_filled", covariate=name, seasons=gaps)] if gaps else []


def recapture_notices(tallies: Tallies, survival: Array, recapture: Array) -> Iterator[Notice]:
    """Warn if recaptures stray from their cubic trend: a change of effort can pass for deaths."""
    expected = expected_recaptures(tallies, survival, recapture)
    usable = expected >= 2
    if usable.sum() >= 5:
        gaps = (tallies.caught.sum(axis=0) - expected)[usable]
        dispersion = float(np.mean(gaps**2 / expected[usable]))
        if dispersion > MAX_DISPERSION:
            yield notice("causes_recapture_misfit", dispersion=dispersion)
