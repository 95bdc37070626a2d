from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from goosemgmt.core.commands import DatabaseCommand
from goosemgmt.site.backups.format import BackupError
from goosemgmt.site.backups.services import restore
from goosemgmt.site.backups.text import describe_contents


class Command(DatabaseCommand):
    help = "Fill an empty database from a backup, of this release or an earlier one."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            manifest = restore(file)
        except (BackupError, OSError) as error:
            raise CommandError(f"Nothing was restored from {file}. {error}") from error
        made = f"{manifest.created_at:%Y-%m-%d %H:%M} UTC"
        self.stdout.write(f"Restored the backup of {made} ({describe_contents(manifest)}).")
