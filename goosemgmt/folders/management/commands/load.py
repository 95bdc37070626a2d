from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from goosemgmt.config.commands import DatabaseCommand
from goosemgmt.folders.loading import load_folder
from goosemgmt.folders.report import FolderError


class Command(DatabaseCommand):
    help = "Check a population folder, then store all of it or none."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path)
        parser.add_argument(
            "--replace", action="store_true", help="also remove stored rows that the folder lacks"
        )

    def handle(self, *args: Any, folder: Path, replace: bool, **options: Any) -> None:
        try:
            loaded = load_folder(folder, replace=replace)
        except FolderError as error:
            raise CommandError(
                f"Nothing was loaded. Mend these, then load again:\n{error}"
            ) from error
        for warning in loaded.warnings:
            self.warn(warning)
        for change in loaded.changed:
            self.stdout.write(f"Changed {change}")
        for removal in loaded.removed:
            self.stdout.write(f"Removed {removal}")
        self.stdout.write(
            f"Loaded {loaded.slug}: {loaded.added} added, {len(loaded.changed)} changed, "
            f"{len(loaded.removed)} removed, {loaded.unchanged} unchanged."
        )
