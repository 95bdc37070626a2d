"""The records in use: those of each imported file, less any that later files have replaced."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from django.db.models import QuerySet

from goosemgmt.banding.records.arrays import BandRecords, Mask
from goosemgmt.banding.records.encounters import is_dated
from goosemgmt.banding.records.formats.gamebirds import write_gamebirds_csv
from goosemgmt.banding.records.formats.individuals import split_events
from goosemgmt.banding.records.formats.mark import MarkMetadata, capture_histories
from goosemgmt.banding.records.formats.mark_export import write_histories
from goosemgmt.banding.records.models import FORMAT_VERSION, BandFile
from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.populations.models import Population


class FileRecords(NamedTuple):
    """A file with some or all of its records."""

    file: BandFile
    records: BandRecords

    @property
    def metadata(self) -> MarkMetadata:
        return MarkMetadata.model_validate(self.file.dating)

    def same_as(self, other: "FileRecords") -> bool:
        """Whether both files hold the same birds, under whatever name and in whatever order."""
        if self.records.kind != other.records.kind or len(self.records) != len(other.records):
            return False
        if self.records.kind != "histories":
            return self.records.digest() == other.records.digest()
        if (
            not self.metadata.is_complete
            or len(self.metadata.ages) != self.records["birds"].shape[1]
        ):
            return False
        (mine, last), (theirs, end) = (
            capture_histories(h.records, h.metadata) for h in (self, other)
        )
        return last == end and Counter(mine) == Counter(theirs)

    def export(self) -> tuple[str, bytes]:
        """Return the suffix and the content of a file that reads back to the same records."""
        if self.records.kind != "histories":
            return "csv", write_gamebirds_csv(self.records)
        histories, last = capture_histories(self.records, self.metadata)
        return "inp", write_histories(
            histories, self.metadata.first_year or 0, last, self.metadata.site
        )


def unpack_file(file: BandFile) -> FileRecords:
    """Load a file's records. Raises `ValueError` if a later release stored them."""
    if file.format_version > FORMAT_VERSION:
        raise ValueError(f"{file} has format {file.format_version}, which needs a later goosemgmt")
    return FileRecords(file, BandRecords.from_npz(bytes(file.records)))


def unpack_parts(files: Iterable[BandFile]) -> list[FileRecords]:
    """Load each file's records, with its bandings apart from its encounters."""
    return [
        FileRecords(file, part)
        for file in files
        for part in split_events(unpack_file(file).records)
    ]


def files_in_use(population: Population) -> QuerySet[BandFile]:
    return population.band_files.filter(in_use=True).order_by("edit_id", "pk")


def overlap_mask(earlier: FileRecords, later: FileRecords) -> Mask:
    """Mark the earlier records that the later file covers: by species and years, or by site."""
    old, new = earlier.records, later.records
    if old.kind != new.kind or old.kind == "histories":
        same = old.kind == new.kind and fold_name(earlier.metadata.site) == fold_name(
            later.metadata.site
        )
        return np.full(len(old), same)
    covered = np.ones(len(old), bool)
    if "species" in old.columns.keys() & new.columns:
        covered &= np.isin(old["species"], new["species"])
    for name in ("year", "met_year"):  # a file also covers the empty years within its span
        years = new[name][is_dated(new[name])]
        within = (old[name] >= years.min(initial=10**6)) & (old[name] <= years.max(initial=0))
        covered &= within | np.isin(old[name], new[name])
    return covered


def current_records(files: Iterable[BandFile]) -> list[FileRecords]:
    """Return the records that still stand, given the files in the order of their import."""
    current: list[FileRecords] = []
    for later in unpack_parts(files):
        if later.file.replaces:
            current = [
                FileRecords(e.file, e.records.subset(~overlap_mask(e, later))) for e in current
            ]
        if not any(map(later.same_as, current)):  # a copy in a folder, or an undo that is undone
            current.append(later)
    return [one for one in current if len(one.records)]
