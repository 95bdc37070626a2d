"""Errors and warnings about input, collected with their places so that one attempt shows all."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

MAX_MESSAGES = 100


class InputMessage(NamedTuple):
    """An error or a warning, with as much of its place as is known. Rows count from 1."""

    cause: str
    """What is wrong, in the reader's language."""
    sheet: str = ""
    row: int = 0
    column: str = ""

    def __str__(self) -> str:
        place = [
            self.sheet,
            _("row %(row)s") % {"row": self.row} if self.row else "",
            _("column %(column)s") % {"column": self.column} if self.column else "",
        ]
        where = ", ".join(filter(None, place))
        if not (where and self.cause):
            return where or self.cause
        return _("%(kind)s: %(source)s") % {"kind": where, "source": self.cause}


def describe_invalid_choice(slug: str, known: Iterable[str]) -> str:
    return _("'%(cell)s' is not one of: %(known)s") % {"cell": slug, "known": ", ".join(known)}


@dataclass
class InputReport:
    """The errors and warnings found so far in some input."""

    errors: list[InputMessage] = field(default_factory=list)
    """Any one error stops everything from being written."""
    warnings: list[InputMessage] = field(default_factory=list)

    def error(self, cause: str, sheet: str = "", row: int = 0, column: str = "") -> None:
        self.errors.append(InputMessage(cause, sheet, row, column))

    def warn(self, cause: str, sheet: str = "", row: int = 0, column: str = "") -> None:
        self.warnings.append(InputMessage(cause, sheet, row, column))


def format_messages(messages: list[InputMessage]) -> list[str]:
    """Return messages as lines. After `MAX_MESSAGES`, one line counts the rest."""
    return list(map(str, _truncate(messages)))


def messages_as_json(messages: list[InputMessage]) -> list[dict[str, Any]]:
    """Return messages as the API's `errors`, cut short as in `format_messages`."""
    return [
        {
            "row": f.row or None,
            "field": f.column or None,
            "message": str(InputMessage(f.cause, f.sheet)),
        }
        for f in _truncate(messages)
    ]


def _truncate(messages: list[InputMessage]) -> list[InputMessage]:
    more = InputMessage(_("And %(number)s more.") % {"number": len(messages) - MAX_MESSAGES})
    return [*messages[:MAX_MESSAGES], more] if len(messages) > MAX_MESSAGES else messages


def join_names(names: Collection[str], limit: int, separator: str = ", ") -> str:
    """Join at most `limit` names, and count the rest: "a, b, and 3 more"."""
    return join_first_names(names, len(names), limit, separator)


def join_first_names(names: Iterable[str], total: int, limit: int, separator: str = ", ") -> str:
    """Join at most `limit` of `total` names, and count the rest without reading them."""
    more = [_("and %(number)s more") % {"number": total - limit}] if total > limit else []
    return separator.join([*islice(names, limit), *more])


class InputError(Exception):
    """Raised with every error in some input, when none of it was written. The API answers 400."""

    def __init__(self, *errors: InputMessage) -> None:
        super().__init__("\n".join(format_messages(list(errors))))
        self.errors = list(errors)


class ConflictError(InputError):
    """Raised when someone else has changed the same thing first. The API answers 409."""
