"""The API's parsers. They refuse JSON that is nested too deeply, or that no database can hold."""

import json
import re
from contextlib import suppress
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext as _
from rest_framework import parsers
from rest_framework.exceptions import ParseError

from goosemgmt.monitoring.errors import InputError, InputMessage

MAX_JSON_DEPTH = 32

_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


def parse_json(text: str, field: str = "") -> Any:
    """Parse a user's JSON, as `json.loads` does, which includes raising `ValueError`.

    Raises `InputError`, naming `field`, if lists and objects are nested more than `MAX_JSON_DEPTH`
    deep, or if a string holds a null character or half of a surrogate pair.
    """
    try:
        value = json.loads(text)
    except RecursionError as error:
        raise _too_deep(0, field) from error
    _validate(value, 0, 0, field)
    return value


class JSONParser(parsers.JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            body = super().parse(*args, **kwargs)
        except RecursionError as error:
            raise _too_deep(0, "") from error
        except ParseError as error:  # whose text is in English only
            if not isinstance(decode_error := error.__context__, json.JSONDecodeError):
                raise
            message = _("The body is not valid JSON: see line %(line)s, column %(column)s.")
            raise ParseError(
                message % {"line": decode_error.lineno, "column": decode_error.colno}
            ) from error
        _validate(body, 0, 0, "")
        return body


class FormParser(parsers.FormParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        form = super().parse(*args, **kwargs)
        _check_json_fields(form)
        return form


class MultiPartParser(parsers.MultiPartParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        form = super().parse(*args, **kwargs)
        _check_json_fields(form.data)
        return form


def _check_json_fields(form: QueryDict) -> None:
    """Validate each form field that looks like JSON, since a serializer may read it as such."""
    for name, texts in form.lists():
        for text in texts:
            if text.lstrip().startswith(("[", "{")):
                with suppress(ValueError):
                    parse_json(text, name)


def _validate(value: Any, depth: int, row: int, field: str) -> None:
    """Raise `InputError` for deep nesting, or a character that is not text.

    `depth` is the number of lists and objects around the value. `row` and `field` locate it.
    """
    if isinstance(value, str):
        if match := _NOT_TEXT.search(value):
            message = _("it holds U+%(code)s, which is not a character of text")
            raise InputError(
                InputMessage(message % {"code": f"{ord(match[0]):04X}"}, row=row, column=field)
            )
    elif isinstance(value, dict | list) and depth >= MAX_JSON_DEPTH:
        raise _too_deep(row, field)
    elif isinstance(value, list):
        for inner in value:
            _validate(inner, depth + 1, row, field)
    elif isinstance(value, dict):
        for name, inner in value.items():
            _validate(name, depth + 1, row, field)
            if name == "rows" and depth == 0 and isinstance(inner, list):
                for number, item in enumerate(inner, 1):
                    _validate(item, depth + 2, number, field)
            else:
                _validate(inner, depth + 1, row, field or name)


def _too_deep(row: int, field: str) -> InputError:
    message = _("the JSON is nested too deeply; the limit is %(limit)s levels")
    return InputError(InputMessage(message % {"limit": MAX_JSON_DEPTH}, row=row, column=field))
