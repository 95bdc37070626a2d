"""The Bird Banding Laboratory's GameBirds exports, in any set and order of columns.

A file is sifted as it is received. Only the columns named here are read, so nothing about a permit
holder or a finder ever reaches the database.
"""

import csv
import hashlib
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import IO
from zipfile import ZipFile

import numpy as np
from django.utils.formats import number_format
from django.utils.translation import gettext as _

from goosemgmt.bands.records import BLANK, MICRODEGREES, Kind, Records
from goosemgmt.monitoring.report import MOST_TOLD, Finding, Rejected
from goosemgmt.sheets.delimited import SEPARATORS
from goosemgmt.sheets.numbers import is_unknown, read_number
from goosemgmt.sheets.opening import WORKBOOKS, ZIP, open_sheets, read_bytes, unzipped
from goosemgmt.sheets.sheet import LARGEST_EXPORT, Sheet, Unreadable
from goosemgmt.sheets.text import encoding_of, tidy
from goosemgmt.sheets.writing import as_csv

MOST_RECORDS = 2_000_000

HEADINGS = {
    "band": "Band",
    "species": "Sp. Num.",
    "age": "Age",
    "sex": "Sex",
    "status": "Status",
    "marker": "Add Info",
    "year": "B Year",
    "month": "B Month",
    "flyway": "B Flyway",
    "region": "B Region",
    "latitude": "GISBLat",
    "longitude": "GISBLong",
    "birds": "Count of Birds",
    "met_year": "R Year",
    "met_month": "R Month",
    "met_day": "R Day",
    "met_flyway": "R Flyway",
    "met_region": "R Region",
    "how": "How Obt",
    "condition": "Pres. Cond.",
}
_NAMING = {
    "species": ("Species Game Birds::Species",),
    "status": ("Status::VStatus",),
    "marker": ("AI::VAI",),
    "region": ("BRegion::State", "Region::State"),
    "met_region": ("RRegion::State",),
    "how": ("How Obt::VHow",),
}
_NEEDED: dict[Kind, tuple[str, ...]] = {
    "bandings": ("year", "age", "birds"),
    "encounters": ("year", "age", "met_year", "met_month", "how"),
}
_DEGREES = ("latitude", "longitude")
_TITLE_ROWS, _CHUNK, _GLANCE = 30, 20_000, 200_000
_TELLING = (rb"B[ ._]Year", rb"Count.of.Birds|How.Obt")
_PERSON = re.compile(
    r"(?:permits?)?(?:permittee|permitholder|finders?|bander)(?:(?:first|last)?name|address)?"
)
_AGE, _LONG_ROW = re.compile(r"(?:After )?(?:Hatch|Second|Third) Year|Local"), 12
_Rows = Iterator[tuple[int, list[str]]]


def _bare(heading: str) -> str:
    """So that `Sp. Num.` is found as R writes it too: `Sp..Num.`."""
    return re.sub(r"[\W_]+", "", heading).casefold()


def _is_header(cells: Iterable[str]) -> bool:
    found = set(map(_bare, cells))
    return sum(_bare(heading) in found for heading in HEADINGS.values()) >= 3 and bool(
        found & {"byear", "ryear", "countofbirds", "howobt"}
    )


def is_export(file: IO[bytes]) -> bool:
    """By a glance at its start, or for its headings anywhere in a workbook."""
    start = file.read(_GLANCE)
    file.seek(0)
    if not start.startswith(WORKBOOKS):
        return _separator(start) is not None
    data = read_bytes(file)
    file.seek(0)
    if data.startswith(ZIP):
        with unzipped(data) as archive:
            data = b"".join(map(partial(_start_of, archive), archive.namelist()))
    return all(re.search(heading, data, re.I) for heading in _TELLING)


def may_name_people(sheet: Sheet) -> bool:
    """Whether it looks like band records that are not read as such: with other headings, or none.

    Without headings they show in long rows, most of which give an age in the laboratory's words.
    """
    top = [line.cells for line in sheet.lines[:_TITLE_ROWS]]
    aged = [len(cells) >= _LONG_ROW and any(map(_AGE.fullmatch, cells)) for cells in top]
    return 2 * sum(aged) > len(top) or any(
        _is_header(cells) or any(_PERSON.fullmatch(_bare(cell)) for cell in cells) for cells in top
    )


def _start_of(archive: ZipFile, name: str) -> bytes:
    with archive.open(name) as member:
        return member.read(_GLANCE)


def _separator(start: bytes) -> str | None:
    lines = start.decode(encoding_of(start), "replace").splitlines()[:_TITLE_ROWS]
    return next((s for line in lines for s in SEPARATORS if _is_header(line.split(s))), None)


def _rows(file: IO[bytes]) -> _Rows:
    start = file.read(_GLANCE)
    if file.seek(0, io.SEEK_END) > LARGEST_EXPORT:
        raise Unreadable(_("the file is over %(most)s MB") % {"most": LARGEST_EXPORT // 10**6})
    file.seek(0)
    if start.startswith(WORKBOOKS):
        sheets = open_sheets(read_bytes(file))
        sheets = [s for s in sheets if any(_is_header(x.cells) for x in s.lines[:_TITLE_ROWS])]
        if len(sheets) > 1:
            raise Unreadable(_("several sheets hold band records; save each as its own file"))
        lines = sheets[0].lines if sheets else []
        width = max((len(line.cells) for line in lines), default=0)
        return ((line.number, line.cells + [""] * (width - len(line.cells))) for line in lines)
    return _delimited(file, encoding_of(start), _separator(start) or ",")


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
        raise Unreadable(cause % {"row": number + 1}) from error
    finally:
        if not file.closed:
            text.detach()


def _code(cell: str) -> int:
    if not (
        match := re.fullmatch(r"(\d{1,3}(?:[ ,]\d{3}){1,2}|\d{1,9})(?:[.,]0{1,2})?", cell, re.A)
    ):
        raise ValueError
    return int(re.sub("[ ,]", "", match[1]))


def _degrees(cell: str) -> int:
    if not abs(degrees := read_number(cell, "," if "," in cell else ".")) <= 360:
        raise ValueError
    return round(degrees * MICRODEGREES)


def _band(cell: str) -> int:
    """Its only use is to tell birds apart, so one with letters becomes a number of its own."""
    if re.fullmatch(r"\d[.,]\d+E\+?\d+", cell, re.I):
        raise ValueError
    digits = re.sub(r"[.,]0{1,2}$|[- ,.]", "", cell)
    if digits.isascii() and digits.isdecimal() and len(digits) <= 18:
        return int(digits)
    return 10**17 + int.from_bytes(hashlib.sha256(digits.upper().encode()).digest()[:7])


class _Column(dict[str, int]):
    """Each text's number, worked out once. Those that have none are `faulty`, for one `cause`."""

    def __init__(self, name: str) -> None:
        self.read, self.cause = {
            "band": (_band, _("a spreadsheet has rounded this band number; export it again")),
            **dict.fromkeys(_DEGREES, (_degrees, _("it is not a number of degrees"))),
        }.get(name, (_code, _("it is not a whole number or a code")))
        self.kind = np.int64 if name == "band" else np.int32
        self.faulty: set[str] = set()

    def __missing__(self, text: str) -> int:
        if self.read is _band and text.isascii() and text.isdecimal() and len(text) <= 18:
            return int(text)
        try:
            self[text] = BLANK if not (cell := tidy(text)) or is_unknown(cell) else self.read(cell)
        except ValueError:
            self[text] = BLANK
            self.faulty.add(text)
        return self[text]


def _places(header: list[str], number: int) -> tuple[Kind, dict[str, int]]:
    bare = list(map(_bare, header))
    places = {name: bare.index(_bare(h)) for name, h in HEADINGS.items() if _bare(h) in bare}
    met = places.keys() & {"met_year", "met_month", "how"}
    kind: Kind = "encounters" if met else "bandings"
    faults = [
        Finding(_("it is missing; export again with this column"), "", number, HEADINGS[name])
        for name in _NEEDED[kind]
        if name not in places
    ] + [
        Finding(_("two columns have this heading"), "", number, HEADINGS[name])
        for name in places
        if bare.count(_bare(HEADINGS[name])) > 1
    ]
    if faults:
        raise Rejected(*faults)
    places.pop("birds" if met else "band", None)
    return kind, places


def read_export(file: IO[bytes]) -> tuple[Records, int]:
    """The records, and how many columns were passed over. Raises Unreadable or Rejected.

    A fault names its cell but never quotes it, since a shifted row could put a name there.
    """
    rows = _rows(file)
    number, header = next((r for r in islice(rows, _TITLE_ROWS) if _is_header(r[1])), (0, []))
    if not header:
        raise Unreadable(
            _(
                "it is neither a MARK file nor a GameBirds export with its row of headings, such"
                " as B Year and Count of Birds"
            )
        )
    (kind, places), bare = _places(header, number), list(map(_bare, header))
    naming = {
        name: bare.index(_bare(heading))
        for name, headings in _NAMING.items()
        for heading in headings[::-1]
        if name in places and _bare(heading) in bare
    }
    readers = {name: _Column(name) for name in places}
    parts: dict[str, list[np.ndarray]] = {name: [] for name in ("row", *places)}
    names: dict[str, dict[str, str]] = {name: {} for name in naming}
    faults: list[Finding] = []
    while len(faults) <= MOST_TOLD and (chunk := list(islice(rows, _CHUNK))):
        if not (chunk := list(_whole(chunk, header, faults))):
            continue
        numbers, lines = zip(*chunk, strict=True)
        parts["row"].append(np.array(numbers, np.int32))
        if sum(map(len, parts["row"])) > MOST_RECORDS:
            cause = _("it has more than %(most)s records; export fewer species or years")
            raise Unreadable(cause % {"most": number_format(MOST_RECORDS, force_grouping=True)})
        for name, reader in readers.items():
            cells = [line[places[name]] for line in lines]
            parts[name].append(np.fromiter(map(reader.__getitem__, cells), reader.kind))
            faults += [
                Finding(reader.cause, "", row, HEADINGS[name])
                for row, cell in (zip(numbers, cells, strict=True) if reader.faulty else ())
                if cell in reader.faulty
            ]
            if name in naming:
                for code, first in zip(*np.unique(parts[name][-1], return_index=True), strict=True):
                    if called := tidy(lines[first][naming[name]])[:100]:
                        names[name].setdefault(str(code), called)
    if faults:
        raise Rejected(*sorted(faults, key=lambda fault: fault.row)[: MOST_TOLD - 1])
    if not parts["row"]:
        raise Unreadable(_("it has no records"))
    columns = {name: np.concatenate(parts.pop(name)) for name in list(parts)}
    return Records(kind, columns, names), len(header) - len(places) - len(naming)


def _whole(chunk: list[tuple[int, list[str]]], header: list[str], faults: list[Finding]) -> _Rows:
    """Less blank rows, and those whose cells may have slipped into other columns."""
    width = len(header)
    while not header[width - 1].strip():
        width -= 1
    for number, cells in chunk:
        if not any(cells) or cells == header:
            continue
        if len(cells) >= width and not any(map(str.strip, cells[width:])):
            yield number, cells
        elif "".join(cells).strip("\x1a \t"):
            cause = _("it has %(cells)s cells under %(headings)s headings")
            faults.append(Finding(cause % {"cells": len(cells), "headings": width}, "", number))


def written_export(records: Records) -> bytes:
    """As CSV that reads back to the same records."""
    names = [name for name in HEADINGS if name in records.columns]
    named = [name for name in _NAMING if records.names.get(name)]

    def rows(start: int) -> Iterator[tuple[str | float | None, ...]]:
        cells = {name: records[name][start : start + _CHUNK].tolist() for name in names}
        scales = [MICRODEGREES if name in _DEGREES else 0 for name in names]
        figures = (
            [None if cell == BLANK else cell / scale if scale else cell for cell in cells[name]]
            for name, scale in zip(names, scales, strict=True)
        )
        texts = ([records.names[name].get(str(cell)) for cell in cells[name]] for name in named)
        return zip(*figures, *texts, strict=True)

    header = [*(HEADINGS[name] for name in names), *(_NAMING[name][0] for name in named)]
    return as_csv(chain([header], chain.from_iterable(map(rows, range(0, len(records), _CHUNK)))))
