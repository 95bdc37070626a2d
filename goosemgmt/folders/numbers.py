"""Numbers and years, read as a person would read them, or refused."""

import re
from collections.abc import Iterable

from goosemgmt.populations.constraints import FIRST_YEAR, LAST_YEAR

_UNKNOWN = {"", "-", "--", "–", "—", "na", "n/a", "n.a.", "nd", "n.d.", "null", "."}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_YEAR = re.compile(r"(\d{4})(?:[.,]0+|\s*[-–—/]\s*(\d{2}|\d{4}))?", re.ASCII)


def is_unknown(cell: str) -> bool:
    return cell.casefold() in _UNKNOWN


def _bare(cell: str) -> str:
    return cell.removesuffix("%").strip().replace("−", "-")


def _read(cell: str, decimal: str) -> float | None:
    group = "[ '’" + ("," if decimal == "." else ".") + "]"
    whole = rf"\d*|[1-9]\d{{0,2}}(?:{group}\d{{3}})+"
    match = re.fullmatch(rf"([+-]?(?:{whole}))(?:[{decimal}](\d*))?([eE][+-]?\d+)?", cell, re.ASCII)
    if not match or not re.search(r"\d", match[1] + (match[2] or "")):
        return None
    return float(f"{re.sub(group, '', match[1])}.{match[2] or 0}{match[3] or ''}")


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these cells prove, if they prove just one."""
    proved = set()
    for cell in map(_bare, cells):
        readable = [mark for mark in ".," if _read(cell, mark) is not None]
        if len(readable) == 1:
            proved.add(readable[0])
    return proved.pop() if len(proved) == 1 else None


def read_number(cell: str, decimal: str | None) -> float:
    """`decimal` settles a cell such as 1,234, which could be a thousand times either reading."""
    bare = _bare(cell)
    if decimal is None and _EITHER.fullmatch(bare):
        raise ValueError(
            f"'{cell}' could be {re.sub('[.,]', '', bare)} or a little over"
            f" {re.split('[.,]', bare)[0]}; write it with no thousands mark, or with another number"
            " of decimals"
        )
    for mark in (decimal or ".", ".", ","):
        if (number := _read(bare, mark)) is not None:
            return number
    raise ValueError(f"'{cell}' is not a number")


def read_season(cell: str, offset: int = 0) -> int:
    """The season meant by 2018-19, or by a bare year that runs `offset` ahead of its season."""
    match = _YEAR.fullmatch(cell)
    if not match:
        hint = (
            " (a spreadsheet may have turned it into a date)"
            if len(re.findall("[-/]", cell)) > 1
            else ""
        )
        raise ValueError(f"'{cell}' is not a year such as 2018 or a season such as 2018-19{hint}")
    year = int(match[1])
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError(f"{year} is not a year from {FIRST_YEAR} to {LAST_YEAR}")
    if match[2] is None:
        return year - offset
    if match[2] not in (str(year + 1), str(year + 1)[2:]):
        raise ValueError(f"'{cell}' is not one season, such as {year}-{str(year + 1)[2:]}")
    return year


def written(number: float | None) -> str:
    """A number that reads back exactly, and never as an ambiguous 1.234."""
    if number is None:
        return ""
    text = str(int(number)) if number == int(number) else repr(number)
    return text + "0" if _EITHER.fullmatch(text) else text
