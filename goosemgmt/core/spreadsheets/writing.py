"""Rows as CSV or xlsx, in which text can never run as a formula."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

from goosemgmt.core.spreadsheets.numbers import number_text
from goosemgmt.core.spreadsheets.strings import escape_formula

Rows = Iterable[Sequence[str | float | None]]


def as_csv(rows: Rows) -> bytes:
    """Return the rows as a CSV file: ASCII if possible, or else UTF-8 with a byte-order mark."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [escape_formula(cell) if isinstance(cell, str) else number_text(cell) for cell in row]
        for row in rows
    )
    # Excel reads accents rightly only after a byte-order mark, which other programs can trip on.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def as_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """Return a workbook with a sheet of each name. A sheet's first row is shown as its header."""
    from xlsxwriter import Workbook  # here, so that commands start without it

    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            worksheet = book.add_worksheet(name)
            worksheet.freeze_panes(1, 0)
            worksheet.set_column(0, 9, 18)
            for number, row in enumerate(rows):
                for index, cell in enumerate(row):
                    if isinstance(cell, str) and cell:
                        worksheet.write_string(number, index, cell, None if number else bold)
                    elif cell is not None and cell != "":
                        worksheet.write_number(number, index, cell)
    return file.getvalue()
