"""Reading the Bird Banding Laboratory's files, in any set and order of columns.

Only the columns that `layouts` names are read, so nothing about a permit holder or a finder ever
reaches the database.
"""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from operator import itemgetter
from typing import IO
from zipfile import ZipFile

import numpy as np
from django.utils.translation import gettext as _

from goosemgmt.banding.records.arrays import BLANK, BandRecords, FileNotice, IntArray, Provenance
from goosemgmt.banding.records.formats import individuals
from goosemgmt.banding.records.formats.cells import BANDING, ColumnReader
from goosemgmt.banding.records.formats.layouts import (
    GAMEBIRDS,
    LAYOUTS,
    Header,
    detect_layout,
    read_header,
)
from goosemgmt.core.spreadsheets.delimited import SEPARATORS
from goosemgmt.core.spreadsheets.reading import (
    WORKBOOK_SIGNATURES,
    ZIP_SIGNATURE,
    open_sheets,
    open_zip,
    read_bytes,
)
from goosemgmt.core.spreadsheets.sheet import (
    MAX_BAND_FILE_BYTES,
    Sheet,
    UnreadableFile,
    format_integer,
)
from goosemgmt.core.spreadsheets.strings import detect_encoding, tidy
from goosemgmt.monitoring.errors import MAX_MESSAGES, InputError, InputMessage

MAX_ROWS = 6_000_000
MAX_RECORDS = 2_000_000
"""The limit on a file's stored records, once bandings that are alike have been summed."""
TITLE_ROWS = 30
_PEEK_BYTES = 200_000
_CHUNK_ROWS = 2000
_Rows = Iterator[tuple[int, list[str]]]
_Chunks = Iterator[tuple[list[int], list[str]]]


def is_lab_file(file: IO[bytes]) -> bool:
    """Whether the laboratory's headings are near the start of a text, or in a workbook."""
    start = file.read(_PEEK_BYTES)
    file.seek(0)
    if not start.startswith(WORKBOOK_SIGNATURES):
        return _separator(start) is not None
    data = read_bytes(file)
    file.seek(0)
    if data.startswith(ZIP_SIGNATURE):
        with open_zip(data) as archive:
            data = b"".join(map(partial(_start_of, archive), archive.namelist()))
    return any(all(re.search(h, data, re.I) for h in layout.in_workbook) for layout in LAYOUTS)


def _start_of(archive: ZipFile, name: str) -> bytes:
    with archive.open(name) as member:
        return member.read(_PEEK_BYTES)


def _separator(start: bytes) -> str | None:
    lines = start.decode(detect_encoding(start), "replace").splitlines()[:TITLE_ROWS]
    return next((s for line in lines for s in SEPARATORS if detect_layout(line.split(s))), None)


def _open_rows(file: IO[bytes]) -> tuple[_Rows, Sheet | None]:
    """Return a file's numbered rows and, for a workbook, the sheet that they are on."""
    start = file.read(_PEEK_BYTES)
    if file.seek(0, io.SEEK_END) > MAX_BAND_FILE_BYTES:
        raise UnreadableFile(
            _("the file is over %(most)s MB") % {"most": MAX_BAND_FILE_BYTES // 10**6}
        )
    file.seek(0)
    if not start.startswith(WORKBOOK_SIGNATURES):
        return _delimited(file, detect_encoding(start), _separator(start) or ","), None
    sheets = open_sheets(read_bytes(file))
    sheets = [s for s in sheets if any(detect_layout(x.cells) for x in s.lines[:TITLE_ROWS])]
    if len(sheets) > 1:
        raise UnreadableFile(_("several sheets hold band records; save each as its own file"))
    lines = sheets[0].lines if sheets else []
    width = max((len(line.cells) for line in lines[:TITLE_ROWS]), default=0)
    rows = ((line.number, line.cells + [""] * (width - len(line.cells))) for line in lines)
    return rows, next(iter(sheets), None)


def _delimited(file: IO[bytes], encoding: str, separator: str) -> _Rows:
    text, number, line = io.TextIOWrapper(file, encoding, "replace"), 0, 0
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            several_lines, line = reader.line_num > line + 1, reader.line_num
            if several_lines and any(cell.count(separator) >= len(cells) - 1 for cell in cells):
                raise csv.Error  # the cell has swallowed a whole row
            yield (number := number + 1), cells
    except csv.Error as error:
        cause = _("row %(row)s has a quotation mark that does not enclose a whole cell")
        raise UnreadableFile(cause % {"row": number + 1}) from error
    finally:
        if not file.closed:
            text.detach()


def read_lab_file(file: IO[bytes]) -> tuple[BandRecords, int]:
    """Return a file's records, and how many of its columns were not read.

    Raises `UnreadableFile` or `InputError`. An error names its cell but never quotes it, since a
    shifted row could put a person's name there.
    """
    rows, sheet = _open_rows(file)
    number, cells = next((r for r in islice(rows, TITLE_ROWS) if detect_layout(r[1])), (0, []))
    if not cells:
        raise UnreadableFile(
            _(
                "it is neither a MARK file nor one of the Bird Banding Laboratory’s with its row"
                " of headings, such as B Year, BANDING_YEAR or EVENT_YEAR"
            )
        )
    header, errors = read_header(cells, number), list[InputMessage]()
    records = _read_columns(_chunks(rows, cells, header, errors), header, errors)
    notices = _hidden_cell_notices(sheet, header) if sheet else []
    if header.layout is not GAMEBIRDS:
        convert = individuals.from_events if header.kind == "events" else individuals.from_retrieval
        records, left_out = convert(records)
        notices += left_out
    if not len(records):
        raise UnreadableFile(_("it has no bandings of original bands, from 1960 on"))
    if header.kind == "events" and (records["year"] == BLANK).all():
        raise UnreadableFile(_("none of its encounters has its banding; keep both kinds of row"))
    if len(records) > MAX_RECORDS:
        raise _too_many(MAX_RECORDS)
    headings = list(header.headings.values())
    origin = Provenance(layout=header.layout.name, headings=headings, notices=notices)
    return replace(records, origin=origin), len(cells) - len(header.places) - len(header.naming)


def _too_many(limit: int) -> UnreadableFile:
    cause = _("it has more than %(most)s records; export fewer species or years")
    return UnreadableFile(cause % {"most": format_integer(limit)})


def _chunks(rows: _Rows, titles: list[str], header: Header, errors: list[InputMessage]) -> _Chunks:
    """Yield batches of rows, as their numbers and one flat list of their cells.

    Each row gives its cells of `header.places`, then of `header.naming`. Blank rows are skipped. A
    row whose cells may have slipped into other columns is an error.
    """
    pick = itemgetter(*header.places.values(), *header.naming.values())
    width = max(index for index, title in enumerate(titles, 1) if title.strip())
    cause = _("it has %(cells)s cells under %(headings)s headings")
    numbers: list[int] = []
    picked: list[str] = []
    for number, cells in rows:
        if len(cells) == width or (len(cells) > width and not "".join(cells[width:]).strip()):
            if any(cells) and cells != titles:
                numbers.append(number)
                picked += pick(cells)
                if len(numbers) == _CHUNK_ROWS:
                    yield numbers, picked
                    numbers, picked = [], []
        elif "".join(cells).strip("\x1a \t"):
            errors.append(
                InputMessage(cause % {"cells": len(cells), "headings": width}, "", number)
            )
            if len(errors) > MAX_MESSAGES:
                break
    if numbers:
        yield numbers, picked


def _read_columns(chunks: _Chunks, header: Header, errors: list[InputMessage]) -> BandRecords:
    """Parse each row into a record, under the names of the layout's columns."""
    readers = {name: ColumnReader(name) for name in header.places}
    parts: dict[str, list[IntArray]] = {name: [] for name in ("row", *readers)}
    names: dict[str, dict[str, str]] = {name: {} for name in header.naming}
    step, total = len(readers) + len(names), 0
    limit = MAX_RECORDS if header.layout is GAMEBIRDS else MAX_ROWS
    for numbers, picked in chunks:
        parts["row"].append(np.array(numbers, np.int32))
        if (total := total + len(numbers)) > limit:
            raise _too_many(limit)
        for index, (name, reader) in enumerate(readers.items()):
            cells = picked[index::step]
            parts[name].append(reader.numbers(cells))
            errors += [
                InputMessage(reader.cause, "", row, header.headings[name])
                for row, cell in (zip(numbers, cells, strict=True) if reader.invalid else ())
                if cell in reader.invalid
            ]
        if len(errors) > MAX_MESSAGES:
            break
        naming = np.arange(len(numbers))
        if "event" in parts:  # in an encounter's row, the species' name is what its finder typed
            naming = naming[parts["event"][-1] == BANDING]
        for index, name in enumerate(names, len(readers)):
            codes, firsts = np.unique(parts[name][-1][naming], return_index=True)
            for code, first in zip(codes, naming[firsts], strict=True):
                if called := tidy(picked[first * step + index])[:100]:
                    names[name].setdefault(str(code), called)
    if errors:
        raise InputError(*sorted(errors, key=lambda error: error.row)[: MAX_MESSAGES - 1])
    columns = {name: np.concatenate(parts.pop(name)) for name in list(parts) if total}
    filled = np.any([columns[name] != BLANK for name in readers if total], axis=0)
    if not filled.any():
        raise UnreadableFile(_("it has no records"))
    return BandRecords(header.kind, columns, names).subset(filled)


def _hidden_cell_notices(sheet: Sheet, header: Header) -> list[FileNotice]:
    """Return notices of where what was read differs from what the workbook shows."""
    read = set(header.places.values())
    return [
        *[FileNotice(code="hidden_sheet", number=1, places=[])] * sheet.hidden,
        *FileNotice.about("hidden_rows", sorted(sheet.hidden_rows)),
        *FileNotice.about("hidden_columns", sorted(sheet.hidden_columns & read)),
        *FileNotice.about(
            "covered", sorted({row for row, index in sheet.covered if index in read})
        ),
    ]
