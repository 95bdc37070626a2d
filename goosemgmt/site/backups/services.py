"""Backing up everything that is stored, and restoring it."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.apps import apps
from django.apps.registry import Apps
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import (
    DEFAULT_DB_ALIAS,
    DataError,
    IntegrityError,
    connection,
    connections,
    transaction,
)
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.utils import ConnectionHandler

from goosemgmt.core.commands import unknown_migrations
from goosemgmt.site.backups import format, tables
from goosemgmt.site.backups.format import Backup, BackupError, Manifest, damaged_error


def back_up(path: Path) -> Manifest:
    """Write a backup. The file appears whole or not at all, and only its owner can read it."""
    with _atomic_write(path) as file:
        return _write(file)


@contextmanager
def _atomic_write(path: Path) -> Iterator[IO[bytes]]:
    handle, draft = tempfile.mkstemp(".partial", f"{path.name}.", path.parent)
    try:
        with open(handle, "wb") as file:  # Windows cannot rename a file that is open
            yield file
            file.flush()
            os.fsync(handle)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _write(file: IO[bytes]) -> Manifest:
    """Write the tables that this database has, which may be those of an earlier release."""
    with _snapshot():
        loader = MigrationLoader(connection)
        applied = [key for key in loader.applied_migrations if key in loader.graph.nodes]
        models = tables.backed_up_models(loader.project_state(applied).apps)
        contents = ((name, tables.columns(m), tables.rows(m)) for name, m in models.items())
        return format.write_backup(file, applied, contents)


@contextmanager
def _snapshot() -> Iterator[None]:
    """Read every table as it stood at one moment, without blocking writers."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")  # atomic() would take the one lock for writing
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


def restore(path: Path) -> Manifest:
    """Load a backup into an empty, fully migrated database.

    Raises BackupError if it cannot, and leaves the database as it was.
    """
    _require_empty(apps)
    with format.open_backup(path) as backup:
        loader, applied = MigrationLoader(None), set(backup.manifest.migrations)
        if unknown_migrations(loader, applied):
            raise format.too_new_error(backup.manifest.release)
        if applied >= loader.graph.nodes.keys():
            _load(backup, apps)
        else:
            with _upgraded(backup) as upgraded:
                _load(upgraded, apps)
        return backup.manifest


def _require_empty(registry: Apps) -> None:
    models = tables.backed_up_models(registry).values()
    if filled := [model._meta.db_table for model in models if model._base_manager.exists()]:
        raise BackupError(
            f"The database is not empty: it has rows in {', '.join(filled[:3])}"
            f"{' and more' if filled[3:] else ''}. Set GOOSEMGMT_HOME to a new folder, or"
            " DATABASE_URL to a new database."
        )


def _load(backup: Backup, registry: Apps) -> None:
    models, listed = tables.backed_up_models(registry), backup.manifest.tables
    columns = {name: table.columns for name, table in listed.items()}
    for name in sorted(columns.keys() | models.keys()):
        if name not in models or columns.get(name) != tables.columns(models[name]):
            raise damaged_error(f"the table {name} is not the one that its migrations make")
    with transaction.atomic():
        if connection.vendor == "postgresql":
            _execute(
                [f"LOCK {', '.join(map(connection.ops.quote_name, models))} IN EXCLUSIVE MODE"]
            )
        _require_empty(registry)
        for name, model in models.items():
            try:
                tables.insert(model, columns[name], backup.rows(name))
            except (DataError, IntegrityError, ValidationError, ValueError, TypeError) as error:
                raise BackupError(f"The database refuses a row of {name}: {error}") from error
        try:
            connection.check_constraints()
        except IntegrityError as error:
            raise damaged_error(f"a row refers to one that is missing ({error})") from error
        _execute(connection.ops.sequence_reset_sql(no_style(), list(models.values())))
        if connection.vendor == "postgresql":  # or the first pages are planned for empty tables
            _execute(f"ANALYZE {connection.ops.quote_name(name)}" for name in models)


def _execute(statements: Iterable[str]) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


@contextmanager
def _upgraded(backup: Backup) -> Iterator[Backup]:
    """Yield an earlier release's backup, as if its database had been upgraded in place.

    It is loaded into a scratch database with the tables of its time, and migrated there.
    """
    with tempfile.TemporaryDirectory() as folder:
        with scratch_database(Path(folder, "upgrading.sqlite3")):
            executor = MigrationExecutor(connection)
            graph, applied = executor.loader.graph, set(backup.manifest.migrations)
            order = executor.migration_plan(graph.leaf_nodes(), clean_start=True)
            plan = [(m, False) for m, _back in order if (m.app_label, m.name) in applied]
            if any(
                parent.key not in applied
                for key in applied
                for parent in graph.node_map[key].parents
            ):
                raise damaged_error("its list of migrations has a gap")
            _load(backup, executor.migrate([], plan).apps)
            MigrationExecutor(connection).migrate(graph.leaf_nodes())
            back_up(path := Path(folder, "upgraded.zip"))
        with format.open_backup(path) as upgraded:
            yield upgraded


@contextmanager
def scratch_database(path: Path) -> Iterator[None]:
    """Make an SQLite file this thread's database, so that no migration reaches the real one."""
    options = {"init_command": "PRAGMA synchronous=OFF"}
    config: Any = {"ENGINE": "django.db.backends.sqlite3", "NAME": path, "OPTIONS": options}
    real = connections[DEFAULT_DB_ALIAS]
    scratch = ConnectionHandler({DEFAULT_DB_ALIAS: config})[DEFAULT_DB_ALIAS]
    connections[DEFAULT_DB_ALIAS] = scratch
    try:
        yield
    finally:
        connections[DEFAULT_DB_ALIAS] = real
        scratch.close()
