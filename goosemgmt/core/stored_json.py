"""Typed values as stored JSON and back, and the digests that trace a result to its origin."""

import hashlib
import json
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter

import modelling

T = TypeVar("T")

_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


def to_json(value: object) -> Any:
    """Return a typed value, such as a dataclass, as plain lists, dicts and scalars."""
    return _adapter(type(value)).dump_python(value, mode="json")


def from_json(kind: type[T], stored: Any) -> T:
    """Rebuild a value of type `kind` from its JSON. Raises pydantic's `ValidationError`."""
    value: T = _adapter(kind).validate_python(stored)
    return value


def json_digest(data: Any) -> str:
    """Return the SHA-256 of plain JSON values, written with sorted keys and no spaces."""
    text = json.dumps(data, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def inputs_hash(inputs: object) -> str:
    """Return the `json_digest` of typed inputs.

    To check a stored hash, give it the stored JSON, `row.inputs`: the dataclass may have gained
    fields since.
    """
    return json_digest(to_json(inputs))


@cache
def code_version() -> str:
    """Return the release, a digest of `modelling`'s source, and the versions of NumPy and SciPy."""
    digest, root = hashlib.sha256(), Path(modelling.__file__).parent
    for path in sorted(root.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_text("utf-8").encode())
    return (
        f"{version('goosemgmt')}+{digest.hexdigest()[:12]} (NumPy {version('numpy')}, SciPy"
        f" {version('scipy')})"
    )
