"""The API routes that download an assessment's handouts. The advice page links to them."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.http import Http404, HttpResponse
from django.utils import translation
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.views import get_assessment_or_404
from goosemgmt.core.api import ApiView
from goosemgmt.monitoring.downloads import FILE_RESPONSE, DownloadView, attachment
from goosemgmt.site.reports import archive, images, pdf, workbook
from goosemgmt.site.reports.charts import report_charts
from goosemgmt.site.reports.heading import file_stem


class LanguageSerializer(serializers.Serializer[Any]):
    language = serializers.ChoiceField(
        settings.LANGUAGES, required=False, help_text="By default, the reader's own."
    )


_file_schema = extend_schema(
    parameters=[LanguageSerializer], responses=FILE_RESPONSE, tags=["assessments"]
)


class _HandoutView(ApiView):
    content_negotiation_class = DownloadView.content_negotiation_class

    def download(self, pk: int, make: Callable[[Record], bytes], suffix: str) -> HttpResponse:
        """Return what `make` builds from the assessment, in the requested language, as a file."""
        record = get_assessment_or_404(self.request, pk)[1]
        requested = self.validate_input(LanguageSerializer, self.filters).get("language")
        default = settings.LANGUAGE_CODE if suffix == ".zip" else translation.get_language()
        with translation.override(requested or default):
            content = make(record)
        return attachment(content, file_stem(record) + suffix, suffix.rpartition(".")[2])


class ReportView(_HandoutView):
    @_file_schema
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The status report."""
        return self.download(pk, pdf.build_pdf, ".pdf")


class WorkbookView(_HandoutView):
    @_file_schema
    def get(self, request: Request, pk: int) -> HttpResponse:
        """A workbook of every table, unrounded."""
        return self.download(pk, workbook.build_workbook, ".xlsx")


class ArchiveView(_HandoutView):
    @_file_schema
    def get(self, request: Request, pk: int) -> HttpResponse:
        """A zip of all that `goosemgmt rerun` needs to repeat the assessment."""
        return self.download(pk, archive.build_archive, ".zip")


class ChartFileView(_HandoutView):
    @_file_schema
    def get(self, request: Request, pk: int, name: str, kind: str) -> HttpResponse:
        """A chart of the report, such as `population` or `scale`, as `svg` or `png`."""

        def draw(record: Record) -> bytes:
            chart = next((c for c in report_charts(record) if c.name == name), None)
            if chart is None or kind not in ("svg", "png"):
                raise Http404
            if kind == "png":
                return images.as_png(record, chart)
            return images.as_svg(record, chart).encode()

        return self.download(pk, draw, f"-{name}.{kind}")
