"""Everything that a population's bands say, from one call."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from modelling.banding.abundance import Bag, LincolnEstimate, lincoln
from modelling.banding.causes import Causes, History, fit_causes
from modelling.banding.cohorts import pool_sites
from modelling.banding.comparison import Comparison, candidate_models, compare_models
from modelling.banding.design import RecoveryModel
from modelling.banding.direct import (
    DirectRate,
    Vulnerability,
    centre_and_cv,
    direct_rates,
    vulnerability,
)
from modelling.banding.mortality import SeasonMortality, mortality_by_cause
from modelling.banding.recovery import RecoveryFit, fit_recoveries
from modelling.banding.reporting import Reporting
from modelling.inputs import Banding, Prior, Rate
from modelling.notices import NoAdvice, Notice, notice

_POOR_FIT, _MUCH_OVERDISPERSION = 0.01, 3.0
_FEW_RECOVERIES = 10
_MIN_RECAPTURES = 30
# If the upper limit of natural mortality is under this, hunters kill more birds than die.
_MIN_NATURAL_MORTALITY = 0.02


@dataclass(frozen=True)
class Study:
    """A population's bands, with all else that `analyse` needs."""

    bandings: tuple[Banding, ...]
    """The banded cohorts."""
    retrieval: Prior
    """The share of the kill that is retrieved."""
    assumed_reporting: Prior
    """The reporting rate to use if there are no `reporting` rates."""
    reporting: tuple[Rate, ...] = ()
    """Estimates of the reporting rate."""
    bags: tuple[Bag, ...] = ()
    """The harvests by age, for Lincoln estimates."""
    periods: tuple[int, ...] = ()
    """The seasons in which a new period of the recovery models begins."""
    covariate: dict[int, float] = field(default_factory=dict)
    """A covariate of the recovery models, by season. If empty, recovery may follow reporting."""
    histories: tuple[History, ...] = ()
    """Capture histories, for the model of causes of death."""
    last_season: int = 0
    """The last season to which the histories were followed."""
    abundance: dict[int, float] = field(default_factory=dict)
    """Numbers of geese by season, for `fit_causes`."""
    hatch_dates: dict[int, float] = field(default_factory=dict)
    """Hatch dates by season, for `fit_causes`."""
    young_change: int | None = None
    """The first season of a second period for the young, for `fit_causes`."""

    @property
    def reporting_in_force(self) -> Reporting:
        """The reporting rates that were given, or else the assumed one."""
        centre, cv = centre_and_cv(self.assumed_reporting)
        return Reporting(self.reporting or [Rate("reporting_rate", 0, centre, centre * cv)])

    @property
    def reporting_by_season(self) -> dict[int, float]:
        """The reporting rate of each season for which one was given."""
        given = Reporting(self.reporting)
        return {season: given.rate(season) for season in given.seasons}

    @property
    def covariate_in_force(self) -> dict[int, float]:
        """The recovery models' covariate: the study's own, or else reporting rates that vary."""
        rates = self.reporting_by_season
        return self.covariate or (rates if len(set(rates.values())) > 1 else {})

    @property
    def models(self) -> list[RecoveryModel]:
        """The recovery models to compare. Reporting may explain recoveries, but not survival."""
        models = candidate_models(self.bandings, self.periods, self.covariate_in_force)
        return [model for model in models if self.covariate or model.survival != "covariate"]

    def fit(self, model: RecoveryModel, overdispersion: float) -> RecoveryFit:
        """Fit one recovery model, with its variances multiplied by `overdispersion`."""
        covariate = self.covariate_in_force
        fit = fit_recoveries(self.bandings, model, periods=self.periods, covariate=covariate)
        return fit.inflated(overdispersion)

    def deaths(self, fit: RecoveryFit) -> list[SeasonMortality]:
        """Divide each season's deaths in a fit between hunting and natural causes."""
        return mortality_by_cause(fit, self.reporting_in_force, self.retrieval)


@dataclass(frozen=True)
class Findings:
    """The results of `analyse`."""

    direct: list[DirectRate]
    """The rates of each cohort's first season."""
    vulnerability: Vulnerability
    """The direct recovery rate of young over that of adults."""
    lincoln: list[LincolnEstimate]
    """The Lincoln estimates of abundance."""
    comparison: Comparison | None
    """The ranking of the recovery models, or None if none could be fitted."""
    deaths: list[SeasonMortality]
    """Survival and deaths by cause, from the best recovery model."""
    causes: Causes | None
    """The model of causes of death, or None if it could not be fitted."""
    notices: list[Notice]
    """The warnings, with the reason for each part that is None."""


def analyse(study: Study, progress: Callable[[str, float], None] = lambda *_: None) -> Findings:
    """Run every analysis that a study's bands can support.

    A part that they cannot support is None, with a warning. `progress` is called with "models" or
    "causes", and the share of that stage that is done.
    """
    comparison, years, causes, notices = None, [], None, []
    try:
        if not any(any(b.recovered[1:]) for b in study.bandings):
            raise NoAdvice("no_later_recoveries")
        comparison = compare_models(
            study.bandings,
            study.models,
            periods=study.periods,
            covariate=study.covariate_in_force,
            progress=lambda share: progress("models", share),
        )
        years = study.deaths(study.fit(comparison.ranking[0].model, comparison.overdispersion))
    except NoAdvice as refusal:
        notices.append(refusal.notice)
    progress("causes", 0)
    try:
        causes = _causes(study)
        notices += causes.notices
    except NoAdvice as refusal:
        notices.append(refusal.notice)
    reporting = study.reporting_in_force
    abundances = lincoln(study.bandings, study.bags, reporting)
    return Findings(
        direct=direct_rates(study.bandings, reporting, study.retrieval),
        vulnerability=vulnerability(study.bandings),
        lincoln=abundances,
        comparison=comparison,
        deaths=years,
        causes=causes,
        notices=[*_warnings(study, comparison, years, abundances), *notices],
    )


def _causes(study: Study) -> Causes:
    recaptures = sum(h.birds * len(h.recaptured) for h in study.histories)
    if recaptures < _MIN_RECAPTURES:
        raise NoAdvice("few_recaptures", number=recaptures, needed=_MIN_RECAPTURES)
    return fit_causes(
        study.histories,
        study.last_season,
        reporting=study.reporting_by_season,
        abundance=study.abundance,
        hatch_date=study.hatch_dates,
        change=study.young_change,
    )


def _warnings(
    study: Study,
    comparison: Comparison | None,
    years: list[SeasonMortality],
    found: list[LincolnEstimate],
) -> Iterator[Notice]:
    cohorts = pool_sites(study.bandings)
    seasons = sorted({b.season for b in cohorts})
    given = Reporting(study.reporting).seasons
    if not given:
        yield notice("reporting_assumed", rate=centre_and_cv(study.assumed_reporting)[0])
    elif beyond := [season for season in seasons if not given[0] <= season <= given[-1]]:
        yield notice("reporting_held", seasons=beyond)
    if cohorts and all(b.age == "young" for b in cohorts):
        yield notice("young_only")
    if gaps := sorted(set(range(seasons[0], seasons[-1])) - set(seasons)) if seasons else []:
        yield notice("years_unbanded", seasons=gaps)
    if silent := sorted({b.season for b in cohorts if not any(b.recovered)}):
        yield notice("none_recovered", seasons=silent)
    if comparison and (test := comparison.goodness):
        if test.overdispersion > _MUCH_OVERDISPERSION:
            yield notice("bad_fit", overdispersion=test.overdispersion)
        elif test.p < _POOR_FIT:
            yield notice("overdispersed", overdispersion=test.overdispersion)
    elif comparison:
        yield notice("fit_untested")
    for status in ("boundary", "unknown"):
        marked = {y.survival.season for y in years if y.survival.status == status}
        if marked and (marked := marked - {years[-1].survival.season}):
            yield notice(f"survival_{status}", seasons=sorted(marked))
    if excess := {
        y.survival.season for y in years if y.natural and y.natural.high < _MIN_NATURAL_MORTALITY
    }:
        yield notice("kill_exceeds_deaths", seasons=sorted(excess))
    if thin := {estimate.season for estimate in found if estimate.recovered < _FEW_RECOVERIES}:
        yield notice("lincoln_thin", seasons=sorted(thin), least=_FEW_RECOVERIES)
