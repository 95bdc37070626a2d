"""Parsing population.toml, within limits, and with its syntax errors in the reader's language."""

import re
import tomllib
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from goosemgmt.core.spreadsheets.sheet import UnreadableFile

MAX_BYTES = 1_000_000
MAX_KEY_PARTS = 10
"""The most parts in a dotted key. tomllib's time and memory grow with their square."""
MAX_DEPTH = 10
MAX_UNQUOTED = 100
"""The most characters in a number or a bare key."""

# An unclosed string runs to the end of its line, or of the file, so no text is scanned twice.
_TOKEN = re.compile(
    r"""
      (?P<string>
          "{3} (?: [^"\\] | \\. | "(?!"") )*+ "{0,5}
        | '{3} (?: [^'] | '(?!'') )*+ '{0,5}
        | " (?: [^"\\\n] | \\. )*+ "?
        | ' [^'\n]*+ '?
      )
    | (?P<word> [\w+:-]++ )
    | (?P<dot> \. )
    | (?P<open> [\[{] )
    | (?P<close> [\]}] )
    | \# [^\n]*+
    | [=,\n]
    """,
    re.VERBOSE | re.DOTALL,
)
_PLACE = re.compile(r"\(at line (\d+), column (\d+)\)$")

# tomllib's errors have no codes, so they are known by how their English begins.
_CAUSES = {
    ("Cannot ", "Duplicate "): gettext_noop("this key or table is given twice"),
    ("Invalid value",): gettext_noop(
        "this is not a value; put text in straight quotation marks, and write true and false in"
        " lower case"
    ),
    ("Expected newline",): gettext_noop(
        "something follows the value; write a number as 250000 or 0.85, and one key on each line"
    ),
    ("Expected '='", "Invalid statement", "Invalid initial"): gettext_noop(
        "a key is expected, with no spaces or accents, and then = and its value"
    ),
    ("Expected ']", "Unclosed "): gettext_noop("a closing bracket or a comma is missing"),
    ("Unterminated ", "Illegal character '\\n'", "Found invalid character '\\n'", 'Expected "'): (
        gettext_noop("a closing quotation mark is missing")
    ),
    ("Illegal character", "Found invalid character"): gettext_noop(
        "there is a control character; delete it"
    ),
    ("Unescaped ", "Invalid hex", "Escaped character"): gettext_noop(
        "a backslash in text must be doubled"
    ),
    ("Invalid date",): gettext_noop("there is no such date"),
}
_ANY_OTHER = gettext_noop("this is not valid TOML")


def parse(text: str) -> dict[str, Any]:
    """Parse a TOML document. Raises `UnreadableFile`, with the line and the cause."""
    _check_limits(text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise UnreadableFile(_describe(str(error), text)) from error


def _check_limits(text: str) -> None:
    depth, parts = 0, 1
    for token in _TOKEN.finditer(text):
        kind = token.lastgroup
        depth += (kind == "open") - (kind == "close")
        parts = parts + (kind == "dot") if kind in ("string", "word", "dot") else 1
        if parts > MAX_KEY_PARTS:
            cause = _("a key has more than %(most)s dotted parts") % {"most": MAX_KEY_PARTS}
        elif depth > MAX_DEPTH:
            cause = _("brackets are nested more than %(most)s deep") % {"most": MAX_DEPTH}
        elif kind == "word" and len(token[0]) > MAX_UNQUOTED:
            cause = _("a number or a key is longer than %(most)s characters")
            cause %= {"most": MAX_UNQUOTED}
        else:
            continue
        line = text.count("\n", 0, token.start()) + 1
        raise UnreadableFile(_("at line %(line)s, %(cause)s") % {"line": line, "cause": cause})


def _describe(message: str, text: str) -> str:
    cause = _(
        next((ours for theirs, ours in _CAUSES.items() if message.startswith(theirs)), _ANY_OTHER)
    )
    if place := _PLACE.search(message):
        stopped_at = text.split("\n")[int(place[1]) - 1][int(place[2]) - 1 :][:1]
        if stopped_at.isspace() and not stopped_at.isascii():
            cause = _("there is a no-break space; type an ordinary one")
        params = {"line": place[1], "column": place[2], "cause": cause}
        return _("at line %(line)s, column %(column)s, %(cause)s") % params
    return _("at the end of the file, %(cause)s") % {"cause": cause}
