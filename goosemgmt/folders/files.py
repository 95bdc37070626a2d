"""Finding a population's set-up and tables in a folder, a zip of one, or a workbook."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath

from django.utils.translation import gettext as _

from goosemgmt.bands import services as bands
from goosemgmt.bands.models import BandFile
from goosemgmt.monitoring.report import Finding, Rejected, Report
from goosemgmt.monitoring.tables import COUNTS, TABLES, Table
from goosemgmt.sheets.opening import ZIP, is_workbook, open_sheets, read_bytes, unzipped
from goosemgmt.sheets.sheet import LARGEST_EXPORT, LARGEST_FILE, Sheet, Unreadable
from goosemgmt.sheets.text import decode

SETUP_FILE = "population.toml"
FILES = {f"{name}.csv": table for name, table in TABLES.items()}
BAND_FILE = re.compile(r"bands\b.*\.(?:csv|inp)")
_LOOKALIKES = (".inp", ".csv", ".tsv", ".xlsx", ".xls", ".ods", ".toml")

Entries = list[tuple[str, Callable[[], bytes | Sheet]]]


@dataclass
class Files:
    name: str
    report: Report = field(default_factory=Report)
    setup: str | None = None
    tables: dict[Table, tuple[str, Sheet]] = field(default_factory=dict)
    """Each with the name that messages give it."""
    bands: list[BandFile] = field(default_factory=list)


def files_at(path: Path) -> Files:
    name = path.resolve().name
    try:
        if path.is_file():
            return files_in(name, read_bytes(path))
        entries = sorted(path.iterdir())
    except OSError as error:
        cause = _("it cannot be read as a folder (%(why)s)") % {"why": error.strerror}
        raise Rejected(Finding(cause, str(path))) from error
    except Unreadable as error:
        raise Rejected(Finding(str(error), name)) from error
    return _gather(name, [(entry.name, partial(_content, entry)) for entry in entries])


def _content(path: Path) -> bytes:
    return read_bytes(
        path, LARGEST_EXPORT if BAND_FILE.fullmatch(path.name.lower()) else LARGEST_FILE
    )


def files_in(name: str, data: bytes) -> Files:
    """Raises Unreadable."""
    if not data.startswith(ZIP):
        raise Unreadable(_("a whole population is a folder, a zip of one, or an xlsx workbook"))
    with unzipped(data) as archive:
        if not is_workbook(archive):
            members = [member for member in archive.infolist() if not member.is_dir()]
            named = [(PurePosixPath(m.filename).name, partial(archive.read, m)) for m in members]
            return _gather(name, list(named))
    pages = {s.name if s.name == SETUP_FILE else f"{s.name}.csv": s for s in open_sheets(data)}
    return _gather(name, [(file, partial(pages.__getitem__, file)) for file in pages])


def _gather(name: str, entries: Entries) -> Files:
    files, seen = Files(name), dict[str, str]()
    known = [SETUP_FILE, *FILES]
    for file, read in entries:
        lower = file.lower()
        if lower in seen:
            cause = _("%(other)s is in the folder too; keep one of them")
            files.report.fault(cause % {"other": seen[lower]}, file)
        elif lower in known or BAND_FILE.fullmatch(lower):
            seen[lower] = file
            try:
                _take(files, file, read())
            except Unreadable as error:
                files.report.fault(str(error), file)
            except Rejected as rejection:
                files.report.faults += rejection.faults
        elif lower.endswith(_LOOKALIKES) and not file.startswith((".", "~")):
            cause = _("it was not read; a folder's files are %(known)s")
            files.report.warn(
                cause % {"known": ", ".join([*known, "bands-*.csv", "bands-*.inp"])}, file
            )
    for file in (SETUP_FILE, f"{COUNTS.name}.csv"):
        if file not in seen:
            files.report.fault(_("it is missing from %(folder)s") % {"folder": name}, file)
    return files


def _take(files: Files, file: str, content: bytes | Sheet) -> None:
    if file.lower() == SETUP_FILE:
        if isinstance(content, Sheet):
            files.setup = "\n".join(line.cells[0] for line in content.lines)
        else:
            files.setup = decode(content)
        return
    if file.lower() not in FILES:
        if isinstance(content, Sheet):
            raise Unreadable(_("band records cannot be a sheet of a population's workbook"))
        files.bands.append(bands.read(file, io.BytesIO(content)))
        return
    sheets = [content] if isinstance(content, Sheet) else open_sheets(content)
    table = FILES[file.lower()]
    if len(sheets) > 1:
        raise Unreadable(_("it has several sheets; keep one, or use import_data"))
    if sheets:
        files.tables[table] = (sheets[0].name if content is sheets[0] else file, sheets[0])
    elif table is COUNTS:
        raise Unreadable(_("the file is empty"))
