"""The API of band records: importing their files, and reading the cohorts that count."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from pydantic import BaseModel, Field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.banding.records import services, text
from goosemgmt.banding.records.band_data import load_band_data
from goosemgmt.banding.records.file_summary import FileSummary
from goosemgmt.banding.records.formats import mark, mark_export
from goosemgmt.banding.records.models import BandFile
from goosemgmt.banding.records.selection import RuleTally
from goosemgmt.core.api import stored_json_field
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.downloads import FILE_RESPONSE, DownloadView, attachment
from goosemgmt.populations.api import PopulationView
from goosemgmt.populations.models import Role
from modelling import Banding

TAGS = ["banding"]


class BandOverlapSerializer(serializers.Serializer[Any]):
    """A file in use, and how many of its records a new file would replace."""

    file = serializers.CharField()
    records = serializers.IntegerField()


class RewardRate(BaseModel):
    """A season's reporting rate, as a fraction, estimated from reward bands."""

    season: int
    estimate: float
    se: float | None


class BandCohorts(BaseModel):
    """The bands that count."""

    selection: list[RuleTally] = Field(description="Each rule, with what it dropped, in order.")
    cohorts: list[Banding] = Field(description="`recovered` runs from the `season` of banding on.")
    reward_rates: list[RewardRate]
    warnings: list[str]


class BandUploadSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()


class BandFileSerializer(serializers.ModelSerializer[BandFile]):
    records = serializers.IntegerField(source="size")
    change = serializers.IntegerField(source="edit_id", allow_null=True)

    class Meta:
        model = BandFile
        fields = ["id", "name", "kind", "created_at", "records", "change", "in_use"]


class BandPreviewSerializer(BandFileSerializer):
    """A band file: with `job` until it is checked, then with its preview until it is imported."""

    job = serializers.IntegerField(required=False)
    review = stored_json_field(FileSummary, required=False)
    dating = stored_json_field(
        mark.MarkMetadata,
        required=False,
        help_text="What a MARK file states. It is empty for any other file.",
    )
    replaces = BandOverlapSerializer(many=True, required=False)
    repeats = serializers.CharField(
        required=False, help_text="A file in use that has just these records."
    )
    warnings = serializers.ListField(child=serializers.CharField(), required=False)
    fingerprint = serializers.CharField(required=False)

    class Meta(BandFileSerializer.Meta):
        fields = [
            *BandFileSerializer.Meta.fields,
            *("job", "review", "dating", "replaces", "repeats", "warnings", "fingerprint"),
        ]


class BandConfirmSerializer(serializers.Serializer[Any]):
    fingerprint = serializers.CharField(help_text="The preview's fingerprint.")
    reason = serializers.CharField(default="", allow_blank=True)
    add = serializers.BooleanField(default=False, help_text="Keep the records that it overlaps.")
    site = serializers.CharField(required=False, max_length=200, help_text="For a MARK file.")
    first_year = serializers.IntegerField(required=False, help_text="For a MARK file.")
    ages = serializers.ListField(
        child=serializers.ChoiceField(list(text.GROUP_AGES)),
        required=False,
        help_text="For a MARK file: the age at banding of each group.",
    )


class SiteSerializer(serializers.Serializer[Any]):
    site = serializers.CharField(required=False, help_text="By default, the first site.")


class _BandFileView(PopulationView):
    reading_role = Role.ANALYST

    def get_file(self, pk: int) -> BandFile:
        return get_object_or_404(self.access.population.band_files, pk=pk)

    def preview_json(self, file: BandFile) -> dict[str, Any]:
        body = dict(BandFileSerializer(file).data)
        if file.edit_id:
            return body
        if file.review is None:
            return body | {"job": services.checking_job(file).pk}
        preview = services.preview(file)
        return body | {
            "review": file.review,
            "dating": file.dating,
            "replaces": [{"file": name, "records": number} for name, number in preview.overlaps],
            "repeats": preview.repeats,
            "warnings": text.file_warnings(preview.summary),
            "fingerprint": preview.fingerprint,
        }


class BandFileList(_BandFileView):
    reading_role = Role.VIEWER

    @extend_schema(responses=BandFileSerializer(many=True), tags=TAGS, operation_id="band_files")
    def get(self, request: Request, slug: str) -> Response:
        page = self.paginate_queryset(services.files_for(self.access))
        return self.get_paginated_response(BandFileSerializer(page, many=True).data)

    @extend_schema(
        request={"multipart/form-data": BandUploadSerializer},
        responses={202: BandPreviewSerializer},
        tags=TAGS,
    )
    def post(self, request: Request, slug: str) -> Response:
        """Upload a laboratory or MARK file. A job checks it, and it is not used until confirmed."""
        file = self.validate_input(BandUploadSerializer, request.data)["file"]
        return Response(self.preview_json(services.create_draft(self.access, file.name, file)), 202)


class BandFileDetail(_BandFileView):
    @extend_schema(responses=BandPreviewSerializer, tags=TAGS)
    def get(self, request: Request, slug: str, pk: int) -> Response:
        return Response(self.preview_json(self.get_file(pk)))


class BandFileConfirm(_BandFileView):
    @extend_schema(request=BandConfirmSerializer, responses=BandFileSerializer, tags=TAGS)
    def post(self, request: Request, slug: str, pk: int) -> Response:
        """Put a band file's records into use. `change` stays null if they already were."""
        file, body = self.get_file(pk), self.validate_input(BandConfirmSerializer, request.data)
        given = {name: body.pop(name) for name in mark.MarkMetadata.model_fields if name in body}
        metadata = mark.MarkMetadata.model_validate(file.dating | given)
        metadata.site = tidy(metadata.site)
        services.confirm(self.access, file, metadata=metadata, replaces=not body.pop("add"), **body)
        return Response(BandFileSerializer(self.get_file(pk)).data)


class Cohorts(PopulationView):
    @extend_schema(responses=BandCohorts, tags=TAGS)
    def get(self, request: Request, slug: str) -> Response:
        """The releases and recoveries that count, from records and typed tables."""
        bands = load_band_data(self.access.population)
        body = BandCohorts(
            selection=bands.selection.tallies if bands.selection else [],
            cohorts=bands.bandings,
            reward_rates=[RewardRate(**vars(rate)) for rate in bands.reward_rates],
            warnings=list(text.band_warnings(bands)),
        )
        return Response(body.model_dump())


class MarkExport(DownloadView):
    @extend_schema(parameters=[SiteSerializer], responses=FILE_RESPONSE, tags=TAGS)
    def get(self, request: Request, slug: str, table: str) -> HttpResponse:
        """One site's `recoveries`, as matrices, or its live-dead `histories`, for Program MARK."""
        bands = load_band_data(self.access.population)
        bandings = [b for b in bands.bandings if b.banded]
        first = bandings[0].site if bandings else ""
        site = self.validate_input(SiteSerializer, self.filters).get("site", first)
        study = next((s for s in bands.studies if s.site == site and s.histories), None)
        if table == "recoveries" and (own := [b for b in bandings if b.site == site]):
            content = mark_export.write_matrices(own, site)
        elif table == "histories" and study:
            start = min(history.season for history in study.histories)
            content = mark_export.write_histories(study.histories, start, study.last_season, site)
        else:
            raise Http404
        return attachment(content, f"{slug}-{table}.inp")
