"""Reads any accepted file as sheets. The content tells its format, since names often mislead."""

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

ZIP_SIGNATURE, _COMPOUND_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
WORKBOOK_SIGNATURES = (ZIP_SIGNATURE, _COMPOUND_SIGNATURE)
ZIP_MEMBER_SIGNATURE = b"PK\x01\x02"  # begins each entry of a zip's directory
_ODS = "content.xml"
_NOT_A_TABLE = re.compile(
    rb"%PDF|\x89PNG|\xff\xd8\xff|\x1f\x8b|(?:\xef\xbb\xbf)?\s*(?:<[?!]|<html|<table|\{\\rtf)", re.I
)


def read_bytes(file: Path | IO[bytes], max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's content. Raises `UnreadableFile` if it is too large, or cannot be read."""
    if isinstance(file, Path):
        try:
            with file.open("rb") as stream:
                return read_bytes(stream, max_bytes)
        except OSError as error:
            message = _("the file cannot be read (%(why)s)") % {"why": error.strerror}
            raise UnreadableFile(message) from error
    data = file.read(max_bytes + 1)
    if len(data) > max_bytes:
        raise UnreadableFile(_("the file is over %(most)s MB") % {"most": max_bytes // 10**6})
    return data


def open_sheets(data: bytes, first_rows: int | None = None) -> list[Sheet]:
    """Return the sheets that hold anything, hidden ones last. Raises `UnreadableFile`.

    With `first_rows`, reading may stop after that many rows of each sheet that are not blank.
    """
    if data.startswith(ZIP_SIGNATURE):
        with open_zip(data) as archive:
            if not is_workbook(archive):
                raise _not_a_table()
            read = read_ods if _ODS in archive.namelist() else read_xlsx
            sheets = read(archive, first_rows)
    elif data.startswith(_COMPOUND_SIGNATURE):
        with _reporting_damage():
            sheets = read_xls(data)
    elif _NOT_A_TABLE.match(data):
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
    """Open a zip file. Raises `UnreadableFile` if it is damaged, or too large to unpack."""
    if data.count(ZIP_MEMBER_SIGNATURE) > MAX_ZIP_MEMBERS:  # before zipfile makes an object of each
        message = _("it is a zip of more than %(most)s files")
        raise UnreadableFile(message % {"most": format_integer(MAX_ZIP_MEMBERS)})
    with _reporting_damage(), ZipFile(io.BytesIO(data)) as archive:
        if declared_size(archive) > MAX_UNPACKED_BYTES:
            message = _("unpacked, it is over %(most)s MB; save only the sheet that is needed")
            raise UnreadableFile(message % {"most": MAX_UNPACKED_BYTES // 10**6})
        yield archive


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except UnreadableFile:
        raise
    except Exception as error:  # the parsers fail on a damaged file in too many ways to list
        message = _("it is damaged, or protected by a password; open it and save it again")
        raise UnreadableFile(message) from error


def _not_a_table() -> UnreadableFile:
    return UnreadableFile(_("it is not a CSV, TSV, xlsx, xls or ods file; save it as one of those"))
