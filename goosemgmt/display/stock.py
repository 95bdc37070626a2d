"""Our own words that reach a page as English data: from the database, or from `modelling`.

Anything else, such as a name or a reason that a user typed, is shown as it is.
"""

import re

from django.utils.formats import get_format
from django.utils.translation import gettext, gettext_noop

from modelling.life_history import LIFE_HISTORIES

FROM_FILE = gettext_noop("From %(file)s")
UNDOING = gettext_noop("Undoing change %(number)s")
RESTORING = gettext_noop("Back to the version of change %(number)s")
DECISION = gettext_noop("Decision %(number)s")
PUT_BACK = gettext_noop("Put back in the fit")
COUNT_CONFIRMED = gettext_noop("Count checked and confirmed")
COUNT_DOUBTED = gettext_noop("Too far from the expected count to be believed")
CREATED = gettext_noop("Population set up")
SIMULATED = gettext_noop("Simulated for the demo")
AT_COMMAND_LINE = gettext_noop("%(account)s, at the server's command line")
COMMAND_LINE = gettext_noop("The server's command line")

_REASONS = (FROM_FILE, UNDOING, RESTORING, DECISION, PUT_BACK, CREATED, SIMULATED)
_OF_COUNTS = (COUNT_CONFIRMED, COUNT_DOUBTED)
_FACTS = {"file": r".+\.\w{2,4}|\S+", "number": r"\d+", "account": r".+"}
_STORED = {
    form: re.compile(form % {name: f"(?P<{name}>{fact})" for name, fact in _FACTS.items()})
    for form in (*_REASONS, *_OF_COUNTS, AT_COMMAND_LINE, COMMAND_LINE)
}
PRIOR_SOURCES = {p.source for preset in LIFE_HISTORIES.values() for p in preset.priors.values()}
_NUMBER = re.compile(r"(?<![\w-])\d+(?:,\d{3})*(?:\.\d+)?")


def restated(text: str) -> str:
    """A change's default reason or author, or a preset prior's source."""
    for form, pattern in _STORED.items():
        if match := pattern.fullmatch(text):
            return gettext(form) % match.groupdict()
    return gettext(text) if text in PRIOR_SOURCES else text


def without_numbers(text: str) -> str:
    """The catalogue's key for a published figure's name or note: "Growth in {0}"."""
    places = iter(range(len(text)))
    return _NUMBER.sub(lambda _number: f"{{{next(places)}}}", text)


def with_numbers(text: str) -> str:
    """A published figure's name or note, with its numbers as the reader writes them."""
    marks = {ord(","): get_format("THOUSAND_SEPARATOR"), ord("."): get_format("DECIMAL_SEPARATOR")}
    numbers = [number.translate(marks) for number in _NUMBER.findall(text)]
    return text and gettext(without_numbers(text)).format(*numbers)
