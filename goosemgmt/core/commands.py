"""What every goosemgmt command shares: a database that is ready, and errors without a traceback."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import DatabaseError, InterfaceError, OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from filelock import FileLock

_MIGRATION_LOCK = 0x600_5E


class DatabaseCommand(BaseCommand):
    """A command that first migrates the database, and reports its errors with no traceback."""

    requires_system_checks = []  # they import every page; the tests run them instead
    upgrades = True
    """Whether it migrates an earlier release's database. An empty one is always set up."""

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            prepare_database(upgrade=self.upgrades)
        except DatabaseError as error:
            name = connection.settings_dict["NAME"]
            raise CommandError(f"The database {name} cannot be used: {error}") from error
        try:
            return super().execute(*args, **options)
        except (OperationalError, InterfaceError) as error:
            raise CommandError(f"The database cannot be used: {error}") from error

    def warn(self, message: str) -> None:
        self.stderr.write(f"Warning: {message}", self.style.WARNING)


def prepare_database(*, upgrade: bool = True) -> None:
    """Apply any pending migrations; without `upgrade`, only to an empty database.

    Raises `CommandError` if a later release has migrated it.
    """
    with _migration_lock():
        executor = MigrationExecutor(connection)
        loader, applied = executor.loader, executor.loader.applied_migrations
        if later := unknown_migrations(loader, applied):
            raise CommandError(
                f"A later goosemgmt has upgraded this database (to {'.'.join(later[-1])}). Install"
                " that release again, or restore a backup from before the upgrade."
            )
        if (upgrade or not applied) and executor.migration_plan(loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, skip_checks=True)


def unknown_migrations(
    loader: MigrationLoader, applied: Iterable[tuple[str, str]]
) -> list[tuple[str, str]]:
    """Return the app and name of each applied migration that this release does not have."""
    return sorted(set(applied) - loader.disk_migrations.keys())


@contextmanager
def _migration_lock() -> Iterator[None]:
    if connection.vendor != "postgresql":
        with FileLock(settings.HOME / "migration.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
