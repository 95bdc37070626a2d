"""An assessment's handouts, for any viewer. The advice page links to these routes."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import translation
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from goosemgmt.accounts.views import current_user
from goosemgmt.assessments import records
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.records import Record
from goosemgmt.core.api import ApiView
from goosemgmt.monitoring.downloads import FILE_RESPONSE, DownloadView, attachment
from goosemgmt.populations.access import visible_to
from goosemgmt.site.reports import archive, images, pdf, workbook
from goosemgmt.site.reports.charts import report_charts
from goosemgmt.site.reports.heading import file_stem


class LanguageSerializer(serializers.Serializer[Any]):
    language = serializers.ChoiceField(
        settings.LANGUAGES, required=False, help_text="By default, the reader's own."
    )


_described = extend_schema(
    parameters=[LanguageSerializer], responses=FILE_RESPONSE, tags=["assessments"]
)


class _Handout(ApiView):
    content_negotiation_class = DownloadView.content_negotiation_class

    def file(self, pk: int, make: Callable[[Record], bytes], ending: str) -> HttpResponse:
        visible = visible_to(current_user(self.request))
        record = records.read(get_object_or_404(Assessment, pk=pk, population__in=visible))
        wanted = self.checked(LanguageSerializer, self.filters).get("language")
        usual = settings.LANGUAGE_CODE if ending == ".zip" else translation.get_language()
        with translation.override(wanted or usual):
            content = make(record)
        return attachment(content, file_stem(record) + ending, ending.rpartition(".")[2])


class ReportView(_Handout):
    @_described
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The status report."""
        return self.file(pk, pdf.build_pdf, ".pdf")


class WorkbookView(_Handout):
    @_described
    def get(self, request: Request, pk: int) -> HttpResponse:
        """A workbook of every table, unrounded."""
        return self.file(pk, workbook.build_workbook, ".xlsx")


class ArchiveView(_Handout):
    @_described
    def get(self, request: Request, pk: int) -> HttpResponse:
        """All that `goosemgmt rerun` needs to repeat the assessment."""
        return self.file(pk, archive.build_archive, ".zip")


class ChartFileView(_Handout):
    @_described
    def get(self, request: Request, pk: int, name: str, kind: str) -> HttpResponse:
        """A chart of the report, such as `population` or `scale`, as `svg` or `png`."""

        def drawn(record: Record) -> bytes:
            chart = next((c for c in report_charts(record) if c.name == name), None)
            if chart is None or kind not in ("svg", "png"):
                raise Http404
            if kind == "png":
                return images.as_png(record, chart)
            return images.as_svg(record, chart).encode()

        return self.file(pk, drawn, f"-{name}.{kind}")
