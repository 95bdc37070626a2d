"""Collecting every fault with its place, so that one attempt shows them all."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

MOST_TOLD = 100


class Finding(NamedTuple):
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


def not_among(slug: str, known: Iterable[str]) -> str:
    return _("'%(cell)s' is not one of: %(known)s") % {"cell": slug, "known": ", ".join(known)}


@dataclass
class Report:
    faults: list[Finding] = field(default_factory=list)
    """Any one of them stops everything being written."""
    warnings: list[Finding] = field(default_factory=list)

    def fault(self, cause: str, sheet: str = "", row: int = 0, column: str = "") -> None:
        self.faults.append(Finding(cause, sheet, row, column))

    def warn(self, cause: str, sheet: str = "", row: int = 0, column: str = "") -> None:
        self.warnings.append(Finding(cause, sheet, row, column))


def told(findings: list[Finding]) -> list[str]:
    """As lines, of which a file that is wrong throughout does not get thousands."""
    return list(map(str, _first(findings)))


def as_errors(findings: list[Finding]) -> list[dict[str, Any]]:
    """As the API gives them."""
    return [
        {"row": f.row or None, "field": f.column or None, "message": str(Finding(f.cause, f.sheet))}
        for f in _first(findings)
    ]


def _first(findings: list[Finding]) -> list[Finding]:
    more = Finding(_("And %(number)s more.") % {"number": len(findings) - MOST_TOLD})
    return [*findings[:MOST_TOLD], more] if len(findings) > MOST_TOLD else findings


def listed(names: Collection[str], most: int, separator: str = ", ") -> str:
    return first_listed(names, len(names), most, separator)


def first_listed(names: Iterable[str], number: int, most: int, separator: str = ", ") -> str:
    """Name at most `most` of `number` names, and count the rest without reading them."""
    more = [_("and %(number)s more") % {"number": number - most}] if number > most else []
    return separator.join([*islice(names, most), *more])


class Rejected(Exception):
    """Nothing was written, for these reasons."""

    def __init__(self, *faults: Finding) -> None:
        super().__init__("\n".join(told(list(faults))))
        self.faults = list(faults)


class Conflict(Rejected):
    """Someone else changed it first."""
