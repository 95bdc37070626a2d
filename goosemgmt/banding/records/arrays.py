"""A file's records as columns of integers, which is all that is ever stored of the file."""

import hashlib
import io
import json
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from goosemgmt.monitoring.errors import MAX_MESSAGES

RecordKind = Literal["bandings", "encounters", "events", "histories"]
"""`events` are bandings and encounters from one file. Only its bandings have `birds`."""
IntArray = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]

BLANK = -(2**31)
"""Stands for an empty cell."""
MICRODEGREES = 10**6
"""Latitudes and longitudes are stored in millionths of a degree."""


class FileNotice(BaseModel):
    """A warning about a file, for its preview. `code` is a key of `text.NOTICES`."""

    code: str
    number: int
    """How many rows or columns it concerns."""
    places: list[int]
    """The numbers of the first few of those rows, or the indexes of the columns."""

    @classmethod
    def about(cls, code: str, places: Sequence[int] | IntArray) -> list["FileNotice"]:
        """Return a list of one notice about these places, or an empty one if there are none."""
        first = list(map(int, places[:MAX_MESSAGES]))
        return [cls(code=code, number=len(places), places=first)] if first else []


class Provenance(BaseModel):
    """How a laboratory file was read. Format 1 did not store this."""

    layout: str = "gamebirds"
    headings: list[str] = []
    notices: list[FileNotice] = []


@dataclass(frozen=True)
class BandRecords:
    """Bandings, encounters or capture histories, with an array for each column.

    `formats.layouts.HEADINGS` names the columns of the laboratory's records. `year`, `month`,
    `region` and `flyway` are those of the banding; with the prefix `met_`, those of the encounter.
    """

    kind: RecordKind
    columns: dict[str, IntArray]
    """`row` is each record's row in its file. For histories, see `formats.mark`."""
    names: dict[str, dict[str, str]] = field(default_factory=dict)
    """By column and code, the name that the file gives to the code."""
    origin: Provenance = field(default_factory=Provenance)

    def __len__(self) -> int:
        return len(self.columns["row"])

    def __getitem__(self, name: str) -> IntArray:
        """Return a column. One that the file lacks is `BLANK` throughout."""
        if name in self.columns:
            return self.columns[name]
        return np.broadcast_to(np.int32(BLANK), len(self))

    def subset(self, wanted: Mask) -> "BandRecords":
        if wanted.all():
            return self
        return replace(self, columns={name: cells[wanted] for name, cells in self.columns.items()})

    def digest(self) -> str:
        """Return a hash of the records that ignores their order, and the layout of their file."""
        names = sorted(self.columns.keys() - {"row"})
        table = np.column_stack([self.columns[name] for name in names]).astype("<i8", copy=False)
        ordered = table[np.lexsort(table.T)]
        return hashlib.sha256(" ".join(names).encode() + ordered.data).hexdigest()

    def to_npz(self) -> bytes:
        """Serialise as NumPy's `.npz`, with the fastest compression, since a request waits."""
        about = {"kind": self.kind, "names": self.names, "origin": self.origin.model_dump()}
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, cells in {"about": np.array(json.dumps(about)), **self.columns}.items():
                with archive.open(f"{name}.npy", "w") as member:
                    np.save(member, cells, allow_pickle=False)
        return file.getvalue()

    @classmethod
    def from_npz(cls, content: bytes) -> "BandRecords":
        with np.load(io.BytesIO(content), allow_pickle=False) as stored:
            columns = {name: stored[name] for name in stored.files if name != "about"}
            about = json.loads(str(stored["about"]))
        return cls(about["kind"], columns, about["names"], Provenance(**about.get("origin", {})))


def merge_code_names(files: list[BandRecords]) -> dict[str, dict[str, str]]:
    names: dict[str, dict[str, str]] = {}
    for records in files:
        for column, by_code in records.names.items():
            names[column] = names.get(column, {}) | by_code
    return names


def _concatenate(parts: list[IntArray]) -> IntArray:
    return parts[0] if len(parts) == 1 else np.concatenate(parts or [np.zeros(0, np.int32)])


def concatenate_records(kind: RecordKind, files: list[BandRecords]) -> BandRecords:
    """Join several files' records, with all their columns, and `file`: an index into `files`."""
    columns = {
        name: _concatenate([records[name] for records in files])
        for name in {"row"}.union(*(records.columns for records in files))
    }
    columns["file"] = np.repeat(np.arange(len(files)), [len(records) for records in files])
    return BandRecords(kind, columns)
