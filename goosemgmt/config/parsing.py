"""JSON can spell characters that no database or answer can hold. They are refused at the door."""

import re
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import parsers
from rest_framework.exceptions import ParseError

from goosemgmt.monitoring.report import Finding, Rejected

_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


class JSONParser(parsers.JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            body = super().parse(*args, **kwargs)
            found = next(_faults(body, 0, ""), None)
        except RecursionError as error:
            raise ParseError(_("The JSON is nested too deeply.")) from error
        if found:
            raise Rejected(found)
        return body


def _faults(value: Any, row: int, field: str) -> Iterator[Finding]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _faults(name, row, field)
            if name == "rows" and isinstance(inner, list):
                for number, one in enumerate(inner, 1):
                    yield from _faults(one, number, "")
            else:
                yield from _faults(inner, row, field or name)
    elif isinstance(value, list):
        for inner in value:
            yield from _faults(inner, row, field)
    elif isinstance(value, str) and (found := _NOT_TEXT.search(value)):
        cause = _("it holds U+%(code)s, which is not a character of text")
        yield Finding(cause % {"code": f"{ord(found[0]):04X}"}, row=row, column=field)
