"""Collecting every fault with its place, so that one attempt shows them all."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

MAX_MESSAGES = 100


class InputMessage(NamedTuple):
    cause: str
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
    faults: list[InputMessage] = field(default_factory=list)
    """Any one of them stops everything being written."""
    warnings: list[InputMessage] = field(default_factory=list)

    def fault(self, cause: str, sheet: str = "", row: int = 0, column: str = "") -> None:
        self.faults.append(InputMessage(cause, sheet, row, column))

    def warn(self, cause: str, sheet: str = "", row: int = 0, column: str = "") -> None:
        self.warnings.append(InputMessage(cause, sheet, row, column))


def format_messages(messages: list[InputMessage]) -> list[str]:
    """As lines, of which a file that is wrong throughout does not get thousands."""
    return list(map(str, _truncate(messages)))


def messages_as_json(messages: list[InputMessage]) -> list[dict[str, Any]]:
    """As the API gives them."""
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
    return join_first_names(names, len(names), limit, separator)


def join_first_names(names: Iterable[str], total: int, limit: int, separator: str = ", ") -> str:
    """Name at most `most` of `number` names, and count the rest without reading them."""
    more = [_("and %(number)s more") % {"number": total - limit}] if total > limit else []
    return separator.join([*islice(names, limit), *more])


class InputError(Exception):
    """Nothing was written, for these reasons."""

    def __init__(self, *errors: InputMessage) -> None:
        super().__init__("\n".join(format_messages(list(errors))))
        self.faults = list(errors)


class ConflictError(InputError):
    """Someone else changed it first."""
