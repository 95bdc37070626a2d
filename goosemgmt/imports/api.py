"""Uploading a file, correcting its mapping, and confirming it."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.bands.services import holds_bands
from goosemgmt.imports import services
from goosemgmt.imports.mapping import Mapping, read_mapping
from goosemgmt.imports.models import Upload
from goosemgmt.imports.views import upload_of
from goosemgmt.monitoring.api import as_json, outcome
from goosemgmt.monitoring.downloads import FILE, Download, attachment
from goosemgmt.monitoring.report import MOST_TOLD, Finding, Rejected, as_errors, told
from goosemgmt.monitoring.serializers import ErrorSerializer, OutcomeSerializer
from goosemgmt.monitoring.values import Version
from goosemgmt.populations.api import PopulationView
from goosemgmt.populations.models import Role
from goosemgmt.sheets.sheet import Sheet


def _texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class FileSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()
    mapping = serializers.JSONField(required=False, help_text="Any part of one, as JSON.")


class UploadSerializer(serializers.ModelSerializer[Upload]):
    confirmed = serializers.BooleanField()
    change = serializers.IntegerField(source="edit_id", allow_null=True)

    class Meta:
        model = Upload
        fields = ["id", "name", "created_at", "confirmed", "change", "mapping"]


class PreviewSerializer(UploadSerializer):
    """Once the import is confirmed, only the fields up to `mapping` are given."""

    sheets = _texts()
    assumptions = _texts()
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    rows = serializers.ListField(
        child=serializers.DictField(), help_text=f"The first {MOST_TOLD} that would be written."
    )
    faults = ErrorSerializer(many=True)
    queries = ErrorSerializer(many=True)
    warnings = _texts()
    fingerprint = serializers.CharField()

    class Meta(UploadSerializer.Meta):
        fields = [
            *UploadSerializer.Meta.fields,
            *("sheets", "assumptions", "added", "changed", "unchanged", "rows"),
            *("faults", "queries", "warnings", "fingerprint"),
        ]


class ConfirmSerializer(serializers.Serializer[Any]):
    fingerprint = serializers.CharField(source="shown", help_text="That of the preview.")
    reason = serializers.CharField(default="", allow_blank=True)
    note = serializers.CharField(
        default="", allow_blank=True, max_length=1000, help_text="Needed to keep queried values."
    )


class _Imports(PopulationView):
    reading_role = writing_role = Role.CONTRIBUTOR

    def previewed(self, upload: Upload, sheets: list[Sheet] | None = None) -> dict[str, Any]:
        body = dict(UploadSerializer(upload).data)
        if upload.confirmed:
            return body
        found = services.preview(self.access, upload, sheets or services.sheets_of(upload))
        plan = found.plan
        return body | {
            "mapping": found.mapping.stated(),
            "sheets": [sheet.name for sheet in found.sheets if sheet.name],
            "assumptions": found.assumptions,
            **{kind: plan.tally[kind] for kind in ("added", "changed", "unchanged")},
            "rows": [
                as_json(step.proposal.key, Version(step.stored.id, step.after), found.catalogue)
                for step in plan.changes[:MOST_TOLD]
            ],
            "faults": as_errors(plan.report.faults),
            "queries": as_errors(plan.queries),
            "warnings": told(plan.report.warnings),
            "fingerprint": plan.fingerprint(),
        }


class Imports(_Imports):
    @extend_schema(
        responses=UploadSerializer(many=True), tags=["files"], operation_id="imports_list"
    )
    def get(self, request: Request, slug: str) -> Response:
        page = self.paginate_queryset(services.uploads_for(self.access))
        return self.get_paginated_response(UploadSerializer(page, many=True).data)

    @extend_schema(
        request={"multipart/form-data": FileSerializer},
        responses={201: PreviewSerializer},
        tags=["files"],
    )
    def post(self, request: Request, slug: str) -> Response:
        """Upload a table and see how it would be read. No datum is written."""
        body = self.checked(FileSerializer, request.data)
        if holds_bands(body["file"].name, body["file"]):  # an upload is kept whole, names and all
            raise Rejected(Finding(_("send band records to band-files/"), column="file"))
        upload, sheets = services.receive(self.access, body["file"].name, body["file"])
        upload.wishes = read_mapping(body.get("mapping", {})).stated()
        services.keep_draft(upload)
        return Response(self.previewed(upload, sheets), 201)


class Import(_Imports):
    @extend_schema(responses=PreviewSerializer, tags=["files"])
    def get(self, request: Request, slug: str, pk: int) -> Response:
        return Response(self.previewed(upload_of(self.access, pk)))

    @extend_schema(
        request={"application/json": Mapping}, responses=PreviewSerializer, tags=["files"]
    )
    def patch(self, request: Request, slug: str, pk: int) -> Response:
        """Correct any part of the mapping."""
        upload = upload_of(self.access, pk)
        services.wish(upload, read_mapping(request.data).over(read_mapping(upload.wishes)).stated())
        return Response(self.previewed(upload))


class Confirm(_Imports):
    @extend_schema(request=ConfirmSerializer, responses=OutcomeSerializer, tags=["files"])
    def post(self, request: Request, slug: str, pk: int) -> Response:
        """Write all that the preview showed, or nothing."""
        upload = upload_of(self.access, pk)
        body = self.checked(ConfirmSerializer, request.data)
        found = services.confirm(self.access, upload, services.sheets_of(upload), **body)
        return Response(outcome(found.plan, upload.edit))


class Original(Download):
    reading_role = Role.CONTRIBUTOR

    @extend_schema(responses=FILE, tags=["files"])
    def get(self, request: Request, slug: str, pk: int) -> HttpResponse:
        """The file, as it was received."""
        upload = upload_of(self.access, pk)
        return attachment(bytes(upload.content), upload.name)
