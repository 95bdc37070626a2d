"""API routes for the rows of each table, and for the data that a season should have."""

import json
from functools import cache
from typing import Any

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.core.spreadsheets.numbers import number_text
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring import expected, services
from goosemgmt.monitoring.catalogue import Catalogue, catalogue_of
from goosemgmt.monitoring.errors import InputError, InputMessage, InputReport
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.names import invalid_choice_error
from goosemgmt.monitoring.planning import EditPlan
from goosemgmt.monitoring.rows import RowReader, cells_of, typed_number_style
from goosemgmt.monitoring.tables import TABLES, DataTable
from goosemgmt.monitoring.values import (
    CONFIRMED,
    FINAL,
    NO_VERSION,
    PROVISIONAL,
    Key,
    Proposal,
    RowOrigin,
    Series,
    Version,
)
from goosemgmt.populations.api import PopulationView
from goosemgmt.populations.models import Role

MAX_ROWS = 10_000
"""The most rows that one request may send."""
_FLAGS = ("remove", "keep")

SerializerClass = type[serializers.Serializer[Any]]


def _make_serializer(name: str, fields: dict[str, Any]) -> SerializerClass:
    return type(f"{name}Serializer", (serializers.Serializer,), fields)


def _column_field(table: DataTable, role: str) -> Any:
    required = role in table.required and role != "value"
    options: dict[str, Any] = {"required": required, "allow_null": not required}
    if role == "value" and table.measure != "regulation":
        kind = serializers.IntegerField if table.measure == "whole" else serializers.FloatField
        return kind(help_text=str(table.unit), **options)
    if role == "se":
        return serializers.FloatField(**options)
    if role in ("year", "last_year", "banded_year", "sample_size"):
        return serializers.IntegerField(**options)
    return serializers.CharField(allow_blank=not required, **options)


@cache
def row_serializer(table: DataTable) -> SerializerClass:
    """Return the serializer that describes a table's row. It is `RowReader` that checks one."""
    fields = {name: _column_field(table, role) for role, name in table.columns.items()}
    fields["season"] = serializers.IntegerField(read_only=True)
    fields["version"] = serializers.IntegerField(
        required=False,
        allow_null=True,
        help_text="Send the one that you read, or 0 for none, to be told of another's change.",
    )
    fields["remove"] = serializers.BooleanField(required=False, write_only=True)
    fields["keep"] = serializers.BooleanField(
        required=False, write_only=True, help_text="With a note, keeps an improbable value."
    )
    return _make_serializer(table.name.title().replace("_", "") + "Row", fields)


class AnyRowField(serializers.DictField):
    """A row of any one of the tables, as `row_as_json` gives it."""


class _AnyRowSchema(OpenApiSerializerFieldExtension):  # type: ignore[no-untyped-call]
    target_class = AnyRowField

    def map_serializer_field(self, auto_schema: Any, direction: str) -> dict[str, Any]:
        # A generated client takes the first that fits, and a recovery has all a banding's keys.
        tables = sorted(TABLES.values(), key=lambda table: -len(table.required))
        rows = (auto_schema.resolve_serializer(row_serializer(t), direction) for t in tables)
        return {"anyOf": [row.ref for row in rows]}


class WriteOptionsSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(
        default="", allow_blank=True, help_text="Needed to revise or remove a final value."
    )
    dry_run = serializers.BooleanField(default=False)


class UpsertSerializer(WriteOptionsSerializer):
    rows = serializers.ListField(max_length=MAX_ROWS)


@cache
def upsert_serializer(table: DataTable) -> SerializerClass:
    """Return the serializer that describes a POST of the table's rows in the schema."""
    name = table.name.title().replace("_", "") + "UpsertSerializer"
    return type(name, (WriteOptionsSerializer,), {"rows": row_serializer(table)(many=True)})


@cache
def filter_serializer(table: DataTable) -> SerializerClass:
    """Return the serializer that turns a table's query parameters into ORM lookups."""
    fields: dict[str, Any] = {
        name: serializers.CharField(required=False, source=f"{role}__exact")
        for role, name in table.columns.items()
        if role in ("source", "part", "age")
    }
    fields["status"] = serializers.ChoiceField(
        [PROVISIONAL, FINAL, CONFIRMED],
        required=False,
        help_text="A confirmed count is also final.",
    )
    for name, lookup in (("season", "exact"), ("from_season", "gte"), ("to_season", "lte")):
        fields[name] = serializers.IntegerField(
            required=False, min_value=0, max_value=9999, source=f"season__{lookup}"
        )
    return _make_serializer("RowFilter", fields)


class EditOutcomeSerializer(serializers.Serializer[Any]):
    change = serializers.IntegerField(allow_null=True, help_text="Null if nothing was written.")
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    removed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    warnings = serializers.ListField(child=serializers.CharField())


class ErrorSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(allow_null=True)
    field = serializers.CharField(allow_null=True)
    message = serializers.CharField()


class ExpectedDatumSerializer(serializers.Serializer[Any]):
    table = serializers.CharField()
    title = serializers.CharField()
    agency = serializers.CharField(allow_null=True)
    state = serializers.CharField(help_text="missing, provisional or final")
    may_change = serializers.BooleanField()
    row = AnyRowField(help_text="As the table's own route gives and takes it.")


def row_as_json(key: Key, version: Version, catalogue: Catalogue) -> dict[str, Any]:
    """Return a version of a datum as a row of its table, keyed by column name."""
    columns, cells = TABLES[key.series.table].columns, cells_of(key, version.entry, catalogue)
    row = {columns[role]: cell for role, cell in cells.items()}
    return row | {"season": key.season, "version": version.id}


def outcome_as_json(plan: EditPlan, edit: Edit | None) -> dict[str, Any]:
    """Return the answer to a write. `edit` is None if nothing was written."""
    return {"change": edit.pk if edit else None, **plan.tally, "warnings": plan.warning_lines}


class _TableRowsView(PopulationView):
    table: DataTable
    writing_role = Role.CONTRIBUTOR

    def get(self, request: Request, slug: str) -> Response:
        population = self.access.population
        filters = self.validate_input(filter_serializer(self.table), self.filters)
        catalogue = catalogue_of(population)
        if (source := filters.get("source__exact")) and source not in catalogue.choices(self.table):
            cause = str(invalid_choice_error(source, catalogue.choices(self.table)))
            raise InputError(InputMessage(cause, column=self.table.columns["source"]))
        if filters.get("status") == FINAL:
            filters["status__in"] = [filters.pop("status"), CONFIRMED]
        rows = population.data.known().filter(table=self.table.name, **filters)
        page = self.paginate_queryset(rows.order_by(*Series._fields, "season")) or []
        return self.get_paginated_response(
            [row_as_json(datum.key, Version(datum.pk, datum.entry), catalogue) for datum in page]
        )

    def post(self, request: Request, slug: str) -> Response:
        """Add, revise or remove rows: all of them, or none. Sending it again changes nothing."""
        body = self.validate_input(UpsertSerializer, request.data)
        with transaction.atomic():
            with services.editing(self.access, Edit.Via.API, body["reason"]) as edit:
                catalogue, report = catalogue_of(self.access.population), InputReport()
                reader = RowReader(self.table, catalogue, report, erases=True)
                proposals = (self._read_row(reader, *row) for row in enumerate(body["rows"], 1))
                plan = services.plan_edit(
                    self.access, list(filter(None, proposals)), catalogue, report
                )
                for step in plan.improbable_steps:
                    if not (
                        body["rows"][step.proposal.row - 1].get("keep")
                        and step.proposal.given.get("note")
                    ):
                        cause = _("%(query)s. To keep it, send keep: true and a note")
                        report.errors.append(
                            step.message(cause % {"query": "; ".join(step.warnings)})
                        )
                services.write_plan(edit, plan)
            transaction.set_rollback(body["dry_run"])
        return Response(outcome_as_json(plan, None if body["dry_run"] else edit))

    def _read_row(self, reader: RowReader, number: int, row: Any) -> Proposal | None:
        """Parse one JSON row. Return None if it has no value or cannot be read."""
        columns, report = self.table.columns, reader.report
        if not isinstance(row, dict):
            report.error(_("a row must be an object of fields"), "", number)
            return None
        origin = RowOrigin("", columns | {"version": "version"})
        known = [*columns.values(), "season", "version", *_FLAGS]
        for name in row.keys() - set(known):
            cause = _("there is no such field; choose from %(known)s") % {"known": ", ".join(known)}
            report.error(cause, "", number, tidy(name))
        for name, kind in {"version": int, **dict.fromkeys(_FLAGS, bool)}.items():
            if row.get(name) is not None and type(row[name]) is not kind:
                cause = (
                    _("it must be a whole number") if kind is int else _("it must be true or false")
                )
                report.error(cause, "", number, name)
        cells = {role: _cell_text(row[name]) for role, name in columns.items() if name in row}
        if row.get("remove") is True:
            key = reader.key(origin, number, cells)
            proposal = key and Proposal(key, {"value": None}, origin, number)
        else:
            with translation.override("en"):  # a script's text reads alike in every language
                style = typed_number_style(self.table, cells)
            proposal = reader.read(origin, number, cells, style)
        if not proposal:
            report.warn(_("it has no value, so it changes nothing"), "", number)
            return None
        if row.get("season") not in (None, proposal.key.season):
            cause = _("this year is in season %(season)s") % {"season": proposal.key.season}
            report.error(cause, "", number, "season")
        proposal.seen = row.get("version")
        return proposal


def _cell_text(value: Any) -> str:
    if isinstance(value, str):
        return tidy(value)
    return number_text(value) if value is None or type(value) is float else json.dumps(value)


def rows_view(table: DataTable) -> type[PopulationView]:
    """Return the view class that lists and writes one table's rows."""
    row = row_serializer(table)
    view = type(table.name, (_TableRowsView,), {"table": table, "serializer_class": row})
    return extend_schema_view(
        get=extend_schema(
            parameters=[filter_serializer(table)], responses=row(many=True), tags=["data"]
        ),
        post=extend_schema(
            request=upsert_serializer(table), responses=EditOutcomeSerializer, tags=["data"]
        ),
    )(view)


class SeasonDataView(PopulationView):
    pagination_class = None

    @extend_schema(responses=ExpectedDatumSerializer(many=True), tags=["data"])
    def get(self, request: Request, slug: str, season: int) -> Response:
        """Each datum that the season should have, who owes it, and its state."""
        population = self.access.population
        catalogue = catalogue_of(population)
        stored = services.read_versions(population.data.filter(current=True))
        keys = expected.season_data(
            population, catalogue, expected.entries_by_series(stored), season
        ).expected
        return Response(
            [
                {
                    "table": key.series.table,
                    "title": catalogue.title(key.series),
                    "agency": catalogue.agency(key.series),
                    "state": expected.entry_state(stored.get(key, NO_VERSION).entry),
                    "may_change": self.access.may_change_data_of(catalogue.agency(key.series)),
                    "row": row_as_json(key, stored.get(key, NO_VERSION), catalogue),
                }
                for key in keys
            ]
        )
