"""drf-spectacular's hooks, which finish the API's OpenAPI document."""

from typing import Any


def add_error_responses(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    """Add the shared error answers to every operation."""
    errors = {"type": "array", "items": {"$ref": "#/components/schemas/Error"}}
    result["components"]["schemas"]["Refusal"] = {
        "type": "object",
        "properties": {"detail": {"type": "string"}, "errors": errors},
        "required": ["detail", "errors"],
    }
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Refusal"}}}
    wait = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}
    shared: dict[str, tuple[str, dict[str, Any]]] = {
        "429": ("Throttled", {"description": "Too many requests.", "headers": wait}),
        "503": ("Unavailable", {"description": "The database is unavailable.", "headers": wait}),
        "default": ("Refused", {"description": "Any other refusal, or an error."}),
    }
    for status, (name, response) in shared.items():
        result["components"].setdefault("responses", {})[name] = response | {"content": content}
        for operations in result["paths"].values():
            for operation in operations.values():
                operation["responses"][status] = {"$ref": f"#/components/responses/{name}"}
    return result


def drop_titles(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    """Drop pydantic's title from each component, so that a generated client goes by its name."""
    for component in result["components"]["schemas"].values():
        component.pop("title", None)
    return result


def spell_out_nulls(result: Any, **kwargs: Any) -> Any:
    """Replace each `nullable`, which OpenAPI 3.1 dropped, by a choice of null.

    drf-spectacular leaves it inside nested type hints, where a generated client would ignore it.
    """
    if isinstance(result, list):
        return [spell_out_nulls(item) for item in result]
    if not isinstance(result, dict):
        return result
    node = {key: spell_out_nulls(value) for key, value in result.items()}
    if node.get("nullable") is not True:
        return node
    del node["nullable"]
    notes = {key: node.pop(key) for key in ("description", "readOnly") if key in node}
    return {"oneOf": [node, {"type": "null"}], **notes}
