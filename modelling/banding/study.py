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
_MIN_NATURAL_MORTALITY = (
    0.02  # natural mortality's upper limit, under which hunters kill more birds than die
)


@dataclass(frozen=True)
class Study:
    bandings: tuple[Banding, ...]
    retrieval: Prior
    assumed_reporting: Prior
    """Used if there are no `reporting` rates."""
    reporting: tuple[Rate, ...] = ()
    bags: tuple[Bag, ...] = ()
    periods: tuple[int, ...] = ()
    covariate: dict[int, float] = field(default_factory=dict)
    """If empty, recovery may follow the reporting rates instead."""
    histories: tuple[History, ...] = ()
    last_season: int = 0
    """To which the histories were followed."""
    abundance: dict[int, float] = field(default_factory=dict)
    hatch_dates: dict[int, float] = field(default_factory=dict)
    young_change: int | None = None

    @property
    def reporting_in_force(self) -> Reporting:
        centre, cv = centre_and_cv(self.assumed_reporting)
        return Reporting(self.reporting or [Rate("reporting_rate", 0, centre, centre * cv)])

    @property
    def reporting_by_season(self) -> dict[int, float]:
        given = Reporting(self.reporting)
        return {season: given.rate(season) for season in given.seasons}

    @property
    def covariate_in_force(self) -> dict[int, float]:
        rates = self.reporting_by_season
        return self.covariate or (rates if len(set(rates.values())) > 1 else {})

    @property
    def models(self) -> list[RecoveryModel]:
        """Reporting can explain recoveries, but not survival."""
        models = candidate_models(self.bandings, self.periods, self.covariate_in_force)
        return [model for model in models if self.covariate or model.survival != "covariate"]

    def fit(self, model: RecoveryModel, overdispersion: float) -> RecoveryFit:
        covariate = self.covariate_in_force
        fit = fit_recoveries(self.bandings, model, periods=self.periods, covariate=covariate)
        return fit.inflated(overdispersion)

    def deaths(self, fit: RecoveryFit) -> list[SeasonMortality]:
        return mortality_by_cause(fit, self.reporting_in_force, self.retrieval)


@dataclass(frozen=True)
class Findings:
    direct: list[DirectRate]
    vulnerability: Vulnerability
    lincoln: list[LincolnEstimate]
    comparison: Comparison | None
    deaths: list[SeasonMortality]
    """By the best model."""
    causes: Causes | None
    notices: list[Notice]
    """With the reason for each part that is None."""


def analyse(study: Study, progress: Callable[[str, float], None] = lambda *_: None) -> Findings:
    """`progress` is told of "models" or "causes", and the share of it that is done."""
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
        if marked := marked - {years[-1].survival.season} if marked else marked:
            yield notice(f"survival_{status}", seasons=sorted(marked))
    if excess := {
        y.survival.season for y in years if y.natural and y.natural.high < _MIN_NATURAL_MORTALITY
    }:
        yield notice("kill_exceeds_deaths", seasons=sorted(excess))
    if thin := {estimate.season for estimate in found if estimate.recovered < _FEW_RECOVERIES}:
        yield notice("lincoln_thin", seasons=sorted(thin), least=_FEW_RECOVERIES)
