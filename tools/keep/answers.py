"""The JSON that the API and the commands give for the kept site, and how two answers differ."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from io import StringIO
from itertools import product
from pathlib import Path
from typing import Any

from django.core.management import CommandError, call_command
from django.test import Client

from goosemgmt.scenarios.questions import QUESTIONS
from tools.keep import SLUG, TOKEN, surface

COMMANDS = ("rerun", "hindcast")
"""The commands whose JSON is kept. That of `assess` and of `reproduce` is the same as the API's."""

LAST_YEAR = 2020
_PATH_VALUES: dict[str, list[Any]] = {
    "slug": [SLUG],
    "season": [LAST_YEAR - 1],
    "name": ["brownie-constant-year-2"],
}
_CODE = re.compile(r"[a-z0-9][\w.:+-]*")
_POST_PATHS = [
    *("assessments/2/what-if/", "assessments/2/allocation/"),
    *(f"populations/{SLUG}/questions/{question}/" for question in QUESTIONS),
]


def client() -> Client:
    return Client(headers={"Host": "localhost", "Authorization": f"Bearer {TOKEN}"})


def request_json(api: Client, request: str) -> Any:
    """Send a request such as "GET /path/", and return its JSON; None for an error or a file."""
    method, path = request.split(" ")
    response = api.generic(method, path, "{}" * (method == "POST"), "application/json")
    is_json = response.status_code == 200 and response["Content-Type"] == "application/json"
    return response.json() if is_json else None


def collect(api: Client) -> dict[str, Any]:
    """Return the JSON of each GET route, for its first two rows, and of each question."""
    requests = [f"POST /api/v1/{path}" for path in _POST_PATHS]
    for path, methods in surface.schema()["paths"].items():
        if "get" in methods and path.endswith("/"):
            choices = [_PATH_VALUES.get(place, [1, 2]) for place in re.findall(r"{(\w+)}", path)]
            blank = re.sub(r"{\w+}", "{}", path)
            requests += [f"GET {blank.format(*values)}" for values in product(*choices)]
    return {
        request: answer
        for request in requests
        if (answer := request_json(api, request)) is not None
    }


def command_json(command: str, folder: Path) -> Any:
    """Run one of `COMMANDS` with `--json`, and return what it prints."""
    arguments: dict[str, list[Any]] = {
        "rerun": [folder / "assessment.zip"],
        "hindcast": [SLUG, f"--first={LAST_YEAR}"],
    }
    out = StringIO()
    with suppress(CommandError):  # a later model may give another answer, and `rerun` says so
        call_command(command, *arguments[command], "--json", stdout=out, stderr=StringIO())
    return json.loads(out.getvalue())


def differences(kept: Any, present: Any, *, values: bool, path: str = "") -> Iterator[str]:
    """Yield each key that has gone. With `values`, also each lost row and each altered value."""
    if isinstance(kept, dict) and isinstance(present, dict):
        for key, inner in kept.items():
            if key in present:
                yield from differences(inner, present[key], values=values, path=f"{path}.{key}")
            else:
                yield f"{path}.{key} is gone"
    elif isinstance(kept, list) and isinstance(present, list):
        if values and len(present) < len(kept) and not isinstance(kept[0], str):
            yield f"{path} had {len(kept)} rows, and has {len(present)}"
        for place, pair in enumerate(zip(kept if values else kept[:1], present, strict=False)):
            yield from differences(*pair, values=values, path=f"{path}[{place}]")
    elif _kind(kept) != _kind(present):
        if kept is not None and (values or present is not None or not path):
            yield f"{path} was {_kind(kept)}, and is {_kind(present)}"
    elif values and _differ(kept, present) and not path.endswith(".outdated"):
        yield f"{path} was {kept}, and is {present}"


def _differ(kept: Any, present: Any) -> bool:
    """Return whether a value changed. Sentences may be reworded; slugs, dates and digests not."""
    if _kind(kept) == "a number":
        return bool(abs(kept - present) > 1e-9 * abs(kept))
    return kept != present and not (isinstance(kept, str) and not _CODE.fullmatch(kept))


def _kind(value: Any) -> str:
    return "a number" if type(value) in (int, float) else type(value).__name__
