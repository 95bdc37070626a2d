"""The latest analysis of the bands, and any of its models in full."""

from dataclasses import asdict
from math import isnan
from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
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
from modelling.banding.comparison import Comparison
from modelling.banding.mortality import SeasonMortality


class _Analysed(PopulationView):
    def latest(self) -> tuple[services.StoredAnalysis, BandData]:
        bands = load_band_data(self.access.population)
        if not (stored := services.latest_analysis(self.access.population, bands)):
            raise NotFound(_("No bands have been analysed yet."))
        return stored, bands


def _years(deaths: list[SeasonMortality]) -> list[dict[str, Any]]:
    return [
        {"season": year.survival.season, "age": year.survival.age}
        | asdict(year)
        | {
            e.kind: {"status": e.status, "value": e.value, "se": e.se}
            | {end: getattr(e.interval, end, None) for end in ("low", "high")}
            for e in (year.survival, year.recovery)
        }
        for year in deaths
    ]


def _comparison(comparison: Comparison) -> dict[str, Any]:
    return {
        "overdispersion": comparison.overdispersion,
        "goodness": comparison.goodness and asdict(comparison.goodness),
        "models": [asdict(r) | {"model": r.model.name} for r in comparison.ranking],
        "failed": [model.name for model in comparison.failed],
    }


class LatestAnalysis(_Analysed):
    @extend_schema(responses=OpenApiTypes.OBJECT, tags=TAGS)
    def get(self, request: Request, slug: str) -> Response:
        """The latest analysis. `years` are by its best model; rates are fractions."""
        stored, bands = self.latest()
        row, findings = stored.row, stored.findings
        causes = findings.causes and asdict(findings.causes)
        body = {
            "id": row.pk,
            "created_at": row.created_at,
            "code_version": row.code_version,
            "outdated": services.is_outdated(row, bands),
            **{name: row.findings[name] for name in ("direct", "vulnerability", "lincoln")},
            "comparison": findings.comparison and _comparison(findings.comparison),
            "years": _years(findings.deaths),
            "causes": causes and {k: v for k, v in causes.items() if k != "notices"},
            "warnings": [*band_warnings(bands), *map(text.describe_notice, findings.notices)],
        }
        return Response(body)

    @extend_schema(request=None, responses={202: JobSerializer}, tags=TAGS)
    def post(self, request: Request, slug: str) -> Response:
        """Queue an analysis, and follow it at its job's route."""
        job = enqueue(self.access.population, ANALYSIS_JOB, user=self.access.user)
        return Response(JobSerializer(job).data, 202)


class RecoveryModelDetail(_Analysed):
    @extend_schema(responses=OpenApiTypes.OBJECT, tags=TAGS)
    def get(self, request: Request, slug: str, name: str) -> Response:
        """One of the compared models, with the covariance of its `estimates` in their order."""
        stored, _bands = self.latest()
        if not (fit := stored.fit(name)):
            raise Http404
        body = {
            "model": name,
            "years": _years(stored.study.deaths(fit)),
            "estimates": list(map(asdict, fit.estimates)),
            "covariance": [
                [None if isnan(c) else c for c in row] for row in fit.covariance.tolist()
            ],
        }
        return Response(body)
