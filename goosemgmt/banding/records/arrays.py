"""A file's records as columns of whole numbers, which is all that is ever stored of it."""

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
"""`events` are bandings and encounters from one file. The bandings have a number of `birds`."""
IntArray = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]

BLANK = -(2**31)
MICRODEGREES = 10**6
"""Latitudes and longitudes are stored in these."""


class FileNotice(BaseModel):
    """Something about a file that its preview warns of."""

    code: str
    number: int
    places: list[int]
    """The first few rows; or the indexes of columns."""

    @classmethod
    def about(cls, code: str, places: Sequence[int] | IntArray) -> list["FileNotice"]:
        """One notice, or none if there are no places."""
        first = list(map(int, places[:MAX_MESSAGES]))
        return [cls(code=code, number=len(places), places=first)] if first else []


class Provenance(BaseModel):
    """How a file of the laboratory's was read. Format 1 did not store this."""

    layout: str = "gamebirds"
    headings: list[str] = []
    notices: list[FileNotice] = []


@dataclass(frozen=True)
class Records:
    kind: RecordKind
    columns: dict[str, IntArray]
    """`row` is each record's place in its file. Histories have two dimensions: see `mark`."""
    names: dict[str, dict[str, str]] = field(default_factory=dict)
    """What the file calls its codes, by column."""
    origin: Provenance = field(default_factory=Provenance)

    def __len__(self) -> int:
        return len(self.columns["row"])

    def __getitem__(self, name: str) -> IntArray:
        """A column that the file lacks is blank throughout."""
        if name in self.columns:
            return self.columns[name]
        return np.broadcast_to(np.int32(BLANK), len(self))

    def only(self, wanted: Mask) -> "Records":
        if wanted.all():
            return self
        return replace(self, columns={name: cells[wanted] for name, cells in self.columns.items()})

    def digest(self) -> str:
        """The same for the same records, in whatever order or kind of file they came."""
        names = sorted(self.columns.keys() - {"row"})
        table = np.column_stack([self.columns[name] for name in names]).astype("<i8", copy=False)
        ordered = table[np.lexsort(table.T)]
        return hashlib.sha256(" ".join(names).encode() + ordered.data).hexdigest()

    def packed(self) -> bytes:
        """As NumPy's `.npz`, with the quickest compression, since a request waits for it."""
        about = {"kind": self.kind, "names": self.names, "origin": self.origin.model_dump()}
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, cells in {"about": np.array(json.dumps(about)), **self.columns}.items():
                with archive.open(f"{name}.npy", "w") as member:
                    np.save(member, cells, allow_pickle=False)
        return file.getvalue()

    @classmethod
    def unpacked(cls, content: bytes) -> "Records":
        with np.load(io.BytesIO(content), allow_pickle=False) as stored:
            columns = {name: stored[name] for name in stored.files if name != "about"}
            about = json.loads(str(stored["about"]))
        return cls(about["kind"], columns, about["names"], Provenance(**about.get("origin", {})))


def merge_code_names(files: list[Records]) -> dict[str, dict[str, str]]:
    names: dict[str, dict[str, str]] = {}
    for records in files:
        for column, called in records.names.items():
            names[column] = names.get(column, {}) | called
    return names


def _end_to_end(parts: list[IntArray]) -> IntArray:
    return parts[0] if len(parts) == 1 else np.concatenate(parts or [np.zeros(0, np.int32)])


def concatenate_records(kind: RecordKind, files: list[Records]) -> Records:
    """With the columns that any of them has, and `file`: the place in `files` of each record's."""
    columns = {
        name: _end_to_end([records[name] for records in files])
        for name in {"row"}.union(*(records.columns for records in files))
    }
    columns["file"] = np.repeat(np.arange(len(files)), [len(records) for records in files])
    return Records(kind, columns)
