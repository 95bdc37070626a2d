"""The container of an xls file: a small file system, in which one file is the workbook."""

import io
import struct
from typing import Any

from xlrd.compdoc import SIGNATURE, CompDoc

_DIRECTORY_ENTRY = struct.Struct("<68x3i48x")  # its left, right and child entries


def workbook_stream(data: bytes) -> bytes:
    """The workbook's records. Raises ValueError, or one of xlrd's errors, if they are not there."""
    document = _CheckedDocument(data, logfile=io.StringIO())
    for name in ("Workbook", "Book"):
        holder, start, length = document.locate_named_stream(name)
        if holder and not holder.startswith(SIGNATURE, start):
            return bytes(holder[start : start + length])
    raise ValueError("no workbook")


class _CheckedDocument(CompDoc):  # type: ignore[misc]
    """xlrd follows a damaged file's links without end, so they are checked as it comes to them."""

    def _get_stream(
        self, mem: bytes, base: int, sat: list[int], size: int, start: int, *more: Any, **named: Any
    ) -> bytes:
        sector, steps = start, 0
        while sector >= 0:
            if (steps := steps + 1) > len(sat):
                raise ValueError("a loop of sectors")
            sector = sat[sector]
        stream: bytes = super()._get_stream(mem, base, sat, size, start, *more, **named)
        if named.get("name") == "directory":
            _check_tree(list(_DIRECTORY_ENTRY.iter_unpack(stream)))
        return stream


def _check_tree(links: list[tuple[int, ...]]) -> None:
    waiting = [links[0][2]]
    for _entry in links:
        if not (waiting and (entry := waiting.pop()) >= 0):
            return
        waiting += [link for link in links[entry] if link >= 0]
    raise ValueError("a directory that is not a tree")
