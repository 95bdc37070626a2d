"""Any accepted file as its sheets. The content tells its kind, since names often lie."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZipFile

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.delimited import read_delimited
from goosemgmt.core.spreadsheets.opendocument import read_ods
from goosemgmt.core.spreadsheets.sheet import (
    MAX_FILE_BYTES,
    MAX_UNPACKED_BYTES,
    MAX_ZIP_MEMBERS,
    Sheet,
    UnreadableFile,
    format_integer,
)
from goosemgmt.core.spreadsheets.xls import read_xls
from goosemgmt.core.spreadsheets.xlsx import read_xlsx, workbook_part

ZIP_SIGNATURE, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
WORKBOOK_SIGNATURES = (ZIP_SIGNATURE, _COMPOUND)
ZIP_MEMBER_SIGNATURE = b"PK\x01\x02"  # begins each entry of a zip's directory
_ODS = "content.xml"
_OTHER = re.compile(
    rb"%PDF|\x89PNG|\xff\xd8\xff|\x1f\x8b|(?:\xef\xbb\xbf)?\s*(?:<[?!]|<html|<table|\{\\rtf)", re.I
)


def read_bytes(file: Path | IO[bytes], most: int = MAX_FILE_BYTES) -> bytes:
    """The whole file, unless it is over the limit."""
    if isinstance(file, Path):
        try:
            with file.open("rb") as opened:
                return read_bytes(opened, most)
        except OSError as error:
            cause = _("the file cannot be read (%(why)s)") % {"why": error.strerror}
            raise UnreadableFile(cause) from error
    data = file.read(most + 1)
    if len(data) > most:
        raise UnreadableFile(_("the file is over %(most)s MB") % {"most": most // 10**6})
    return data


def open_sheets(data: bytes, first_rows: int | None = None) -> list[Sheet]:
    """Return the sheets that hold anything, hidden ones last. Raises Unreadable.

    With `first_rows`, reading may stop after that many rows of each sheet that are not blank.
    """
    if data.startswith(ZIP_SIGNATURE):
        with open_zip(data) as archive:
            if not is_workbook(archive):
                raise _not_a_table()
            read = read_ods if _ODS in archive.namelist() else read_xlsx
            sheets = read(archive, first_rows)
    elif data.startswith(_COMPOUND):
        with _undamaged():
            sheets = read_xls(data)
    elif _OTHER.match(data):
        raise _not_a_table()
    else:
        sheets = [read_delimited(data, first_rows)]
    if not sheets:
        raise _not_a_table()
    filled = [sheet for sheet in sheets if sheet.lines]
    if not filled and any(sheet.covered for sheet in sheets):
        raise UnreadableFile(_("all its values lie under merged cells; unmerge them"))
    return sorted(filled, key=lambda sheet: sheet.hidden)


def is_workbook(archive: ZipFile) -> bool:
    return _ODS in archive.namelist() or workbook_part(archive) is not None


def declared_size(archive: ZipFile) -> int:
    """Return a zip's unpacked size in bytes. zipfile never gives more than a member declares."""
    return sum(member.file_size for member in archive.infolist())


@contextmanager
def open_zip(data: bytes) -> Iterator[ZipFile]:
    """Open a zip file. Raises Unreadable if it is damaged, or too large to unpack."""
    if data.count(ZIP_MEMBER_SIGNATURE) > MAX_ZIP_MEMBERS:  # before zipfile makes an object of each
        cause = _("it is a zip of more than %(most)s files")
        raise UnreadableFile(cause % {"most": format_integer(MAX_ZIP_MEMBERS)})
    with _undamaged(), ZipFile(io.BytesIO(data)) as archive:
        if declared_size(archive) > MAX_UNPACKED_BYTES:
            cause = _("unpacked, it is over %(most)s MB; save only the sheet that is needed")
            raise UnreadableFile(cause % {"most": MAX_UNPACKED_BYTES // 10**6})
        yield archive


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except UnreadableFile:
        raise
    except Exception as error:  # the parsers fail on a damaged file in too many ways to list
        cause = _("it is damaged, or protected by a password; open it and save it again")
        raise UnreadableFile(cause) from error


def _not_a_table() -> UnreadableFile:
    return UnreadableFile(_("it is not a CSV, TSV, xlsx, xls or ods file; save it as one of those"))
