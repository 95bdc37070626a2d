"""A whole population as one file: downloading it, and setting one up from it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.accounts.views import user_of
from goosemgmt.display.api import ApiView
from goosemgmt.display.pages import form_page, posted
from goosemgmt.folders.exporting import PACKED, packed
from goosemgmt.folders.files import files_in
from goosemgmt.folders.loading import Loaded, load
from goosemgmt.monitoring.downloads import FILE, Download, attachment
from goosemgmt.monitoring.pages import add_faults, file_field
from goosemgmt.monitoring.report import Finding, Rejected
from goosemgmt.populations.access import require_creator
from goosemgmt.sheets.opening import read_bytes
from goosemgmt.sheets.sheet import Unreadable
from goosemgmt.sheets.text import tidy

_WARNINGS_SHOWN = 10


class ExportForm(forms.Form):
    file = file_field(".xlsx,.zip")


class ExportSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()


def _load(request: HttpRequest, file: UploadedFile) -> Loaded:
    name = tidy(file.name or "")
    try:
        files = files_in(name, read_bytes(file))
    except Unreadable as error:
        raise Rejected(Finding(str(error), name)) from error
    return load(files, user_of(request))


def from_export(request: HttpRequest) -> HttpResponse:
    require_creator(user_of(request))
    form = ExportForm(**posted(request))
    if form.is_valid():
        try:
            loaded = _load(request, form.cleaned_data["file"])
        except Rejected as rejection:
            add_faults(form, rejection)
        else:
            messages.success(request, _("Loaded, with %(added)s values.") % loaded.tally)
            for warning in loaded.warnings[:_WARNINGS_SHOWN]:
                messages.warning(request, warning)
            if more := len(loaded.warnings[_WARNINGS_SHOWN:]):
                messages.warning(request, _("And %(number)s more.") % {"number": more})
            return redirect("setup", loaded.slug)
    intro = _(
        "A whole population as this site exports it: one workbook, or a zip of its folder."
        " To copy one that is here already, first change the slug in its population.toml."
    )
    title = _("Load an exported population")
    return form_page(request, form, title, intro=intro, submit=_("Load"), back=reverse("home"))


class Load(ApiView):
    @extend_schema(
        request={"multipart/form-data": ExportSerializer},
        responses={
            201: inline_serializer(
                "Loaded",
                {
                    "slug": serializers.CharField(),
                    "added": serializers.IntegerField(),
                    "warnings": serializers.ListField(child=serializers.CharField()),
                },
            )
        },
        tags=["files"],
    )
    def post(self, request: Request) -> Response:
        """Set up a new population from an export. You become its analyst."""
        require_creator(user_of(request))
        loaded = _load(request, self.checked(ExportSerializer, request.data)["file"])
        body = {"slug": loaded.slug, "added": loaded.tally["added"], "warnings": loaded.warnings}
        return Response(body, 201)


class Export(Download):
    @extend_schema(responses=FILE, tags=["files"], operation_id="export_population")
    def get(self, request: Request, slug: str, kind: str) -> HttpResponse:
        """The set-up and all data, as a `zip` of CSV files or as one `xlsx`."""
        if kind not in PACKED:
            raise Http404
        return attachment(packed(self.access.population, kind), f"{slug}.{kind}", kind)
