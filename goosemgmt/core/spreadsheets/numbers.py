"""Numbers, read as a person would read them, or refused."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.sheet import SCALED, UNCALCULATED, is_error

_UNKNOWN = {"", ".", "..", "...", "…", "-", "--", "–", "—", "−", "null", "none"}
_UNKNOWN |= {"na", "n/a", "n.a.", "nd", "n/d", "n.d.", "n.d", "n. d.", "s.o.", "s/o"}
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN_DECIMAL = re.compile(r"\d+\.(?:\d\d?|\d{4,})", re.ASCII)  # most cells; a quick way for them
# The lookbehinds try a run of spaces or of marks from its start alone, which keeps both linear.
_MARK = "[*†‡§¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉ]"
_FOOTNOTE = re.compile(rf"(?<!\s)\s*+(?<!{_MARK}){_MARK}++(?=\s*+(?:$|[()\[\]±+]))")
_BESIDE = re.compile(r"([^(\[±]+?)(?<!\s)\s*+(?:[(\[]([^()\[\]]+)[)\]]|((?:±|\+/?-).+))", re.DOTALL)
_PLUS_MINUS = re.compile(r"(?:±|\+/?-)\s*")
_GROUPS = {".": "[ '’,]", ",": "[ '’.]"}
_NUMBERS = {
    mark: re.compile(
        rf"([+-]?(?:\d*|[1-9]\d{{0,2}}(?:{group}\d{{3}})+))(?:[{mark}](\d*))?([eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, group in _GROUPS.items()
}


class NumberCell(NamedTuple):
    """A cell such as `15513 ± 3825`, `9.5 (120 755)` or `11.2*`, taken apart."""

    main: str
    beside: str = ""
    plus_minus: bool = False
    footnote: bool = False


def is_unknown(cell: str) -> bool:
    """Return whether a cell is blank, or marks a missing value, as "n/a" does."""
    return cell.casefold() in _UNKNOWN


def split_number_cell(cell: str) -> NumberCell:
    """Split a cell into its main number, any number beside it, and any footnote mark."""
    if cell.isdecimal() or _PLAIN_DECIMAL.fullmatch(cell):
        return NumberCell(cell)
    bare, marks = _FOOTNOTE.subn("", cell)
    if not (match := _BESIDE.fullmatch(bare)):
        return NumberCell(bare, footnote=bool(marks))
    beside = (match[2] or match[3]).strip()
    signed = _PLUS_MINUS.match(beside)
    return NumberCell(
        match[1], beside[signed.end() :] if signed else beside, bool(signed), bool(marks)
    )


def _strip_percent(cell: str) -> str:
    return cell.removesuffix("%").strip().replace("−", "-")


def _parse_with_mark(cell: str, decimal: str) -> float | None:
    match = _NUMBERS[decimal].fullmatch(cell)
    if not match or not (match[1].strip("+-") or match[2]):
        return None
    return float(f"{re.sub(_GROUPS[decimal], '', match[1])}.{match[2] or 0}{match[3] or ''}")


def is_number_cell(cell: str) -> bool:
    """Return whether the cell's main part is a number, with either decimal mark."""
    bare = _strip_percent(split_number_cell(cell).main)
    return any(_parse_with_mark(bare, mark) is not None for mark in ".,")


def decimal_mark(cells: Iterable[str], *, large: bool, commas_group: bool) -> str | None:
    """Return a column's decimal mark, or None if it cannot be told.

    A cell that can be read only one way decides. Failing that, what 1,234 must mean there does:
    `large` says that the numbers can be in the thousands, and `commas_group` that the file's style
    makes a comma a thousands mark.
    """
    proved, seen = set[str](), set[str]()
    for cell in set(cells):
        if _PLAIN_DECIMAL.fullmatch(cell):
            proved.add(".")
            continue
        if cell.isdecimal() or is_unknown(cell):
            continue
        parts = split_number_cell(cell)
        for part in (_strip_percent(parts.main), _strip_percent(parts.beside)):
            readable = [mark for mark in ".," if _parse_with_mark(part, mark) is not None]
            if len(readable) == 1:
                proved.add(readable[0])
            elif readable:
                seen.update(mark for mark in ".," if mark in part)
    if proved:
        return proved.pop() if len(proved) == 1 else None
    if len(seen) == 1 and not large:
        return seen.pop()
    return "." if seen == {","} and commas_group else None


def read_number(cell: str, decimal: str | None) -> float:
    """Parse a cell as a number. Raises ValueError, with a message for the user.

    `decimal` is the column's decimal mark. Without one, a cell such as 1,234 is refused, since its
    two readings differ a thousandfold.
    """
    if (cell.isdecimal() and cell.isascii()) or _PLAIN_DECIMAL.fullmatch(cell):
        return float(cell)
    bare = _strip_percent(cell)
    if decimal is None and _AMBIGUOUS.fullmatch(bare):
        message = _(
            "'%(cell)s' could be %(large)s or a little over %(small)s; write it with no thousands"
            " mark, or with another number of decimals"
        )
        whole, decimals = re.split("[.,]", bare)
        raise ValueError(message % {"cell": cell, "large": whole + decimals, "small": whole})
    for mark in (decimal or ".", ".", ","):
        if (number := _parse_with_mark(bare, mark)) is not None:
            return number
    raise ValueError(describe_error_cell(cell) or _("'%(cell)s' is not a number") % {"cell": cell})


def describe_error_cell(cell: str) -> str | None:
    """Return a message for a spreadsheet error, `UNCALCULATED` or `SCALED`; otherwise None."""
    if cell == UNCALCULATED:
        # LibreOffice takes a placeholder for a true result, and would save it as one.
        return _(
            "its formula has no saved result; open the workbook and save it again. In LibreOffice,"
            " first recalculate it with Ctrl+Shift+F9, or the formula may be saved as 0"
        )
    if cell == SCALED:
        return _("its format shows it in thousands or millions; give it a plain number format")
    if is_error(cell):
        return _("'%(cell)s' is a spreadsheet error; correct or empty the cell") % {"cell": cell}
    return None


def round_for_storage(number: float) -> float:
    """Round to twelve figures, which every kind of file keeps exactly, and never to minus zero."""
    return float(f"{number:.12g}") + 0.0


def number_text(number: float | None) -> str:
    """Return text that reads back as exactly this number, and is never an ambiguous 1.234."""
    if number is None:
        return ""
    text = str(int(number)) if number % 1 == 0 else repr(float(number))
    return text + "0" if _AMBIGUOUS.fullmatch(text) else text


def workbook_number_text(number: float, *, percent: bool = False) -> str:
    """Return the text of a workbook's number. A cell shown as 12% holds 0.12, and gives "12%"."""
    if percent:
        return number_text(round_for_storage(100 * number)) + "%"
    return (
        str(number)
        if type(number) is int and abs(number) < 10**12
        else number_text(round_for_storage(number))
    )
