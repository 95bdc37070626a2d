"""The headings of the Bird Banding Laboratory's three kinds of file, and detecting which a file is.

Only the columns named here are ever read. None of them is free text that could name a person.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from goosemgmt.banding.records.arrays import RecordKind
from goosemgmt.monitoring.errors import InputError, InputMessage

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
    "seasons_survived": "Hunt. Season Surv.",
}
"""Each column that is stored, with its heading in GameBirds."""
ENCOUNTER_COLUMNS = (
    "band",
    *("met_year", "met_month", "met_day", "met_flyway", "met_region"),
    *("how", "condition", "seasons_survived"),
)
"""The stored columns that bandings lack. Encounters lack only `birds`."""
_MIN_KNOWN = 3  # headings, for a row to be a header
_Headings = dict[str, tuple[str, ...]]


def normalise_heading(heading: str) -> str:
    """Drop case and punctuation, so that `Sp. Num.` also matches R's spelling, `Sp..Num.`."""
    return re.sub(r"[\W_]+", "", heading).casefold()


@dataclass(frozen=True)
class LabLayout:
    """The columns of one kind of laboratory file."""

    name: str
    headings: _Headings
    """For each column, the headings that it may have. The first that a file has is read."""
    naming: _Headings
    """For some columns of codes, the headings of the column that gives the codes' names."""
    required: dict[RecordKind, tuple[str, ...]]
    distinctive: tuple[str, ...]
    """Columns whose headings an ordinary table would not have. A header has at least one."""
    in_workbook: tuple[bytes, ...]
    """Patterns that all occur in the bytes of such a workbook."""

    @cached_property
    def _columns(self) -> dict[str, str]:
        return {
            normalise_heading(h): name for name, headings in self.headings.items() for h in headings
        }

    def count_matches(self, header: set[str]) -> int:
        """Count this layout's columns among normalised headings; 0 if they are not its header."""
        found = {self._columns[heading] for heading in header & self._columns.keys()}
        return len(found) * (len(found) >= _MIN_KNOWN and not found.isdisjoint(self.distinctive))


GAMEBIRDS = LabLayout(
    "gamebirds",
    {name: (heading,) for name, heading in HEADINGS.items()},
    naming={
        "species": ("Species Game Birds::Species",),
        "status": ("Status::VStatus",),
        "marker": ("AI::VAI",),
        "region": ("BRegion::State", "Region::State"),
        "met_region": ("RRegion::State",),
        "how": ("How Obt::VHow",),
    },
    required={
        "bandings": ("year", "age", "birds"),
        "encounters": ("year", "age", "met_year", "met_month", "how"),
    },
    distinctive=("year", "met_year", "birds", "how"),
    in_workbook=(rb"B[ ._]Year", rb"Count.of.Birds|How.Obt"),
)
RETRIEVAL = LabLayout(
    "retrieval",
    {
        "band": ("BAND_NUM", "B_BAND_NUM"),
        "original_band": ("ORIGINAL_BAND",),
        **{
            name: (f"B_{heading}", heading)
            for name, heading in {
                "band_status": "BAND_STATUS_CODE",
                "species": "SPECIES_ID",
                "age": "AGE_CODE",
                "sex": "SEX_CODE",
                "status": "BIRD_STATUS",
                "marker": "EXTRA_INFO_CODE",
                "flyway": "FLYWAY_CODE",
                "region": "REGION",
                "latitude": "LAT_DECIMAL_DEGREES",
                "longitude": "LON_DECIMAL_DEGREES",
            }.items()
        },
        "year": ("BANDING_YEAR",),
        "month": ("BANDING_MONTH",),
        "met_year": ("ENCOUNTER_YEAR",),
        "met_month": ("ENCOUNTER_MONTH",),
        "met_day": ("ENCOUNTER_DAY",),
        "met_flyway": ("E_FLYWAY_CODE",),
        "met_region": ("E_REGION",),
        "how": ("E_HOW_OBTAINED_CODE",),
        "condition": ("E_PRESENT_CONDITION_CODE",),
        "seasons_survived": ("HSS",),
    },
    naming={"species": ("B_SPECIES_NAME", "SPECIES_NAME")},
    required={
        "bandings": ("band", "year", "age"),
        "encounters": ("year", "age", "met_year", "met_month", "how"),
    },
    distinctive=("band", "how"),
    in_workbook=(rb"BANDING.YEAR", rb"BAND.NUM(?!BER)|HOW.OBTAINED.CODE"),
)
PUBLIC_RELEASE = LabLayout(
    "public_release",
    {
        "band": ("BAND",),
        "original_band": ("ORIGINAL_BAND",),
        "band_status": ("BAND_STATUS", "BAND_STATUS_CODE"),
        "event": ("EVENT_TYPE",),
        "species": ("SPECIES_ID",),
        "age": ("AGE_CODE",),
        "sex": ("SEX_CODE",),
        "status": ("BIRD_STATUS",),
        "marker": ("EXTRA_INFO", "EXTRA_INFO_CODE"),
        "year": ("EVENT_YEAR",),
        "month": ("EVENT_MONTH",),
        "day": ("EVENT_DAY",),
        "country": ("ISO_COUNTRY",),
        "subdivision": ("ISO_SUBDIVISION",),
        "latitude": ("LAT_DD",),
        "longitude": ("LON_DD",),
        "how": ("HOW_OBTAINED", "HOW_OBTAINED_CODE"),
        "condition": ("PRESENT_CONDITION",),
    },
    naming={"species": ("SPECIES_NAME",)},
    required={"events": ("band", "original_band", "event", "year", "month", "age", "how")},
    distinctive=("event",),
    in_workbook=(rb"EVENT.TYPE", rb"ORIGINAL.BAND|HOW.OBTAINED"),
)
LAYOUTS = (GAMEBIRDS, RETRIEVAL, PUBLIC_RELEASE)


def detect_layout(cells: Iterable[str]) -> LabLayout | None:
    """Return the layout whose header this row is, if any."""
    header = set(map(normalise_heading, cells))
    best = max(LAYOUTS, key=lambda layout: layout.count_matches(header))
    return best if best.count_matches(header) else None


@dataclass(frozen=True)
class Header:
    """Where one file has each of its layout's columns."""

    layout: LabLayout
    kind: RecordKind
    places: dict[str, int]
    """The index of each column that is read."""
    headings: dict[str, str]
    """The headings of those columns, as the layout spells them."""
    naming: dict[str, int]
    """For some of those columns, the index of the one that names its codes."""


def read_header(cells: list[str], number: int) -> Header:
    """Find the columns in row `number`. Raises `InputError` if one is missing or repeated."""
    layout, present = detect_layout(cells), list(map(normalise_heading, cells))
    assert layout

    def found(choices: _Headings) -> dict[str, str]:
        return {
            name: heading
            for name, headings in choices.items()
            for heading in headings[::-1]
            if normalise_heading(heading) in present
        }

    headings = found(layout.headings)
    kind: RecordKind = (
        "encounters" if headings.keys() & {"met_year", "met_month", "how"} else "bandings"
    )
    kind = "events" if "events" in layout.required else kind
    errors = [
        InputMessage(_("it is missing; export again with this column"), "", number, heading)
        for name in layout.required[kind]
        for heading in layout.headings[name][:1]
        if name not in headings
    ] + [
        InputMessage(_("two columns have this heading"), "", number, heading)
        for heading in headings.values()
        if present.count(normalise_heading(heading)) > 1
    ]
    if errors:
        raise InputError(*errors)
    unread = {"encounters": {"birds", "band_status"}, "bandings": set(ENCOUNTER_COLUMNS)}.get(
        kind, ()
    )
    headings = {n: h for n, h in headings.items() if n not in unread or n in layout.required[kind]}
    places = {name: present.index(normalise_heading(heading)) for name, heading in headings.items()}
    naming = {
        n: present.index(normalise_heading(h))
        for n, h in found(layout.naming).items()
        if n in places
    }
    return Header(layout, kind, places, headings, naming)
