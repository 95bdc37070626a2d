"""The public surface as a set of promises, a line each, so that two releases can be compared.

A line `X requires Y` is a demand on the caller: it may go, but no new one may be made of an old X.
"""

import dataclasses
import inspect
import json
import re
from collections.abc import Iterator
from importlib import import_module
from typing import Any, get_args, get_type_hints

from django.core.management import BaseCommand
from drf_spectacular.generators import SchemaGenerator
from rest_framework.renderers import JSONRenderer

import modelling
from goosemgmt import cli
from goosemgmt.config.variables import VARIABLES
from tools.keep import ROOT

_REQUIRES = " requires "
_DOCUMENTED = re.compile(r"^::: (modelling[\w.]*)\.(\w+)$", re.MULTILINE)


def broken_promises(kept: set[str], present: set[str]) -> list[str]:
    """Return the kept promises that have gone, and the new requirements of what was kept."""
    gone = [f"gone: {line}" for line in kept - present if _REQUIRES not in line]
    requirements = [line for line in present - kept if _REQUIRES in line]
    return sorted(gone + [f"new: {d}" for d in requirements if d.partition(_REQUIRES)[0] in kept])


def names() -> set[str]:
    """Return the promises of the Python names, the commands' arguments, and the settings."""
    return {*_python(), *_commands(), *(f"setting {name}" for name in VARIABLES)}


def public_objects() -> dict[str, Any]:
    """Return each public Python object by its dotted path, as the manual's reference lists them."""
    listed = _DOCUMENTED.findall((ROOT / "docs/reference/python.md").read_text("utf-8"))
    return {f"{module}.{name}": getattr(import_module(module), name) for module, name in listed}


def _python() -> Iterator[str]:
    values = public_objects()
    returned = {
        path: get_type_hints(value).get("return")
        for path, value in values.items()
        if inspect.isfunction(value)
    }
    results = {modelling.Interval, modelling.Notice}
    results |= {kind for hint in returned.values() for kind in _classes(hint)}
    for path, value in values.items():
        # Users read a result and do not make one, so it is free to gain fields.
        is_result = inspect.isclass(value) and value in results
        is_read = is_result and not value.__module__.startswith("modelling.inputs")
        yield from [path] if is_read else _callable(path, value)
        if inspect.isclass(value):
            yield from _members(path, value, (value,))
        yield from _nested(f"{path}()", returned.get(path), ())


def _callable(path: str, value: Any) -> Iterator[str]:
    yield path
    if inspect.isfunction(value) or (inspect.isclass(value) and _fields(value)):
        parameters = [p for p in inspect.signature(value).parameters.values() if p.name != "self"]
        for place, p in enumerate(parameters):
            yield f"{path} takes {p.name}"
            if p.kind is p.POSITIONAL_OR_KEYWORD:
                yield f"{path} takes {p.name} at {place}"
            if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
                yield f"{path}{_REQUIRES}{p.name}"


def _fields(kind: type) -> list[str]:
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind)]
    return list(getattr(kind, "_fields", ()))


def _members(path: str, kind: type, within: tuple[type, ...]) -> Iterator[str]:
    """Yield a class's members, following fields to any depth by the way a user reaches them."""
    hints = get_type_hints(kind)
    for name in _fields(kind):
        if not name.startswith("_"):
            yield f"{path}.{name}"
            yield from _nested(f"{path}.{name}", hints[name], within)
    if len(within) == 1:
        for name, member in vars(kind).items():
            if not name.startswith("_"):
                yield from _callable(f"{path}.{name}", member)


def _classes(hint: Any) -> list[type]:
    if arguments := get_args(hint):
        return [kind for argument in arguments for kind in _classes(argument)]
    return [hint] if inspect.isclass(hint) and _fields(hint) else []


def _nested(path: str, hint: Any, within: tuple[type, ...]) -> Iterator[str]:
    for kind in _classes(hint):
        if getattr(modelling, kind.__name__, None) is kind:
            yield f"{path} is {kind.__name__}"
        elif kind not in within:
            yield from _members(path, kind, (*within, kind))


def _commands() -> Iterator[str]:
    common = {action.dest for action in BaseCommand().create_parser("goosemgmt", "")._actions}
    for name, command in cli.commands().items():
        yield (path := f"goosemgmt {name}")
        own = [a for a in command.create_parser("goosemgmt", name)._actions if a.dest not in common]
        places = [action for action in own if not action.option_strings]
        for action in own:
            for word in action.option_strings or [f"argument {places.index(action) + 1}"]:
                yield f"{path} {word}"
                yield from (f"{path} {word} {choice}" for choice in action.choices or ())
                if action.required:
                    yield f"{path}{_REQUIRES}{word}"


def schema() -> Any:
    """Return the API's OpenAPI document, as plain JSON."""
    document = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
    return json.loads(JSONRenderer().render(document))


def routes(openapi: Any) -> set[str]:
    """Return the promises of each route: what it takes and gives, but not its components' names."""

    def shape(path: str, node: Any, *, sent: bool) -> Iterator[str]:
        yield path
        if "$ref" in node:
            node = openapi["components"]["schemas"][node["$ref"].rpartition("/")[2]]
        for other in (*node.get("allOf", ()), *node.get("oneOf", ()), *node.get("anyOf", ())):
            yield from shape(path, other, sent=sent)
        kinds = node.get("type", [])
        for kind in [kinds] if isinstance(kinds, str) else kinds:
            if sent or kind != "null":
                yield f"{path} is {kind}"
        if sent:
            yield from (f"{path} may be {value}" for value in node.get("enum", ()))
            yield from (f"{path}{_REQUIRES}{name}" for name in node.get("required", ()))
        for name, inner in node.get("properties", {}).items():
            yield from shape(f"{path}.{name}", inner, sent=sent)
        if "items" in node:
            yield from shape(f"{path}[]", node["items"], sent=sent)

    promises = set()
    for address, methods in openapi["paths"].items():
        for method, operation in methods.items():
            promises.add(route := f"{method.upper()} {re.sub(r'{[^}]+}', '{}', address)}")
            for query in (p for p in operation.get("parameters", ()) if p["in"] == "query"):
                promises.update(shape(f"{route} ?{query['name']}", query["schema"], sent=True))
                if query.get("required"):
                    promises.add(f"{route}{_REQUIRES}?{query['name']}")
            bodies = {"body": operation.get("requestBody", {}), **operation["responses"]}
            for role, body in bodies.items():
                for media, content in body.get("content", {}).items():
                    path = f"{route} {role} {media} "
                    promises.update(shape(path, content.get("schema", {}), sent=role == "body"))
    return promises
