"""A file's bytes as text, however it was saved; and text made fit to compare or to store."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Literal

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.sheet import UnreadableFile

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# UTF-8's mark, accents and punctuation: byte pairs that no Windows-1252 text has a use for.
_UTF8 = re.compile(rb"\A\xef\xbb\xbf|[\xc2\xc3][\x80-\xbf]|\xe2\x80")
_FORMULA = re.compile(r"'*[=+\-@]")
_PIECE = re.compile(r".{1,200}[^\x00-\x7f]{0,200}", re.DOTALL)  # a letter keeps its accents
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\ufeff\ud800-\udfff\ufffe\uffff]"
)


def decode(data: bytes) -> str:
    """Decode a text file, and normalize its line ends and accents. Raises `UnreadableFile`."""
    text = re.sub(r"\r(?<!\r\r)\r*+\n", "\n", _decode_bytes(data).rstrip("\x1a")).replace(
        "\r", "\n"
    )
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        message = _("line %(line)s holds a null character; save the file as UTF-8 text")
        raise UnreadableFile(message % {"line": line})
    return _normalize("NFC", text)


def _normalize(form: Literal["NFC", "NFKD"], text: str) -> str:
    """Normalize Unicode piece by piece, since Python sorts a run of accents in quadratic time."""
    if text.isascii():
        return text
    return "".join(unicodedata.normalize(form, piece) for piece in _PIECE.findall(text))


def _decode_bytes(data: bytes) -> str:
    """Try a byte-order mark, then UTF-8, then Windows-1252. Detectors mislabel French."""
    wide = _wide_encoding(data)
    try:
        return data.decode(wide or "utf-8").removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        if not wide and _UTF8.search(data):
            message = _(
                "line %(line)s is not in UTF-8, as the rest of the file is; retype its accents"
            )
            raise UnreadableFile(
                message % {"line": len(data[: error.start + 1].splitlines())}
            ) from error
    if not wide:
        with suppress(UnicodeDecodeError):
            return data.decode("cp1252")
    raise UnreadableFile(_("the file's encoding is not recognised; save it as UTF-8"))


def detect_encoding(start: bytes) -> str:
    """Return the encoding that `decode` would choose, from a large file's first bytes alone."""
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return _wide_encoding(start) or "cp1252"
    return _wide_encoding(start) or "utf-8-sig"


def _wide_encoding(data: bytes) -> str | None:
    """Detect UTF-16 or UTF-32 by its mark; or UTF-16 by the zero in nearly every other byte."""
    for mark, wide in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return wide
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        high = data[start:2000:2]
        if len(high) > 4 and high.count(0) > 0.9 * len(high):
            return encoding
    return None


def tidy(cell: str) -> str:
    """Return the text on one line, with single spaces and no invisible characters."""
    if cell.isascii() and cell.isprintable():
        return " ".join(cell.split())
    return _normalize("NFC", " ".join(_INVISIBLE.sub("", cell).split()))


@lru_cache(maxsize=10_000)
def fold_name(name: str) -> str:
    """Return a key for comparing names, which ignores case, accents and what parts the words."""
    letters = _normalize("NFKD", name.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[\s_–—-]+", "_", bare.strip()).replace("’", "'")


def split_words(text: str) -> list[str]:
    """Split a heading or a file name into words, however they are joined. % and ± are words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)
    return re.findall(r"[^\W\d_]+|\d+|[%±]", fold_name(spaced.replace("+/-", "±")))


def with_footnotes(runs: Iterable[tuple[str, object]]) -> str:
    """Join pairs of text and whether it is a superscript, writing each superscript as "*".

    Otherwise a footnote's 1 would become a digit of the number before it.
    """
    return "".join("*" if superscript and text.strip() else text for text, superscript in runs)


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescape_formula(cell: str) -> str:
    """Undo `escape_formula`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
