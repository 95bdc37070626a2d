"""The shapes of data in the API. `rows.RowReader` checks what comes in, as it does for files."""

from functools import cache
from typing import Any

from rest_framework import serializers

from goosemgmt.monitoring.tables import DataTable
from goosemgmt.monitoring.values import CONFIRMED, FINAL, PROVISIONAL

MAX_ROWS = 10_000
SerializerClass = type[serializers.Serializer[Any]]


def _shape(name: str, fields: dict[str, Any]) -> SerializerClass:
    return type(f"{name}Serializer", (serializers.Serializer,), fields)


def _column(table: DataTable, role: str) -> Any:
    needed = role in table.required and role != "value"
    options: dict[str, Any] = {"required": needed, "allow_null": not needed}
    if role == "value" and table.measure != "regulation":
        kind = serializers.IntegerField if table.measure == "whole" else serializers.FloatField
        return kind(help_text=str(table.unit), **options)
    if role == "se":
        return serializers.FloatField(**options)
    if role in ("year", "last_year", "banded_year", "sample_size"):
        return serializers.IntegerField(**options)
    return serializers.CharField(allow_blank=not needed, **options)


@cache
def row_serializer(table: DataTable) -> SerializerClass:
    fields = {name: _column(table, role) for role, name in table.columns.items()}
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
    return _shape(table.name.title().replace("_", "") + "Row", fields)


class WriteOptionsSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(
        default="", allow_blank=True, help_text="Needed to revise or remove a final value."
    )
    dry_run = serializers.BooleanField(default=False)


class UpsertSerializer(WriteOptionsSerializer):
    rows = serializers.ListField(max_length=MAX_ROWS)


@cache
def upsert_serializer(table: DataTable) -> SerializerClass:
    name = table.name.title().replace("_", "") + "UpsertSerializer"
    return type(name, (WriteOptionsSerializer,), {"rows": row_serializer(table)(many=True)})


@cache
def filter_serializer(table: DataTable) -> SerializerClass:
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
    return _shape("RowFilter", fields)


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
    row = serializers.DictField(help_text="As the table's own route gives and takes it.")
