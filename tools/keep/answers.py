"""What the API and the commands say of the kept site. Many keys are in no schema."""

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
"""The JSON of `assess` and of `reproduce` is the API's."""

LAST_YEAR = 2020
_PLACES: dict[str, list[Any]] = {
    "slug": [SLUG],
    "season": [LAST_YEAR - 1],
    "name": ["brownie-constant-year-2"],
}
_CODE = re.compile(r"[a-z0-9][\w.:+-]*")
_ASKED = [
    *("assessments/2/what-if/", "assessments/2/allocation/"),
    *(f"populations/{SLUG}/questions/{question}/" for question in QUESTIONS),
]


def client() -> Client:
    return Client(headers={"Host": "localhost", "Authorization": f"Bearer {TOKEN}"})


def request_json(of: Client, request: str) -> Any:
    """None if it is refused, or answered with a file."""
    method, path = request.split(" ")
    response = of.generic(method, path, "{}" * (method == "POST"), "application/json")
    is_json = response.status_code == 200 and response["Content-Type"] == "application/json"
    return response.json() if is_json else None


def collect(of: Client) -> dict[str, Any]:
    """Every route that reads JSON, for the first two rows of its kind; and the questions."""
    requests = [f"POST /api/v1/{path}" for path in _ASKED]
    for path, methods in surface.schema()["paths"].items():
        if "get" in methods and path.endswith("/"):
            choices = [_PLACES.get(place, [1, 2]) for place in re.findall(r"{(\w+)}", path)]
            blank = re.sub(r"{\w+}", "{}", path)
            requests += [f"GET {blank.format(*values)}" for values in product(*choices)]
    return {
        request: answer for request in requests if (answer := request_json(of, request)) is not None
    }


def command_json(command: str, folder: Path) -> Any:
    arguments: dict[str, list[Any]] = {
        "rerun": [folder / "assessment.zip"],
        "hindcast": [SLUG, f"--first={LAST_YEAR}"],
    }
    out = StringIO()
    with suppress(CommandError):  # a later model may give another answer, and `rerun` says so
        call_command(command, *arguments[command], "--json", stdout=out, stderr=StringIO())
    return json.loads(out.getvalue())


def differences(kept: Any, present: Any, *, values: bool, path: str = "") -> Iterator[str]:
    """Each key that has gone. With `values`, also each row that has, and each altered value."""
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
    """Sentences and names may be reworded. Slugs, dates and digests may not."""
    if _kind(kept) == "a number":
        return bool(abs(kept - present) > 1e-9 * abs(kept))
    return kept != present and not (isinstance(kept, str) and not _CODE.fullmatch(kept))


def _kind(value: Any) -> str:
    return "a number" if type(value) in (int, float) else type(value).__name__
