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

_MARKS = (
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
    text = re.sub(r"\r(?<!\r\r)\r*+\n", "\n", _decoded(data).rstrip("\x1a")).replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        cause = _("line %(line)s holds a null character; save the file as UTF-8 text")
        raise UnreadableFile(cause % {"line": line})
    return _normalized("NFC", text)


def _normalized(form: Literal["NFC", "NFKD"], text: str) -> str:
    """Piece by piece, since Python sorts a run of accents in quadratic time."""
    if text.isascii():
        return text
    return "".join(unicodedata.normalize(form, piece) for piece in _PIECE.findall(text))


def _decoded(data: bytes) -> str:
    """Detectors mislabel French, so the order is fixed: a mark, then UTF-8, then Windows-1252."""
    marked = _wide_encoding(data)
    try:
        return data.decode(marked or "utf-8").removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        if not marked and _UTF8.search(data):
            cause = _(
                "line %(line)s is not in UTF-8, as the rest of the file is; retype its accents"
            )
            raise UnreadableFile(
                cause % {"line": len(data[: error.start + 1].splitlines())}
            ) from error
    if not marked:
        with suppress(UnicodeDecodeError):
            return data.decode("cp1252")
    raise UnreadableFile(_("the file's encoding is not recognised; save it as UTF-8"))


def detect_encoding(start: bytes) -> str:
    """As `decode` would choose, for a file too large to hold, by its first bytes alone."""
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return _wide_encoding(start) or "cp1252"
    return _wide_encoding(start) or "utf-8-sig"


def _wide_encoding(data: bytes) -> str | None:
    """By its mark; or because, in Latin script, nearly every other byte of UTF-16 is zero."""
    for mark, marked in _MARKS:
        if data.startswith(mark):
            return marked
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        high = data[start:2000:2]
        if len(high) > 4 and high.count(0) > 0.9 * len(high):
            return encoding
    return None


def tidy(cell: str) -> str:
    """One line, with single spaces and no character that cannot be seen."""
    if cell.isascii() and cell.isprintable():
        return " ".join(cell.split())
    return _normalized("NFC", " ".join(_INVISIBLE.sub("", cell).split()))


@lru_cache(maxsize=10_000)
def fold_name(name: str) -> str:
    """A name with its letter case, accents, spaces, hyphens and underscores set aside."""
    letters = _normalized("NFKD", name.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[\s_–—-]+", "_", bare.strip()).replace("’", "'")


def split_words(text: str) -> list[str]:
    """Those of a heading or a file's name, however they are run together. % and ± are words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)
    return re.findall(r"[^\W\d_]+|\d+|[%±]", fold_name(spaced.replace("+/-", "±")))


def with_footnotes(runs: Iterable[tuple[str, object]]) -> str:
    """Runs of text, each with whether it is raised. A raised 1 must not join the number before."""
    return "".join("*" if raised and text.strip() else text for text, raised in runs)


def escape_formula(text: str) -> str:
    """Guard text that a spreadsheet would run as a formula. `unescape_formula` undoes it."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescape_formula(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
