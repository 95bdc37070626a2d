"""Writing records as a GameBirds export, and recognising one that has lost its headings."""

import re
from collections.abc import Iterator
from itertools import chain

from goosemgmt.banding.records.arrays import BLANK, MICRODEGREES, BandRecords
from goosemgmt.banding.records.formats.cells import DEGREES
from goosemgmt.banding.records.formats.lab_files import TITLE_ROWS
from goosemgmt.banding.records.formats.layouts import (
    GAMEBIRDS,
    HEADINGS,
    detect_layout,
    normalise_heading,
)
from goosemgmt.core.spreadsheets.sheet import Sheet
from goosemgmt.core.spreadsheets.writing import as_csv

_CHUNK = 20_000
_PERSON = re.compile(
    r"(?:permits?)?(?:permittee|permitholder|finders?|bander)(?:(?:first|last)?name|address)?"
)
_AGE, _LONG_ROW = re.compile(r"(?:After )?(?:Hatch|Second|Third) Year|Local"), 12


def may_name_people(sheet: Sheet) -> bool:
    """Whether a sheet looks like band records that were not recognised, and so may hold names.

    They may have other headings, or none. Without headings they show as long rows, most of which
    give an age in the laboratory's words.
    """
    top = [line.cells for line in sheet.lines[:TITLE_ROWS]]
    aged = [len(cells) >= _LONG_ROW and any(map(_AGE.fullmatch, cells)) for cells in top]
    return 2 * sum(aged) > len(top) or any(
        detect_layout(cells) or any(_PERSON.fullmatch(normalise_heading(cell)) for cell in cells)
        for cells in top
    )


def write_gamebirds_csv(records: BandRecords) -> bytes:
    """Return a CSV file that reads back to the same records."""
    names = [name for name in HEADINGS if name in records.columns]
    named = [name for name in GAMEBIRDS.naming if name in names and records.names.get(name)]

    def rows(start: int) -> Iterator[tuple[str | float | None, ...]]:
        cells = {name: records[name][start : start + _CHUNK].tolist() for name in names}
        scales = [MICRODEGREES if name in DEGREES else 0 for name in names]
        figures = (
            [None if cell == BLANK else cell / scale if scale else cell for cell in cells[name]]
            for name, scale in zip(names, scales, strict=True)
        )
        texts = ([records.names[name].get(str(cell)) for cell in cells[name]] for name in named)
        return zip(*figures, *texts, strict=True)

    header = [*(HEADINGS[name] for name in names), *(GAMEBIRDS.naming[name][0] for name in named)]
    return as_csv(chain([header], chain.from_iterable(map(rows, range(0, len(records), _CHUNK)))))
