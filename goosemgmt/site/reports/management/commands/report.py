from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.utils import translation

from goosemgmt.assessments import services
from goosemgmt.core.commands import DatabaseCommand
from goosemgmt.populations.services import population_for_command
from goosemgmt.site.reports import archive, pdf, workbook

_BUILDERS = {".xlsx": workbook.build_workbook, ".zip": archive.build_archive}


class Command(DatabaseCommand):
    help = "Write the latest assessment as a PDF status report, a workbook or an archive."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug")
        parser.add_argument(
            "file", type=Path, help="a PDF; or the workbook for .xlsx, and the archive for .zip"
        )
        parser.add_argument(
            "--language", choices=list(dict(settings.LANGUAGES)), default=settings.LANGUAGE_CODE
        )

    def handle(self, *args: Any, slug: str, file: Path, language: str, **options: Any) -> None:
        record = services.latest(population_for_command(slug))
        if record is None:
            raise CommandError(f"'{slug}' has no assessment yet. Run 'assess {slug}' first.")
        with translation.override(language):
            content = _BUILDERS.get(file.suffix.lower(), pdf.build_pdf)(record)
        try:
            file.write_bytes(content)
        except OSError as error:
            raise CommandError(f"{file} cannot be written: {error.strerror}") from error
        if services.is_outdated(record):
            self.warn(
                f"the data have changed since this assessment. 'assess {slug}' makes another."
            )
        self.stdout.write(f"Wrote assessment {record.row.pk} to {file}.")
