"""The API's schema gives the type of everything in every JSON answer."""

import json

from tests.helpers.api_schema import conforming_json
from tests.helpers.pages import readable
from tests.helpers.routes import ROUTES
from tests.helpers.service import API, client_of, send
from tools.keep import surface

_NO_TYPE = {"description", "readOnly", "title", "default"}


def untyped(node, path):
    """Yield the path of each part that has no type, or is an object of unknown contents."""
    is_object = "object" in node.get("type", ())
    values = node.get("additionalProperties")
    if not node.keys() - _NO_TYPE or (
        is_object and not node.get("properties") and values in (None, True)
    ):
        yield path
    for name, inner in node.get("properties", {}).items():
        yield from untyped(inner, f"{path}.{name}")
    for inner in (node.get("items"), values):
        if isinstance(inner, dict):
            yield from untyped(inner, f"{path}[]")
    for key in ("oneOf", "anyOf", "allOf", "prefixItems"):
        for inner in node.get(key, ()):
            yield from untyped(inner, path)


def test_every_json_answer_is_typed():
    schema = surface.schema()
    answers = {
        f"{method} {path} {status}": response["content"]["application/json"]["schema"]
        for path, methods in schema["paths"].items()
        for method, operation in methods.items()
        for status, response in operation["responses"].items()
        if "application/json" in response.get("content", {})
    }
    assert len(answers) > 80
    parts = {
        n: part for n, part in schema["components"]["schemas"].items() if not n.endswith("Request")
    }
    found = [path for name, node in (answers | parts).items() for path in untyped(node, name)]
    assert not found, "\n".join(found)


def test_what_each_route_answers_is_what_the_schema_says(people, ids):
    client = client_of(people["admin"])
    paths = [p for p in readable(ROUTES, ids) if not p.endswith(("v1/", "schema/"))]
    answers = [r for r in map(client.get, paths) if r["Content-Type"] == "application/json"]
    assert len([conforming_json(answer) for answer in answers]) > 40

    draft = f"{API}imports/{ids['draft']}/"
    agreed = {"fingerprint": client.get(draft).json()["fingerprint"]}
    assert conforming_json(send(client, draft + "confirm/", agreed))["added"] == 1
    assert conforming_json(client.get(draft))["confirmed"]


def test_an_empty_object_is_noticed():
    rows = {"type": "array", "items": {"type": "object", "additionalProperties": {}}}
    node = {"type": "object", "properties": {"rows": rows, "any": {}, "n": {"type": "integer"}}}
    assert list(untyped(node, "")) == [".rows[][]", ".any"]


def test_a_null_is_allowed_as_openapi_3_1_writes_it():
    schema = surface.schema()
    facts = schema["components"]["schemas"]["Event"]["properties"]["facts"]["properties"]
    assert facts["role"]["items"] == {"oneOf": [{"type": "string"}, {"type": "null"}]}
    assert '"nullable"' not in json.dumps(schema)
