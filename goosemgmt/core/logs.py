"""The log: one line for each event, which names the job and the population that it is about."""

import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

_ABOUT: ContextVar[Mapping[str, Any]] = ContextVar("about")


@contextmanager
def context(**facts: Any) -> Iterator[None]:
    """Add the facts to every line that is logged within, by our code or a library's."""
    token = _ABOUT.set({**_ABOUT.get({}), **facts})
    try:
        yield
    finally:
        _ABOUT.reset(token)


def _facts(record: logging.LogRecord) -> dict[str, Any]:
    route = getattr(getattr(record, "request", None), "resolver_match", None)
    slug = route and route.kwargs.get("slug")
    return {**({"population": slug} if slug else {}), **_ABOUT.get({})}


class Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            "process": record.process,
            **_facts(record),
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


class Text(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        facts = "".join(f" {name}={value}" for name, value in _facts(record).items())
        return (
            f"{self.formatTime(record)} {record.levelname} {record.name}{facts}: {record.message}"
        )
