from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from goosemgmt.core.commands import DatabaseCommand
from goosemgmt.site.backups.services import back_up
from goosemgmt.site.backups.text import describe_contents


class Command(DatabaseCommand):
    help = "Write everything that is stored to one file. The site may be in use meanwhile."
    upgrades = False  # the backup that precedes an upgrade must not itself perform it

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--overwrite", action="store_true", help="replace a file that exists")

    def handle(self, *args: Any, file: Path, overwrite: bool, **options: Any) -> None:
        try:
            if file.exists() and not file.is_file():
                raise CommandError(f"{file} is not a file. Name one, such as backup.zip.")
            # Typing backup for restore, on a new machine, must not destroy the only copy.
            if file.exists() and file.stat().st_size and not overwrite:
                raise CommandError(f"{file} exists already. Choose another name, or --overwrite.")
            manifest = back_up(file)
        except OSError as error:
            raise CommandError(f"{file} cannot be written: {error.strerror}") from error
        if not any(table.rows for table in manifest.tables.values()):
            self.warn("the database is empty. Are GOOSEMGMT_HOME and DATABASE_URL the site's?")
        self.stdout.write(f"Wrote {file} ({describe_contents(manifest)}).")
