"""The backup file: a zip of `manifest.json` and, for each table, one line of JSON per row."""

import hashlib
import json
import lzma
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

from django.utils import timezone
from pydantic import AwareDatetime, BaseModel, ValidationError

FORMAT, VERSION = "goosemgmt-backup", 1
"""The version is that of the file's layout. The listed migrations cover new tables and columns."""

MANIFEST = "manifest.json"
_MAX_MANIFEST_BYTES = 10_000_000
_UNREADABLE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, ValueError),
)

Row = list[Any]


class BackupError(Exception):
    """A backup cannot be restored. The message says why, and what to do."""


class TableEntry(BaseModel):
    columns: list[str]
    rows: int
    sha256: str


class Manifest(BaseModel):
    format: str = FORMAT
    version: int = VERSION
    release: str
    created_at: AwareDatetime
    migrations: list[tuple[str, str]]
    """The migrations that the database had applied. They define its tables."""
    tables: dict[str, TableEntry]


def _member_name(table: str) -> str:
    return f"tables/{table}.jsonl"


def write_backup(
    file: IO[bytes],
    migrations: Iterable[tuple[str, str]],
    tables: Iterable[tuple[str, list[str], Iterable[Row]]],
) -> Manifest:
    """Write tables, each given as (name, columns, rows). Only one row is in memory at a time."""
    manifest = Manifest(
        release=version("goosemgmt"),
        created_at=timezone.now(),
        migrations=sorted(migrations),
        tables={},
    )
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, columns, rows in tables:
            digest, count = hashlib.sha256(), 0
            with zipped.open(_member_name(name), "w", force_zip64=True) as member:
                for row in rows:
                    member.write(line := json.dumps(row, separators=(",", ":")).encode() + b"\n")
                    digest.update(line)
                    count += 1
            manifest.tables[name] = TableEntry(
                columns=columns, rows=count, sha256=digest.hexdigest()
            )
        zipped.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


class Backup:
    """An open backup file, each of whose tables has been checked against its digest."""

    def __init__(self, zipped: zipfile.ZipFile) -> None:
        self._zipped, self.manifest = zipped, _read_manifest(zipped)
        for name, table in self.manifest.tables.items():
            digest, count = hashlib.sha256(), 0
            for line in self._lines(name):
                digest.update(line)
                count += 1
            if (digest.hexdigest(), count) != (table.sha256, table.rows):
                raise damaged_error(f"the table {name} is not as it was written")

    def rows(self, table: str) -> Iterator[Row]:
        return map(json.loads, self._lines(table))

    def _lines(self, table: str) -> Iterator[bytes]:
        try:
            with self._zipped.open(_member_name(table)) as member:
                yield from member
        except KeyError as error:
            raise damaged_error(f"it lacks the table {table}") from error
        except _UNREADABLE as error:
            raise damaged_error(f"the table {table} cannot be read") from error


@contextmanager
def open_backup(path: Path) -> Iterator[Backup]:
    """Open and verify a backup. Raises BackupError if it is unreadable, damaged or too new."""
    try:
        with path.open("rb") as file:
            start = file.read(16)
    except OSError as error:
        why = "it is a folder" if path.is_dir() else error.strerror
        raise BackupError(f"It cannot be read: {why}.") from error
    if start.startswith(b"SQLite format"):
        raise BackupError(
            "It is a database, not a backup. To use it, put it in an empty data folder under the"
            " name goosemgmt.sqlite3."
        )
    if not start:
        raise damaged_error("it is empty")
    try:
        zipped = zipfile.ZipFile(path)
    except _UNREADABLE as error:
        is_zip = start.startswith(b"PK")
        raise (
            damaged_error("its end is missing or spoilt") if is_zip else _not_a_backup_error()
        ) from error
    with zipped:
        yield Backup(zipped)


def _read_manifest(zipped: zipfile.ZipFile) -> Manifest:
    try:
        with zipped.open(MANIFEST) as member:
            data = json.loads(member.read(_MAX_MANIFEST_BYTES))
    except KeyError as error:
        raise _not_a_backup_error() from error
    except _UNREADABLE as error:
        raise damaged_error(f"{MANIFEST} cannot be read") from error
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise _not_a_backup_error()
    if isinstance(data.get("version"), int) and data["version"] > VERSION:
        raise too_new_error(data.get("release"))
    try:
        return Manifest.model_validate(data)
    except ValidationError as error:
        raise damaged_error(f"{MANIFEST} has no proper '{error.errors()[0]['loc'][0]}'") from error


def _not_a_backup_error() -> BackupError:
    return BackupError(
        "It is not a file that 'backup' wrote. An exported population is read by 'load', and the"
        " archive of an assessment by 'rerun'."
    )


def damaged_error(how: str) -> BackupError:
    return BackupError(f"It is damaged: {how}. Use another copy, or an earlier backup.")


def too_new_error(release: object) -> BackupError:
    return BackupError(
        f"It was made by a later goosemgmt ({release}) than this one ({version('goosemgmt')})."
        " Upgrade, and restore it again."
    )
