"""Converting any model's rows to JSON values and back, alike on SQLite and PostgreSQL."""

from __future__ import annotations

import base64
from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from typing import Any

from django.apps.registry import Apps
from django.db import connection, connections, models
from django.db.models.functions import Cast

from goosemgmt.site.backups.format import Row

Model = type[models.Model]

_DJANGO_APPS = {"auth", "contenttypes", "sessions"}  # remade by migrating, or by signing in
_TRANSIENT_TABLES = {"accounts_allowance", "jobs_pulse"}
"""Rate limits and heartbeats describe the running service, and would be false of any other."""

_MICROSECOND = timedelta(microseconds=1)


def backed_up_models(apps: Apps) -> dict[str, Model]:
    """Return the model of every table that a backup holds, by the table's name."""
    by_table = {}
    for model in apps.get_models(include_auto_created=True):
        meta = model._meta
        linked = [f.related_model for f in meta.fields if f.related_model and meta.auto_created]
        owners = {other._meta.app_label for other in [model, *linked]}  # type: ignore[union-attr]
        if meta.managed and not (
            meta.proxy or owners & _DJANGO_APPS or meta.db_table in _TRANSIENT_TABLES
        ):
            by_table[meta.db_table] = model
    return dict(sorted(by_table.items()))


def _fields(model: Model) -> dict[str, models.Field[Any, Any]]:
    return {str(f.column): f for f in model._meta.local_fields if f.concrete and not f.generated}


def columns(model: Model) -> list[str]:
    return sorted(_fields(model))


def _to_json(value: Any) -> Any:
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return value // _MICROSECOND if isinstance(value, timedelta) else str(value)


def rows(model: Model) -> Iterator[Row]:
    """Yield a model's rows. A JSON column stays as text, so no number or key is ever rewritten."""
    fields = [_fields(model)[column] for column in columns(model)]
    selected = [
        Cast(f.attname, models.TextField()) if isinstance(f, models.JSONField) else f.attname
        for f in fields
    ]
    bulky = any(isinstance(f, models.BinaryField) for f in fields)
    for row in (
        model._base_manager.order_by("pk").values_list(*selected).iterator(4 if bulky else 200)
    ):
        yield list(map(_to_json, row))


def _reader(field: models.Field[Any, Any]) -> Callable[[Any], Any]:
    """Return a function that converts a backed-up value to one for the database."""
    database = connections[connection.alias]
    if isinstance(field, models.JSONField):
        return str
    if isinstance(field, models.BinaryField):
        return base64.b64decode
    if isinstance(field, models.DurationField):
        return lambda microseconds: field.get_db_prep_save(microseconds * _MICROSECOND, database)
    return lambda value: field.get_db_prep_save(field.to_python(value), database)


def insert(model: Model, names: list[str], json_rows: Iterable[Row]) -> None:
    """Insert rows by SQL, because saving a model would give each row today's date."""
    readers, quoted = [_reader(_fields(model)[name]) for name in names], connection.ops.quote_name
    target = f"{quoted(model._meta.db_table)} ({', '.join(map(quoted, names))})"
    values: Any = (
        [None if value is None else read(value) for read, value in zip(readers, row, strict=True)]
        for row in json_rows
    )
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in values:
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(names))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", values)
