"""A file's bytes as text, however it was saved."""

import codecs
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

LARGEST_FILE = 20_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# UTF-8's mark, accents and punctuation: byte pairs that no Windows-1252 text has a use for.
_UTF8 = re.compile(rb"\A\xef\xbb\xbf|[\xc2\xc3][\x80-\xbf]|\xe2\x80")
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
    text = re.sub(r"\r+\n|\r", "\n", _decoded(data).rstrip("\x1a"))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"line {line} holds a null character; save the file as UTF-8 text")
    return unicodedata.normalize("NFC", text)


def _decoded(data: bytes) -> str:
    """Detectors mislabel French, so the order is fixed: a mark, then UTF-8, then Windows-1252."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    try:
        return data.decode(marked or "utf-8").removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        if not marked and _UTF8.search(data):
            line = len(data[: error.start + 1].splitlines())
            raise ValueError(
                f"line {line} is not in UTF-8, as the rest of the file is; retype its accents"
            ) from error
    if not marked:
        with suppress(UnicodeDecodeError):
            return data.decode("cp1252")
    raise ValueError("the file's encoding is not recognised; save it as UTF-8")


def as_text_cell(text: str) -> str:
    """Guard text that a spreadsheet would run as a formula. `from_text_cell` undoes it."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_text_cell(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
