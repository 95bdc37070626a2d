"""The syntax of Program MARK's `.inp` files: comments, statements, labels and `proc` lines."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.sheet import MAX_ROWS, too_many_rows
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.errors import InputError, InputMessage

_COMMENT = re.compile(r"/\*(.*?)(\*/|\Z)", re.S)
_MATRIX = re.compile(r"recovery\s++matrix\s++group\s*+=\s*+(\d{1,9})", re.I | re.A)
_HISTORY = re.compile(r"^[^\S\n]*+[01.]{4,}+(?:[^\S\n]++-?[\d.]++)++\s*+;", re.M)
_LABEL = re.compile(r"glabel *+\( *+(\d{1,9}) *+\) *+= *+((?:(?!glabel)[^;\n])*+)", re.I | re.A)
_OWN_LABEL = re.compile(r"group (\d{1,9}): (\w++)", re.A)
_OPTION = re.compile(r"\b(etype|groups) ?= ?(\w{1,30})", re.A)
_OTHER_MODEL = re.compile(r"(known fate|nest survival) group ?=", re.A)
_RECOVERY_TYPES = ("dead", "brownie", "both")
"""MARK's `etype` for Seber's and Brownie's recoveries, and for Burnham's live-dead histories."""


class Statement(NamedTuple):
    line: int
    words: list[str]

    @property
    def matrix_group(self) -> int | None:
        """The number N, if this statement is `recovery matrix group=N`."""
        match = _MATRIX.fullmatch(" ".join(self.words))
        return int(match[1]) if match else None


class Label(NamedTuple):
    line: int
    """0 for a label inside a comment."""
    text: str


class InpFile(NamedTuple):
    data: list[Statement]
    """The histories, or the matrices with their headings."""
    labels: dict[int, Label]
    """The groups' labels, by their number from 1."""
    comments: list[str]
    groups: int | None
    """The number of groups that `proc chmatrix` declares, if any."""


def has_statements(text: str) -> bool:
    """Whether the text has a recovery matrix, or a history that ends in a semicolon."""
    text = _COMMENT.sub(" ", text)
    return bool(_MATRIX.search(text) or _HISTORY.search(text))


def live_recaptures_message() -> str:
    return _(
        "it holds live recaptures only, which need another model (Cormack-Jolly-Seber). Only dead"
        " recoveries, alone or with recaptures, are read"
    )


def parse_inp(text: str) -> InpFile:
    """Sort a file's statements into data and labels, skipping its titles and models.

    Raises `InputError` if its data are for another model, and `UnreadableFile` if it is too long.
    """
    text, comments = _split_comments(text)
    labels = {
        int(number): Label(0, tidy(label).rstrip(","))
        for comment in comments
        for number, label in _LABEL.findall(comment) or _OWN_LABEL.findall(comment)
    }
    data, groups = [], None
    for statement in _statements(text):
        if not statement.words[0][0].isalpha():
            data.append(statement)
            continue
        line, written = statement.line, " ".join(statement.words)
        lowered = written.lower()
        if match := _LABEL.fullmatch(written):
            number, label = int(match[1]), Label(line, tidy(match[2]))
            if (earlier := labels.get(number)) and earlier.line and earlier.text != label.text:
                cause = _("group %(group)s has another label in row %(row)s")
                raise InputError(
                    InputMessage(cause % {"group": number, "row": earlier.line}, row=line)
                )
            labels[number] = label
        elif match := _OTHER_MODEL.match(lowered):
            raise _other_model(match[1], line)
        elif lowered.startswith("proc chmatrix"):
            options = dict(_OPTION.findall(lowered))
            if (kind := options.get("etype", "dead")) not in _RECOVERY_TYPES:
                raise _other_model(kind, line)
            groups = int(options["groups"]) if options.get("groups", "").isdecimal() else None
        elif lowered.startswith("time interval"):
            if not all(re.fullmatch(r"1(?:\.0*)?", word) for word in statement.words[2:]):
                raise InputError(InputMessage(_("each time interval must be one year"), row=line))
        elif lowered.startswith(("proc estimate", "proc stop")):
            break
        elif not lowered.startswith("proc title"):
            data.append(statement)
    return InpFile(data, labels, comments, groups)


def _other_model(kind: str, line: int) -> InputError:
    cause = _("its type of data is '%(kind)s', which needs another model") % {"kind": kind}
    return InputError(
        InputMessage(live_recaptures_message() if kind == "live" else cause, row=line)
    )


def _split_comments(text: str) -> tuple[str, list[str]]:
    """Return the text without its comments, but with their line breaks; and the comments."""
    comments = []

    def blank(comment: re.Match[str]) -> str:
        if not comment[2]:
            line = text.count("\n", 0, comment.start()) + 1
            raise InputError(InputMessage(_("this comment is never closed with */"), row=line))
        comments.append(comment[1].strip())
        return " " + "\n" * comment[0].count("\n")

    return _COMMENT.sub(blank, text), comments


def _statements(text: str) -> Iterator[Statement]:
    if text.count(";") >= MAX_ROWS:
        raise too_many_rows()
    line = 1
    for statement in text.split(";"):
        if words := statement.split():
            start = line + statement.count("\n", 0, statement.index(words[0]))
            if words[0].lower().startswith(("glabel", "proc")) and has_statements(statement + ";"):
                raise InputError(InputMessage(_("it lacks its semicolon"), row=start))
            yield Statement(start, words)
        line += statement.count("\n")
