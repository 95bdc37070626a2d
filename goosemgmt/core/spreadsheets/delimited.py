"""Delimited text as a sheet."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.sheet import (
    MAX_CELL_LENGTH,
    MAX_COLUMNS,
    Line,
    Sheet,
    SizeBudget,
    UnreadableFile,
    cell_too_long,
    too_many_columns,
)
from goosemgmt.core.spreadsheets.strings import decode, unescape_formula

SEPARATORS = "\t;|,"  # a comma is also a decimal mark, so it loses a tie
_SAMPLE_ROWS = 200
_YEAR = re.compile(r"\s*(?:18|19|20|21)\d\d(?:\.0+|\s*[-–—/]\s*\d{2,4})?\s*")


def read_delimited(data: bytes, first_rows: int | None = None) -> Sheet:
    """Read CSV or the like, detecting its encoding and separator. Raises `UnreadableFile`."""
    text = decode(data)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):  # Excel's own convention
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(
            SEPARATORS, key=lambda separator: _separator_score(text[:200_000], separator)
        )
    return Sheet("", list(islice(_lines(text, separator), first_rows)), separator)


def _lines(text: str, separator: str) -> Iterator[Line]:
    budget = SizeBudget()
    for number, cells in _rows(text, separator):
        if not (width := len(cells)):
            continue
        budget.spend(cells=width)
        while cells and not cells[-1].strip():
            cells.pop()
        if not cells:
            continue
        budget.spend(rows=1)
        if len(cells) > MAX_COLUMNS:
            raise too_many_columns(number)
        if len(longest := max(cells, key=len)) > MAX_CELL_LENGTH:
            raise cell_too_long(number, cells.index(longest))
        yield Line(number, cells, width)


def _separator_score(text: str, separator: str) -> int:
    """Score a separator by the rows that it splits, and the years that it leaves in own cells."""
    score = 0
    with suppress(UnreadableFile):
        for _number, cells in islice(_rows(text, separator, strict=False), _SAMPLE_ROWS):
            if len(cells) > 1:
                score += 1 + any(map(_YEAR.fullmatch, cells))
    return score


def _rows(text: str, separator: str, *, strict: bool = True) -> Iterator[tuple[int, list[str]]]:
    if separator != "\t":
        text = re.sub(rf'(?<=[^"]") +(?={re.escape(separator)}|\n|\Z)', "", text)
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    )
    number, has_escapes = 0, "'" in text
    try:
        for number, cells in enumerate(reader, 1):
            yield number, list(map(unescape_formula, cells)) if has_escapes else cells
    except csv.Error as error:
        message = (
            _("row %(row)s has a cell that is far too long; is a quotation mark left open?")
            if "field limit" in str(error)
            else _("row %(row)s has a quotation mark that does not enclose a whole cell")
        )
        raise UnreadableFile(message % {"row": number + 1}) from error
