"""Numbers in a page's inputs, in the reader's language. Files never depend on it."""

from collections.abc import Sequence

from django.utils.formats import get_format

from goosemgmt.core.spreadsheets.numbers import decimal_mark


def local_decimal_mark() -> str:
    """Return the active language's decimal mark."""
    return str(get_format("DECIMAL_SEPARATOR"))


def localize_number(number: str) -> str:
    """Replace the decimal point of a number, which has no thousands mark, with the local mark."""
    return number.replace(".", local_decimal_mark())


def input_decimal_mark(cells: Sequence[str], *, large: bool) -> str | None:
    """Return the decimal mark of numbers typed into a page, or None if it is ambiguous.

    It works as `decimal_mark` does; but 1,234 is a thousand only in English, and a decimal only in
    French.
    """
    mark = decimal_mark(cells, large=large, commas_group=local_decimal_mark() == ".")
    return mark if local_decimal_mark() == "," or mark == "." or large else None
