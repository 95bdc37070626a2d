"""Converting files with a row for each bird into the records that GameBirds would give.

Those are bandings summed over birds that are alike, and encounters that carry their bird's banding.
"""

import numpy as np

from goosemgmt.banding.records.arrays import (
    BLANK,
    BandRecords,
    FileNotice,
    IntArray,
    Mask,
    RecordKind,
    concatenate_records,
)
from goosemgmt.banding.records.encounters import is_dated
from goosemgmt.banding.records.formats.cells import BANDING
from goosemgmt.banding.records.formats.layouts import ENCOUNTER_COLUMNS, HEADINGS
from goosemgmt.banding.records.formats.regions import REGION_NAMES

FIRST_COMPLETE_YEAR = 1960
"""The laboratory's files hold earlier bandings only of birds that were encountered."""
_NEARLY_ALL = 0.95


def from_retrieval(rows: BandRecords) -> tuple[BandRecords, list[FileNotice]]:
    """Convert a retrieval file of either kind, and return notices of the rows left out."""
    if rows.kind == "encounters":
        columns = {name: cells for name, cells in rows.columns.items() if name != "original_band"}
        if rows.columns.keys() & {"band", "original_band"}:
            columns["band"] = _bird_ids(rows)
        return BandRecords("encounters", columns, _names(rows)), []
    first, notices = _first_bandings(rows, np.ones(len(rows), bool))
    bandings, early = _sum_bandings(rows, first)
    return bandings, notices + early


def from_events(rows: BandRecords) -> tuple[BandRecords, list[FileNotice]]:
    """Convert a file of the public release, and return notices of the rows left out.

    An encounter is joined to its banding by the bird's original band. A request for encounters has
    the bandings of those birds only, which must not be taken for all that were released.
    """
    if "subdivision" in rows.columns:
        place = np.where(rows["subdivision"] == BLANK, rows["country"], rows["subdivision"])
        for name, codes in zip(("flyway", "region"), np.divmod(place, 100), strict=True):
            rows.columns[name] = np.where(place == BLANK, BLANK, codes)
    first, notices = _first_bandings(rows, rows["event"] == BANDING)
    met, birds = np.flatnonzero(rows["event"] != BANDING), _bird_ids(rows)
    own = np.searchsorted(birds[first], birds[met])
    matched = own < len(first)
    matched[matched] = birds[first[own[matched]]] == birds[met[matched]]
    banding = first[own[matched]]
    columns = {"row": rows["row"][met], "band": birds[met]}
    for name in _banding_columns(rows):
        columns[name] = rows[name][met] if name == "species" else np.full(len(met), BLANK, np.int32)
        columns[name][matched] = rows[name][banding]
    for name in ENCOUNTER_COLUMNS[1:]:
        if (source := name.removeprefix("met_")) in rows.columns:
            columns[name] = rows[source][met]
    encounters = BandRecords("encounters", columns, _names(rows))
    notices += FileNotice.about("no_banding", encounters["row"][~matched])
    if len(np.unique(banding)) >= _NEARLY_ALL * len(first):
        return encounters, notices + FileNotice.about(
            "encountered_only", np.sort(rows["row"][first])
        )
    bandings, early = _sum_bandings(rows, first)
    if not (len(bandings) and len(encounters)):
        return bandings if len(bandings) else encounters, notices + early
    both = concatenate_records("events", [bandings, encounters]).columns
    del both["file"]
    return BandRecords("events", both, _names(rows)), notices + early


def split_events(records: BandRecords) -> list[BandRecords]:
    """Split `events` into bandings and encounters. Any other kind comes back as a list of one."""
    if records.kind != "events":
        return [records]
    banded = records["birds"] != BLANK

    def part(kind: RecordKind, rows: Mask, without: tuple[str, ...]) -> BandRecords:
        columns = {n: cells[rows] for n, cells in records.columns.items() if n not in without}
        return BandRecords(kind, columns, records.names)

    return [part("bandings", banded, ENCOUNTER_COLUMNS), part("encounters", ~banded, ("birds",))]


def _bird_ids(rows: BandRecords) -> IntArray:
    return np.where(rows["original_band"] == BLANK, rows["band"], rows["original_band"])


def _banding_columns(rows: BandRecords) -> list[str]:
    return [name for name in HEADINGS if name in rows.columns and name not in ENCOUNTER_COLUMNS]


def _names(rows: BandRecords) -> dict[str, dict[str, str]]:
    return rows.names | dict.fromkeys(["region", "met_region"], REGION_NAMES)


def _first_bandings(rows: BandRecords, among: Mask) -> tuple[IntArray, list[FileNotice]]:
    """Return the index of each bird's first banding, in order of band, skipping later bands."""
    birds = _bird_ids(rows)
    original = among & (rows["band_status"] != 1) & (rows["band"] == birds) & (birds != BLANK)
    first = np.flatnonzero(original)
    first = first[np.unique(birds[first], return_index=True)[1]]
    repeated = original.copy()
    repeated[first] = False
    return first, [
        *FileNotice.about("not_original_band", rows["row"][among & ~original]),
        *FileNotice.about("banded_twice", rows["row"][repeated]),
    ]


def _sum_bandings(rows: BandRecords, first: IntArray) -> tuple[BandRecords, list[FileNotice]]:
    """Sum each set of identical bandings into one record, with its number of `birds`."""
    first = np.sort(first)
    early = is_dated(rows["year"][first]) & (rows["year"][first] < FIRST_COMPLETE_YEAR)
    notices = FileNotice.about("incomplete_years", rows["row"][first[early]])
    first, names = first[~early], _banding_columns(rows)
    order = first[np.lexsort([rows[name][first] for name in names])]
    starts = np.arange(len(order)) == 0
    for name in names:
        cells = rows[name][order]
        starts[1:] |= cells[1:] != cells[:-1]
    columns = {name: rows[name][order[starts]] for name in ("row", *names)}
    columns["birds"] = np.diff(np.flatnonzero(starts), append=len(order)).astype(np.int32)
    return BandRecords("bandings", columns, _names(rows)), notices
