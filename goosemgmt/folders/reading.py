"""Reading and checking a whole folder, without touching the database."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from goosemgmt.folders import queries, setup_file
from goosemgmt.folders.delimited import plain, read_rows
from goosemgmt.folders.report import FolderError, Report
from goosemgmt.folders.setup_file import Setup, read_setup
from goosemgmt.folders.tables import (
    BANDINGS,
    COUNTS,
    FILES,
    RECOVERIES,
    TABLES,
    Datum,
    Names,
    Table,
)


@dataclass(frozen=True)
class Folder:
    setup: Setup
    data: dict[Table, list[Datum]]
    """Known values only, each key once."""
    regions: dict[str, list[str]]
    """By survey: those declared, and those that any row names, even with an empty count."""
    warnings: list[str]


def read_folder(path: Path) -> Folder:
    """Raise FolderError, with every fault, unless all of it can be stored."""
    report = Report()
    files = _files(path, report)
    setup = read_setup(files[setup_file.FILE], report) if setup_file.FILE in files else None
    if setup is None:
        raise FolderError(report.faults)
    regions = {survey.slug: list(dict.fromkeys(survey.regions)) for survey in setup.surveys}
    names = Names(
        surveys={survey.slug: survey for survey in setup.surveys},
        hunts={hunt.slug: hunt for hunt in setup.hunts},
        regulations=setup.regulations,
        spellings={plain(region): region for listed in regions.values() for region in listed},
    )
    rows: dict[Table, list[Datum]] = {table: [] for table in TABLES}
    for table in TABLES:
        if table.file in files:
            found = read_rows(files[table.file], table.required, table.optional, report)
            rows[table] = [table.read(row, names) for row in found]
    for datum in rows[COUNTS]:
        listed, region = regions.get(datum.key["survey"], []), datum.key["region"]
        if region and region not in listed:
            listed.append(region)
    data = {table: _each_once(table, found) for table, found in rows.items()}
    _check_recoveries(data[RECOVERIES], rows[BANDINGS])
    if not data[COUNTS] and not any(COUNTS.file in fault.lower() for fault in report.faults):
        report.fault(COUNTS.file, "it has no counts")
    if report.faults:
        raise FolderError(report.faults)
    queries.query_improbable(data, names, regions)
    return Folder(
        setup, data, {slug: sorted(listed) for slug, listed in regions.items()}, report.warnings
    )


def _files(path: Path, report: Report) -> dict[str, Path]:
    try:
        entries = sorted(entry for entry in path.iterdir() if not entry.name.startswith((".", "~")))
    except OSError as error:
        raise FolderError([f"{path}: it cannot be read as a folder ({error.strerror})"]) from error
    files: dict[str, Path] = {}
    for entry in entries:
        name = entry.name.lower()
        if name in files:
            report.fault(entry.name, f"{files[name].name} is in the folder too; keep one of them")
        elif name in FILES:
            files[name] = entry
        elif name.endswith((".csv", ".tsv", ".xlsx", ".xls", ".ods", ".toml")):
            report.warn(entry.name, f"it was not read; a folder's files are {', '.join(FILES)}")
    for name in (setup_file.FILE, COUNTS.file):
        if name not in files:
            report.fault(name, f"it is missing from {path}")
    return files


def _each_once(table: Table, found: list[Datum]) -> list[Datum]:
    first: dict[tuple[Any, ...], Datum] = {}
    for datum in found:
        if datum.row.faulty or datum.value is None:
            continue
        earlier = first.setdefault(tuple(datum.key.values()), datum)
        if earlier.values != datum.values:
            cause = f"row {earlier.row.number} gives this datum too, with different figures"
            datum.row.fault(table.required[-1], cause)
        elif earlier is not datum:
            datum.row.warn(f"it repeats row {earlier.row.number}, and is counted once")
    return list(first.values())


def _check_recoveries(recoveries: list[Datum], bandings: list[Datum]) -> None:
    cohorts: dict[tuple[Any, ...], list[Datum]] = defaultdict(list)
    for banding in bandings:
        if banding.row.faulty or banding.value is not None:
            cohorts[tuple(banding.key.values())].append(banding)
    recovered: Counter[tuple[Any, ...]] = Counter()
    for recovery in recoveries:
        site, season, age = cohort = recovery.key["banding"]
        if cohort not in cohorts:
            recovery.row.fault(
                "banded_year", f"bandings.csv has no {age} birds at {site} in {season}"
            )
            continue
        banded = cohorts[cohort][0].value
        recovered[cohort] += recovery.value
        if banded is not None and recovered[cohort] > banded >= recovered[cohort] - recovery.value:
            recovery.row.fault(
                "recovered", f"this makes {recovered[cohort]} recoveries of {banded} birds"
            )
