"""Checking a real answer of the API against its schema."""

import re
from functools import cache

from jsonschema import Draft202012Validator

from tools.keep import surface


def _closed(node):
    """Return the schema with no room, in any object that lists its keys, for another key."""
    if not isinstance(node, dict | list):
        return node
    if isinstance(node, list):
        return list(map(_closed, node))
    closed = {"additionalProperties": False} if "properties" in node else {}
    return closed | {key: _closed(inner) for key, inner in node.items()}


@cache
def _schema():
    return _closed(surface.schema())


def conforming_json(response):
    """Return a response's JSON, after checking that the schema describes every part of it."""
    pattern = re.sub(r"\(\?P(<\w+>).*?\)", r"\1", response.resolver_match.route).rstrip("$")
    route = "/" + re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", pattern).replace("{pk}", "{id}")
    operation = _schema()["paths"][route][response.wsgi_request.method.lower()]
    answer = operation["responses"][str(response.status_code)]["content"]["application/json"]
    validator = Draft202012Validator(answer["schema"] | {"components": _schema()["components"]})
    validator.validate(response.json())
    return response.json()
