"""A narrowed token, tried on every route of the API."""

import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import resolve
from django.utils import timezone

from goosemgmt.accounts.models import Token
from goosemgmt.populations.models import Population
from tests.helpers.routes import ROUTES, outcome
from tests.helpers.service import API, client_of, person, send

pytestmark = pytest.mark.sqlite_only

WRITING = ("POST", "PATCH", "PUT", "DELETE")


def script(user, **scope):
    page = client_of(user).post("/account/", {"name": "R", **scope}).text
    return Client(headers={"Authorization": "Bearer " + re.search(r"goose_[\w-]+", page)[0]})


def reached(client, methods, paths):
    return {p for p in paths for method in methods if outcome(client, method, p) == "allowed"}


def test_a_narrowed_token_of_an_administrator_opens_only_what_it_says(people, ids):
    admin, paths = people["admin"], {path.format(**ids): rule for path, rule in ROUTES.items()}

    reading = script(admin, may="read")
    assert reading.get(API + "counts/").json()["count"] > 0
    asked = reached(reading, WRITING, [p for p, rule in paths.items() if rule[1]])
    assert {resolve(path).url_name for path in asked} == {"ask", "what-if", "allocation"}
    with CaptureQueriesContext(connection) as queries:
        answers = {path: send(reading, path).status_code for path in asked}
    assert answers == dict.fromkeys(asked, 200)
    written = [q["sql"] for q in queries if not q["sql"].startswith("SELECT")]
    assert all("accounts_allowance" in sql for sql in written)

    other = Population.objects.create(slug="other", name="Other")
    confined = script(admin, may="write", population=other.pk)
    barred = [p for p, rule in paths.items() if rule[0] not in ("visitor", "outsider")]
    assert reached(confined, ("GET", *WRITING), barred) == set()
    assert confined.post("/api/v1/populations/").status_code == 403
    assert confined.get("/api/v1/populations/other/members/").status_code == 200
    for path, rule in paths.items():
        if rule[0] == "outsider" and not path.endswith(("schema/", "reproduction/", "questions/")):
            assert "greater-snow-goose" not in confined.get(path).text, path


def test_a_token_works_through_its_last_day_and_opens_no_page(population):
    client, today = (
        script(person("a", "CWS", population, "viewer"), days="30"),
        timezone.localdate(),
    )
    assert Token.objects.get().last_day == today + timedelta(30)
    Token.objects.update(last_day=today)
    assert (client.get(API).status_code, client.get("/account/").status_code) == (200, 302)
    Token.objects.update(last_day=today - timedelta(1))
    assert "has expired" in client.get(API).json()["detail"]


def test_a_token_cannot_be_made_for_a_population_that_its_owner_does_not_see(population):
    page = client_of(person("outsider")).post(
        "/account/", {"name": "R", "population": population.pk}
    )
    assert (population.name in page.text, Token.objects.exists()) == (False, False)
