from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from goosemgmt.core.commands import DatabaseCommand
from goosemgmt.monitoring.errors import InputError
from goosemgmt.monitoring.text import describe_tally
from goosemgmt.site.folders.loading import load_folder


class Command(DatabaseCommand):
    help = "Check a population folder, then store all of it or none."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, help="or an exported .zip or .xlsx")
        parser.add_argument(
            "--replace", action="store_true", help="also remove stored rows that the folder lacks"
        )
        parser.add_argument("--reason", default="", help="for the history")

    def handle(self, *args: Any, folder: Path, replace: bool, reason: str, **options: Any) -> None:
        try:
            loaded = load_folder(folder, replace=replace, reason=reason)
        except InputError as error:
            raise CommandError(
                f"Nothing was loaded. Mend these, then load again:\n{error}"
            ) from error
        for warning in loaded.warnings:
            self.warn(warning)
        for change in loaded.changes:
            self.stdout.write(change)
        self.stdout.write(f"Loaded {loaded.slug}: {describe_tally(loaded.tally)}.")
