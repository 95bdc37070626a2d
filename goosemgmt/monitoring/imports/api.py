"""The API of imports: uploading a file, correcting its mapping, and confirming it."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.core.api import stored_json_field
from goosemgmt.core.spreadsheets.sheet import Sheet
from goosemgmt.jobs.models import Job
from goosemgmt.monitoring import signals
from goosemgmt.monitoring.api import (
    AnyRowField,
    EditOutcomeSerializer,
    ErrorSerializer,
    outcome_as_json,
)
from goosemgmt.monitoring.downloads import FILE_RESPONSE, DownloadView, attachment
from goosemgmt.monitoring.errors import MAX_MESSAGES, InputError, InputMessage, messages_as_json
from goosemgmt.monitoring.imports import background, services
from goosemgmt.monitoring.imports.background import Confirmation
from goosemgmt.monitoring.imports.mapping import Mapping, deep_merge, parse_mapping
from goosemgmt.monitoring.imports.models import Upload
from goosemgmt.monitoring.imports.views import get_upload_or_404
from goosemgmt.populations.api import PopulationView
from goosemgmt.populations.models import Role


def _string_list() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), required=False)


class ImportFileSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()
    mapping = serializers.JSONField(required=False, help_text="Any part of a mapping, as JSON.")


class UploadSerializer(serializers.ModelSerializer[Upload]):
    confirmed = serializers.BooleanField()
    change = serializers.IntegerField(source="edit_id", allow_null=True)
    mapping = stored_json_field(Mapping, allow_null=True, required=False)

    class Meta:
        model = Upload
        fields = ["id", "name", "created_at", "confirmed", "change", "mapping"]


class ImportPreviewSerializer(UploadSerializer):
    """An upload and its preview. A confirmed one has only the fields up to `mapping`."""

    sheets = _string_list()
    assumptions = _string_list()
    added = serializers.IntegerField(required=False)
    changed = serializers.IntegerField(required=False)
    unchanged = serializers.IntegerField(required=False)
    rows = serializers.ListField(
        child=AnyRowField(),
        required=False,
        help_text=f"The first {MAX_MESSAGES} that would be written.",
    )
    faults = ErrorSerializer(many=True, required=False)
    refusal = ErrorSerializer(
        many=True,
        required=False,
        help_text="Why a job refused to import it, where `faults` does not say.",
    )
    queries = ErrorSerializer(many=True, required=False, help_text="Warnings of improbable values.")
    warnings = _string_list()
    fingerprint = serializers.CharField(required=False)

    class Meta(UploadSerializer.Meta):
        fields = [
            *UploadSerializer.Meta.fields,
            *("sheets", "assumptions", "added", "changed", "unchanged", "rows"),
            *("faults", "refusal", "queries", "warnings", "fingerprint"),
        ]


class ImportConfirmSerializer(serializers.Serializer[Any]):
    fingerprint = serializers.CharField(source="shown", help_text="The preview's fingerprint.")
    reason = serializers.CharField(default="", allow_blank=True)
    note = serializers.CharField(
        default="", allow_blank=True, max_length=1000, help_text="Needed to keep improbable values."
    )


class QueuedImportSerializer(UploadSerializer):
    job = serializers.IntegerField(read_only=True, help_text="Follow it at `jobs/ID/`.")

    class Meta(UploadSerializer.Meta):
        fields = [*UploadSerializer.Meta.fields, "job"]


_PREVIEW = {200: ImportPreviewSerializer, 202: QueuedImportSerializer}
_PREFER = OpenApiParameter(
    "Prefer",
    location=OpenApiParameter.HEADER,
    description="With `respond-async`, a large file is left to a job, and the answer is 202.",
)


class _ImportView(PopulationView):
    reading_role = writing_role = Role.CONTRIBUTOR

    @property
    def may_queue(self) -> bool:
        return "respond-async" in self.request.headers.get("Prefer", "").lower()

    def queued_response(self, upload: Upload, job: Job) -> Response:
        return Response(dict(UploadSerializer(upload).data) | {"job": job.pk}, 202)

    def preview_response(
        self, upload: Upload, sheets: list[Sheet] | None = None, status: int = 200
    ) -> Response:
        body = dict(UploadSerializer(upload).data)
        if upload.confirmed:
            return Response(body)
        if not self.may_queue:
            summary = background.preview_now(self.access, upload, sheets)
        elif isinstance(answer := background.preview(self.access, upload), Job):
            return self.queued_response(upload, answer)
        else:
            summary = answer
        copied = ("mapping", "sheets", "assumptions", "rows", "queries", "warnings", "fingerprint")
        body |= {name: getattr(summary, name) for name in copied}
        body |= {kind: summary.counts[kind] for kind in ("added", "changed", "unchanged")}
        body |= {"faults": summary.errors, "refusal": messages_as_json(summary.refusal)}
        return Response(body, status)


class ImportList(_ImportView):
    @extend_schema(
        responses=UploadSerializer(many=True), tags=["files"], operation_id="imports_list"
    )
    def get(self, request: Request, slug: str) -> Response:
        page = self.paginate_queryset(services.uploads_for(self.access))
        return self.get_paginated_response(UploadSerializer(page, many=True).data)

    @extend_schema(
        request={"multipart/form-data": ImportFileSerializer},
        parameters=[_PREFER],
        responses={201: ImportPreviewSerializer, 202: QueuedImportSerializer},
        tags=["files"],
    )
    def post(self, request: Request, slug: str) -> Response:
        """Upload a table and see how it would be read. No datum is written."""
        body = self.validate_input(ImportFileSerializer, request.data)
        file = body["file"]
        # An upload is stored whole, and band records may name people.
        if signals.is_band_file.ask(name=file.name, file=file):
            raise InputError(InputMessage(_("send band records to band-files/"), column="file"))
        if self.may_queue:
            upload, sheets = background.read_upload(self.access, file.name, file), None
        else:
            upload, sheets = services.read_upload(self.access, file.name, file)
        upload.wishes = parse_mapping(body.get("mapping", {})).as_dict()
        services.save_draft(upload)
        return self.preview_response(upload, sheets, 201)


class ImportDetail(_ImportView):
    @extend_schema(parameters=[_PREFER], responses=_PREVIEW, tags=["files"])
    def get(self, request: Request, slug: str, pk: int) -> Response:
        return self.preview_response(get_upload_or_404(self.access, pk))

    @extend_schema(
        request={"application/json": Mapping},
        parameters=[_PREFER],
        responses=_PREVIEW,
        tags=["files"],
    )
    def patch(self, request: Request, slug: str, pk: int) -> Response:
        """Correct any part of the mapping."""
        upload = get_upload_or_404(self.access, pk)
        corrections = deep_merge(upload.wishes, parse_mapping(request.data).as_dict())
        services.save_corrections(upload, parse_mapping(corrections).as_dict())
        return self.preview_response(upload)


class ImportConfirm(_ImportView):
    @extend_schema(
        request=ImportConfirmSerializer,
        parameters=[_PREFER],
        responses={200: EditOutcomeSerializer, 202: QueuedImportSerializer},
        tags=["files"],
    )
    def post(self, request: Request, slug: str, pk: int) -> Response:
        """Write all that the preview showed, or nothing."""
        upload = get_upload_or_404(self.access, pk)
        body = self.validate_input(ImportConfirmSerializer, request.data)
        outcome = background.confirm(
            self.access, upload, Confirmation(**body), may_queue=self.may_queue
        )
        if isinstance(outcome, Job):
            return self.queued_response(upload, outcome)
        return Response(outcome_as_json(outcome.plan, upload.edit))


class OriginalFile(DownloadView):
    reading_role = Role.CONTRIBUTOR

    @extend_schema(responses=FILE_RESPONSE, tags=["files"])
    def get(self, request: Request, slug: str, pk: int) -> HttpResponse:
        """The file, as it was received."""
        upload = get_upload_or_404(self.access, pk)
        return attachment(bytes(upload.content), upload.name)
