"""A delimited text file as rows whose cells are read by type, with each fault given its place."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import islice
from pathlib import Path
from typing import TypeVar

from goosemgmt.folders.numbers import decimal_mark, is_unknown, read_number, read_season
from goosemgmt.folders.report import Report
from goosemgmt.folders.text import from_text_cell, read_text
from goosemgmt.populations.constraints import MOST_BIRDS

T = TypeVar("T")

_SEPARATORS = ",;\t|"
_HEADER_WITHIN = 30  # rows
_LONGEST_TEXT = 200
_LOST = "\ufffd"


def plain(name: str) -> str:
    """A name with its letter case, spaces, hyphens and underscores set aside."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


@dataclass
class Sheet:
    name: str
    separator: str
    report: Report
    rows: list["Row"] = field(default_factory=list)
    _marks: dict[str, str | None] = field(default_factory=dict)

    def decimal(self, column: str, *, birds: bool) -> str | None:
        """The column's own evidence; failing that, what a cell like 1,234 or 1.234 must mean."""
        if column not in self._marks:
            cells = [row.cells[column] for row in self.rows]
            mark = decimal_mark(cells)
            commas, points = (
                any(m in cell and not is_unknown(cell) for cell in cells) for m in ",."
            )
            if mark is None and commas != points:
                if not birds:  # fractions and percentages are never in the thousands
                    mark = "," if commas else "."
                elif commas and self.separator != ";":
                    mark = "."
            self._marks[column] = mark
        return self._marks[column]


@dataclass
class Row:
    """After a fault a method returns a stand-in, so that the row's other cells are checked too."""

    sheet: Sheet
    number: int
    cells: dict[str, str]
    faulty: bool = False

    @property
    def place(self) -> str:
        return f"{self.sheet.name}, row {self.number}"

    def fault(self, column: str, cause: str) -> None:
        self.faulty = True
        self.sheet.report.fault(f"{self.place}, column {column}", cause)

    def warn(self, cause: str) -> None:
        self.sheet.report.warn(self.place, cause)

    def has(self, column: str) -> bool:
        return not is_unknown(self.cells.get(column, ""))

    def text(self, column: str, *, required: bool = False) -> str:
        text = from_text_cell(self.cells.get(column, ""))
        if required and not text:
            self.fault(column, "it is empty")
        elif len(text) > _LONGEST_TEXT:
            self.fault(column, f"it is longer than {_LONGEST_TEXT} characters")
        elif _LOST in text:
            self.fault(column, f"'{text}' has lost a letter; save the original as UTF-8")
        return text

    def choice(self, column: str, choices: Mapping[str, T], default: T | None = None) -> T | None:
        cell = self.cells.get(column, "")
        if default is not None and not self.has(column):
            return default
        for name, value in choices.items():
            if cell == name or plain(cell) == plain(name):
                return value
        known = ", ".join(choices) or "nothing, since population.toml defines none"
        self.fault(
            column,
            f"'{cell}' is not one of: {known}" if cell else f"it is empty; use one of: {known}",
        )
        return None

    def season(self, column: str, offset: int = 0) -> int:
        try:
            return read_season(self.cells[column], offset)
        except ValueError as error:
            self.fault(column, str(error) if self.cells[column] else "it is empty")
            return 0

    def birds(self, column: str) -> float | None:
        return self._number(column, MOST_BIRDS, f"is over {MOST_BIRDS:,} birds", percent=None)

    def whole_birds(self, column: str) -> int | None:
        birds = self._number(column, 10**9, "is over a billion birds", percent=None)
        if birds is not None and birds != int(birds):
            self.fault(column, f"'{self.cells[column]}' is not a whole number")
        return None if birds is None else int(birds)

    def percent(self, column: str) -> float | None:
        return self._number(column, 100, "is over 100 percent", percent=1)

    def fraction(self, column: str) -> float | None:
        return self._number(
            column, 1, "is over 1; write a rate as a fraction, 0.83 and not 83", percent=100
        )

    def _number(
        self, column: str, most: float, too_large: str, percent: int | None
    ) -> float | None:
        """`percent` divides a cell that ends in %, which a number of birds cannot."""
        if not self.has(column):
            return None
        cell = self.cells[column]
        try:
            number = read_number(cell, self.sheet.decimal(column, birds=percent is None))
            if cell.endswith("%"):
                if percent is None:
                    raise ValueError(f"'{cell}' is a percentage, and this column is in birds")
                number = round(number / percent, 12)
            if not 0 <= number <= most:
                raise ValueError(f"'{cell}' {'is negative' if number < 0 else too_large}")
        except ValueError as error:
            self.fault(column, str(error))
            return None
        return number + 0.0  # never a negative zero


def read_rows(
    path: Path, required: Sequence[str], optional: Sequence[str], report: Report
) -> list[Row]:
    """The rows under the header, numbered as a spreadsheet numbers them."""
    try:
        text = read_text(path)
        if not text.strip():
            report.warn(path.name, "the file is empty")
            return []
        separator, start = _find_header(text, required)
        records, broken = _records(text, separator)
        if broken:
            raise ValueError(
                f"row {len(records) + 1} has a quotation mark that does not enclose a whole cell"
            )
    except ValueError as error:
        report.fault(path.name, str(error))
        return []
    header = [plain(cell) for cell in records[start]]
    if not _check_header(f"{path.name}, row {start + 1}", header, [*required, *optional], report):
        return []
    if above := [
        n + 1 for n, cells in enumerate(records[:start]) if sum(map(bool, cells)) >= len(required)
    ]:
        report.warn(f"{path.name}, row {above[0]}", "it is above the header, and was not read")
    sheet = Sheet(path.name, separator, report)
    width = max(index for index, name in enumerate(header) if name) + 1
    for number, cells in enumerate(records[start + 1 :], start + 2):
        if not any(cells) or cells[0].startswith("#") or [plain(cell) for cell in cells] == header:
            continue
        if any(cells[width:]):
            cause = (
                "it has more cells than the header; put quotes round any that holds a"
                f" '{separator}'"
            )
            report.fault(f"{path.name}, row {number}", cause)
            continue
        sheet.rows.append(
            Row(sheet, number, dict(zip(header[:width], [*cells, *[""] * width], strict=False)))
        )
    return sheet.rows


def _records(text: str, separator: str, most: int | None = None) -> tuple[list[list[str]], bool]:
    """The first `most` rows, and whether a stray quotation mark cut them short."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    records = []
    try:
        for cells in islice(reader, most):
            records.append([" ".join(re.sub("[\u200b\ufeff]", "", cell).split()) for cell in cells])
    except csv.Error:
        return records, True
    return records, False


def _find_header(text: str, required: Sequence[str]) -> tuple[str, int]:
    """The separator, and the index of the header row."""
    lacking = list(required)
    for separator in _SEPARATORS:
        top, _ = _records(text, separator, _HEADER_WITHIN)
        for index, cells in enumerate(top):
            absent = [name for name in required if name not in map(plain, cells)]
            if not absent:
                return separator, index
            lacking = min(lacking, absent, key=len)
    raise ValueError(
        f"no header row has the column {', '.join(lacking)}; it needs {', '.join(required)}"
    )


def _check_header(place: str, header: list[str], known: list[str], report: Report) -> bool:
    if repeated := [name for name in known if header.count(name) > 1]:
        report.fault(place, f"the column {repeated[0]} appears twice")
    for name in header:
        if name and name not in known:
            near = get_close_matches(name, [column for column in known if column not in header], 1)
            report.warn(
                place,
                f"the column '{name}' was not read"
                + (f"; should it be {near[0]}?" if near else ""),
            )
    return not repeated
