"""Why a value of a set-up was refused, in the reader's language.

pydantic and `modelling` word their errors in English, so none of their text is passed on as it is.
"""

import re
from collections.abc import Iterable
from datetime import date, time
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from pydantic_core import ErrorDetails

from goosemgmt.monitoring.errors import describe_invalid_choice
from modelling import Prior
from modelling.inputs.parameters import PARAMETERS, check_prior

MAX_QUOTED = 80
"""The most characters of a user's value that a message repeats."""

# By pydantic's type of error. `limit` is the bound or the choices that it gives.
_CAUSES = {
    "missing": gettext_noop("it is missing"),
    "extra_forbidden": gettext_noop("there is no such key; choose from %(keys)s"),
    "model_type": gettext_noop("it must be a table of keys and values"),
    "dict_type": gettext_noop("it must be a table of keys and values"),
    "list_type": gettext_noop("it should be a list in square brackets, not %(given)s"),
    "string_type": gettext_noop("it should be text in quotation marks, not %(given)s"),
    "bool_type": gettext_noop("it should be true or false, not %(given)s"),
    "int_type": gettext_noop("it should be a whole number, not %(given)s"),
    "int_parsing": gettext_noop("it should be a whole number, not %(given)s"),
    "float_type": gettext_noop("it should be a valid number, not %(given)s"),
    "finite_number": gettext_noop("it should be a valid number, not %(given)s"),
    "literal_error": gettext_noop("it should be %(limit)s, not %(given)s"),
    "greater_than": gettext_noop("it should be greater than %(limit)s, not %(given)s"),
    "greater_than_equal": gettext_noop(
        "it should be greater than or equal to %(limit)s, not %(given)s"
    ),
    "less_than_equal": gettext_noop("it should be less than or equal to %(limit)s, not %(given)s"),
    "string_too_long": gettext_noop("it is longer than %(limit)s characters"),
    "string_pattern_mismatch": gettext_noop("it should be a year such as 2018, not %(given)s"),
    "too_long": gettext_noop("it has more than %(limit)s items"),
    "too_short": gettext_noop("it is empty"),
}
_ANY_OTHER = gettext_noop("it cannot be %(given)s")

# What `check_prior` says, so that the catalogue has it.
gettext_noop("low must not exceed high, and both must be finite")
gettext_noop("the value must be from 0 to 1")
gettext_noop("the limits must be above 0")
gettext_noop("the limits must be above 0 and below 1")


def shorten(text: str) -> str:
    return text if len(text) <= MAX_QUOTED else f"{text[:MAX_QUOTED]}…"


def quote_value(value: Any) -> str:
    """Return a value as TOML or JSON would write it, briefly however large it is."""
    match value:
        case list():
            return _("a list")
        case dict():
            return _("a table")
        case str():
            return f"'{shorten(value)}'"
        case bool():
            return "true" if value else "false"
        case date() | time():
            return value.isoformat()
    return "null" if value is None else shorten(str(value))


def describe_validation_error(error: ErrorDetails, keys: Iterable[str]) -> str:
    """Translate one of pydantic's errors. `keys` are those that the section takes."""
    context = error.get("ctx", {})
    if error["type"] == "value_error":  # from a validator in `sections`, which words its own
        return str(context["error"])
    params = {
        "given": quote_value(error["input"]),
        "keys": ", ".join(keys),
        "limit": _limit(context),
    }
    return _(_CAUSES.get(error["type"], _ANY_OTHER)) % params


def _limit(context: dict[str, Any]) -> str:
    if "expected" in context:
        *others, last = re.findall("'[^']*'", context["expected"])
        return _("%(others)s or %(last)s") % {"others": ", ".join(others), "last": last}
    bounds = [context[name] for name in ("gt", "ge", "le", "max_length") if name in context]
    return f"{bounds[0]:.15g}" if bounds else ""


def describe_prior_error(parameter: str, prior: Prior) -> str:
    """Return why the parameter cannot have this prior, or "" if it can."""
    if parameter not in PARAMETERS:
        return describe_invalid_choice(shorten(parameter), PARAMETERS)
    try:
        check_prior(parameter, prior)
    except ValueError as error:
        return _(str(error))
    return ""
