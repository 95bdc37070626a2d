"""Writing and reading an archive: a zip with all that is needed to repeat one assessment."""

import io
import json
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from textwrap import fill
from typing import Any

from django.utils.translation import gettext as _

from goosemgmt.assessments import records
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.advice import describe_advice
from goosemgmt.core.stored_json import json_digest
from goosemgmt.site.reports.heading import citation, file_stem, status_tags

FORMAT, VERSION = "goosemgmt-assessment", 1
"""Raise the version when the manifest's keys change their names or meaning."""

MANIFEST = "manifest.json"
_FIELDS = (
    *("id", "season", "format_version", "code_version", "inputs_hash"),
    *("inputs", "settings", "labels", "advice", "changes"),
)
_MAX_BYTES = 50_000_000  # some hundreds of times a real manifest


class ArchiveError(Exception):
    """An archive cannot be used. The message says why, and what to do."""


@dataclass(frozen=True)
class ArchivedAssessment:
    record: Record
    """Its `row` is an unsaved Assessment."""
    fingerprint: str


def _contents(row: Assessment) -> dict[str, Any]:
    return {name: getattr(row, name) for name in _FIELDS} | {
        "created_at": row.created_at.isoformat()
    }


def fingerprint(row: Assessment) -> str:
    """Return the SHA-256 of an assessment's archived contents, which the report also prints."""
    return json_digest(_contents(row))


def build_archive(record: Record) -> bytes:
    row = record.row
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "fingerprint": fingerprint(row),
        "assessment": _contents(row),
    }
    files = {"README.txt": _readme(record), MANIFEST: json.dumps(manifest, indent=1)}
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as zipped:
        for name, text in files.items():
            entry = zipfile.ZipInfo(name, row.created_at.timetuple()[:6])
            entry.external_attr = 0o644 << 16
            zipped.writestr(entry, text + "\n", zipfile.ZIP_DEFLATED)
    return file.getvalue()


def _readme(record: Record) -> str:
    before = [
        " · ".join([record.labels.name, *(tag.text for tag in status_tags(record))]),
        citation(record),
        describe_advice(record),
        _(
            "manifest.json holds this assessment’s inputs, settings, names and advice. To repeat"
            " it, install goosemgmt and run the command below. It needs no database."
        ),
    ]
    after = _(
        "The command says whether it finds the same answer. The fingerprint that it prints should"
        " be the one in the status report: that shows that this archive is the one reported on."
    )
    return "\n\n".join(
        [
            *(fill(text, 90) for text in before),
            f"    goosemgmt rerun {file_stem(record)}.zip",
            fill(after, 90),
            f"goosemgmt {record.row.code_version}\nSHA-256 {fingerprint(record.row)}",
        ]
    )


def read_archive(path: Path) -> ArchivedAssessment:
    """Read an archive from its zip, folder or manifest, since some browsers unpack a download.

    Raises ArchiveError if it is unreadable, damaged, altered, or from a later release.
    """
    manifest = _read_manifest(path)
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise _not_an_archive_error()
    version, contents = manifest.get("version"), manifest.get("assessment")
    if isinstance(version, int) and version > VERSION:
        raise _too_new_error(version, VERSION)
    if version != VERSION or not isinstance(contents, dict):
        raise _damaged_error()
    if json_digest(contents) != manifest.get("fingerprint"):
        raise _altered_error()
    if (
        isinstance(stored := contents.get("format_version"), int)
        and stored > records.FORMAT_VERSION
    ):
        raise _too_new_error(stored, records.FORMAT_VERSION)
    try:
        record = records.read(Assessment(**{name: contents[name] for name in _FIELDS}))
    except (KeyError, TypeError, ValueError) as error:
        raise _damaged_error() from error
    if json_digest(record.row.inputs) != record.row.inputs_hash:
        raise _altered_error()
    return ArchivedAssessment(record, manifest["fingerprint"])


def _read_manifest(path: Path) -> Any:
    try:
        with (path / MANIFEST if path.is_dir() else path).open("rb") as file:
            content = file.read(_MAX_BYTES)
    except OSError as error:
        message = _("%(file)s cannot be read: %(why)s")
        raise ArchiveError(message % {"file": error.filename, "why": error.strerror}) from error
    zipped = content.startswith(b"PK")
    try:
        return json.loads(_unzip_manifest(content) if zipped else content)
    except (ValueError, RecursionError) as error:
        raise (
            _damaged_error() if zipped or FORMAT.encode() in content else _not_an_archive_error()
        ) from error


def _unzip_manifest(content: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as zipped:
            names = [name for name in zipped.namelist() if PurePosixPath(name).name == MANIFEST]
            if len(names) != 1:
                raise _not_an_archive_error()
            with zipped.open(names[0]) as file:
                return file.read(_MAX_BYTES)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise _damaged_error() from error


def _not_an_archive_error() -> ArchiveError:
    return ArchiveError(
        _("This is not the archive of one assessment. Download that from the advice page.")
    )


def _damaged_error() -> ArchiveError:
    return ArchiveError(_("The archive is damaged or incomplete. Download it again."))


def _altered_error() -> ArchiveError:
    return ArchiveError(
        _("The archive has been altered: its contents no longer match their fingerprint.")
    )


def _too_new_error(found: int, known: int) -> ArchiveError:
    message = _("The archive has format %(found)s, and this goosemgmt reads %(known)s. Upgrade it.")
    return ArchiveError(message % {"found": found, "known": known})
