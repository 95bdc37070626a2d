"""No request that schemathesis writes from our schema makes a server error. All stay in-process."""

import json
import re
from urllib.parse import urlencode

import pytest
import requests
from django.db import transaction
from django.test import Client
from hypothesis import strategies as st

from goosemgmt.accounts.tokens import issue_token
from tests.helpers.damage import crashes, spoiled_tree
from tests.helpers.routes import ROUTES
from tests.helpers.service import API

pytestmark = pytest.mark.slow

ODD_QUERIES = ["\0", "9" * 30, "-1", "²", "nan", "2024-02-30", "../x"]


def sound_requests(client, ids):
    """Random values seldom get past the first check. These do, and are then spoiled by a value."""
    advice, hunts = f"/api/v1/assessments/{ids['advice']}/", {"canada": 30000, "usa": 20000}
    row = {
        "survey": "spring-photo",
        "year": 1986,
        "count": 26e4,
        "se": 9e3,
        "note": "A",
        "keep": True,
    }
    rate = {
        "quantity": "adult_survival",
        "year": 1980,
        "last_year": 1982,
        "estimate": 0.8,
        "site": "A",
    }
    plan = {"regulation": "liberal", "quota_by_hunt": hunts, "reason": "A", "acknowledge": True}
    draft = f"{API}imports/{ids['draft']}/"
    sound = [
        ("POST", API + "counts/", {"rows": [row | {"version": 0}], "reason": "A"}),
        ("POST", API + "rates/", {"rows": [rate]}),
        ("PATCH", API, client.get(API).json() | {"reason": "A"}),
        ("PATCH", draft, client.get(draft).json()["mapping"]),
        ("POST", advice + "what-if/", {"harvest": hunts, "percent_young": 20, "low": 1e5}),
        ("POST", advice + "allocation/", {"taken": hunts, "se": 1000}),
        ("POST", advice + "notes/", {"kind": "comment", "text": "A"}),
        ("POST", "/api/v1/users/", {"name": "A", "email": "a@example.org", "agency": "CWS"}),
    ]
    first = (
        f"/api/v1/assessments/{client.get(API + 'decisions/').json()['results'][0]['assessment']}/"
    )
    sound.append(("POST", first + "adopt/", plan | {"supersedes": ids["decision"]}))
    asked = {
        "start": "paper",
        "inputs": client.post(API + "questions/trend/", {"start": "paper"}).json()["inputs"],
    }
    sound.append(("POST", API + "scenarios/", {"name": "B", "question": "trend", **asked}))
    return sound


@pytest.mark.long
def test_no_request_makes_a_server_error(people, ids, settings):
    import schemathesis  # here, since it takes a second, which every run would pay

    settings.API_PER_MINUTE, answered, found = 10**6, set(), []
    client = Client(headers={"Authorization": f"Bearer {issue_token(people['admin'], 'fuzz')}"})

    def send(method, path, body, kind="application/json"):
        with transaction.atomic():
            response = client.generic(method, path, body, kind)
            transaction.set_rollback(True)
        assert response.status_code < 500
        assert response.status_code not in (401, 429)
        if response.status_code == 400:
            assert response.json()["detail"]
            assert isinstance(response.json()["errors"], list)
        answered.add(response.status_code)
        return response

    def send_case(case):
        options = case.as_transport_kwargs(base_url="http://testserver")
        sent = requests.Request(**options).prepare()
        send(sent.method, sent.path_url, sent.body or b"", sent.headers.get("Content-Type", ""))

    schema = schemathesis.openapi.from_dict(client.get("/api/v1/schema/?format=json").json())
    paths = [path.format(**ids).partition("?")[0] for path in ROUTES]
    for operation in (result.ok() for result in schema.get_all_operations()):
        # Most of the tries name rows that exist, or they would all end as 404.
        pattern = re.sub(r"{(\w+)}", r"(?P<\1>[^/]+)", operation.path)
        real = next(filter(None, (re.fullmatch(pattern, path) for path in paths))).groupdict()
        cases = operation.as_strategy(path_parameters=real)
        if operation.body or operation.query:
            bad = operation.as_strategy(schemathesis.GenerationMode.NEGATIVE, path_parameters=real)
            is_dear = operation.path.endswith(".pdf")  # and the reports' tests send sound requests
            found += crashes(bad if is_dear else cases | bad, 3, send_case)
        else:
            found += crashes(cases, 1, send_case)
        if names := [parameter.name for parameter in operation.query]:
            address, method = operation.path.format(**real), operation.method.upper()
            odd = st.tuples(st.sampled_from(names), st.sampled_from(ODD_QUERIES))
            asked = odd.map(lambda pair, m=method, a=address: (m, f"{a}?{urlencode([pair])}", ""))
            found += crashes(asked, 2, lambda request: send(*request))
        if real.keys() - {"slug"}:
            known = {name: real[name] for name in real.keys() & {"slug"}}
            found += crashes(operation.as_strategy(path_parameters=known), 2, send_case)

    for method, path, body in sound_requests(client, ids):
        if (sent := send(method, path, json.dumps(body))).status_code >= 300:
            found.append(f"{path} refuses its sound request: {sent.text}")
        spoiled = spoiled_tree(body).map(lambda body, m=method, p=path: (m, p, json.dumps(body)))
        found += crashes(spoiled, 8, lambda request: send(*request))

    assert not found, "\n".join(found)
    assert {200, 201, 400, 404} <= answered
