"""Sending a file, and the routes that send a table or its template, to pages and to scripts."""

from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.http import Http404, HttpResponse
from django.utils import translation
from django.utils.http import content_disposition_header
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request

from goosemgmt.core.spreadsheets.writing import Rows, as_csv, as_xlsx
from goosemgmt.monitoring import expected, services
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.monitoring.errors import InputError
from goosemgmt.monitoring.rows import table_rows
from goosemgmt.monitoring.tables import TABLES, DataTable
from goosemgmt.populations.api import PopulationView

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "pdf": "application/pdf",
    "png": "image/png",
    "svg": "image/svg+xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}
FILE_RESPONSE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}
"""The `responses` of a route that sends a file, for `extend_schema`."""


def attachment(content: bytes, name: str, kind: str = "") -> HttpResponse:
    """Return a response that the browser saves as `name`. `kind` is the file's extension."""
    response = HttpResponse(content, content_type=_TYPES.get(kind, "application/octet-stream"))
    response["Content-Disposition"] = str(content_disposition_header(True, name))
    return response


def in_file_language(kind: str, make: Callable[[], HttpResponse]) -> HttpResponse:
    """Call `make` in the language that this kind of file takes: always English for a CSV.

    A CSV is for programs, but an error is for the reader. So after an `InputError`, `make` is
    called again in the reader's language.
    """
    if kind == "csv":
        with translation.override(settings.LANGUAGE_CODE), suppress(InputError):
            response = make()
            response["Content-Language"] = settings.LANGUAGE_CODE
            return response
    return make()


class _AnyAccept(DefaultContentNegotiation):
    """Ignores the Accept header, since a script may ask for text/csv, which no renderer makes."""

    def select_renderer(self, request, renderers, format_suffix=None):  # type: ignore[no-untyped-def]
        return renderers[0], renderers[0].media_type


class DownloadView(PopulationView):
    """The base of an API route that sends a file."""

    content_negotiation_class = _AnyAccept


def _get_table_or_404(name: str, kind: str) -> DataTable:
    if name not in TABLES or kind not in ("csv", "xlsx"):
        raise Http404
    return TABLES[name]


def _table_response(table: DataTable, rows: Rows, stem: str, kind: str) -> HttpResponse:
    content = as_csv(rows) if kind == "csv" else as_xlsx({table.name: rows})
    return attachment(content, f"{stem}.{kind}", kind)


class TableFileView(DownloadView):
    @extend_schema(responses=FILE_RESPONSE, tags=["files"], operation_id="export_table")
    def get(self, request: Request, slug: str, table: str, kind: str) -> HttpResponse:
        """One table, as `csv` or `xlsx`. It imports back unchanged."""
        data_table, population = _get_table_or_404(table, kind), self.access.population
        data = services.known_entries(population, table=table).items()
        rows = table_rows(data_table, data, catalogue_of(population))
        return _table_response(data_table, rows, f"{slug}-{table}", kind)


class TableTemplateView(DownloadView):
    @extend_schema(responses=FILE_RESPONSE, tags=["files"], operation_id="template")
    def get(self, request: Request, slug: str, table: str, kind: str) -> HttpResponse:
        """A table to fill in, as `csv` or `xlsx`, with a row for each datum of this season."""
        data_table, population = _get_table_or_404(table, kind), self.access.population
        catalogue = catalogue_of(population)
        history = expected.entries_by_series(services.read_versions(population.data.known()))
        season = expected.season_data(
            population, catalogue, history, expected.current_season(population)
        )
        data = [(key, None) for key in season.expected if key.series.table == table]
        # The last column, `left_out`, is for analysts alone.
        rows = (row[:-1] for row in table_rows(data_table, data, catalogue))
        return _table_response(data_table, rows, f"{table}-template", kind)
