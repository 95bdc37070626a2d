"""The log: one line for each event, which names the job and the population that it is about."""

import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

_CONTEXT: ContextVar[Mapping[str, Any]] = ContextVar("about")


@contextmanager
def context(**fields: Any) -> Iterator[None]:
    """Add the fields to every line that is logged within the block, by our code or a library's."""
    token = _CONTEXT.set({**_CONTEXT.get({}), **fields})
    try:
        yield
    finally:
        _CONTEXT.reset(token)


def _fields(record: logging.LogRecord) -> dict[str, Any]:
    route = getattr(getattr(record, "request", None), "resolver_match", None)
    slug = route and route.kwargs.get("slug")
    return {**({"population": slug} if slug else {}), **_CONTEXT.get({})}


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            "process": record.process,
            **_fields(record),
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


class TextFormatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        fields = "".join(f" {name}={value}" for name, value in _fields(record).items())
        return (
            f"{self.formatTime(record)} {record.levelname} {record.name}{fields}: {record.message}"
        )
