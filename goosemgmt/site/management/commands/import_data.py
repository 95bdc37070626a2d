from argparse import BooleanOptionalAction
from pathlib import Path
from typing import Any, get_args

from django.core.management import CommandError, CommandParser

from goosemgmt.banding.records.command import import_band_file, is_band_file
from goosemgmt.banding.records.formats.mark import GroupAge
from goosemgmt.core import stored_text
from goosemgmt.core.commands import DatabaseCommand
from goosemgmt.monitoring.errors import InputError
from goosemgmt.monitoring.imports import services
from goosemgmt.monitoring.imports.mapping import as_filter, parse_mapping
from goosemgmt.monitoring.imports.services import ImportPreview
from goosemgmt.monitoring.measures import UNITS
from goosemgmt.monitoring.tables import TABLES
from goosemgmt.monitoring.text import describe_changes, describe_tally
from goosemgmt.populations.access import Access
from goosemgmt.populations.services import population_for_command

_MAPPING_OPTIONS = (
    "table",
    "sheet",
    "header_row",
    "header_rows",
    "decimal",
    "beside",
    "confidence",
    "status",
    "sum",
    "hidden",
)
_VALUE_OPTIONS = ("source", "part", "age", "unit")


class Command(DatabaseCommand):
    help = "Import one table, or one file of band records: all of it, or none."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("slug")
        add("file", type=Path)
        add("--dry-run", action="store_true", help="show how it is read, and write nothing")
        add("--reason", default="", help="for the history")
        add("--note", default="", help="kept with each improbable value")
        add = parser.add_argument_group(
            "where the file does not say, or is misunderstood"
        ).add_argument
        add("--table", choices=list(TABLES))
        add("--sheet")
        add("--header-row", type=int, metavar="N")
        add("--header-rows", type=int, metavar="N", help="how many rows the header has")
        add("--source", help="the survey, hunt or kind of rate")
        add("--region", "--site", dest="part", metavar="NAME")
        add("--age", choices=["all", "adult", "young"])
        add("--unit", choices=list(UNITS))
        add(
            "--column",
            action="append",
            default=[],
            metavar="HEADING=ROLE[:SOURCE]",
            help="as in 'Total=value:canada', 'Err=se' or 'Old=ignore'",
        )
        add(
            "--where",
            action="append",
            default=[],
            metavar="HEADING=TEXT",
            help="rows to read; repeated on one column, rows with any of those texts",
        )
        add(
            "--sum",
            action=BooleanOptionalAction,
            help="add the chosen rows of each year, and their variances",
        )
        add("--hidden", choices=["read", "skip"], help="a workbook's hidden rows and columns")
        add(
            "--name",
            action="append",
            default=[],
            metavar="TEXT=SLUG",
            help="what a name in the rows means",
        )
        add("--decimal", choices=[".", ","], metavar="MARK")
        add(
            "--beside",
            choices=["se", "cv", "margin", "sample_size", "ignore"],
            help="what a number after ± or in brackets is",
        )
        add("--confidence", type=int, metavar="PERCENT", help="of limits; by default 95")
        add("--status", choices=["provisional", "final"])
        add = parser.add_argument_group("for band records").add_argument
        add("--add", action="store_true", help="keep stored records of the same species and years")
        add("--first-year", type=int, metavar="YEAR", help="of a MARK file")
        add("--groups", nargs="+", choices=get_args(GroupAge), help="the ages of a MARK file's")

    def handle(self, *args: Any, slug: str, file: Path, dry_run: bool, **options: Any) -> None:
        access = Access(population_for_command(slug))
        try:
            if is_band_file(file):
                self.stdout.write(import_band_file(access, file, dry_run, options, self.warn))
                return
            upload, sheets = services.read_upload(access, file.name, file)
            upload.wishes = parse_mapping(_corrections(options)).as_dict()
            if dry_run:
                preview = services.preview(access, upload, sheets, interactive=False)
            else:
                reason = options["reason"] or stored_text.FROM_FILE % {"file": upload.name}
                preview = services.confirm(
                    access, upload, sheets, fingerprint=None, reason=reason, note=options["note"]
                )
            self._print_preview(preview)
            if preview.plan.report.errors:
                raise InputError(*preview.plan.report.errors)
        except InputError as error:
            raise CommandError(
                f"Nothing was imported from {file.name}:\n{error}\n--dry-run shows how it is read,"
                " and --help how to correct that."
            ) from error
        verb = "Nothing was written. It would give" if dry_run else "Imported into"
        self.stdout.write(f"{verb} {slug}: {describe_tally(preview.plan.tally)}.")

    def _print_preview(self, preview: ImportPreview) -> None:
        mapping, plan = preview.mapping, preview.plan
        lines = [f"Table: {mapping.table}"] if mapping.table else []
        for key, column in mapping.columns.items():
            if column.role != "ignore":
                details = ", ".join(filter(None, [*column.series_labels, column.unit]))
                lines.append(f"  {key}: {column.role}" + (f" ({details})" if details else ""))
        for line in lines + preview.assumptions + describe_changes(plan, preview.catalogue):
            self.stdout.write(line)
        for warning in plan.warning_lines:
            self.warn(warning)


def _grouped(flag: str, texts: list[str]) -> dict[str, list[str]]:
    """Group NAME=VALUE arguments by name, whatever its letter case."""
    spellings: dict[str, str] = {}
    grouped: dict[str, list[str]] = {}
    for text in texts:
        name, equals, value = text.rpartition("=")
        if not equals:
            raise CommandError(f"{flag} takes two things with '=' between them, not '{text}'.")
        grouped.setdefault(spellings.setdefault(name.casefold(), name), []).append(value)
    return grouped


def _pairs(flag: str, texts: list[str]) -> dict[str, str]:
    """Parse NAME=VALUE arguments, in which a name may have only one value."""
    grouped = _grouped(flag, texts)
    for name, values in grouped.items():
        if len(set(values)) > 1:
            raise CommandError(f"{flag} gives '{name}' several meanings: {', '.join(values)}.")
    return {name: values[0] for name, values in grouped.items()}


def _corrections(options: dict[str, Any]) -> dict[str, Any]:
    """Return the partial mapping that the command's options give."""
    columns = {
        heading: dict(zip(("role", "source"), meaning.split(":", 1), strict=False))
        for heading, meaning in _pairs("--column", options["column"]).items()
    }
    return {name: options[name] for name in _MAPPING_OPTIONS} | {
        "values": {name: options[name] for name in _VALUE_OPTIONS},
        "columns": columns,
        "names": _pairs("--name", options["name"]),
        "filters": {k: as_filter(t) for k, t in _grouped("--where", options["where"]).items()},
    }
