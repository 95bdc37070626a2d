"""Every route, as each kind of person. A new route fails here until it is given its rule."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from goosemgmt.accounts.tokens import issue_token
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from tests.helpers.forms import Form
from tests.helpers.routes import PAGES, PEOPLE, ROUTES, ROW, TESTED_ELSEWHERE, outcome
from tests.helpers.service import API, EXAMPLES, PAGE, client_of, person, send


def names_under(resolver, prefix=""):
    for pattern in resolver.url_patterns:
        if isinstance(pattern, URLResolver):
            yield from names_under(
                pattern, f"{pattern.namespace}:" if pattern.namespace else prefix
            )
        else:
            yield f"{prefix}{pattern.name}"


def test_every_route_has_a_rule():
    paths = [re.sub(r"\{\w+\}", "1", path).partition("?")[0] for path in PAGES | ROUTES]
    ruled = {resolve(path).view_name for path in paths}
    assert set(names_under(get_resolver())) == ruled | TESTED_ELSEWHERE


@pytest.mark.parametrize(
    "name", [*(pytest.param(name, marks=pytest.mark.slow) for name in PEOPLE[:-1]), PEOPLE[-1]]
)
def test_each_person_reaches_what_their_role_allows_and_no_more(people, ids, name):
    user, wrong = people.get(name), []
    script = Client(
        headers={"Authorization": f"Bearer {issue_token(user, 'walk')}"} if user else {}
    )
    for rules in (PAGES, ROUTES):
        for path, firsts in rules.items():
            for methods, first in zip(
                (["GET"], ["POST", "PATCH", "PUT", "DELETE"]), firsts, strict=True
            ):
                client = client_of(user) if user and rules is PAGES else script
                found = {
                    outcome(client, m, path.format(**ids))
                    for m in methods[: 1 if rules is PAGES else 4]
                }
                if ("allowed" in found) != (
                    first is not None and PEOPLE.index(name) >= PEOPLE.index(first)
                ):
                    wrong.append((path, methods[0], found))
    assert wrong == []


def test_an_outsider_cannot_tell_that_the_population_exists(people, record):
    outsider = client_of(people["outsider"])
    assert "Snow Goose" not in outsider.get("/").text
    for route in ("populations", "assessments"):
        assert outsider.get(f"/api/v1/{route}/").json()["count"] == 0
    assert outsider.get(PAGE).status_code == outsider.get(API).status_code == 404


def test_a_colleague_cannot_change_another_agencys_data_by_any_route(people, ids, population):
    colleague, owner = client_of(people["colleague"]), client_of(people["owner"])
    send(
        owner, API + "counts/", {"rows": [ROW["rows"][0] | {"count": 251000}], "reason": "Recount"}
    )
    edits = population.edits.count()
    grid = Form(owner, PAGE + "seasons/1985/", 'id="grid"')
    grid.client = colleague
    file = SimpleUploadedFile("a.csv", b"survey,year,count\nspring-photo,1986,260000\n")
    draft = colleague.post(API + "imports/", {"file": file}).json()
    answers = [
        grid.submit({"^Count: St.*birds": "252000"}, reason="Mine"),
        send(colleague, API + "counts/", ROW | {"reason": "Mine"}),
        send(
            colleague, f"{API}imports/{draft['id']}/confirm/", {"fingerprint": draft["fingerprint"]}
        ),
        send(colleague, f"{API}changes/{population.edits.first().pk}/undo/"),
        send(colleague, f"{API}versions/{ids['version']}/restore/"),
    ]
    assert all("analyst or a contributor of CWS" in answer.text for answer in answers)
    assert population.edits.count() == edits
    own = {"rows": [{"hunt": "usa", "year": 1984, "harvest": 30000}]}
    assert send(colleague, API + "harvest/", own).json()["added"] == 1


@pytest.mark.parametrize(
    ("table", "row"),
    [
        ("rates", {"quantity": "adult_survival", "year": 1980, "estimate": 0.8}),
        ("regulations", {"year": 1980, "regulation": "liberal"}),
        ("counts", ROW["rows"][0] | {"left_out": "Fog"}),
    ],
)
def test_what_belongs_to_no_agency_is_the_analysts(people, table, row):
    assert (
        "only an analyst"
        in send(client_of(people["owner"]), f"{API}{table}/", {"rows": [row]}).text
    )
    assert (
        send(client_of(people["analyst"]), f"{API}{table}/", {"rows": [row]}).json()["added"] == 1
    )


def test_a_role_in_one_population_opens_nothing_of_another(people, ids):
    other = Population.objects.get(slug=load_folder(EXAMPLES / "mid-continent").slug)
    stranger = client_of(person("stranger", "CWS", other, "manager"))
    paths = [path for path in PAGES | ROUTES if "{" in path and path.startswith((PAGE, API))]
    assert len(paths) > 10
    for path in paths:
        moved = path.format(**ids).replace("greater-snow-goose", other.slug)
        assert "allowed" not in {outcome(stranger, method, moved) for method in ("GET", "POST")}
