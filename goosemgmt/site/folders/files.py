"""Finding a population's set-up and tables in a folder, a zip of one, or a workbook."""

import io
import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from django.utils.translation import gettext as _

from goosemgmt.banding.records import services as bands
from goosemgmt.banding.records.models import BandFile
from goosemgmt.core.spreadsheets.reading import (
    ZIP_MEMBER_SIGNATURE,
    ZIP_SIGNATURE,
    declared_size,
    is_workbook,
    open_sheets,
    open_zip,
    read_bytes,
)
from goosemgmt.core.spreadsheets.sheet import (
    MAX_BAND_FILE_BYTES,
    MAX_FILE_BYTES,
    Sheet,
    UnreadableFile,
    column_letters,
)
from goosemgmt.core.spreadsheets.strings import decode
from goosemgmt.monitoring.errors import InputError, InputMessage, InputReport, join_names
from goosemgmt.monitoring.tables import COUNTS, TABLES, DataTable
from goosemgmt.site.folders import toml

SETUP_FILE = "population.toml"
TABLE_FILES = {f"{name}.csv": table for name, table in TABLES.items()}
_KNOWN = [SETUP_FILE, *TABLE_FILES]
BAND_FILE = re.compile(r"bands\b.*\.(?:csv|inp)")
_LOOKALIKES = (".inp", ".csv", ".tsv", ".xlsx", ".xls", ".ods", ".toml")
MAX_FILES = 1000
"""The most files in a folder or a zip, or sheets in a workbook, whether they are read or not."""

Entries = Sequence[tuple[str, Callable[[], bytes | Sheet]]]


@dataclass
class PopulationFiles:
    """A population's files, opened but not yet checked, with any errors in opening them."""

    name: str
    report: InputReport = field(default_factory=InputReport)
    setup: str | None = None
    tables: dict[DataTable, tuple[str, Sheet]] = field(default_factory=dict)
    """Each table's sheet, after the name that messages give it."""
    bands: list[BandFile] = field(default_factory=list)
    found: dict[str, str] = field(default_factory=dict)
    """The names of the files that were read, or could not be, by their lower case."""


def read_path(path: Path) -> PopulationFiles:
    """Open the files of a folder, a zip or a workbook on disk. Raises `InputError`."""
    name = path.resolve().name
    try:
        if path.is_file():
            return read_archive(name, read_bytes(path))
        entries = sorted(path.iterdir())
    except OSError as error:
        cause = _("it cannot be read as a folder (%(why)s)") % {"why": error.strerror}
        raise InputError(InputMessage(cause, str(path))) from error
    except UnreadableFile as error:
        raise InputError(InputMessage(str(error), name)) from error
    return _read_population(name, [(entry.name, partial(_read_file, entry)) for entry in entries])


def _read_file(path: Path) -> bytes:
    return read_bytes(path, _max_bytes(path.name))


def _max_bytes(file: str) -> int:
    if file.lower() == SETUP_FILE:
        return toml.MAX_BYTES
    return MAX_BAND_FILE_BYTES if BAND_FILE.fullmatch(file.lower()) else MAX_FILE_BYTES


def _read_member(archive: ZipFile, member: ZipInfo) -> bytes:
    with archive.open(member) as file:
        return read_bytes(file, _max_bytes(PurePosixPath(member.filename).name))


def _members(archive: ZipFile) -> list[tuple[str, Callable[[], bytes]]]:
    return [
        (PurePosixPath(member.filename).name, partial(_read_member, archive, member))
        for member in archive.infolist()
        if not member.is_dir()
    ]


def _too_many_files() -> str:
    return _("it holds more than %(most)s files or sheets") % {"most": MAX_FILES}


def _open_zip(data: bytes) -> AbstractContextManager[ZipFile]:
    if not data.startswith(ZIP_SIGNATURE):
        raise UnreadableFile(_("a whole population is a folder, a zip of one, or an xlsx workbook"))
    # Counted in the bytes, since zipfile would take seconds to list half a million.
    if data.count(ZIP_MEMBER_SIGNATURE) > MAX_FILES:
        raise UnreadableFile(_too_many_files())
    return open_zip(data)


def unpacked_size(data: bytes) -> int:
    """Return the bytes that a zip or a workbook holds once unpacked. Raises `UnreadableFile`."""
    with _open_zip(data) as archive:
        return declared_size(archive)


def read_archive(name: str, data: bytes) -> PopulationFiles:
    """Open the files of a zip or a workbook. Raises `UnreadableFile` or `InputError`."""
    with _open_zip(data) as archive:
        if not is_workbook(archive):
            return _read_population(name, _members(archive))
    pages = {s.name if s.name == SETUP_FILE else f"{s.name}.csv": s for s in open_sheets(data)}
    return _read_population(name, [(file, partial(pages.__getitem__, file)) for file in pages])


def split_off_bands(name: str, data: bytes) -> tuple[bytes, PopulationFiles]:
    """Make a zip fit to store, since a file of band records can name people and their addresses.

    Returns a zip with only the set-up and tables, and the rest as read: the band records without
    those columns, and any errors and warnings. A workbook is returned whole. Raises
    `UnreadableFile`.
    """
    with _open_zip(data) as archive:
        if is_workbook(archive):
            return data, PopulationFiles(name)
        members, kept = _members(archive), io.BytesIO()
        rest = _read_entries(name, [entry for entry in members if entry[0].lower() not in _KNOWN])
        with ZipFile(kept, "w", ZIP_DEFLATED, compresslevel=1) as copy:
            for number, (file, read) in enumerate(members):
                try:
                    if file.lower() in _KNOWN:
                        copy.writestr(f"{number}/{file}", read())
                except UnreadableFile as error:
                    rest.report.error(str(error), file)
    return kept.getvalue(), rest


def _read_entries(name: str, entries: Entries) -> PopulationFiles:
    if len(entries) > MAX_FILES:
        raise InputError(InputMessage(_too_many_files(), name))
    files = PopulationFiles(name)
    seen = files.found
    for file, read in entries:
        lower = file.lower()
        if lower in seen:
            cause = _("%(other)s is in the folder too; keep one of them")
            files.report.error(cause % {"other": seen[lower]}, file)
        elif lower in _KNOWN or BAND_FILE.fullmatch(lower):
            seen[lower] = file
            try:
                _add_file(files, file, read())
            except UnreadableFile as error:
                files.report.error(str(error), file)
            except InputError as rejection:
                files.report.errors += rejection.errors
        elif lower.endswith(_LOOKALIKES) and not file.startswith((".", "~")):
            cause = _("it was not read; a folder's files are %(known)s")
            files.report.warn(
                cause % {"known": ", ".join([*_KNOWN, "bands-*.csv", "bands-*.inp"])}, file
            )
    return files


def _read_population(name: str, entries: Entries) -> PopulationFiles:
    """Read the entries, and add an error for each required file that is not among them."""
    files = _read_entries(name, entries)
    for file in (SETUP_FILE, f"{COUNTS.name}.csv"):
        if file not in files.found:
            files.report.error(_("it is missing from %(folder)s") % {"folder": files.name}, file)
    return files


def _add_file(files: PopulationFiles, file: str, content: bytes | Sheet) -> None:
    if file.lower() == SETUP_FILE:
        if isinstance(content, Sheet):
            files.setup = _setup_text(content, files.report)
        else:
            files.setup = decode(content)
        return
    if file.lower() not in TABLE_FILES:
        if isinstance(content, Sheet):
            raise UnreadableFile(_("band records cannot be a sheet of a population's workbook"))
        files.bands.append(bands.read_band_file(file, io.BytesIO(content)))
        return
    sheets = [content] if isinstance(content, Sheet) else open_sheets(content)
    table = TABLE_FILES[file.lower()]
    if len(sheets) > 1:
        raise UnreadableFile(_("it has several sheets; keep one, or use import_data"))
    if sheets:
        _refuse_hidden(sheets[0])
        files.tables[table] = (sheets[0].name if content is sheets[0] else file, sheets[0])
    elif table is COUNTS:
        raise UnreadableFile(_("the file is empty"))


def _refuse_hidden(sheet: Sheet) -> None:
    """Refuse anything hidden, since a load has no preview in which to ask whether it counts."""
    if sheet.hidden:
        raise UnreadableFile(_("the sheet is hidden; unhide it, or delete it"))
    causes = []
    if rows := [str(number) for number in sorted(sheet.hidden_rows)]:
        cause = _("it has hidden rows (%(rows)s); unhide them, or delete them")
        causes.append(cause % {"rows": join_names(rows, 10)})
    if columns := list(map(column_letters, sorted(sheet.hidden_columns))):
        cause = _("it has hidden columns (%(columns)s); unhide them, or delete them")
        causes.append(cause % {"columns": join_names(columns, 10)})
    if causes:
        raise InputError(*(InputMessage(cause, sheet.name) for cause in causes))


def _setup_text(sheet: Sheet, report: InputReport) -> str:
    """Return the sheet's first column as text, with each row as the line of the same number."""
    _refuse_hidden(sheet)
    size = sheet.lines[-1].number + sum(len(line.cells[0].encode()) for line in sheet.lines)
    if size > toml.MAX_BYTES:
        raise UnreadableFile(_("the file is over %(most)s MB") % {"most": toml.MAX_BYTES // 10**6})
    unread = {line.number for line in sheet.lines if line.cells[1:]}
    if rows := [str(row) for row in sorted(unread.union(row for row, _column in sheet.covered))]:
        cause = _("text outside column A, or under a merged cell, was not read (rows %(rows)s)")
        report.warn(cause % {"rows": join_names(rows, 10)}, SETUP_FILE)
    texts = {line.number: line.cells[0] for line in sheet.lines}
    return "\n".join(texts.get(row, "") for row in range(1, sheet.lines[-1].number + 1))
