"""Translation of the product's own English text that comes from the database or `modelling`.

A user may type the very same words, so a text never shows who wrote it. Each function here needs to
know that, and leaves a user's text as it is.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Protocol

from django.utils.formats import get_format
from django.utils.translation import gettext, gettext_noop

from modelling.inputs.life_history import LIFE_HISTORIES


class DefaultReason(str):
    """The reason that a change is given when its author types none.

    It keeps its type when filled in with `%`, so that `editing` can record whose words they are.
    """

    def __mod__(self, facts: Mapping[str, object]) -> DefaultReason:
        return DefaultReason(super().__mod__(facts))


FROM_FILE = DefaultReason(gettext_noop("From %(file)s"))
UNDOING = DefaultReason(gettext_noop("Undoing change %(number)s"))
RESTORING = DefaultReason(gettext_noop("Back to the version of change %(number)s"))
DECISION = DefaultReason(gettext_noop("Decision %(number)s"))
PUT_BACK = DefaultReason(gettext_noop("Put back in the fit"))
COUNT_CONFIRMED = DefaultReason(gettext_noop("Count checked and confirmed"))
COUNT_DOUBTED = DefaultReason(gettext_noop("Too far from the expected count to be believed"))
CREATED = DefaultReason(gettext_noop("Population set up"))
SIMULATED = DefaultReason(gettext_noop("Simulated for the demo"))
AT_COMMAND_LINE = gettext_noop("%(account)s, at the server's command line")
COMMAND_LINE = gettext_noop("The server's command line")

_REASONS = (FROM_FILE, UNDOING, RESTORING, DECISION, PUT_BACK, CREATED, SIMULATED)
_COUNT_REASONS = (COUNT_CONFIRMED, COUNT_DOUBTED)
_PLACEHOLDERS = {"file": r".*", "number": r"\d+", "account": r".{1,256}"}
_PATTERNS = {
    template: re.compile(
        template % {name: f"(?P<{name}>{fact})" for name, fact in _PLACEHOLDERS.items()}
    )
    for template in (*_REASONS, *_COUNT_REASONS, AT_COMMAND_LINE, COMMAND_LINE)
}
PRIOR_SOURCES = {p.source for preset in LIFE_HISTORIES.values() for p in preset.priors.values()}
_NUMBER = re.compile(r"(?<![\w-])\d+(?:,\d{3})*(?:\.\d+)?")


class _HasAuthor(Protocol):
    @property
    def user_id(self) -> int | None: ...
    @property
    def author(self) -> str: ...


class _HasReason(Protocol):
    @property
    def reason(self) -> str: ...
    @property
    def reason_is_default(self) -> bool: ...


def _translate_stored(text: str) -> str:
    for template, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            return gettext(template) % match.groupdict()
    return text


def display_author(row: _HasAuthor) -> str:
    """Return the author of a change, note or decision. With no user, it was the command line."""
    return row.author if row.user_id else _translate_stored(row.author)


def display_reason(edit: _HasReason) -> str:
    """Return a change's reason: as it was typed, or else the default in the active language."""
    return _translate_stored(edit.reason) if edit.reason_is_default else edit.reason


def display_left_out(why: str) -> str:
    """Return why a datum is left out of the fit, translated if it is the default reason.

    This text passes through exported tables, which do not say who wrote it. So the one default is
    known by its exact words.
    """
    return gettext(why) if why == COUNT_DOUBTED else why


def display_source(source: str, *, is_preset: bool) -> str:
    """Return a prior's source: an analyst's as it was typed, and a preset's translated."""
    return gettext(source) if is_preset and source in PRIOR_SOURCES else source


def numbers_as_placeholders(text: str) -> str:
    """Return the message id of a published figure's name or note: "Growth in {0}"."""
    indexes = iter(range(len(text)))
    return _NUMBER.sub(lambda _number: f"{{{next(indexes)}}}", text)


def translate_with_numbers(text: str) -> str:
    """Translate a published figure's name or note, and localize the numbers in it."""
    marks = {ord(","): get_format("THOUSAND_SEPARATOR"), ord("."): get_format("DECIMAL_SEPARATOR")}
    numbers = [number.translate(marks) for number in _NUMBER.findall(text)]
    return text and gettext(numbers_as_placeholders(text)).format(*numbers)
