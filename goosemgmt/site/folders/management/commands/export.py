from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from goosemgmt.core.commands import DatabaseCommand
from goosemgmt.monitoring.errors import InputError
from goosemgmt.populations.services import population_for_command
from goosemgmt.site.folders.exporting import export_folder


class Command(DatabaseCommand):
    help = "Write a population's set-up and data to a folder."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug")
        parser.add_argument("folder", type=Path, help="or a name ending in .zip or .xlsx")
        parser.add_argument(
            "--overwrite",
            action="store_true",
            help="replace the population files that the folder has",
        )

    def handle(self, *args: Any, slug: str, folder: Path, overwrite: bool, **options: Any) -> None:
        try:
            files = export_folder(population_for_command(slug), folder, overwrite=overwrite)
        except InputError as error:
            raise CommandError(str(error)) from error
        self.stdout.write(
            f"Wrote {folder}" + ("." if folder.is_file() else f": {', '.join(files)}.")
        )
