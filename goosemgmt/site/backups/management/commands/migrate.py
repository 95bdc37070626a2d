"""Django's `migrate`, which the other commands call. It first copies an SQLite database."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        if connection.vendor == "sqlite" and not (options["plan"] or options["check_unapplied"]):
            executor = MigrationExecutor(connection)
            applied = executor.loader.applied_migrations
            if applied and executor.migration_plan(executor.loader.graph.leaf_nodes()):
                copy = _copy_database(len(applied))
                message = f"Upgrading the database. A copy of it as it was is {copy}"
                self.stderr.write(message, self.style.WARNING)
        super().handle(*args, **options)


def _copy_database(applied: int) -> Path:
    """Copy the database, and return the copy's path.

    The name includes the number of migrations applied, so that a retry after a partial upgrade does
    not overwrite the first copy.
    """
    database = Path(connection.settings_dict["NAME"])
    name = f"{database.stem}-{timezone.now():%Y-%m-%d}-{applied}{database.suffix}"
    path = database.parent / "before-upgrade" / name
    draft = path.with_suffix(".partial")
    try:
        path.parent.mkdir(mode=0o700, exist_ok=True)
        draft.unlink(missing_ok=True)
        with closing(sqlite3.connect(draft)) as copy:
            connection.connection.backup(copy)  # unlike a file copy, it has the write-ahead log
        return draft.replace(path)
    except (OSError, sqlite3.Error) as error:
        raise CommandError(
            f"The database was not upgraded, since it cannot first be copied to {path}: {error}"
        ) from error
