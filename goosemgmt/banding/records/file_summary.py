"""The summary of a file of band records, which its preview shows."""

import numpy as np
from pydantic import BaseModel

from goosemgmt.banding.records import encounters
from goosemgmt.banding.records.arrays import BLANK, BandRecords, FileNotice
from goosemgmt.banding.records.formats.individuals import split_events
from goosemgmt.banding.records.formats.layouts import HEADINGS
from goosemgmt.monitoring.errors import MAX_MESSAGES


class Contradiction(BaseModel):
    """The encounters of a file that one rule drops as impossible."""

    rule: str
    number: int
    rows: list[int]
    """The first few of their rows."""


class FileSummary(BaseModel):
    """What a file of band records holds."""

    layout: str = ""
    """For a laboratory file: `gamebirds`, `public_release` or `retrieval`."""
    columns: list[str] = []
    birds: int
    """The number of birds banded. It is 0 in a file of encounters."""
    recoveries: int = 0
    recaptures: int = 0
    species: dict[str, int] = {}
    """The number of records, by the species' name or code."""
    years: list[int] = []
    """The years of banding. In a MARK file they count from 0."""
    groups: list[tuple[str, int]] = []
    """The groups of a MARK file, each as its label and its number of birds."""
    contradictions: list[Contradiction] = []
    notices: list[FileNotice] = []


def summarise_records(records: BandRecords) -> FileSummary:
    if records.kind == "histories":
        marks, birds = records["marks"], records["birds"]
        names = records.names["groups"]
        return FileSummary(
            birds=birds.sum(),
            recoveries=marks[:, 1::2].sum(axis=1) @ birds.sum(axis=1),
            recaptures=(marks[:, ::2].sum(axis=1) - 1) @ birds.sum(axis=1),
            years=list(range(marks.shape[1] // 2)),
            groups=[(names.get(str(g), ""), n) for g, n in enumerate(birds.sum(axis=0).tolist())],
        )
    codes, numbers = np.unique(records["species"][records["species"] != BLANK], return_counts=True)
    called, species = records.names.get("species", {}), dict[str, int]()
    for code, number in zip(map(str, codes), numbers.tolist(), strict=True):
        species[f"{called[code]} ({code})" if code in called else code] = number
    encountered, origin = split_events(records)[-1], records.origin
    impossible = (
        encounters.find_contradictions(encountered) if encountered.kind == "encounters" else {}
    )
    disputed = FileNotice.about(
        "seasons_survived", encountered["row"][encounters.has_disputed_season(encountered)]
    )
    return FileSummary(
        layout=origin.layout,
        columns=origin.headings or [h for name, h in HEADINGS.items() if name in records.columns],
        birds=np.maximum(records["birds"], 0).sum(),
        recoveries=encounters.is_dead(records).sum(),
        recaptures=encounters.is_alive(records).sum(),
        species=species,
        years=np.unique(records["year"][encounters.is_dated(records["year"])]).tolist(),
        contradictions=[
            Contradiction(rule=rule, number=len(rows), rows=rows[:MAX_MESSAGES].tolist())
            for rule, marked in impossible.items()
            if len(rows := encountered["row"][marked])
        ],
        notices=origin.notices + disputed,
    )
