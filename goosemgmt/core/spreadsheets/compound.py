"""The container of an xls file: a small file system, in which one file is the workbook."""

import io
import struct
from typing import Any

from xlrd.compdoc import SIGNATURE, CompDoc

_DIRECTORY_ENTRY = struct.Struct("<68x3i48x")  # its left, right and child entries


def workbook_stream(data: bytes) -> bytes:
    """Return the workbook's records. Raises ValueError, or one of xlrd's errors, if it has none."""
    document = _CheckedDocument(data, logfile=io.StringIO())
    for name in ("Workbook", "Book"):
        holder, start, length = document.locate_named_stream(name)
        if holder and not holder.startswith(SIGNATURE, start):
            return bytes(holder[start : start + length])
    raise ValueError("no workbook")


class _CheckedDocument(CompDoc):  # type: ignore[misc]
    """xlrd's reader, with a check for the loops of links that it would follow without end."""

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
    pending = [links[0][2]]
    for _entry in links:
        if not (pending and (entry := pending.pop()) >= 0):
            return
        pending += [link for link in links[entry] if link >= 0]
    raise ValueError("a directory that is not a tree")
