"""The latest analysis of the bands, and any of its models in full."""

from datetime import datetime
from math import isnan

from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from pydantic import BaseModel
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.banding import services, text
from goosemgmt.banding.records.api import TAGS
from goosemgmt.banding.records.band_data import BandData, load_band_data
from goosemgmt.banding.records.services import ANALYSIS_JOB
from goosemgmt.banding.records.text import band_warnings
from goosemgmt.jobs.api import JobSerializer
from goosemgmt.jobs.services import enqueue
from goosemgmt.populations.api import PopulationView
from modelling import Interval
from modelling.banding.abundance import LincolnEstimate
from modelling.banding.causes.results import AbundanceEffect, CauseYear, Correlation
from modelling.banding.comparison import Comparison
from modelling.banding.direct import DirectRate, Vulnerability
from modelling.banding.mortality import SeasonMortality
from modelling.banding.recovery import GoodnessOfFit, RateEstimate, Status
from modelling.inputs import BandedAge


class BandRate(BaseModel):
    """A rate as a fraction, with its 95% limits. Only an `estimated` one has an SE and limits."""

    status: Status
    value: float | None
    se: float | None
    low: float | None
    high: float | None


class BandSeason(BaseModel):
    """One age's rates in one season, by one recovery model."""

    season: int
    age: BandedAge
    survival: BandRate
    recovery: BandRate
    harvest: Interval | None
    kill: Interval | None
    natural: Interval | None


class ComparedModel(BaseModel):
    """One recovery model's place in the ranking by QAICc."""

    model: str
    parameters: int
    log_likelihood: float
    aicc: float
    qaicc: float
    delta: float
    weight: float
    goodness: GoodnessOfFit | None


class ModelComparison(BaseModel):
    """The recovery models, best first, and the names of those that could not be fitted."""

    overdispersion: float
    goodness: GoodnessOfFit | None
    models: list[ComparedModel]
    failed: list[str]


class CausesOfDeath(BaseModel):
    """Hunting and other mortality, from recoveries and live recaptures together."""

    years: list[CauseYear]
    correlations: list[Correlation]
    abundance_effects: list[AbundanceEffect]
    hatch_effect: Interval | None
    birds: int
    recaptures: int
    recoveries: int
    effective_draws: int


class BandAnalysis(BaseModel):
    """An analysis of the bands. `years` are by its best model."""

    id: int
    created_at: datetime
    code_version: str
    outdated: bool
    direct: list[DirectRate]
    vulnerability: Vulnerability
    lincoln: list[LincolnEstimate]
    comparison: ModelComparison | None
    years: list[BandSeason]
    causes: CausesOfDeath | None
    warnings: list[str]


class FittedRecoveryModel(BaseModel):
    """One recovery model in full. `covariance` is in the order of `estimates`."""

    model: str
    years: list[BandSeason]
    estimates: list[RateEstimate]
    covariance: list[list[float | None]]


def _rate(estimate: RateEstimate) -> BandRate:
    low, high = (getattr(estimate.interval, end, None) for end in ("low", "high"))
    return BandRate(**vars(estimate), low=low, high=high)


def _years(deaths: list[SeasonMortality]) -> list[BandSeason]:
    return [
        BandSeason(
            season=year.survival.season,
            age=year.survival.age,
            survival=_rate(year.survival),
            recovery=_rate(year.recovery),
            harvest=year.harvest,
            kill=year.kill,
            natural=year.natural,
        )
        for year in deaths
    ]


def _comparison(comparison: Comparison) -> ModelComparison:
    return ModelComparison(
        overdispersion=comparison.overdispersion,
        goodness=comparison.goodness,
        models=[ComparedModel(**vars(r) | {"model": r.model.name}) for r in comparison.ranking],
        failed=[model.name for model in comparison.failed],
    )


class _AnalysisView(PopulationView):
    def latest(self) -> tuple[services.StoredAnalysis, BandData]:
        bands = load_band_data(self.access.population)
        if not (stored := services.latest_analysis(self.access.population, bands)):
            raise NotFound(_("No bands have been analysed yet."))
        return stored, bands


class LatestAnalysis(_AnalysisView):
    @extend_schema(responses=BandAnalysis, tags=TAGS)
    def get(self, request: Request, slug: str) -> Response:
        """The latest analysis. `years` are by its best model; rates are fractions."""
        stored, bands = self.latest()
        row, findings = stored.row, stored.findings
        body = BandAnalysis(
            id=row.pk,
            created_at=row.created_at,
            code_version=row.code_version,
            outdated=services.is_outdated(row, bands),
            direct=findings.direct,
            vulnerability=findings.vulnerability,
            lincoln=findings.lincoln,
            comparison=_comparison(findings.comparison) if findings.comparison else None,
            years=_years(findings.deaths),
            causes=CausesOfDeath(**vars(findings.causes)) if findings.causes else None,
            warnings=[*band_warnings(bands), *map(text.describe_notice, findings.notices)],
        )
        return Response(body.model_dump())

    @extend_schema(request=None, responses={202: JobSerializer}, tags=TAGS)
    def post(self, request: Request, slug: str) -> Response:
        """Queue an analysis, and follow it at its job's route."""
        job = enqueue(self.access.population, ANALYSIS_JOB, user=self.access.user)
        return Response(JobSerializer(job).data, 202)


class RecoveryModelDetail(_AnalysisView):
    @extend_schema(responses=FittedRecoveryModel, tags=TAGS)
    def get(self, request: Request, slug: str, name: str) -> Response:
        """One of the compared models, with the covariance of its `estimates` in their order."""
        stored, _bands = self.latest()
        if not (fit := stored.fit(name)):
            raise Http404
        body = FittedRecoveryModel(
            model=name,
            years=_years(stored.study.deaths(fit)),
            estimates=fit.estimates,
            covariance=[[None if isnan(c) else c for c in row] for row in fit.covariance.tolist()],
        )
        return Response(body.model_dump())
