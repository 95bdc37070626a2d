"""API routes that export a whole population as one file, and load one from such a file."""

from typing import Any

from django.http import Http404, HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.accounts.views import current_user
from goosemgmt.core.api import ApiView
from goosemgmt.monitoring.downloads import FILE_RESPONSE, DownloadView, attachment
from goosemgmt.populations.access import require_creator
from goosemgmt.site.folders import uploads
from goosemgmt.site.folders.exporting import SINGLE_FILE_KINDS, export_as_file
from goosemgmt.site.folders.files import read_archive
from goosemgmt.site.folders.loading import load_files


class LoadFileSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()


class LoadedSerializer(serializers.Serializer[Any]):
    slug = serializers.CharField()
    added = serializers.IntegerField()
    warnings = serializers.ListField(child=serializers.CharField())


class LoadView(ApiView):
    @extend_schema(
        request={"multipart/form-data": LoadFileSerializer},
        responses={201: LoadedSerializer},
        tags=["files"],
    )
    def post(self, request: Request) -> Response:
        """Set up a new population from an export. You become its analyst."""
        require_creator(current_user(request))
        file = self.validate_input(LoadFileSerializer, request.data)["file"]
        with uploads.open_upload(file) as (name, data):
            loaded = load_files(read_archive(name, data), current_user(request))
        body = {"slug": loaded.slug, "added": loaded.tally["added"], "warnings": loaded.warnings}
        return Response(body, 201)


class ExportView(DownloadView):
    @extend_schema(responses=FILE_RESPONSE, tags=["files"], operation_id="export_population")
    def get(self, request: Request, slug: str, kind: str) -> HttpResponse:
        """The set-up and all data, as a `zip` of CSV files or as one `xlsx`."""
        if kind not in SINGLE_FILE_KINDS:
            raise Http404
        return attachment(export_as_file(self.access.population, kind), f"{slug}.{kind}", kind)
