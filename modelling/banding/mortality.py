"""A recovery model's deaths, split between hunters and all else."""

from dataclasses import dataclass
from math import hypot

from modelling.arrays import Z95, Interval
from modelling.banding.direct import centre_and_cv, harvest_and_kill
from modelling.banding.recovery import RateEstimate, RecoveryFit
from modelling.banding.reporting import Reporting
from modelling.inputs import Prior


@dataclass(frozen=True)
class SeasonMortality:
    """One age's survival in one season, and its deaths by cause, as fractions."""

    survival: RateEstimate
    recovery: RateEstimate
    harvest: Interval | None = None
    kill: Interval | None = None
    natural: Interval | None = None
    """1 - survival - kill, within 0 to 1. It, `harvest` and `kill` are None where a part has no
    SE."""


def mortality_by_cause(
    fit: RecoveryFit, reporting: Reporting, retrieval: Prior
) -> list[SeasonMortality]:
    """Divide each season's deaths between hunting and natural causes.

    The limits join the fit's covariance to the errors of reporting and retrieval.
    """
    places = {(e.kind, e.age, e.season): i for i, e in enumerate(fit.estimates)}
    years = []
    for s, survival in enumerate(e for e in fit.estimates if e.kind == "survival"):
        season = survival.season
        recovery = fit.estimates[f := places["recovery", survival.age, season]]
        if not (recovered := recovery.interval):
            years.append(SeasonMortality(survival, recovery))
            continue
        harvest, kill = harvest_and_kill(recovered, season, reporting, retrieval)
        natural = None
        if lived := survival.interval:
            factor, of = kill.median / recovered.median, fit.covariance
            sampling = max(of[s, s] + 2 * factor * of[s, f] + factor**2 * of[f, f], 0.0) ** 0.5
            assumed = kill.median * hypot(reporting.cv(season), centre_and_cv(retrieval)[1])
            centre, reach = 1 - lived.median - kill.median, Z95 * hypot(sampling, assumed)
            natural = Interval(*(min(max(centre + x, 0.0), 1.0) for x in (0, -reach, reach)))
        years.append(SeasonMortality(survival, recovery, harvest, kill, natural))
    return years
