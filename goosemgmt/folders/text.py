"""A file's bytes as text, however it was saved."""

import codecs
import re
import unicodedata
from pathlib import Path

LARGEST_FILE = 20_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FORMULA = re.compile(r"'*[=+\-@]")


def read_text(path: Path) -> str:
    """Raise ValueError, with the cause, for what is not a text file."""
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise ValueError(f"the file is over {LARGEST_FILE // 10**6} MB")
        data = path.read_bytes()
    except OSError as error:
        raise ValueError(f"the file cannot be read ({error.strerror})") from error
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("this is a workbook, not text; save it as CSV")
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    # Detectors mislabel French, so the order is fixed.
    for encoding in marked or ["utf-8-sig", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return unicodedata.normalize("NFC", re.sub(r"\r+\n|\r", "\n", text.rstrip("\x1a")))
    raise ValueError("the file's encoding is not recognised; save it as UTF-8")


def as_text_cell(text: str) -> str:
    """Guard text that a spreadsheet would run as a formula. `from_text_cell` undoes it."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_text_cell(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
